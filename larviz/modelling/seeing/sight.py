"""Snapping: the point that the mouse means. Nothing that is hidden is ever offered."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, Protocol

import numpy as np

from larviz.modelling.frames import GROUND, UP, Frame, axis_of, unit
from larviz.modelling.seeing.edges import Edges, read_edges
from larviz.modelling.seeing.surface import Face, Surface, crossings

# Pixels: how near the mouse must come to a point and to a line, and how long a thing must be to offer its middle.
POINT_REACH, LINE_REACH, ROOMY = 10, 6, 30
_MOST_TRIED = 12  # candidates for one position, since each costs a ray

Mark = Literal["corner", "midpoint", "centre", "face centre", "edge", "origin", "grid", "free"]


class Ray(Protocol):
    @property
    def origin(self) -> np.ndarray: ...

    @property
    def direction(self) -> np.ndarray: ...


class Eye(Protocol):
    """A camera. Positions are (2,) pixels."""

    def project(self, points: np.ndarray) -> np.ndarray: ...

    def pixel(self, points: np.ndarray) -> np.ndarray:
        """The length that one pixel spans at each point."""

    def ray(self, position: np.ndarray) -> Ray: ...


class Section(NamedTuple):
    frame: Frame  # all above its plane is taken away
    outline: np.ndarray  # (k, 2, 3) where that cuts the surface


@dataclass(frozen=True, eq=False)
class Spot:
    point: np.ndarray
    normal: np.ndarray
    mark: Mark = "free"  # what it has snapped to
    face: Face | None = None  # None on the ground and on a section
    triangle: int | None = None
    edge: int | None = None  # of `Sight.edges`: the arc of a "centre", and the line of an "edge"
    centred: tuple[int, ...] = ()  # the axes of the face's frame on which it is level with the face's centre


def on_grid(lengths: np.ndarray, step: float) -> np.ndarray:
    return np.round(lengths / step) * step + 0.0


def nearest_on(eye: Eye, position: np.ndarray, segments: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For (k, 2, 3) segments: the (k,) pixels from a position to each, and its (k, 3) point that is nearest."""
    start, end = eye.project(segments).transpose(1, 0, 2)
    step = end - start
    share = np.clip(((position - start) * step).sum(axis=1) / np.maximum((step * step).sum(axis=1), 1e-12), 0, 1)
    gaps = np.linalg.norm(start + share[:, None] * step - position, axis=1)
    near, far = eye.pixel(segments).T  # in perspective, half way on the screen is not half way in space
    share = share * near / (share * near + (1 - share) * far)
    return gaps, segments[:, 0] + share[:, None] * (segments[:, 1] - segments[:, 0])


