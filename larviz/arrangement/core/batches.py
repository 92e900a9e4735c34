"""Share out the work of the split stage. Each step of it is a pure function of a picklable batch."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import TypeVar

import numpy as np

from larviz.arrays import chunks, runs
from larviz.exact.points import Points

Batch = TypeVar("Batch")
Answer = TypeVar("Answer")

_ROWS = 20_000  # in a batch: about what stays in the cache


class Workers:
    """The user's executor, or else this thread. Big integers hold the interpreter's lock, so threads would not help."""

    def __init__(self, executor: Executor | None) -> None:
        self._executor = executor

    def count(self, rows: int) -> int:
        """How many batches to make of so many rows."""
        return int(np.clip(rows // _ROWS, 1 if self._executor is None else 4, 1024))

    def by_sheet(self, sheet: np.ndarray) -> Iterator[slice]:
        """Slices of rows that ascend by `sheet`, which keep each sheet whole."""
        starts, counts = runs(sheet)
        bounds = np.append(starts, len(sheet))
        parts = chunks(counts, len(sheet) // self.count(len(sheet)) + 1)
        return (slice(bounds[part.start], bounds[part.stop]) for part in parts)

    def lend(self, points: Points, ids: np.ndarray) -> Points:
        """Some of the points, for a batch. Only one that goes to an executor must take their exact values along."""
        return points.view(ids) if self._executor is None else points.subset(ids)

    def each(self, function: Callable[[Batch], Answer], batches: Sequence[Batch]) -> Iterator[Answer]:
        """The answers in order, each as soon as it is there."""
        if self._executor is None:
            return (function(batch) for batch in batches)
        return (future.result() for future in [self._executor.submit(function, batch) for batch in batches])

    def map(self, function: Callable[[Batch], Answer], batches: Sequence[Batch]) -> list[Answer]:
        return list(self.each(function, batches))
