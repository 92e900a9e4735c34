"""The lines along which blends meet the surface: their loops undone, and where two of them cross."""

from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.surface import SHARP
from larviz.shapes.blends.vectors import angle, cross, distances_along, dot, norm, unit


@dataclass(frozen=True)
class Line:
    """A polyline that leaves a corner."""

    points: np.ndarray  # (k, 3)
    reached: np.ndarray  # (k,) ascending distances from the corner; negative where the line is carried on behind it

    @staticmethod
    def of(points: np.ndarray) -> "Line":
        return Line(points, distances_along(points))

    @staticmethod
    def extended(points: np.ndarray, back: np.ndarray, onward: np.ndarray) -> "Line":
        """With one more step at each end."""
        longer = np.vstack([points[0] + back, points, points[-1] + onward])
        return Line(longer, distances_along(longer) - norm(back))

    def at(self, distance: float) -> np.ndarray:
        return np.array([np.interp(distance, self.reached, column) for column in self.points.T])

    def start(self, reach: float) -> "Line":
        """The segments that begin within `reach` of the corner."""
        count = int(np.searchsorted(self.reached, reach)) + 1
        return Line(self.points[:count], self.reached[:count])


def crossing(first: Line, second: Line, normal: np.ndarray, gap: float) -> tuple[float, float] | None:
    """How far along each line they cross, seen along `normal`, nearest to the corner. They may pass `gap` apart."""
    steps, others = np.diff(first.points, axis=0)[:, None], np.diff(second.points, axis=0)[None]
    apart = second.points[None, :-1] - first.points[:-1, None]
    lefts, other_lefts = cross(normal, steps), cross(normal, others)
    slant = dot(lefts, others)
    skew = np.abs(slant) > 1e-4 * norm(steps) * norm(others)
    slant = np.where(skew, slant, 1)
    share, other_share = -dot(apart, other_lefts) / slant, -dot(apart, lefts) / slant
    met = skew & (np.abs(share - 0.5) <= 0.5 + 1e-8) & (np.abs(other_share - 0.5) <= 0.5 + 1e-8)
    met &= norm(apart + other_share[..., None] * others - share[..., None] * steps) <= gap
    rows, columns = np.nonzero(met)
    if not len(rows):
        return None
    near = first.reached[rows] + share[met] * np.diff(first.reached)[rows]
    other_near = second.reached[columns] + other_share[met] * np.diff(second.reached)[columns]
    best = (np.abs(near) + np.abs(other_near)).argmin()
    return float(near[best]), float(other_near[best])


def untangled(points: np.ndarray, forward: np.ndarray, size: float, tolerance: float) -> np.ndarray | None:
    """A line of contact without the loops that it makes inside bends tighter than the blend; None if there is no room.

    Segment i should run the way of unit `forward[i]`; the line is closed if there are as many as (m, 3) points.
    Segments that run backward shrink to the point where their neighbours meet, as in a straight skeleton.
    """
    # A polygon is a little narrower than its circle, yet a radius as large as that circle's must make a dome.
    bends = np.minimum(angle(forward[:-1], forward[1:]), SHARP)
    slack = size * (1 / np.cos(bends.max() / 2) - 1) + 4 * tolerance
    count, closed = len(points), len(forward) == len(points)
    steps = (np.roll(points, -1, axis=0) - points)[: len(forward)]
    alive, moved = np.ones(len(forward), dtype=bool), points
    while (dying := alive & (dot((np.roll(moved, -1, axis=0) - moved)[: len(forward)], forward) < -tolerance)).any():
        alive &= ~dying
        live, moved = np.flatnonzero(alive), points.copy()
        if closed and len(live) < 2:
            return np.tile(middle, (count, 1)) if (middle := _middle(points, slack)) is not None else None
        if not len(live):
            return points  # the corners at its ends will tell
        if not closed:
            moved[: live[0]], moved[live[-1] + 2 :] = points[live[0]], points[live[-1] + 1]
        following = np.append(live[1:], live[0] + count)[: len(live) - (not closed)]
        for before, after in zip(live.tolist(), following.tolist()):
            if after > before + 1:
                lost = np.arange(before + 1, after + 1) % count
                if (place := _meeting(points[lost], steps[before], steps[after % count], size, slack)) is None:
                    return None
                moved[lost] = place
    return moved


def _meeting(
    lost: np.ndarray, arriving: np.ndarray, leaving: np.ndarray, size: float, slack: float
) -> np.ndarray | None:
    """Where a line into the first of some points meets one out of the last."""
    arriving, leaving, apart = unit(arriving), unit(leaving), lost[-1] - lost[0]
    square, onward = cross(arriving, leaving), dot(arriving, leaving) > 0.5
    if (spread := dot(square, square)) > 1e-6:
        back, ahead = dot(cross(apart, leaving), square) / spread, dot(cross(apart, arriving), square) / spread
        if back <= 0 <= ahead and ahead - back <= (8 if onward else 40) * size:
            return (lost[0] + back * arriving + lost[-1] + ahead * leaving) / 2
    # Lines that run on alike have only jittered. If they run back past each other, the side is too narrow.
    return _middle(lost, np.inf if dot(arriving, leaving) > 0 else 2 * slack)


def _middle(points: np.ndarray, slack: float) -> np.ndarray | None:
    middle = points.mean(axis=0)
    return middle if norm(points - middle).max() <= slack else None
