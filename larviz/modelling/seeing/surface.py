"""The triangles that the tools work on: rays through them, and their flat faces."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from larviz.arrays import cross, dot, mask_of
from larviz.chain.complex import area_vector, trace_loops
from larviz.modelling.frames import Frame, unit


class Surface(Protocol):
    """A closed surface, or in a flat scene the triangles that fill the result."""

    @property
    def points(self) -> np.ndarray:
        """(p, 3); not all need be used."""

    @property
    def triangles(self) -> np.ndarray:
        """(t, 3) facing outward."""

    @property
    def normals(self) -> np.ndarray:
        """(t, 3) of unit length."""

    @property
    def face(self) -> np.ndarray:
        """(t,) the same for neighbours in one plane."""

    @property
    def patch(self) -> np.ndarray:
        """(t,) the same for faces that run on smoothly."""

    @property
    def edges(self) -> np.ndarray:
        """(e, 2) the points at the ends of each edge between two faces."""

    @property
    def edge_triangles(self) -> np.ndarray:
        """(e, 2) the triangles at each."""

    @property
    def sharp(self) -> np.ndarray:
        """(e,) bool: the creases."""


class Crossings(NamedTuple):
    """Where a line passes through triangles, in order along it."""

    depths: np.ndarray  # (k,) from its origin; negative behind that
    triangles: np.ndarray  # (k,)
    leaving: np.ndarray  # (k,) bool: from the inside to the outside


def crossings(points: np.ndarray, triangles: np.ndarray, origin: np.ndarray, direction: np.ndarray) -> Crossings:
    """Of (t, 3) triangles, by the line through `origin` along a unit vector."""
    local = Frame.facing(direction, origin).local(points).T
    # Seen along the line, a triangle that holds it has corners on both sides of both axes.
    sides = ((local[0] > 0).view(np.uint8) + 2 * (local[1] > 0).view(np.uint8)).take(triangles)
    near = np.flatnonzero((sides[:, 0] ^ sides[:, 1]) | (sides[:, 0] ^ sides[:, 2]) == 3)
    a, b, c = (local[:, corner] for corner in triangles[near].T)
    weights = np.array([cross(b, c)[2], cross(c, a)[2], cross(a, b)[2]])
    leaving = weights.min(axis=0) >= 0
    held = leaving != (weights.max(axis=0) <= 0)
    depths = dot(weights, np.array([a[2], b[2], c[2]]))[held] / weights.sum(axis=0)[held]
    order = np.argsort(depths)
    return Crossings(depths[order], near[held][order], leaving[held][order])


def used_points(surface: Surface) -> np.ndarray:
    """(n, 3)."""
    return surface.points[mask_of(surface.triangles.ravel(), len(surface.points))]


def border_loops(triangles: np.ndarray) -> list[np.ndarray]:
    """The loops of point numbers around some (t, 3) triangles, which lie to their left."""
    sides = {(a, b) for corners in triangles.tolist() for a, b in zip(corners, [*corners[1:], corners[0]])}
    return trace_loops(np.array(sorted(side for side in sides if side[::-1] not in sides)).reshape(-1, 2))


@dataclass(frozen=True, eq=False)
class Face:
    """One flat face."""

    surface: Surface
    number: int

    @cached_property
    def triangles(self) -> np.ndarray:
        """(k,) rows of the surface."""
        return np.flatnonzero(self.surface.face == self.number)

    @cached_property
    def loops(self) -> list[np.ndarray]:
        """(n, 3) each: the outline, then the holes."""
        loops = [self.surface.points[loop] for loop in border_loops(self.surface.triangles[self.triangles])]
        return sorted(loops, key=lambda loop: -np.linalg.norm(area_vector(loop)))

    @cached_property
    def area(self) -> float:
        return float(np.linalg.norm(sum(map(area_vector, self.loops))))

    @cached_property
    def frame(self) -> Frame:
        """Its origin is the centre of all that the outline encloses, so that a hole does not shift it."""
        outline = self.loops[0]
        normal, spokes = unit(area_vector(outline)), outline - outline[0]
        areas = np.cross(spokes, np.roll(spokes, -1, axis=0)) @ normal
        centre = areas @ (spokes + np.roll(spokes, -1, axis=0)) / (3 * areas.sum() or 1)
        return Frame.facing(normal if normal.any() else self.surface.normals[self.triangles[0]], outline[0] + centre)

    @cached_property
    def bounds(self) -> np.ndarray:
        """(2, 3) in its frame. A face of an imported mesh is flat only roughly, so it may have a thickness."""
        local = self.frame.local(self.surface.points[self.surface.triangles[self.triangles].ravel()])
        return np.array([local.min(axis=0), local.max(axis=0)])

    def holds(self, point: np.ndarray) -> bool:
        own = self.surface.triangles[self.triangles]
        corners, numbers = self.surface.points[own.ravel()], np.arange(own.size).reshape(-1, 3)
        return bool(len(crossings(corners, numbers, point, self.frame.normal).depths))
