"""Spread winding numbers from the outer cell across the facets, and read from them what holds each cell."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from larviz.arrangement.core.solid import HOLE_WEIGHT, Rule
from larviz.arrays import components, run_heads
from larviz.errors import ArrangementError

# Which of the winding numbers that are not zero are inside, where that is not all of them.
_INSIDE: dict[Rule, Callable[[np.ndarray], np.ndarray]] = {
    "positive": lambda winding: winding > 0,
    "evenodd": lambda winding: winding % 2 == 1,
    "holes": lambda winding: np.abs(winding) < HOLE_WEIGHT // 2,
}


def spread(sides: np.ndarray, jumps: sparse.csr_array, count: int) -> sparse.csr_array:
    """(count, k) winding numbers that are zero in cell 0 and rise by the (f, k) `jumps` from front to back."""
    rows = _unlike_the_last(sides, jumps)
    (behind, front), jumps = sides[:, rows], jumps[rows]
    jumps.sum_duplicates()
    graph = sparse.csr_array((np.ones(len(rows)), (behind, front)), shape=(count, count))
    parent = csgraph.breadth_first_order(graph, 0, directed=False)[1].astype(np.intp)
    parent[0] = 0
    if (parent < 0).any():
        raise ArrangementError("classification failed: a cell cannot be reached from the outside")
    via, sign = np.zeros(count, dtype=np.intp), np.zeros(count, dtype=jumps.dtype)
    for cell, other, direction in ((behind, front, 1), (front, behind, -1)):
        steps = np.flatnonzero((parent[cell] == other) & (cell != 0))
        via[cell[steps]], sign[cell[steps]] = steps, direction
    if not len(rows):
        return sparse.csr_array((count, jumps.shape[1]), dtype=jumps.dtype)
    windings = jumps[via]
    windings.data *= np.repeat(sign, np.diff(windings.indptr))
    # Each round doubles the length of the path to the outer cell that is summed.
    while parent.any():
        windings, parent = windings + windings[parent], parent[parent]
    windings.eliminate_zeros()
    if (windings[behind] - windings[front] - jumps).count_nonzero():
        raise ArrangementError("classification failed: the winding numbers disagree, so some solid is not closed")
    return windings


def _unlike_the_last(sides: np.ndarray, jumps: sparse.csr_array) -> np.ndarray:
    """The facets that do not just repeat the one before: in a large mesh, few."""
    if not jumps.nnz:
        return np.arange(sides.shape[1])
    first, counts = np.minimum(jumps.indptr[:-1], jumps.nnz - 1), np.diff(jumps.indptr)
    return np.flatnonzero(run_heads(*sides, counts, jumps.indices[first], jumps.data[first]) | (counts > 1))


def members(sides: np.ndarray, rises: sparse.csr_array, count: int, rules: Sequence[Rule]) -> sparse.csr_array:
    """(cells, solids) bool. `rises` is (facets, solids), with an entry, if only a zero, where a solid has a facet."""
    windings = spread(sides, rises, count).tocoo()
    inside = np.ones(windings.nnz, dtype=bool)
    for name in _INSIDE.keys() & set(rules):
        rows = np.array([rule == name for rule in rules])[windings.col]
        inside[rows] = _INSIDE[name](windings.data[rows])
    cells, solids = windings.row[inside], windings.col[inside]
    for solid in (index for index, rule in enumerate(rules) if rule == "enclosed"):
        walls = np.repeat(np.arange(rises.shape[0]), np.diff(rises.indptr))[rises.indices == solid]
        room = components(count, *np.delete(sides, walls, axis=1))[1]
        enclosed = np.flatnonzero(room != room[0])
        cells, solids = np.append(cells, enclosed), np.append(solids, np.full(len(enclosed), solid))
    return sparse.csr_array((np.ones(len(cells), dtype=bool), (cells, solids)), shape=windings.shape)
