"""Points given by how to construct them, which is far less to keep or to send than their digits."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from larviz.arrays import compact
from larviz.exact import homogeneous

_ROWS_AT_ONCE = 2048  # short runs of big integers stay in the cache


@dataclass(frozen=True)
class Recipe:
    """Point i is `construction` of one column from each table: column `columns[k, i]` of table k."""

    construction: Callable[..., np.ndarray]
    tables: tuple[np.ndarray, ...]
    columns: np.ndarray  # (tables, n)

    def __len__(self) -> int:
        return self.columns.shape[1]

    def exact(self, rows: np.ndarray | slice) -> np.ndarray:
        """(4, k) Python integers."""
        return self.construction(*(table.take(ids, axis=1) for table, ids in zip(self.tables, self.columns[:, rows])))

    def floats(self) -> np.ndarray:
        """(3, n) correctly rounded."""
        starts = range(0, max(len(self), 1), _ROWS_AT_ONCE)
        return np.hstack([homogeneous.to_floats(self.exact(slice(start, start + _ROWS_AT_ONCE))) for start in starts])

    def take(self, rows: np.ndarray | slice) -> "Recipe":
        """The recipe for some of the points, with only the columns that those need."""
        parts = [compact(ids, table.shape[1]) for table, ids in zip(self.tables, self.columns[:, rows])]
        tables = tuple(table.take(used, axis=1) for table, (used, _) in zip(self.tables, parts))
        return Recipe(self.construction, tables, np.array([ids for _, ids in parts]))
