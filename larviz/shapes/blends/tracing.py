"""The straight way over a surface from one spot to another."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.spots import Spots
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import cross, dot, unit


@dataclass(frozen=True)
class Crossing:
    """A place where the way goes from one face into the next."""

    xyz: np.ndarray
    edge: int
    at_vertex: bool  # at the tail of that half-edge
    face: int  # the one that is left


def trace(spots: Spots, start: int, stop: int, view: np.ndarray | None) -> tuple[list[Crossing], int] | None:
    """The crossings and the last face, or None if a sharp edge is in the way.

    The way is straight as seen along the surface's normal. With a `view` it is as seen along that, and goes over
    all faces that look that way, sharp edges or not.
    """
    surface = spots.surface

    def seen(triangle: int) -> bool:
        return view is None or surface.normals[triangle] @ view > 1e-4

    first = list(filter(seen, spots.triangles(start)))
    goals = {int(surface.face[triangle]) for triangle in spots.triangles(stop)}
    for face in surface.face[first].tolist():
        if face in goals:
            return [], face
    up = surface.normals[spots.triangle[[start, stop]]].sum(axis=0) if view is None else view
    cut = _Cut(surface, spots.xyz[start], spots.xyz[stop], up)
    came: dict[int, tuple[int, Crossing] | None] = dict.fromkeys(first)
    queue = deque(came)
    while queue:
        if surface.face[triangle := queue.popleft()] in goals:
            return _way_back(surface, came, triangle), int(surface.face[triangle])
        for edge in range(3 * triangle, 3 * triangle + 3):
            beyond = int(surface.twin[edge]) // 3
            passable = not surface.sharp[edge] if view is None else seen(beyond)
            if beyond not in came and passable and (met := cut.crossing(edge)):
                came[beyond] = triangle, met
                queue.append(beyond)
    return None


class _Cut:
    """The strip of a plane between two points."""

    def __init__(self, surface: Surface, start: np.ndarray, stop: np.ndarray, up: np.ndarray) -> None:
        self.surface, self.start = surface, start
        self.normal = unit(cross(stop - start, up))
        self.forward = unit(cross(up, self.normal))
        self.length = float(dot(stop - start, self.forward))

    def crossing(self, edge: int) -> Crossing | None:
        surface, slack = self.surface, 2 * self.surface.tolerance
        tail, head = surface.xyz[surface.tails[edge]], surface.xyz[surface.heads[edge]]
        before, after = float((tail - self.start) @ self.normal), float((head - self.start) @ self.normal)
        ends = (tail, edge, before), (head, int(surface.twin[edge]), after)
        places = [(place, leaving, True) for place, leaving, height in ends if abs(height) <= slack]
        if not places and before * after < 0:
            places = [(tail + (head - tail) * (before / (before - after)), edge, False)]
        for place, leaving, at_vertex in places:
            if -slack <= (place - self.start) @ self.forward <= self.length + slack:
                return Crossing(place, leaving, at_vertex, int(surface.face[edge // 3]))
        return None


def _way_back(surface: Surface, came: dict[int, tuple[int, Crossing] | None], triangle: int) -> list[Crossing]:
    crossings = []
    while (step := came[triangle]) is not None:
        if step[1].face != surface.face[triangle]:
            crossings.append(step[1])
        triangle = step[0]
    return crossings[::-1]
