"""The section plane, and the caps that close pieces where it cuts them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.exact.affine import cos_sin

from .pieces import runs


@dataclass(frozen=True, eq=False)
class Plane:
    """What is kept has `point @ normal <= level`."""

    normal: np.ndarray  # (3,) of unit length
    level: float

    @property
    def origin(self) -> np.ndarray:
        """(3,) its point nearest to the origin."""
        return self.level * self.normal

    @cached_property
    def axes(self) -> np.ndarray:
        """(2, 3) right and up in the plane, as seen from the side that is taken away."""
        right = np.cross([0.0, 0.0, 1.0], self.normal)
        right = right / np.linalg.norm(right) if np.linalg.norm(right) > 1e-9 else np.array([1.0, 0.0, 0.0])
        return np.array([right, np.cross(self.normal, right)]) + 0.0

    def heights(self, points: np.ndarray) -> np.ndarray:
        # Term by term, since a matrix product may round two copies of a point differently.
        x, y, z = self.normal
        return points[..., 0] * x + points[..., 1] * y + points[..., 2] * z - self.level

    def removes(self, points: np.ndarray) -> np.ndarray:
        return self.heights(points) > 0


@dataclass(frozen=True)
class Caps:
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3)
    piece: np.ndarray  # (t,)
    lines: np.ndarray  # (l, 2)
    line_piece: np.ndarray  # (l,)
    line_triangle: np.ndarray  # (l,) the triangle that was cut to make each line


def tilted_axis(axis: int, tilt: tuple[float, float]) -> np.ndarray:
    """(3,) an axis, turned by so many degrees about the next axis and then about the one after that."""
    (cos_first, sin_first), (cos_second, sin_second) = (map(float, cos_sin(angle)) for angle in tilt)
    return np.roll([cos_first * cos_second, cos_first * sin_second, -sin_first], axis) + 0.0


def axis_and_tilt(normal: np.ndarray) -> tuple[int, tuple[float, float]]:
    """The nearest axis to a unit vector, and the tilt that turns it to that vector or its opposite."""
    axis = int(np.abs(normal).argmax())
    along, first, second = np.roll(normal * np.sign(normal[axis]), -axis)
    return axis, (float(np.degrees(-np.arcsin(second))) + 0.0, float(np.degrees(np.arctan2(first, along))) + 0.0)


def cap(points: np.ndarray, triangles: np.ndarray, piece: np.ndarray, plane: Plane) -> Caps:
    """Cut closed pieces: (t, 3) triangles, with the (t,) piece of each."""
    segments, crossed = cut(points, triangles, plane)
    right, up = (Plane(axis, 0.0).heights(segments) for axis in plane.axes)
    corners, owner = _trapezoids(np.stack([right, up], axis=2), piece[crossed])
    places = np.concatenate([corners.reshape(-1, 2) @ plane.axes + plane.origin, segments.reshape(-1, 3)])
    halves = (4 * np.arange(len(corners))[:, None] + [0, 1, 2, 0, 2, 3]).reshape(-1, 3)
    lines = 4 * len(corners) + np.arange(2 * len(segments)).reshape(-1, 2)
    return Caps(places, halves, np.repeat(owner, 2), lines, piece[crossed], crossed)


def cut(points: np.ndarray, triangles: np.ndarray, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """(s, 2, 3) segments in the plane, and the (s,) triangles that they cross."""
    heights = plane.heights(points)
    gone = (heights > 0).view(np.uint8).take(triangles)
    count = gone[:, 0] + gone[:, 1] + gone[:, 2]
    crossed = np.flatnonzero((count == 1) | (count == 2))
    starts, gone = triangles[crossed], gone[crossed].astype(bool)
    ends, crossing = np.roll(starts, -1, axis=1), gone != np.roll(gone, -1, axis=1)
    # Always from the kept end to the removed one: both triangles of an edge then get the very same point.
    kept, removed = np.where(gone, ends, starts)[crossing], np.where(gone, starts, ends)[crossing]
    share = heights[kept] / (heights[kept] - heights[removed])
    return (points[kept] + share[:, None] * (points[removed] - points[kept])).reshape(-1, 2, 3), crossed


def _trapezoids(segments: np.ndarray, owner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Fill each owner's closed loops by the even-odd rule: (k, 4, 2) corners and (k,) owners.

    Each owner is cut into level strips at its vertices. No loop is traced, so holes and loops that touch do no harm.
    """
    heights, rank = np.unique(segments[:, :, 1].ravel(), return_inverse=True)
    count = max(len(heights), 1)
    levels, level = np.unique(np.repeat(owner, 2) * count + rank, return_inverse=True)
    low, high = np.sort(level.reshape(-1, 2), axis=1).T
    strip, segment = runs(low, high), np.repeat(np.arange(len(segments)), high - low)
    y = heights[levels[strip[:, None] + [0, 1]] % count]
    start, step = segments[segment, 0], segments[segment, 1] - segments[segment, 0]
    x = start[:, :1] + (y - start[:, 1:]) / step[:, 1:] * step[:, :1]
    order = np.lexsort((x.sum(axis=1), strip))
    # Only a piece that is not closed leaves one side over in a strip; it must not shift the pairs of the others.
    place = np.arange(len(order)) - np.searchsorted(strip[order], strip[order])
    second = np.flatnonzero(place % 2)
    left, right = order[second - 1], order[second]
    sides = np.stack([x, y], axis=2)
    return np.concatenate([sides[left], sides[right][:, ::-1]], axis=1), owner[segment[left]]
