"""The caps that close pieces where a plane cuts them."""

from dataclasses import dataclass

import numpy as np

from .pieces import Pieces, runs


@dataclass(frozen=True)
class Plane:
    """What is kept has `sign * point[axis] <= sign * level`."""

    axis: int
    level: float
    sign: int = 1

    def removes(self, points: np.ndarray) -> np.ndarray:
        return self.sign * (points[..., self.axis] - self.level) > 0


@dataclass(frozen=True)
class Caps:
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3)
    piece: np.ndarray  # (t,)
    lines: np.ndarray  # (l, 2)
    line_piece: np.ndarray  # (l,)


def cap(pieces: Pieces, points: np.ndarray, plane: Plane) -> Caps:
    """Cut closed pieces, whose points are now at `points`."""
    segments, owner = _cut(pieces, points, plane)
    corners, piece = _trapezoids(segments, owner)
    flat = np.concatenate([corners.reshape(-1, 2), segments.reshape(-1, 2)])
    triangles = (4 * np.arange(len(corners))[:, None] + [0, 1, 2, 0, 2, 3]).reshape(-1, 3)
    lines = 4 * len(corners) + np.arange(2 * len(segments)).reshape(-1, 2)
    return Caps(np.insert(flat, plane.axis, plane.level, axis=1), triangles, np.repeat(piece, 2), lines, owner)


def _cut(pieces: Pieces, points: np.ndarray, plane: Plane) -> tuple[np.ndarray, np.ndarray]:
    """(s, 2, 2) segments in the plane, and (s,) their pieces."""
    gone = plane.removes(points).view(np.uint8).take(pieces.triangles)
    count = gone[:, 0] + gone[:, 1] + gone[:, 2]
    crossed = np.flatnonzero((count == 1) | (count == 2))
    starts, gone = pieces.triangles[crossed], gone[crossed].astype(bool)
    ends, crossing = np.roll(starts, -1, axis=1), gone != np.roll(gone, -1, axis=1)
    # Always from the kept end to the removed one: both triangles of an edge then get the very same point.
    kept = points[np.where(gone, ends, starts)[crossing]]
    removed = points[np.where(gone, starts, ends)[crossing]]
    share = (plane.level - kept[:, plane.axis]) / (removed - kept)[:, plane.axis]
    cuts = np.delete(kept + share[:, None] * (removed - kept), plane.axis, axis=1)
    return cuts.reshape(-1, 2, 2), pieces.piece[crossed]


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
