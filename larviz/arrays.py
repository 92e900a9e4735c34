"""Grouping and sorting of rows, for the kernel, the readers and the window. Ids are non-negative integers.

A small arrangement calls these thousands of times, so they use the methods of arrays, which start sooner than NumPy's
functions of the same names.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from larviz.compiled import graphs

NO_IDS = np.zeros(0, dtype=np.intp)
_SMALL_GRAPH = 30_000  # nodes and links: SciPy takes longer to check a smaller one than to walk it


def offsets(counts: np.ndarray) -> np.ndarray:
    """(n + 1,) where each of n runs of these lengths starts, and where the last one ends."""
    starts = np.zeros(len(counts) + 1, dtype=np.intp)
    np.add.accumulate(counts, dtype=np.intp, out=starts[1:])
    return starts


def ranges(starts: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """All members of the ranges `start .. start + count`, one range after another."""
    members = (starts - offsets(counts)[:-1]).repeat(counts)
    members += np.arange(len(members))
    return members


def expand(starts: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The range that each member of `ranges` is in, and its value."""
    return np.arange(len(counts)).repeat(counts), ranges(starts, counts)


def run_heads(*columns: np.ndarray) -> np.ndarray:
    """(n,) bool: the rows that differ from the row before in any column."""
    heads = np.empty(len(columns[0]), dtype=bool)
    heads[:1] = True
    np.not_equal(columns[0][1:], columns[0][:-1], out=heads[1:])
    for column in columns[1:]:
        heads[1:] |= column[1:] != column[:-1]
    return heads


def runs(*columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The start and the length of each run of equal rows."""
    starts = run_heads(*columns).nonzero()[0]
    counts = np.empty_like(starts)
    counts[:-1], counts[-1:] = starts[1:], len(columns[0])
    return starts, counts - starts


def sort_keys(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A stable sort of (n,) ids: the order, and the sorted ids."""
    bits = len(keys).bit_length()
    if len(keys) < 500 or int(keys.max()) >> 63 - bits:
        order = keys.argsort(kind="stable")
        return order, keys[order]
    # NumPy sorts values several times quicker than it finds their order, so each key takes its row along.
    packed = keys.astype(np.int64, copy=False) << bits
    packed |= np.arange(len(keys))
    packed.sort()
    order = packed & (1 << bits) - 1
    packed >>= bits
    return order, packed


def sort_within(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The order by group, then by value."""
    by_value = values.argsort()
    return by_value[sort_keys(groups[by_value])[0]]


def distinct(*columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first of each set of equal rows, in sorted order, and the set that each row is in."""
    keys = columns[0]
    for column in columns[1:]:
        width = int(column.max(initial=0)) + 1
        if (int(keys.max(initial=0)) + 1) * width >> 62 - len(keys).bit_length():
            keys = distinct(keys)[1]
        keys = keys * width + column
    order, keys = sort_keys(keys)
    heads = run_heads(keys)
    labels = np.empty(len(keys), dtype=np.intp)
    labels[order] = offsets(heads[1:])[: len(keys)]
    return order.compress(heads), labels


def mask_of(ids: np.ndarray, count: int) -> np.ndarray:
    """(count,) bool, true at `ids`."""
    mask = np.zeros(count, dtype=bool)
    mask[ids] = True
    return mask


def compact(ids: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The ids below `count` that occur, ascending, and `ids` renumbered as positions among them."""
    used = mask_of(ids, count).nonzero()[0]
    position = np.empty(count, dtype=np.intp)
    position[used] = np.arange(len(used))
    return used, position[ids]


def lookup(sorted_keys: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The position of each key in `sorted_keys`, or -1."""
    if not len(sorted_keys):
        return np.full(len(keys), -1)
    position = np.minimum(sorted_keys.searchsorted(keys), len(sorted_keys) - 1)
    return np.where(sorted_keys[position] == keys, position, -1)


def components(count: int, first: np.ndarray, second: np.ndarray) -> tuple[int, np.ndarray]:
    """The number of connected components of a graph, and the (count,) component of each node."""
    if not len(first):
        return count, np.arange(count)
    if count + len(first) < _SMALL_GRAPH:
        return _few_components(count, first, second)
    # Grouping the links by a transposition spares the sorting that would merge repeated ones.
    rows = np.arange(len(first) + 1, dtype=np.int32)
    links = sparse.csr_array((second.astype(np.int32), first.astype(np.int32), rows), shape=(len(first), count)).tocsc()
    graph = sparse.csr_array((np.ones(len(first)), links.data, links.indptr), shape=(count, count))
    total, labels = graphs().connected_components(graph, directed=False)
    return total, labels.astype(np.intp)


def _few_components(count: int, first: np.ndarray, second: np.ndarray) -> tuple[int, np.ndarray]:
    root = np.arange(count)
    while len(first):
        # Each root hangs itself on its least neighbour, so a component ends up under its first node.
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while ((above := root[root]) != root).any():
            root = above[above]
        first, second = root[first], root[second]
        first, second = first[apart := first != second], second[apart]
    numbers = np.cumsum(root == np.arange(count))
    return int(numbers[-1]), numbers[root] - 1


def one_of_each(groups: np.ndarray, count: int) -> np.ndarray:
    """(count,) the first row of each group, or -1."""
    rows = np.full(count, -1)
    rows[groups[::-1]] = np.arange(len(groups) - 1, -1, -1)
    return rows


def least_of_each(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """(count,) the first row with the least value in each group, or -1."""
    rows = np.flatnonzero(values == group_min(groups, values, count)[groups])
    return np.append(rows, -1)[one_of_each(groups[rows], count)]


def group_min(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """(count,) float: the least value in each group, or infinity."""
    least = np.full(count, np.inf)
    np.minimum.at(least, groups, values.astype(float, copy=False))
    return least


def group_max(groups: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """(count,) float: the greatest value in each group, or minus infinity."""
    return -group_min(groups, -values.astype(float, copy=False), count)


def group_sum(groups: np.ndarray, vectors: np.ndarray, count: int) -> np.ndarray:
    """(d, count) sums of the columns of (d, n) `vectors`."""
    return np.array([np.bincount(groups, row, count) for row in vectors], dtype=float).reshape(len(vectors), count)


def chunks(costs: np.ndarray, budget: int) -> Iterator[slice]:
    """Consecutive slices of rows whose costs add up to about `budget`. There is always at least one."""
    total = np.cumsum(costs)
    if not len(total) or total[-1] <= budget:
        return iter([slice(0, len(costs))])
    bounds = np.searchsorted(total, np.arange(budget, total[-1], budget)) + 1
    cuts = [0, *np.unique(bounds[bounds < len(costs)]).tolist(), len(costs)]
    return (slice(start, stop) for start, stop in zip(cuts, cuts[1:]))


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Cross products of (3, n) columns, of floats or of Python integers."""
    return np.array([a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]], dtype=a.dtype)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Dot products of (d, n) columns, of floats or of Python integers."""
    total = a[0] * b[0]
    for first, second in zip(a[1:], b[1:]):
        total += first * second
    return total


def length(vectors: np.ndarray) -> np.ndarray:
    """Lengths of (d, n) columns."""
    return np.sqrt(dot(vectors, vectors))


def largest_axis(vectors: np.ndarray) -> np.ndarray:
    """(n,) the axis along which each of (3, n) columns is longest."""
    x, y, z = np.abs(vectors)
    return np.where(z >= np.maximum(x, y), 2, y > x)
