"""An element of the algebra: a set of cells, and the solid that they make."""

import operator
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from larviz.algebra.atoms import Atoms, frozen
from larviz.algebra.clean import clean_outline, clean_surface, plane_surface
from larviz.algebra.meshed import Meshed
from larviz.algebra.point_sets import NOT_A_POINT_SET, PointSet
from larviz.algebra.surface import Surface, manifold
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import components, mask_of
from larviz.chain.complex import trace_loops
from larviz.errors import LarvizError
from larviz.formulas.bits import pack, unpack


class Result(Meshed):
    """A set of cells. Combine results of one algebra with `&`, `|`, `-`, `^` and `~`; no geometry is repeated."""

    def __init__(self, atoms: Atoms, solids: tuple[str, ...], packed: int, named: Sequence[int] = ()) -> None:
        """`named` are the solids of which it is by name the union. Their loose lines are in its closure."""
        self._geometry, self._solids, self._packed, self._named = atoms, solids, packed, named

    def __and__(self, other: "Result") -> "Result":
        return self._combined(other, operator.and_) or super().__and__(other)

    def __or__(self, other: "Result") -> "Result":
        return self._combined(other, operator.or_) or super().__or__(other)

    def __sub__(self, other: "Result") -> "Result":
        return self._combined(other, lambda first, second: first & ~second) or super().__sub__(other)

    def __xor__(self, other: "Result") -> "Result":
        return self._combined(other, operator.xor) or super().__xor__(other)

    def __invert__(self) -> "Result":
        return Result(self._geometry, self._solids, self._packed ^ self._geometry.universe)

    __mul__, __add__ = __and__, __or__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and other._geometry is self._geometry and other._packed == self._packed

    def __hash__(self) -> int:
        return hash(self._packed)

    def __repr__(self) -> str:
        return f"<Result of {len(self.atoms)} atoms{'' if self.bounded else ' and the outer cell'}>"

    def _combined(self, other: "Result", operation: Callable[[int, int], int]) -> "Result | None":
        """None if the other is no result: beside a node or a part, this one stands as a node."""
        if isinstance(other, PointSet):
            raise TypeError(NOT_A_POINT_SET)
        if not isinstance(other, Result):
            return None
        if other._geometry is not self._geometry:
            raise LarvizError("these results come from different arrangements; arrange their solids together")
        return Result(self._geometry, self._solids, operation(self._packed, other._packed))

    @cached_property
    def bits(self) -> np.ndarray:
        """(cells,) bool. Cell 0 is the outer one."""
        return frozen(unpack(self._packed, self._geometry.count))

    @property
    def atoms(self) -> np.ndarray:
        """The ids of its bounded cells."""
        return np.flatnonzero(self.bits[1:]) + 1

    @property
    def dimension(self) -> int:
        """2 for a flat shape, else 3."""
        return self._geometry.dimension

    @property
    def bounded(self) -> bool:
        """False if it holds the outer cell. Its sizes are then None."""
        return not self._packed & 1

    @cached_property
    def chain(self) -> np.ndarray:
        """(facets,) the top boundary matrix times `bits`: +1 for a facet that faces outward, -1 inward, else 0."""
        behind, front = self.bits.view(np.int8)[self._geometry.complex.sides.T]
        return frozen(behind - front)

    @cached_property
    def bodies(self) -> int:
        """How many groups of its cells hang together through facets."""
        sides = self._geometry.complex.sides
        count = components(len(self.bits), *sides[self.bits[sides].all(axis=1)].T)[0]
        return int(count - (~self.bits).sum())

    @cached_property
    def counts(self) -> tuple[int, int, int]:
        """The vertices, edges and faces of the complex on its boundary. In the plane the faces are its atoms."""
        faces = np.count_nonzero(self.chain) if self._geometry.dimension == 3 else len(self.atoms)
        return len(self._vertices), len(self._edges), int(faces)

    @property
    def bounds(self) -> np.ndarray | None:
        """(2, 3) the low and the high corner of its box; None if it is empty or unbounded."""
        if not self.bounded or not self._packed:
            return None
        points = self._geometry.complex.points[self._vertices]
        return np.pad([points.min(axis=0), points.max(axis=0)], [(0, 0), (0, 3 - points.shape[1])])

    def closure(self) -> PointSet:
        """The solid with its boundary, as a set of cells of every dimension. That of a node has its loose lines too."""
        found = self._geometry.strata
        cells = np.zeros(found.starts[-1], dtype=bool)
        cells[found.starts[-2] :] = self.bits
        cells[found.lines[:, list(self._named)].indices] = True
        return PointSet(self._geometry, cells, self._selected).closure()

    def interior(self) -> PointSet:
        """The solid without its boundary."""
        return self.closure().interior()

    def boundary(self) -> PointSet:
        """Its surface, with the edges and vertices on it."""
        return self.closure().boundary()

    def _selected(self, cells: np.ndarray) -> "Result":
        return Result(self._geometry, self._solids, pack(cells))

    def triangles(self) -> tuple[np.ndarray, np.ndarray]:
        """For drawing: (k,) rows of the algebra's tessellation, and those (k, 3) triangles facing outward."""
        return self._geometry.tessellation.bounding(self.bits)

    @property
    def _size(self) -> float | None:
        return float(self._geometry.merged.sizes[self.bits].sum()) if self.bounded else None

    @property
    def _boundary_size(self) -> float | None:
        return float(self._geometry.merged.facet_sizes[self.chain != 0].sum()) if self.bounded else None

    @cached_property
    def _surface(self) -> Surface:
        merged = self._geometry.merged
        if self.dimension == 3:
            return clean_surface(merged.pieces.points, *self._pieces(), merged.vertex_map, merged.slack)
        if self.bounded and (surface := plane_surface(merged.pieces.points, self._outline)):
            return surface
        # Contraction has made its outline cross itself, so it is filled atom by atom.
        return manifold(self._geometry.tessellation.points, self.triangles()[1], self._geometry.tessellation.slack)

    def _pieces(self) -> tuple[Polygons, Traits]:
        """The exact pieces of its boundary, facing outward."""
        merged = self._geometry.merged
        behind, front = self.bits[merged.pieces.sides]
        ids = np.flatnonzero(behind != front)
        return merged.pieces.facets.take(ids).flipped(front[ids]), merged.piece_traits.take(ids)

    @cached_property
    def _outline(self) -> Polygons:
        return clean_outline(self._geometry.merged.pieces.points, *self._pieces(), self._geometry.merged.vertex_map)

    def _outlines(self) -> list[np.ndarray] | None:
        if self.dimension == 3:
            return None
        xyz, ends = self._geometry.merged.pieces.points.xyz, np.array([self._outline.tails, self._outline.heads])
        return [xyz[:2, loop].T + 0.0 for loop in trace_loops(ends.T)]

    def _cells(self) -> tuple[Atoms, tuple[str, ...], np.ndarray]:
        return self._geometry, self._solids, self.atoms

    @cached_property
    def _edges(self) -> np.ndarray:
        if self._geometry.dimension == 2:
            return np.flatnonzero(self.chain)
        faces = self._geometry.complex._boundaries[1]
        return np.flatnonzero(mask_of(faces.indices[np.repeat(self.chain != 0, np.diff(faces.indptr))], faces.shape[0]))

    @cached_property
    def _vertices(self) -> np.ndarray:
        cells = self._geometry.complex
        return np.flatnonzero(mask_of(cells.edges[self._edges], len(cells.points)))
