"""Any part of a sparse matrix of signs as pixels, in a time that depends on the picture more than on the matrix."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from larviz.arrays import distinct

PLUS, MINUS = 1, 2  # the bits of a pixel
_FEW = 20_000  # entries; so few need no coarser copy
_FINEST = 4096  # blocks along an axis: more than a screen has pixels


@dataclass(frozen=True)
class _Level:
    """The entries, with those of one sign in one block taken as one. They are sorted by row."""

    block: np.ndarray  # (2,) rows and columns in a block
    rows: np.ndarray
    columns: np.ndarray
    negative: np.ndarray


class Sparsity:
    def __init__(self, matrix: sparse.sparray) -> None:
        entries = matrix.tocsr().tocoo()
        self.shape, self.count = np.array(matrix.shape), int(entries.nnz)
        level = _Level(np.ones(2, int), entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data < 0)
        self._levels = [level]
        coarsest = 2 ** np.ceil(np.log2(np.maximum(self.shape / _FINEST, 1))).astype(int)
        while len(level.rows) > _FEW and (level.block < coarsest).any():
            block = np.minimum(4 * level.block, coarsest)
            rows, columns = level.rows // block[0] * block[0], level.columns // block[1] * block[1]
            kept = distinct(rows, columns, level.negative.astype(np.intp))[0]
            self._levels.append(level := _Level(block, rows[kept], columns[kept], level.negative[kept]))

    def entries(self, start: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The rows, columns and signs from the (2,) row and column `start` up to `stop`."""
        rows, columns, negative = _within(self._levels[0], start, stop)
        return rows, columns, np.where(negative, -1, 1)

    def pixels(self, start: np.ndarray, stop: np.ndarray, shape: np.ndarray) -> np.ndarray:
        """uint8 of PLUS and MINUS bits, for the same part squeezed into `shape`, which must not be larger than it."""
        span = stop - start
        level = [level for level in self._levels if (level.block * shape <= span).all()][-1]
        rows, columns, negative = _within(level, start - level.block + 1, stop)
        y, x = (np.maximum(ids - start[k], 0) * shape[k] // span[k] for k, ids in enumerate((rows, columns)))
        image = np.zeros((2, *shape), np.uint8)
        image[negative.view(np.uint8), y, x] = 1
        return PLUS * image[0] + MINUS * image[1]


def _within(level: _Level, start: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    part = slice(*np.searchsorted(level.rows, [start[0], stop[0]]))
    rows, columns, negative = level.rows[part], level.columns[part], level.negative[part]
    kept = (columns >= start[1]) & (columns < stop[1])
    return rows[kept], columns[kept], negative[kept]
