"""Many pieces in one mesh: each has its own copies of its points, so that it can move alone."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Pieces:
    """Atoms, faces or solids, as triangles sorted by piece."""

    points: np.ndarray  # (p, 3) float
    shifts: np.ndarray  # (p, 3) float: how far an explosion of 1 moves each point
    triangles: np.ndarray  # (t, 3) into points
    piece: np.ndarray  # (t,) ascending
    rows: np.ndarray  # (t,) each triangle's row in the tessellation
    lines: np.ndarray  # (l, 2) into points: the edges of the complex
    line_triangle: np.ndarray  # (l,) the triangle that each line borders, ascending

    def exploded(self, amount: float) -> np.ndarray:
        """(p, 3) points."""
        return self.points + amount * self.shifts if amount else self.points

    def of(self, pieces: np.ndarray) -> np.ndarray:
        """(k,) the triangles of these pieces."""
        return runs(np.searchsorted(self.piece, pieces), np.searchsorted(self.piece, pieces, side="right"))

    def outline(self, triangles: np.ndarray) -> np.ndarray:
        """(m, 2) the lines that border these triangles."""
        chosen = np.zeros(len(self.triangles), bool)
        chosen[triangles] = True
        return self.lines.take(np.flatnonzero(chosen.take(self.line_triangle)), axis=0)


def runs(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The ranges from each start to its stop, joined."""
    counts = stops - starts
    return np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)


def face_borders(triangles: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """(t, 3) bool: whether the side from corner k to the next is an edge of the face, not a diagonal."""
    ends = np.roll(triangles, -1, axis=1)
    sides = np.minimum(triangles, ends).astype(np.int64) * (triangles.max(initial=0) + 1) + np.maximum(triangles, ends)
    sides, owners = sides.ravel(), np.repeat(faces, 3)
    order = np.lexsort((sides, owners))
    twins = (np.diff(sides[order]) == 0) & (np.diff(owners[order]) == 0)
    border = np.ones(len(sides), bool)
    border[order[1:][twins]] = border[order[:-1][twins]] = False
    return border.reshape(-1, 3)


def gather(
    points: np.ndarray,
    triangles: np.ndarray,
    borders: np.ndarray,
    rows: np.ndarray,
    piece: np.ndarray,
    shifts: np.ndarray,
) -> Pieces:
    """Give the triangle `rows[i]` of a tessellation to `piece[i]`. `shifts` is (pieces, 3).

    Triangles keep their turning sense, since lighting, picking and capping treat both sides alike.
    """
    order = np.argsort(piece, kind="stable")
    rows, piece = rows[order], piece[order].astype(np.int64)
    count = max(len(points), 1)
    copies, corners = np.unique((piece[:, None] * count + triangles[rows]).ravel(), return_inverse=True)
    corners = corners.reshape(-1, 3)
    triangle, corner = np.nonzero(borders[rows])
    lines = np.column_stack([corners[triangle, corner], corners[triangle, (corner + 1) % 3]])
    return Pieces(points[copies % count], shifts[copies // count], corners, piece, rows, lines, triangle.copy())


def centres(points: np.ndarray, triangles: np.ndarray, piece: np.ndarray, count: int) -> np.ndarray:
    """(count, 3) the centroid of each piece's surface."""
    a, b, c = points[triangles.T]
    weights = np.linalg.norm(np.cross(b - a, c - a), axis=1) + np.finfo(float).tiny ** 0.5
    sums = np.column_stack([np.bincount(piece, weights * middle, count) for middle in ((a + b + c) / 3).T])
    totals = np.bincount(piece, weights, count)
    return sums / np.where(totals > 0, totals, 1)[:, None]