class Sight:
    """A surface, perhaps cut open, as a camera sees it."""

    def __init__(self, surface: Surface, section: Section | None = None) -> None:
        self.surface, self.section = surface, section
        self._faces: dict[int, Face] = {}

    @cached_property
    def edges(self) -> Edges:
        """The creases, and the outline of the section."""
        creases = self.surface.points[self.surface.edges[self.surface.sharp]]
        return read_edges(np.concatenate([creases, self.section.outline]) if self.section else creases)

    def face(self, triangle: int) -> Face:
        number = int(self.surface.face[triangle])
        return self._faces.setdefault(number, Face(self.surface, number))

    def under(self, eye: Eye, position: np.ndarray) -> Spot | None:
        """What the mouse points at, without any snapping."""
        ray = eye.ray(position)
        depths, triangles, leaving = crossings(self.surface.points, self.surface.triangles, ray.origin, ray.direction)
        points = ray.origin + depths[:, None] * ray.direction
        seen = np.flatnonzero((depths > 0) & self._kept(points))
        if not len(seen):
            return None
        # A ray that is inside when it first meets the surface has come in through the section.
        if self.section and leaving[seen[0]]:
            cap = self.section.frame.pierced(ray.origin, ray.direction)
            return None if cap is None else Spot(cap, self.section.frame.normal)
        return self._spot(points[seen[0]], "free", int(triangles[seen[0]]))

    def sees(self, eye: Eye, point: np.ndarray) -> bool:
        position = eye.project(point)
        ray, slack = eye.ray(position), float(eye.pixel(point))
        if not self._kept(point) or (point - ray.origin) @ ray.direction <= 0:
            return False
        front = self.under(eye, position)
        return front is None or (point - front.point) @ ray.direction <= slack / 4

    def point_near(self, eye: Eye, position: np.ndarray) -> Spot | None:
        """A corner, the middle of an edge or the centre of an arc, if one is in sight and in reach."""
        edges = self.edges
        straight = np.flatnonzero(edges.line_arc < 0)
        lengths = np.linalg.norm(np.diff(eye.project(edges.lines[straight]), axis=1)[:, 0], axis=1)
        long = straight[lengths >= ROOMY]
        kinds: list[tuple[Mark, np.ndarray, np.ndarray]] = [
            ("centre", edges.centres, edges.arc_source),
            ("corner", edges.corners, edges.corner_source),
            ("midpoint", edges.lines[long].mean(axis=1), edges.line_source[long]),
        ]
        found = []
        for mark, points, sources in kinds:
            gaps = np.linalg.norm(eye.project(points) - position, axis=1)
            found += [(gaps[row], mark, points[row], sources[row], row) for row in _nearest(gaps, POINT_REACH)]
        for _, mark, point, source, row in sorted(found, key=lambda each: each[0])[:_MOST_TRIED]:
            if self.sees(eye, point):
                # The face at a hole's centre is the one that the hole is in; elsewhere, that under the mouse.
                wanted = edges.normals[row] if mark == "centre" else None
                spot = self._spot(point, mark, self._triangle(eye, position, point, source, wanted))
                return replace(spot, edge=row) if mark == "centre" else spot
        return None

    def edge_near(self, eye: Eye, position: np.ndarray) -> Spot | None:
        gaps, points = nearest_on(eye, position, self.edges.lines)
        for row in _nearest(gaps, LINE_REACH):
            if self.sees(eye, points[row]):
                triangle = self._triangle(eye, position, points[row], self.edges.line_source[row], None)
                return replace(self._spot(points[row], "edge", triangle), edge=row)
        return None

    def spot(self, eye: Eye, position: np.ndarray, step: float | None) -> Spot | None:
        """Where to put something, on the surface or else on the ground. `step` is the grid's; None snaps to nothing."""
        if step and (spot := self.point_near(eye, position)):
            return spot
        if spot := self.under(eye, position):
            return self._within_face(eye, position, spot, step) if step and spot.face else spot
        return ground_spot(eye, position, step)

    def _within_face(self, eye: Eye, position: np.ndarray, spot: Spot, step: float) -> Spot:
        assert spot.face
        face, frame, pixel = spot.face, spot.face.frame, float(eye.pixel(spot.point))
        roomy = np.ptp(face.bounds, axis=0)[:2] >= ROOMY * pixel
        central = roomy.all() and np.linalg.norm(eye.project(frame.origin) - position) <= POINT_REACH
        if central and face.holds(frame.origin) and self.sees(eye, frame.origin):
            return replace(spot, point=frame.origin, mark="face centre")
        # A face that is square to the axes shares the scene's grid; any other has one about its centre.
        shift = np.zeros(2) if axis_of(frame.normal) is None else frame.axes[:2] @ frame.origin
        local = frame.local(spot.point)[:2]
        centred = np.abs(local) <= LINE_REACH * pixel
        point = frame.world(np.where(centred, 0, on_grid(local + shift, step) - shift))
        if not roomy.any() or not face.holds(point) or not self.sees(eye, point):
            return spot
        return replace(spot, point=point, mark="grid", centred=tuple(np.flatnonzero(centred & roomy).tolist()))

    def _kept(self, points: np.ndarray) -> np.ndarray:
        if self.section is None:
            return np.ones(np.shape(points)[:-1], bool)
        return self.section.frame.local(points)[..., 2] <= 1e-9 * (1 + np.abs(points).max(axis=-1, initial=0))

    def _spot(self, point: np.ndarray, mark: Mark, triangle: int | None) -> Spot:
        if triangle is None:
            return Spot(point, self.section.frame.normal if self.section else UP, mark)
        face = self.face(triangle)
        return Spot(point, face.frame.normal, mark, face, triangle)

    def _triangle(
        self, eye: Eye, position: np.ndarray, point: np.ndarray, source: int, normal: np.ndarray | None
    ) -> int | None:
        """The face for a point of an edge. None for an edge of the section."""
        creases = np.flatnonzero(self.surface.sharp)
        if source >= len(creases):
            return None
        beside = self.surface.edge_triangles[creases[source]]
        if normal is not None:
            return int(beside[np.abs(self.surface.normals[beside] @ normal).argmax()])
        pointed = self.under(eye, position)
        if pointed and pointed.face and abs(unit(point - pointed.point) @ pointed.normal) < 1e-3:
            return pointed.triangle
        return int(beside[(self.surface.normals[beside] @ eye.ray(position).direction).argmin()])


def ground_spot(eye: Eye, position: np.ndarray, step: float | None) -> Spot | None:
    ray = eye.ray(position)
    if (point := GROUND.pierced(ray.origin, ray.direction)) is None:
        return None
    if step and np.linalg.norm(eye.project(np.zeros(3)) - position) <= POINT_REACH:
        return Spot(np.zeros(3), UP, "origin")
    return Spot((on_grid(point, step) if step else point) * [1, 1, 0], UP, "grid" if step else "free")


def _nearest(gaps: np.ndarray, reach: float) -> Iterator[int]:
    near = np.flatnonzero(gaps <= reach)
    return iter(near[np.argsort(gaps[near])][:_MOST_TRIED].tolist())
