"""A cellular complex as points and sparse signed boundary matrices."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from os import PathLike

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from larviz.arrays import components, distinct, expand
from larviz.chain import invariants
from larviz.errors import LarvizError


class ChainComplex:
    """Points, and the matrices ∂1, ∂2, … whose entries are -1, 0 and 1.

    In an arrangement the top cells include the outer one, which is cell 0.
    """

    def __init__(self, points: np.ndarray, boundaries: Sequence[sparse.sparray]) -> None:
        self.points = points  # (v, dimension) float
        self._boundaries = tuple(boundaries)

    def __repr__(self) -> str:
        return f"<ChainComplex of {' + '.join(map(str, self.counts))} cells>"

    @property
    def dimension(self) -> int:
        """How many boundary matrices there are."""
        return len(self._boundaries)

    @property
    def counts(self) -> tuple[int, ...]:
        """How many cells there are of each dimension, from the vertices up."""
        return (len(self.points), *(int(matrix.shape[1]) for matrix in self._boundaries))

    @property
    def euler(self) -> int:
        """V − E + F − …, which is that of a sphere only while every face is a disc and every cell a ball."""
        return sum(self.counts[::2]) - sum(self.counts[1::2])

    def boundary(self, k: int) -> sparse.sparray:
        """∂k: (k − 1)-cells × k-cells."""
        if not 1 <= k <= self.dimension:
            raise LarvizError(f"there is no boundary({k}): k goes from 1 to {self.dimension}")
        # SciPy sorts indices in place, and the originals are shared with the rest of the model.
        return self._boundaries[k - 1].copy()

    def coboundary(self, k: int) -> sparse.sparray:
        """δk: (k + 1)-cells × k-cells."""
        if not 0 <= k < self.dimension:
            raise LarvizError(f"there is no coboundary({k}): k goes from 0 to {self.dimension - 1}")
        return self.boundary(k + 1).T

    def boundary_of(self, chain: ArrayLike, k: int | None = None) -> np.ndarray:
        """The boundary of a chain, which has a coefficient for each k-cell. By default k is the top dimension."""
        matrix, coefficients = self.boundary(self.dimension if k is None else k), np.asarray(chain)
        if coefficients.shape != matrix.shape[1:]:
            raise LarvizError(f"the chain needs one coefficient for each of the {matrix.shape[1]} cells")
        return matrix @ coefficients

    def incidence(self, j: int, k: int) -> sparse.csr_array:
        """j-cells × k-cells, bool: where the one is on the boundary of the other."""
        if j > k:
            return self.incidence(k, j).T.tocsr()
        if not 0 <= j <= k <= self.dimension:
            raise LarvizError(f"cells have dimensions from 0 to {self.dimension}")
        matrix = sparse.eye_array(self.counts[j], dtype=bool, format="csr")
        for step in range(j + 1, k + 1):
            matrix = matrix @ self.boundary(step).astype(bool)
        return sparse.csr_array(matrix)

    def adjacency(self, k: int, through: int | None = None) -> sparse.csr_array:
        """k-cells × k-cells, bool: where two share a cell of dimension `through`, by default |k − 1|."""
        incident = self.incidence(k, abs(k - 1) if through is None else through)
        pairs = incident @ incident.T
        return sparse.csr_array(sparse.triu(pairs, 1) + sparse.tril(pairs, -1))

    @cached_property
    def edges(self) -> np.ndarray:
        """(e, 2) the tail and the head of each edge."""
        return _ends(self._boundaries[0].tocsc())[::-1].T

    @cached_property
    def sides(self) -> np.ndarray:
        """(facets, 2) the top cell behind each facet, where its entry is +1, and the one in front; -1 for none."""
        return _ends(self._boundaries[-1].tocsr()).T

    def cycles(self) -> sparse.csr_array:
        """The top boundary matrix before nesting: a column for each connected shell of each cell."""
        if self.dimension < 2:
            raise LarvizError("this complex has no faces")
        top, below = self._boundaries[-1].tocoo(), self._boundaries[-2].tocsc()
        entry, position = expand(below.indptr[top.row], np.diff(below.indptr)[top.row])
        first, labels = distinct(below.indices[position].astype(np.intp), top.col[entry].astype(np.intp))
        count, shell = components(top.nnz, entry, entry[first[labels]])
        return sparse.csr_array((top.data, (top.row, shell)), shape=(top.shape[0], count))

    def loops(self, face: int) -> list[np.ndarray]:
        """The vertices of a 2-cell's loops in order, the cell on their left. The outline comes first."""
        matrix = self._face_columns
        if not 0 <= face < matrix.shape[1]:
            raise LarvizError(f"there is no face {face}: there are {matrix.shape[1]}")
        rows = slice(matrix.indptr[face], matrix.indptr[face + 1])
        ends = self.edges[matrix.indices[rows]]
        found = trace_loops(np.where(matrix.data[rows, None] > 0, ends, ends[:, ::-1]))
        return sorted(found, key=lambda loop: -float(np.linalg.norm(area_vector(self.points[loop]))))

    @cached_property
    def _face_columns(self) -> sparse.csc_array:
        if self.dimension < 2:
            raise LarvizError("this complex has no faces")
        return self._boundaries[1].tocsc()

    def checks(self, slack: float = 0.0) -> dict[str, bool]:
        """The invariants of an arrangement, by name. `slack` is how far its points may have been moved."""
        found = invariants.of_matrices(self._boundaries)
        if all(found.values()) and self.dimension == self.points.shape[1]:
            faces, cells = self._boundaries[1] if self.dimension == 3 else None, self.counts[-1]
            found["each atom has a positive size"] = invariants.sizes_positive(
                self.points, self.edges, faces, self.sides, slack
            )
            found["Euler's identity, with holes and shells"] = (
                invariants.euler_in_plane(len(self.points), self.edges, cells)
                if faces is None
                else invariants.euler_in_space(self.edges, faces, self.sides, cells, self.cycles().shape[1])
            )
        return found

    def save(self, path: str | PathLike[str]) -> None:
        """Write a NumPy .npz: `points`, and `boundary{k}_data`, `_row`, `_col` and `_shape` for each k."""
        from larviz.formats import atomic

        arrays = {"points": self.points}
        for k, matrix in enumerate(self._boundaries, 1):
            entries = matrix.tocoo()
            arrays |= {
                f"boundary{k}_{name}": np.asarray(getattr(entries, name)) for name in ("data", "row", "col", "shape")
            }
        with atomic.write(path) as file:
            np.savez_compressed(file, **arrays)  # type: ignore[arg-type]


