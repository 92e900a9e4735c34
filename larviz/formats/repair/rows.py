"""Equal rows of an array."""

import numpy as np


def equal_rows(rows: np.ndarray) -> np.ndarray:
    """(n,) for each of `rows` (n, w), the index of the first row that equals it."""
    order = np.lexsort(rows.T)
    ordered = rows[order]
    new = np.ones(len(rows), bool)
    new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    first = np.empty_like(order)
    first[order] = order[new][np.cumsum(new) - 1]
    return first
