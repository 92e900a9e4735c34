"""Sets of cells of every dimension: the closure algebra over an arrangement."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from larviz.algebra.atoms import Atoms, frozen
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.errors import LarvizError
from larviz.exact.predicates import Planes

NOT_A_POINT_SET = "a point set combines with another; take the closure() or the interior() of a result"


class Measures(NamedTuple):
    """Each counts only what is not on the boundary of something of a higher dimension in the same set."""

    points: int
    length: float
    area: float
    volume: float


class PointSet:
    """A set of open vertices, edges, faces and atoms. `&`, `|`, `-`, `^` and `~` are plain, not regularized.

    A `Result` gives one by `closure()`, `interior()` or `boundary()`.
    """

    def __init__(self, atoms: Atoms, cells: np.ndarray, select: Callable[[np.ndarray], Any]) -> None:
        """`select` makes a `Result` of a mask of top cells."""
        self._geometry, self._cells, self._select = atoms, frozen(cells), select

    def __and__(self, other: "PointSet") -> "PointSet":
        return self._combined(other, np.logical_and)

    def __or__(self, other: "PointSet") -> "PointSet":
        return self._combined(other, np.logical_or)

    def __sub__(self, other: "PointSet") -> "PointSet":
        return self._combined(other, np.greater)

    def __xor__(self, other: "PointSet") -> "PointSet":
        return self._combined(other, np.logical_xor)

    def __invert__(self) -> "PointSet":
        return self._with(~self._cells)

    def __eq__(self, other: object) -> bool:
        same = isinstance(other, PointSet) and other._geometry is self._geometry
        return same and np.array_equal(self._cells, other._cells)  # type: ignore[attr-defined]

    def __le__(self, other: "PointSet") -> bool:
        return not self - other

    def __hash__(self) -> int:
        return hash(self._cells.tobytes())

    def __bool__(self) -> bool:
        return bool(self._cells.any())

    def __repr__(self) -> str:
        points, length, area, volume = self.measures
        return f"<PointSet of {points} points, length {length:.6g}, area {area:.6g} and volume {volume:.6g}>"

    def closure(self) -> "PointSet":
        """With all that is on the boundary of any of its cells."""
        return self._with(self._cells | self._geometry.strata.beneath(self._cells))

    def interior(self) -> "PointSet":
        """Without all that is on the boundary of any cell outside it."""
        return ~(~self).closure()

    def boundary(self) -> "PointSet":
        """Its closure less its interior."""
        return self.closure() & (~self).closure()

    def regularized(self) -> Any:
        """The closure of its interior, as a `Result`: its atoms, and nothing of a lower dimension."""
        return self._select(self.bits[-1])

    @property
    def bits(self) -> tuple[np.ndarray, ...]:
        """A bool array for each dimension. The last is as a result has it; the others count seams too."""
        return tuple(np.split(self._cells, self._geometry.strata.starts[1:-1]))

    @cached_property
    def measures(self) -> Measures:
        """(points, length, area, volume). The last that applies is infinite if it holds the outer cell."""
        found = self._geometry.strata
        sums = [float(sizes[own].sum()) for sizes, own in zip(np.split(found.sizes, found.starts[1:-1]), self._highest)]
        return Measures(round(sums[0]), sums[1], sums[2], sums[3] if found.dimension == 3 else 0.0)

    @property
    def _highest(self) -> list[np.ndarray]:
        found = self._geometry.strata
        return np.split(self._cells & ~found.beneath(self._cells), found.starts[1:-1])

    def _drawing(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """What `measures` counts beneath the atoms: (p, 3) points, (e, 2, 3) edges and (t, 3, 3) triangles."""
        found, (vertices, edges, faces, *_) = self._geometry.strata, self._highest
        xyz, triangles = found.points.xyz.T, np.zeros((3, 0), dtype=np.intp)
        if found.dimension == 3 and faces.any():
            chosen = found.facets.where(faces)
            triangles = triangulate(found.points, chosen, *Planes(found.points, chosen.anchors).facing())[1]
        return xyz[found.vertices[vertices]], xyz[found.edges.T[edges]], xyz[triangles.T]

    def _with(self, cells: np.ndarray) -> "PointSet":
        return PointSet(self._geometry, cells, self._select)

    def _combined(self, other: "PointSet", operation: Callable[[np.ndarray, np.ndarray], np.ndarray]) -> "PointSet":
        if not isinstance(other, PointSet):
            raise TypeError(NOT_A_POINT_SET)
        if other._geometry is not self._geometry:
            raise LarvizError("these sets come from different arrangements; arrange their solids together")
        return self._with(operation(self._cells, other._cells))
