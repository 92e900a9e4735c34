"""Many pieces in one mesh: each has its own copies of its points, so that it can move alone."""

from dataclasses import dataclass, field

import numpy as np

from larviz.arrays import ranges

PATCH = 64  # triangles under one bounding ball


@dataclass(frozen=True)
class Patches:
    """Runs of triangles within one piece, each inside a ball, so that a ray need try only a few."""

    starts: np.ndarray  # (n + 1,) the first triangle of each
    centres: np.ndarray  # (3, n)
    shifts: np.ndarray  # (3, n)
    radii: np.ndarray  # (n,)


@dataclass(frozen=True)
class Pieces:
    """Atoms, faces or solids, as triangles sorted by piece."""

    points: np.ndarray  # (p, 3) float
    shifts: np.ndarray  # (p, 3) float: how far an explosion of 1 moves each point
    triangles: np.ndarray  # (t, 3) int32 into points
    piece: np.ndarray  # (t,) ascending
    rows: np.ndarray  # (t,) each triangle's row in the tessellation
    lines: np.ndarray  # (l, 2) int32 into points: the edges of the complex, sorted by the triangle that they border
    line_triangle: np.ndarray  # (l,)
    line_starts: np.ndarray  # (t + 1,) the first line of each triangle
    patches: Patches
    _last: dict[float, np.ndarray] = field(default_factory=dict, repr=False, compare=False)

    def exploded(self, amount: float) -> np.ndarray:
        """(p, 3) points. The same amount gives the same array, which the view then need not send to VTK again."""
        if not amount:
            return self.points
        if amount not in self._last:
            self._last.clear()
            self._last[amount] = amount * self.shifts
            self._last[amount] += self.points
        return self._last[amount]

    def of(self, pieces: np.ndarray) -> np.ndarray:
        """(k,) the triangles of these pieces."""
        return runs(np.searchsorted(self.piece, pieces), np.searchsorted(self.piece, pieces, side="right"))

    def outline(self, triangles: np.ndarray) -> np.ndarray:
        """(m, 2) the lines that border these triangles."""
        if 6 * len(triangles) < len(self.triangles):  # a few are looked up sooner than all are passed over
            return self.lines.take(runs(self.line_starts.take(triangles), self.line_starts.take(triangles + 1)), axis=0)
        chosen = np.zeros(len(self.triangles), bool)
        chosen[triangles] = True
        return self.lines.compress(chosen.take(self.line_triangle), axis=0)


def runs(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The ranges from each start to its stop, joined."""
    return ranges(starts, stops - starts)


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
    rows, piece = rows[order].astype(np.intp), piece[order].astype(np.intp)
    count, own, borders = max(len(points), 1), triangles.take(rows, axis=0), borders.take(rows, axis=0)
    copies, corners = np.unique((piece[:, None] * count + own).ravel(), return_inverse=True)
    corners = corners.reshape(-1, 3).astype(np.int32)
    sides = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2)
    line_triangle = np.flatnonzero(borders) // 3
    return Pieces(
        points=points.take(copies % count, axis=0),
        shifts=shifts.take(copies // count, axis=0),
        triangles=corners,
        piece=piece,
        rows=rows,
        lines=sides.compress(borders.ravel(), axis=0),
        line_triangle=line_triangle,
        line_starts=np.append(0, np.cumsum(np.bincount(line_triangle, minlength=len(rows)))),
        patches=_patches(points, own, piece, shifts),
    )


def _patches(points: np.ndarray, triangles: np.ndarray, piece: np.ndarray, shifts: np.ndarray) -> Patches:
    fresh = np.diff(piece, prepend=-1) != 0
    fresh[::PATCH] = True
    starts = np.flatnonzero(fresh)
    columns = np.ascontiguousarray(points.T).take(triangles.ravel(), axis=1)
    low, high = (extreme.reduceat(columns, 3 * starts, axis=1) for extreme in (np.minimum, np.maximum))
    moves = np.ascontiguousarray(shifts[piece[starts]].T)
    return Patches(np.append(starts, len(piece)), (low + high) / 2, moves, np.linalg.norm(high - low, axis=0) * 0.501)


def centres(points: np.ndarray, triangles: np.ndarray, piece: np.ndarray, count: int) -> np.ndarray:
    """(count, 3) the centroid of each piece's surface."""
    a, b, c = points.take(triangles.T, axis=0)
    weights = np.linalg.norm(np.cross(b - a, c - a), axis=1) + np.finfo(float).tiny ** 0.5
    sums = np.column_stack([np.bincount(piece, weights * middle, count) for middle in ((a + b + c) / 3).T])
    totals = np.bincount(piece, weights, count)
    return sums / np.where(totals > 0, totals, 1)[:, None]
