"""What a ray from the mouse meets first in a picture."""

from dataclasses import dataclass

import numpy as np

from .picture import Picture
from .pieces import runs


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
    pieces, caps, hits = picture.pieces, picture.caps, []
    frame = np.array([*perpendiculars(ray.direction), ray.direction])
    patches = pieces.patches
    x, y = frame[:2] @ (patches.centres + picture.style.explode * patches.shifts - ray.origin[:, None])
    near = np.flatnonzero(x * x + y * y <= patches.radii**2)
    tried = runs(patches.starts[near], patches.starts[near + 1])
    for layer in (picture.body, picture.ghosts) if ghosts else (picture.body,):
        if not len(layer.members):
            continue
        own = tried[layer.drawn[tried]]
        met, depths = _pierced(ray, frame, picture.points, pieces.triangles[own])
        kept = ~picture.plane.removes(ray.at(depths)) if picture.plane else slice(None)
        hits += [Hit(depth, int(pieces.piece[k]), int(k)) for k, depth in zip(own[met[kept]], depths[kept])]
        if caps:
            own = np.flatnonzero(layer.members[caps.piece])
            met, depths = _pierced(ray, frame, caps.points, caps.triangles[own])
            hits += [Hit(depth, int(caps.piece[k]), None) for k, depth in zip(own[met], depths)]
    return min(hits, key=lambda hit: hit.depth, default=None)


def perpendiculars(direction: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two unit vectors that make a right-handed frame with a third."""
    first = np.cross(direction, np.eye(3)[np.abs(direction).argmin()])
    first /= np.linalg.norm(first)
    return first, np.cross(direction, first)


def _pierced(ray: Ray, frame: np.ndarray, points: np.ndarray, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The triangles that a ray passes through, and the depth at each. The ray is the last of the rows of `frame`."""
    local = (frame @ (points.take(triangles.ravel(), axis=0) - ray.origin).T).reshape(3, -1, 3)
    # Only a triangle with corners on both sides of both other axes can hold the origin.
    a, b, c = ((local[0] > 0).view(np.uint8) + 2 * (local[1] > 0).view(np.uint8)).T
    near = np.flatnonzero((a ^ b) | (a ^ c) == 3)
    x, y, z = local[:, near]
    weights = np.roll(x, -1, axis=1) * np.roll(y, -2, axis=1) - np.roll(x, -2, axis=1) * np.roll(y, -1, axis=1)
    inside = (weights >= 0).all(axis=1) != (weights <= 0).all(axis=1)
    depths = (weights * z)[inside].sum(axis=1) / weights[inside].sum(axis=1)
    return near[inside][depths > 0], depths[depths > 0]
