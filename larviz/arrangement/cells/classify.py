"""Spread winding numbers from the outer cell across the facets, and read from them what holds each cell."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import sparse

from larviz.arrangement.core import memory
from larviz.arrangement.core.solid import HOLE_WEIGHT, Rule
from larviz.arrays import components, expand, offsets, ranges, run_heads, runs, sort_keys
from larviz.compiled import graphs
from larviz.errors import ArrangementError

_ENTRY_BYTES = 40
# Which of the winding numbers that are not zero are inside, where that is not all of them.
_INSIDE: dict[Rule, Callable[[np.ndarray], np.ndarray]] = {
    "positive": lambda winding: winding > 0,
    "evenodd": lambda winding: winding % 2 == 1,
    "holes": lambda winding: np.abs(winding) < HOLE_WEIGHT // 2,
}


def spread(sides: np.ndarray, jumps: sparse.csr_array, count: int) -> sparse.csr_array:
    """(count, k) winding numbers that are zero in cell 0 and rise by the (f, k) `jumps` from front to back.

    A cell's numbers are the sum of the jumps on its way down a spanning tree. When the cells are listed so that each
    subtree is a range, a jump adds to one range, and the sums are found without visiting any cell that gets none.
    """
    if count == 1:
        return sparse.csr_array((1, jumps.shape[1]), dtype=np.int32)
    via, sign, parent = _spanning_tree(sides, count)
    start, stop = _subtree_ranges(parent)
    cell, entry = expand(jumps.indptr[via], (jumps.indptr[via + 1] - jumps.indptr[via]) * (sign != 0))
    column, rise = jumps.indices[entry].astype(np.intp) * (count + 1), jumps.data[entry] * sign[cell]
    order, keys = sort_keys(np.append(column + start[cell], column + stop[cell]))
    level = np.cumsum(np.append(rise, -rise)[order])[:-1]
    lengths = (keys[1:] - keys[:-1]) * (level != 0)
    memory.require(int(lengths.sum()), _ENTRY_BYTES, "entries of the membership matrix")
    listed = np.empty(count, dtype=np.int32)
    listed[start] = np.arange(count)
    column, place = np.divmod(keys[:-1], count + 1)
    starts = offsets(np.bincount(column, lengths, jumps.shape[1]).astype(np.intp))
    entries = np.repeat(level.astype(np.int32), lengths), listed[ranges(place, lengths)], starts
    windings = sparse.csc_array(entries, shape=(count, jumps.shape[1])).tocsr()
    # The facets outside the tree must agree. One sum with odd weights shows it for all columns at once.
    weights = np.arange(1, jumps.shape[1] + 1) * 0x9E3779B1 % 0x7FFFFFFF
    totals = windings @ weights
    if (totals[sides[0]] - totals[sides[1]] != jumps @ weights).any():
        raise ArrangementError("classification failed: the winding numbers disagree, so some solid is not closed")
    return windings


def _spanning_tree(sides: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each cell: a facet to its parent, +1 if it is behind that facet or else -1, and the parent. 0 for cell 0."""
    rows = np.flatnonzero(run_heads(*sides))  # In a large mesh, most facets just repeat the one before.
    tails, heads = sides[:, rows].ravel(), sides[::-1, rows].ravel()
    links = (
        np.ones(len(tails)),
        heads[sort_keys(tails)[0]].astype(np.int32),
        offsets(np.bincount(tails, minlength=count)).astype(np.int32),
    )
    parent = graphs().breadth_first_order(sparse.csr_array(links, shape=(count, count)), 0)[1].astype(np.intp)
    parent[0] = 0
    if (parent < 0).any():
        raise ArrangementError("classification failed: a cell cannot be reached from the outside")
    via, sign = np.zeros((2, count), dtype=np.intp)
    steps = np.flatnonzero((parent[tails] == heads) & (tails != 0))
    via[tails[steps]] = steps
    sign[1:] = np.where(via[1:] < len(rows), 1, -1)
    return rows[via % len(rows)], sign, parent


def _subtree_ranges(parent: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each subtree starts and stops, in a list that has each node before its children. Node 0 is the root."""
    count = len(parent)
    # Each round doubles how far the nodes look up the tree: first to count what is beneath, then to add up offsets.
    size, strides = np.ones(count), [parent]
    while strides[-1].any():
        size += np.bincount(strides[-1], size, count)
        strides.append(strides[-1][strides[-1]])
    size[0] = count
    children, size = sort_keys(parent[1:])[0] + 1, size.astype(np.intp)
    before, (firsts, counts) = offsets(size[children])[:-1], runs(parent[children])
    start = np.zeros(count, dtype=np.intp)
    start[children] = 1 + before - np.repeat(before[firsts], counts)
    for above in strides[:-1]:
        start += start[above]
    return start, start + size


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
        part = components(count, *np.delete(sides, walls, axis=1))[1]
        enclosed = np.flatnonzero(part != part[0])
        cells, solids = np.append(cells, enclosed), np.append(solids, np.full(len(enclosed), solid))
    return sparse.csr_array((np.ones(len(cells), dtype=bool), (cells, solids)), shape=windings.shape)
