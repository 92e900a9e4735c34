"""Many pieces in one mesh: each has its own copies of its points, so that it can move alone."""

from dataclasses import dataclass, field

import numpy as np

from larviz.arrays import distinct, mask_of, offsets, ranges

from .creases import GENTLE, SHARP, Lines, bends_between, mates_by, side_ends
from .shading import Shading

PATCH = 64  # triangles under one bounding ball


@dataclass(frozen=True)
class Rows:
    """The triangles of a tessellation, which pieces are gathered from. Side 3·t + k starts at corner k of row t."""

    points: np.ndarray  # (p, 3)
    detail: np.ndarray  # (p,) the width of the finest feature at each
    triangles: np.ndarray  # (t, 3)
    normals: np.ndarray  # (t, 3) of unit length
    solid: np.ndarray  # (t,) the solid whose shape each row is shaded as
    borders: np.ndarray  # (t, 3) bool: whether a side is an edge of the face, not a diagonal
    edge: np.ndarray  # (3t,) the same number for all sides that lie along each other
    forward: np.ndarray  # (3t,) bool: which way a side runs along its edge

    @staticmethod
    def of(
        points: np.ndarray,
        detail: np.ndarray,
        triangles: np.ndarray,
        normals: np.ndarray,
        solid: np.ndarray,
        face: np.ndarray,
    ) -> "Rows":
        tails, heads = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
        edge = distinct(np.minimum(tails, heads), np.maximum(tails, heads))[1]
        alike = distinct(edge, np.repeat(face, 3))[1]
        borders = (np.bincount(alike)[alike] == 1).reshape(-1, 3)
        return Rows(points, detail, triangles, normals, solid, borders, edge.astype(np.int32), tails < heads)

    def normals_beside(self, sides: np.ndarray, mates: np.ndarray) -> np.ndarray:
        """(k, 2, 3) for pairs of sides. Two rows face the same way if they run along their edge in opposite ways."""
        normals = self.normals.take(np.column_stack([sides, mates]) // 3, axis=0)
        normals[self.forward[sides] == self.forward[mates], 1] *= -1
        return normals

    def bends(self, sides: np.ndarray, mates: np.ndarray) -> np.ndarray:
        """(k,) FLAT, GENTLE or SHARP."""
        normals = self.normals_beside(sides, mates)
        return bends_between(normals[:, 0], normals[:, 1], self.solid[sides // 3] == self.solid[mates // 3])


@dataclass(frozen=True)
class Patches:
    """Runs of triangles within one piece, each inside a ball, so that a ray need try only a few."""

    starts: np.ndarray  # (n + 1,) the first triangle of each
    centres: np.ndarray  # (3, n)
    shifts: np.ndarray  # (3, n)
    radii: np.ndarray  # (n,)


@dataclass(frozen=True)
class Borders:
    """The edges of the complex, once for each triangle of a piece that they border, and sorted by that."""

    ends: np.ndarray  # (l, 2) int32 into the pieces' points
    triangle: np.ndarray  # (l,)
    starts: np.ndarray  # (t + 1,) the first of each triangle
    side: np.ndarray  # (l,) of the tessellation
    mate: np.ndarray  # (l,) the other border of the same piece along this edge, or -1
    bend: np.ndarray  # (l,) how the piece bends there


@dataclass(frozen=True)
class Pieces:
    """Atoms, faces or solids, as triangles sorted by piece."""

    points: np.ndarray  # (p, 3) float
    normals: np.ndarray | None  # (p, 3) float32; None if no face is round
    detail: np.ndarray  # (p,) as the tessellation's
    shifts: np.ndarray  # (p, 3) float: how far an explosion of 1 moves each point
    triangles: np.ndarray  # (t, 3) int32 into points
    piece: np.ndarray  # (t,) ascending
    rows: np.ndarray  # (t,) each triangle's row in the tessellation
    tessellation: Rows
    borders: Borders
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
        """(m, 2) all edges of the complex that border these triangles."""
        return self.borders.ends.take(self._borders_of(triangles), axis=0)

    def creases(self, triangles: np.ndarray, joined: bool) -> Lines:
        """Where the pieces of these triangles bend; or if `joined`, the one surface that the triangles make."""
        borders, rows, own = self.borders, self.tessellation, self._borders_of(triangles)
        mate, bend = borders.mate.take(own), borders.bend.take(own)
        if joined:
            loose = np.flatnonzero(~mask_of(own, len(borders.mate) + 1).take(mate))
            found = mates_by(rows.edge.take(borders.side.take(own[loose])).astype(np.intp))
            mate[loose], bend[loose] = np.where(found < 0, -1, own[loose][found]), SHARP
            paired = loose[found > np.arange(len(found))]
            bend[paired] = rows.bends(borders.side[own[paired]], borders.side[mate[paired]])
            bend *= (mate < 0) | (mate > own)  # FLAT for the second of each pair, since one is enough
        gentle = np.flatnonzero((bend == GENTLE) & (mate > own))
        beside = rows.normals_beside(borders.side[own[gentle]], borders.side[mate[gentle]])
        return Lines(borders.ends.take(own[bend == SHARP], axis=0), borders.ends.take(own[gentle], axis=0), beside)

    def _borders_of(self, triangles: np.ndarray) -> np.ndarray:
        starts = self.borders.starts
        if 6 * len(triangles) < len(self.triangles):  # a few are looked up sooner than all are passed over
            return runs(starts.take(triangles), starts.take(triangles + 1))
        return np.flatnonzero(mask_of(triangles, len(self.triangles)).take(self.borders.triangle))


def runs(starts: np.ndarray, stops: np.ndarray) -> np.ndarray:
    """The ranges from each start to its stop, joined."""
    return ranges(starts, stops - starts)


def gather(
    tessellation: Rows, shading: Shading | None, rows: np.ndarray, piece: np.ndarray, shifts: np.ndarray
) -> Pieces:
    """Give the triangle `rows[i]` of a tessellation to `piece[i]`. `shifts` is (pieces, 3).

    Triangles keep their turning sense, since lighting, picking and capping treat both sides alike.
    """
    order = np.argsort(piece, kind="stable")
    rows, piece = rows[order].astype(np.intp), piece[order].astype(np.intp)
    own = (shading or tessellation).triangles.take(rows, axis=0).ravel()
    first, corners = distinct(np.repeat(piece, 3), own)
    corners, copies = corners.reshape(-1, 3).astype(np.int32), own[first]
    source = shading.source[copies] if shading else copies
    points = tessellation.points.take(source, axis=0)
    return Pieces(
        points=points,
        normals=shading.normals.take(copies, axis=0) if shading else None,
        detail=tessellation.detail.take(source),
        shifts=shifts.take(piece[first // 3], axis=0),
        triangles=corners,
        piece=piece,
        rows=rows,
        tessellation=tessellation,
        borders=_borders(tessellation, corners, rows, piece),
        patches=_patches(points, corners, piece, shifts),
    )


def _borders(tessellation: Rows, corners: np.ndarray, rows: np.ndarray, piece: np.ndarray) -> Borders:
    own = np.flatnonzero(tessellation.borders.take(rows, axis=0))
    triangle = own // 3
    side = 3 * rows[triangle] + own % 3
    mate = mates_by(piece[triangle] * len(tessellation.edge) + tessellation.edge[side])
    bend, paired = np.full(len(own), SHARP, np.int8), np.flatnonzero(mate > np.arange(len(own)))
    bend[paired] = bend[mate[paired]] = tessellation.bends(side[paired], side[mate[paired]])
    starts = offsets(np.bincount(triangle, minlength=len(rows)))
    return Borders(side_ends(corners, own), triangle, starts, side.astype(np.int32), mate.astype(np.int32), bend)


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
