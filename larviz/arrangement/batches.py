"""Share out the work of the split stage. Each step of it is a pure function of a picklable batch."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from larviz.arrays import chunks, runs

Batch = TypeVar("Batch")
Answer = TypeVar("Answer")

_ROWS_A_THREAD = 4000  # with fewer, threads mostly wait for each other


class Workers:
    """The user's executor. Without one, large jobs use threads, as NumPy lets go of the GIL."""

    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor
        self._cores = min(os.cpu_count() or 1, 8)

    def count(self, rows: int) -> int:
        """How many batches to make of so many rows."""
        if self._executor is not None:
            return int(np.clip(rows // 50_000, 4, 256))
        return max(1, min(self._cores, rows // _ROWS_A_THREAD))

    def by_sheet(self, sheet: np.ndarray) -> Iterator[slice]:
        """Slices of rows that ascend by `sheet`, which keep each sheet whole."""
        starts, counts = runs(sheet)
        bounds = np.append(starts, len(sheet))
        parts = chunks(counts, len(sheet) // self.count(len(sheet)) + 1)
        return (slice(bounds[part.start], bounds[part.stop]) for part in parts)

    def map(self, function: Callable[[Batch], Answer], batches: Sequence[Batch], threads: bool = True) -> list[Answer]:
        """`threads` is false for work in Python integers, which holds the GIL."""
        if self._executor is not None:
            return [future.result() for future in [self._executor.submit(function, batch) for batch in batches]]
        if len(batches) < 2 or not threads:
            return [function(batch) for batch in batches]
        with ThreadPoolExecutor(len(batches)) as pool:
            return list(pool.map(function, batches))
