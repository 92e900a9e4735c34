"""Blends along their edges. A run is a row of edges from one corner to the next, or a closed rim."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from larviz.arrays import offsets
from larviz.shapes.blends.lines import Line, untangled
from larviz.shapes.blends.profile import Misfit, Profile, arc
from larviz.shapes.blends.rolling import Sections, between_planes, sections
from larviz.shapes.blends.skin import Row, Skin
from larviz.shapes.blends.stations import Stations, stations
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import cross, distances_along, nearest_on_segments, norm, unit

# In sizes of the blend: how far lines are carried on past the ends of a run, to meet others at a needle of a corner.
OVERRUN = 200
LEFT, RIGHT = 0, 1


@dataclass(eq=False)
class Arm:
    """A run as seen from the corner at one of its ends. The corner fills in `row` and the cuts."""

    edge: int  # the half-edge that leaves the corner
    convex: bool
    sections: Sections
    steps: int
    size: float
    row: Row = field(init=False)  # the section in which the run ends, from left to right
    cuts: list[float] = field(default_factory=lambda: [0.0, 0.0])  # how far along each line of contact that is
    ridge_cut: float = 0.0  # and how far along the ridge

    @cached_property
    def lines(self) -> list[Line]:
        return [self._extended(self.sections.contacts[:, side]) for side in (LEFT, RIGHT)]

    @cached_property
    def ridge(self) -> Line:
        """The line of apexes: between flat sides, the edges themselves."""
        return self._extended(self.sections.apexes)

    @property
    def axis(self) -> np.ndarray:
        return self.sections.axes[0]

    @property
    def turn(self) -> np.ndarray:
        """At the cuts; and so are `normal` and `triangle`."""
        return self.sections.turns[[self._station(LEFT), self._station(RIGHT)]].mean()

    def normal(self, side: int) -> np.ndarray:
        return self.sections.normals[self._station(side), side]

    def triangle(self, side: int) -> int:
        return int(self.sections.triangles[self._station(side), side])

    def cut_ridge(self, point: np.ndarray) -> np.ndarray:
        """End the ridge at the place nearest to a point, and give that place."""
        ridge = self.ridge.start(OVERRUN * self.size)
        shares, places = nearest_on_segments(point, ridge.points[:-1], ridge.points[1:])
        best = norm(places - point).argmin()
        self.ridge_cut = float(ridge.reached[best] + shares[best] * np.diff(ridge.reached)[best])
        return places[best]

    def arc(self, left: np.ndarray, apex: np.ndarray, right: np.ndarray) -> np.ndarray:
        return arc(left, apex, right, self.turn, self.steps)

    def normals_across(self) -> np.ndarray:
        """(steps + 1, 3) from left to right."""
        left, right = self.normal(LEFT), self.normal(RIGHT)
        return self.arc(left, (left + right) / (1 + left @ right), right)

    def _station(self, side: int) -> int:
        return int(np.abs(self.lines[side].reached[1:-1] - self.cuts[side]).argmin())

    def _extended(self, points: np.ndarray) -> Line:
        return Line.extended(points, *(self.sections.axes[[0, -1]] * [[-OVERRUN * self.size], [OVERRUN * self.size]]))


@dataclass(frozen=True)
class Run:
    edge: int  # the first
    sections: Sections
    steps: int  # facets across
    arms: tuple[Arm, ...]  # at its start and its end; none if it is closed


def make_runs(surface: Surface, paths: list[tuple[np.ndarray, bool]], profile: Profile) -> list[Run]:
    """From paths of half-edges, and whether each is closed."""
    marks = [stations(surface, path, closed, profile) for path, closed in paths]
    found = _sections_of(surface, marks, profile)
    if profile.sides and any(mark.spans.any() for mark in marks):
        turned = [mark.square_to(own.centres, closed) for mark, own, (_, closed) in zip(marks, found, paths)]
        found = _sections_of(surface, turned, profile)
    runs = []
    for (path, closed), mark, own in zip(paths, marks, found):
        if len(own.turns) > 2:
            own = replace(own, contacts=_without_loops(own, mark, closed, profile.size, surface.tolerance))
        steps, convex = profile.steps(own.turns.max()), bool(surface.convex[path[0]])
        views = [] if closed else [(path[0], own), (surface.twin[path[-1]], own.reversed())]
        arms = tuple(Arm(int(edge), convex, view, steps, profile.size) for edge, view in views)
        runs.append(Run(int(path[0]), own, steps, arms))
    return runs


def _sections_of(surface: Surface, marks: list[Stations], profile: Profile) -> list[Sections]:
    found, starts = sections(surface, Stations.joined(marks), profile), offsets(np.array([len(m.edges) for m in marks]))
    return [found.part(slice(start, stop)) for start, stop in zip(starts, starts[1:])]


def bridge(vertex: np.ndarray, first: Arm, second: Arm, profile: Profile) -> Run:
    """A run of no length at a corner, between the face right of one arm and the face left of the next."""
    normals = np.array([[second.normal(LEFT), first.normal(RIGHT)]] * 2)
    sign = np.full(2, 1 if first.convex else -1)
    places = np.array([vertex, vertex])
    axes = unit(cross(normals[:, LEFT], normals[:, RIGHT])) * sign[:, None]
    marks = Stations(places, axes, np.full(2, first.edge), np.zeros(2))
    own = between_planes(marks, sign, normals, np.array([places, places]), profile)
    own.triangles[:] = second.triangle(LEFT), first.triangle(RIGHT)
    steps = profile.steps(own.turns[0])
    arms = tuple(Arm(first.edge, first.convex, view, steps, profile.size) for view in (own, own.reversed()))
    return Run(first.edge, own, steps, arms)


def _without_loops(own: Sections, marks: Stations, closed: bool, size: float, tolerance: float) -> np.ndarray:
    forward = unit(np.roll(marks.places, -1, axis=0) - marks.places)[: None if closed else -1]
    left, right = (untangled(own.contacts[:, side], forward, size, tolerance) for side in (LEFT, RIGHT))
    if left is None or right is None:
        raise Misfit(marks.edges[0])
    return np.stack([left, right], axis=1)


def add_bands(skin: Skin, run: Run, tolerance: float) -> None:
    """Add the faces of a run, once the corners at its ends are made."""
    skin.owner, own = run.edge, run.sections
    contacts, taken = own.contacts.copy(), np.full(own.triangles.shape, -1)
    kept = np.ones(len(contacts), dtype=bool)
    if run.arms:
        first, last = run.arms[0].row, run.arms[1].row.reversed()
        _trim(run, contacts, taken, tolerance)
        kept = (taken < 0).any(axis=1) & _on_ridge(run, tolerance)
        if not kept.any():
            skin.zip(first, last)
            return

    points = arc(contacts[kept, LEFT], own.apexes[kept], contacts[kept, RIGHT], own.turns[kept], run.steps)
    ids = np.empty(points.shape[:2], dtype=np.intp)
    ids[:, 1:-1] = np.reshape(skin.points(points[:, 1:-1].reshape(-1, 3)), (len(ids), -1))
    for side, column in ((LEFT, 0), (RIGHT, -1)):
        new = taken[kept, side] < 0
        ids[:, column] = taken[kept, side]
        ids[new, column] = skin.points(contacts[kept, side][new], own.triangles[kept, side][new])
    skin.grid(ids if run.arms else np.vstack([ids, ids[:1]]))
    if run.arms:
        skin.zip(first, Row.even(ids[0].tolist()))
        skin.zip(Row.even(ids[-1].tolist()), last)


def _trim(run: Run, contacts: np.ndarray, taken: np.ndarray, tolerance: float) -> None:
    """Move the contacts that lie beyond a corner's cut onto it, and note in `taken` the point that each has become."""
    start, end = run.arms
    for side in (LEFT, RIGHT):
        reached = start.lines[side].reached[1:-1]
        if start.cuts[side] + end.cuts[1 - side] > reached[-1] + 2 * tolerance:
            raise Misfit(run.edge)
        # A station just short of the cut would only leave a needle.
        for arm, own, distances in ((start, side, reached), (end, 1 - side, reached[-1] - reached)):
            beyond = distances <= arm.cuts[own] + 0.02 * arm.size
            contacts[beyond, side], taken[beyond, side] = arm.lines[own].at(arm.cuts[own]), arm.row.ids[-own]


def _on_ridge(run: Run, tolerance: float) -> np.ndarray:
    """(m,) bool: the inner stations whose apex the corners have left."""
    reached = distances_along(run.sections.apexes)
    ends = [arm.ridge_cut for arm in run.arms]
    if sum(ends) > reached[-1] + 2 * tolerance:
        raise Misfit(run.edge)
    kept = (reached > ends[0]) & (reached < reached[-1] - ends[1])
    kept[[0, -1]] = False
    return kept
