"""The points and the faces of many placed solids, each in one table."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrays import NO_IDS, offsets, runs, sort_keys
from larviz.errors import LarvizError
from larviz.exact import homogeneous
from larviz.exact.points import Points

# Error bounds multiply up to five lengths, which must stay inside the range of a float.
LARGEST, SMALLEST = 1e50, 1e-50
# Points in a shape. To work out fewer than this costs no more than the call that asks for them.
_FEW = 128


def float_matrices(solids: Sequence[Solid]) -> np.ndarray:
    """(solids, 3, 4) the placements, rounded."""
    try:
        rows = [[entry / solid.placement.denominator for entry in solid.placement.numerators] for solid in solids]
    except OverflowError:
        raise LarvizError(f"a placement is too large: coordinates must stay below {LARGEST:g}") from None
    return np.array(rows, dtype=float).reshape(-1, 3, 4)


def placed_points(solids: Sequence[Solid], matrices: np.ndarray) -> Points:
    """The points of each solid in turn. Their exact places are worked out on demand."""
    tables = [solid.shape.points for solid in solids]
    if not tables:
        return Shape.empty(3).points
    counts = np.array([len(table) for table in tables], dtype=np.intp)
    starts = offsets(counts)
    if starts[-1] < _FEW * len(solids):
        x, y, z = np.concatenate([table.xyz for table in tables], axis=1)
        entries = np.repeat(matrices.transpose(2, 1, 0), counts, axis=2)
        xyz = entries[0] * x + entries[1] * y + entries[2] * z + entries[3]
    else:
        xyz = np.empty((3, starts[-1]))
        for table, matrix, start, stop in zip(tables, matrices, starts, starts[1:]):
            xyz[:, start:stop] = np.einsum("ij,jn->in", matrix[:, :3], table.xyz) + matrix[:, 3:]
    magnitudes = np.array([table.magnitude for table in tables])
    terms = np.abs(matrices[:, :, :3]).sum(axis=2) * magnitudes[:, None] + np.abs(matrices[:, :, 3])
    return Points(np.ascontiguousarray(xyz), _ExactPlaces(solids, starts), float(terms.max(initial=0)))


def solid_boxes(solids: Sequence[Solid], points: Points) -> np.ndarray:
    """(2, 3, solids) the low and the high corners, from `placed_points`. Those of an empty solid are crossed."""
    counts = np.array([len(solid.shape.points) for solid in solids], dtype=np.intp)
    boxes, starts = np.full((2, 3, len(solids)), [[[np.inf]], [[-np.inf]]]), offsets(counts)[:-1][counts > 0]
    if len(starts):
        boxes[:, :, counts > 0] = [extreme.reduceat(points.xyz, starts, axis=1) for extreme in (np.minimum, np.maximum)]
    return boxes


def made_points(solids: Sequence[Solid]) -> np.ndarray:
    """The ids, among `placed_points`, of those that an earlier cutting made."""
    starts = offsets(np.array([len(solid.shape.points) for solid in solids], dtype=np.intp)).tolist()
    made = ((solid.shape.made, start) for solid, start in zip(solids, starts))
    return np.concatenate([NO_IDS, *(np.flatnonzero(mask) + start for mask, start in made if mask is not None)])


def joined_faces(solids: Sequence[Solid], parts: Sequence[Faces]) -> Faces:
    """The faces of each solid in turn, over `placed_points`, with bodies and panes of its own."""
    faces = Faces.joined(list(parts) or [Shape.empty(3).faces])
    counts = np.array([len(part) for part in parts], dtype=np.intp)
    first_points = offsets(np.array([len(solid.shape.points) for solid in solids], dtype=np.intp))[:-1]
    faces.solid[:] = np.repeat(np.arange(len(parts)), counts)
    faces.anchors[:] += first_points[faces.solid]
    shift, first_faces = np.repeat(first_points[faces.solid], faces.sizes), offsets(counts)[faces.solid]
    faces.tails[:] += shift
    faces.heads[:] += shift
    faces.body[:] += first_faces
    faces.pane[:] += first_faces
    return faces


class _ExactPlaces:
    def __init__(self, solids: Sequence[Solid], starts: np.ndarray) -> None:
        self._starts = starts
        self._placements = [(*solid.placement.numerators, solid.placement.denominator) for solid in solids]
        bases = [solid.shape.points.base or (solid.shape.points, 0) for solid in solids]
        self._tables = list({id(table): table for table, _ in bases}.values())
        numbers = {id(table): number for number, table in enumerate(self._tables)}
        self._table_of = np.array([numbers[id(table)] for table, _ in bases], dtype=np.intp)
        self._shifts = np.array([start for _, start in bases], dtype=np.intp) - starts[:-1]

    @cached_property
    def _matrices(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """For the turned solids, then for the others that move: (solids,) bool, and (4, 4, solids) Python integers."""
        matrices = np.zeros((16, len(self._placements)), dtype=object)
        matrices[[*range(12), 15]] = np.array(self._placements, dtype=object).T
        turned = (matrices[[1, 2, 4, 6, 8, 9]] != 0).any(axis=0)
        moved = (matrices != np.eye(4, dtype=int).reshape(16, 1)).any(axis=0)
        kinds = [kind for kind in (turned, moved & ~turned) if kind.any()]
        return [(kind, np.where(kind, matrices, 0).reshape(4, 4, -1)) for kind in kinds]

    @cached_property
    def _small(self) -> tuple[np.ndarray, np.ndarray]:
        """All exact points of the small shapes, side by side, and where each shape starts there, or -1."""
        sizes = np.array([len(table) for table in self._tables])
        small = sizes <= _FEW
        columns = [table.all_exact() for table, taken in zip(self._tables, small) if taken]
        joined = np.concatenate([np.empty((4, 0), dtype=object), *columns], axis=1)
        return joined, np.where(small, offsets(sizes * small)[:-1], -1)

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        solid = np.searchsorted(self._starts, ids, "right") - 1
        table, own, (joined, firsts) = self._table_of[solid], ids + self._shifts[solid], self._small
        local, small = np.empty((4, len(ids)), dtype=object), firsts[table] >= 0
        local[:, small] = joined.take((firsts[table] + own)[small], axis=1)
        if len(large := np.flatnonzero(~small)):
            order, tables = sort_keys(table[large])
            for start, count in zip(*runs(tables)):
                rows = large[order[start : start + count]]
                local[:, rows] = self._tables[tables[start]].exact(own[rows])
        # Most solids are only shifted, or not even that, and their zeros cost nothing if no turned one is among them.
        for kind, matrices in self._matrices:
            if len(rows := np.flatnonzero(kind[solid])):
                local[:, rows] = homogeneous.transformed(matrices, solid[rows], local.take(rows, axis=1))
        return local