def area_vector(corners: np.ndarray) -> np.ndarray:
    """(3,) the normal of a loop of (n, 2) or (n, 3) corners, times its area."""
    corners = np.pad(corners - corners[0], [(0, 0), (0, 3 - corners.shape[1])])
    return np.cross(corners, np.roll(corners, -1, axis=0)).sum(axis=0) / 2


def trace_loops(edges: np.ndarray, directed: bool = True) -> list[np.ndarray]:
    """Take a cycle of (h, 2) tails and heads apart into loops that visit no vertex twice."""
    leaving = defaultdict(list)
    for tail, head in edges.tolist():
        leaving[tail].append(head)
        if not directed:
            leaving[head].append(tail)
    found = []
    for start in sorted(leaving):
        path, place = [start], {start: 0}
        while leaving[path[-1]]:
            vertex = leaving[path[-1]].pop()
            if not directed:
                leaving[vertex].remove(path[-1])
            if vertex in place:
                # Coming back to a vertex closes a loop, so a hole that touches the outline stays a hole.
                found.append(np.array(path[place[vertex] :]))
                for passed in path[place[vertex] + 1 :]:
                    del place[passed]
                del path[place[vertex] + 1 :]
            else:
                place[vertex] = len(path)
                path.append(vertex)
    return found


def edge_boundary(edges: np.ndarray, vertices: int) -> sparse.csc_array:
    """∂1 from (e, 2) tails and heads."""
    return _pairs(edges[:, ::-1], vertices).T


def facet_boundary(sides: np.ndarray, cells: int) -> sparse.csr_array:
    """The top boundary matrix from the (2, f) cells behind and in front."""
    return _pairs(sides.T, cells)


def _pairs(columns: np.ndarray, width: int) -> sparse.csr_array:
    """A matrix with +1 and -1 in each row, at its (n, 2) `columns`."""
    data, indices = np.empty((2, len(columns), 2), dtype=np.int32)
    data[:, 0], data[:, 1], indices[:, 0], indices[:, 1] = 1, -1, columns[:, 0], columns[:, 1]
    starts = np.arange(0, columns.size + 1, 2, dtype=np.int32)
    return sparse.csr_array((data.ravel(), indices.ravel(), starts), shape=(len(columns), width))


def _ends(matrix: sparse.sparray) -> np.ndarray:
    """(2, n) where each compressed row or column has its +1 and its -1."""
    count = len(matrix.indptr) - 1
    ends = np.full((2, count), -1)
    ends[(matrix.data < 0).astype(np.intp), np.repeat(np.arange(count), np.diff(matrix.indptr))] = matrix.indices
    return ends
