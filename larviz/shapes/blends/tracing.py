"""The straight way over a surface from one spot to another."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.spots import Spots
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import cross, dot, nearest_on_segments, norm, unit

_DETOURS = 3  # how deep they may nest


@dataclass(frozen=True)
class Crossing:
    """A place where the way goes from one face into the next."""

    xyz: np.ndarray
    edge: int
    at_vertex: bool  # at the tail of that half-edge
    face: int  # the one that is left


@dataclass(frozen=True)
class _Stop:
    xyz: np.ndarray
    triangles: list[int]  # all that hold it


Way = tuple[list[Crossing], int]  # and the last face


def trace(spots: Spots, start: int, stop: int, view: np.ndarray | None) -> Way | None:
    """None if a sharp edge is in the way.

    The way is straight as seen along the surface's normal. With a `view` it is as seen along that, and goes over
    all faces that look that way, sharp edges or not.
    """
    first, last = (_Stop(spots.xyz[spot], spots.triangles(spot)) for spot in (start, stop))
    way = _way(spots.surface, first, last, view, _DETOURS)
    if way is None and start in spots.loose and stop in spots.loose:
        # The side ends between them, so the way goes by the corner that they belong to.
        return _by_corner(spots.surface, first, last, spots.loose[start], _DETOURS)
    return way


def _way(surface: Surface, start: _Stop, stop: _Stop, view: np.ndarray | None, detours: int) -> Way | None:
    def seen(triangle: int) -> bool:
        return view is None or surface.normals[triangle] @ view > 1e-4

    first, goals = list(filter(seen, start.triangles)), set(surface.face[stop.triangles].tolist())
    for face in surface.face[first].tolist():
        if face in goals:
            return [], face
    up = surface.normals[start.triangles[0]] + surface.normals[stop.triangles[0]] if view is None else view
    cut, walls = _Cut(surface, start.xyz, stop.xyz, up), []
    came: dict[int, tuple[int, Crossing] | None] = dict.fromkeys(first)
    queue = deque(came)
    while queue:
        if surface.face[triangle := queue.popleft()] in goals:
            return _way_back(surface, came, triangle), int(surface.face[triangle])
        for edge in range(3 * triangle, 3 * triangle + 3):
            beyond = int(surface.twin[edge]) // 3
            if view is None and surface.sharp[edge]:
                walls += [edge, int(surface.next_sharp[edge])]
            elif beyond not in came and seen(beyond) and (met := cut.crossing(edge)):
                came[beyond] = triangle, met
                queue.append(beyond)
    return _around(surface, start, stop, walls, detours - 1) if detours and walls else None


def _around(surface: Surface, start: _Stop, stop: _Stop, walls: list[int], detours: int) -> Way | None:
    """A chord next to the rim of a curved side may cut a corner of it. Then the way goes by that corner."""
    corners = surface.xyz[surface.tails[walls]]
    shares, places = nearest_on_segments(corners, start.xyz, stop.xyz)
    gaps = np.where(np.abs(shares - 0.5) < 0.499, norm(corners - places), np.inf)
    if gaps[best := gaps.argmin()] > norm(stop.xyz - start.xyz) / 2:
        return None
    return _by_corner(surface, start, stop, walls[best], detours)


def _by_corner(surface: Surface, start: _Stop, stop: _Stop, edge: int, detours: int) -> Way | None:
    """By the tail of a half-edge, on that one's side."""
    own = [other // 3 for other in surface.fan(edge)]
    corner = _Stop(surface.xyz[surface.tails[edge]], [t for t in own if surface.region[t] == surface.region[own[0]]])
    there, on = _way(surface, start, corner, None, detours), _way(surface, corner, stop, None, detours)
    if there is None or on is None:
        return None
    return [*there[0], Crossing(corner.xyz, edge, True, there[1]), *on[0]], on[1]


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
