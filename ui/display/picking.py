"""What a ray from the mouse meets first in a picture."""

from dataclasses import dataclass

import numpy as np

from .picture import Picture


@dataclass(frozen=True)
class Ray:
    origin: np.ndarray  # (3,)
    direction: np.ndarray  # (3,) of unit length

    def at(self, depth: float | np.ndarray) -> np.ndarray:
        return self.origin + np.multiply.outer(depth, self.direction)


@dataclass(frozen=True)
class Hit:
    depth: float
    piece: int
    triangle: int | None  # into the picture's pieces; None on a section's cap


def pick(picture: Picture, ray: Ray, ghosts: bool = True) -> Hit | None:
    hits = []
    local = _along(ray, picture.points)
    caps = picture.caps
    for layer in (picture.body, picture.ghosts) if ghosts else (picture.body,):
        if not len(layer.members):
            continue
        met, depths = _pierced(local, layer.triangles)
        if picture.plane:
            kept = ~picture.plane.removes(ray.at(depths))
            met, depths = met[kept], depths[kept]
        if len(met):
            triangle = int(layer.chosen[met[depths.argmin()]])
            hits.append(Hit(depths.min(), int(picture.pieces.piece[triangle]), triangle))
        if caps:
            own = np.flatnonzero(layer.members[caps.piece])
            met, depths = _pierced(_along(ray, caps.points), caps.triangles[own])
            hits += [Hit(depth, int(caps.piece[own[index]]), None) for index, depth in zip(met[:1], depths)]
    return min(hits, key=lambda hit: hit.depth, default=None)


def perpendiculars(direction: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two unit vectors that make a right-handed frame with a third."""
    first = np.cross(direction, np.eye(3)[np.abs(direction).argmin()])
    first /= np.linalg.norm(first)
    return first, np.cross(direction, first)


def _along(ray: Ray, points: np.ndarray) -> np.ndarray:
    """(3, p) coordinates in which the ray is the third axis."""
    frame = np.array([*perpendiculars(ray.direction), ray.direction])
    local = frame @ points.T
    local -= (frame @ ray.origin)[:, None]
    return local


def _pierced(local: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The triangles that the third axis passes through, and the depth at each."""
    # Only a triangle with corners on both sides of both other axes can hold the origin.
    sides = (local[0] > 0).view(np.uint8) + 2 * (local[1] > 0).view(np.uint8)
    a, b, c = sides.take(triangles).T
    near = np.flatnonzero((a ^ b) | (a ^ c) == 3)
    x, y, z = local[:, triangles[near]]
    weights = np.roll(x, -1, axis=1) * np.roll(y, -2, axis=1) - np.roll(x, -2, axis=1) * np.roll(y, -1, axis=1)
    inside = (weights >= 0).all(axis=1) != (weights <= 0).all(axis=1)
    depths = (weights * z)[inside].sum(axis=1) / weights[inside].sum(axis=1)
    return near[inside][depths > 0], depths[depths > 0]
