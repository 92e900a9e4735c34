"""What each pair of solids shares, for all pairs at once."""

import numpy as np
from scipy import sparse

from larviz.algebra.point_sets import Measures
from larviz.algebra.strata import Strata
from larviz.arrays import distinct, expand, group_max, lookup


def contacts(found: Strata, members: sparse.sparray, lines: sparse.sparray) -> dict[tuple[int, int], Measures]:
    """The measures of the intersection of the closures, for each pair of sets that meet, in order.

    Set k has the top cells in column k of (top cells, sets) `members`, and the loose `lines` of (cells, sets).
    """
    top, count = found.starts[-2], members.shape[1]
    above = sparse.csr_array(members, dtype=bool)
    common = sparse.triu(above.T @ sparse.diags_array(found.sizes[top:]) @ above, 1).tocoo()
    # Whether two overlap must not hang on a size, which may round to zero.
    overlap = sparse.triu(above.T @ above, 1).tocoo()
    rows = [(overlap.row, overlap.col, found.dimension, 0.0), (common.row, common.col, found.dimension, common.data)]
    lines = sparse.csr_array(lines, dtype=bool)
    for k in range(found.dimension - 1, -1, -1):
        start, stop = found.starts[k : k + 2]
        bounds = found.bounds[start:stop, stop:]
        own = bounds @ above + lines[start:stop]
        cell, first, second = _new_pairs(own, bounds, above)
        rows.append((first, second, k, found.sizes[start + cell]))
        above = sparse.vstack([own, above], format="csr")
    first, second, dimension, size = (
        np.concatenate(column) for column in zip(*(np.broadcast_arrays(*row) for row in rows))
    )
    keys, pair = np.unique(first.astype(np.intp) * count + second, return_inverse=True)
    sums = np.bincount(4 * pair + dimension, size, 4 * len(keys)).reshape(-1, 4).tolist()
    return {divmod(key, count): Measures(round(row[0]), *row[1:]) for key, row in zip(keys.tolist(), sums)}


def _new_pairs(own: sparse.csr_array, bounds: sparse.csr_array, above: sparse.csr_array) -> tuple[np.ndarray, ...]:
    """A cell and two sets that both hold it, though no cell next above it is in both."""
    links, held = bounds.tocoo(), np.diff(own.indptr)
    # Nearly always one cell above is in all the same sets, and then there is no such pair.
    cells = np.flatnonzero((held > 1) & (held > group_max(links.row, np.diff(above.indptr)[links.col], len(held))))
    row, first, second = _pairs(own[cells])
    links = bounds[cells].tocoo()
    link, old_first, old_second = _pairs(above[links.col])
    labels = distinct(np.append(row, links.row[link]), np.append(first, old_first), np.append(second, old_second))[1]
    new = lookup(np.sort(labels[len(row) :]), labels[: len(row)]) < 0
    return cells[row[new]], first[new], second[new]


def _pairs(matrix: sparse.csr_array) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row with each two of its columns, the lower first."""
    matrix.sort_indices()
    row, entries, columns = (
        np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)),
        np.arange(matrix.nnz),
        matrix.indices.astype(np.intp),
    )
    first, second = expand(entries + 1, matrix.indptr[row + 1] - entries - 1)
    return row[first], columns[first], columns[second]
