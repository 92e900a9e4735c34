"""Work out steps level by level, on two cores or on the user's executor where that pays."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor

import numpy as np

from larviz.arrangement.pipeline import Progress
from larviz.arrays import chunks
from larviz.booleans import forking
from larviz.booleans.batch import Batch
from larviz.booleans.steps import Step, shape_of

_BATCH_FACES = 60_000  # a larger batch no longer stays in the cache
_SHARED_FACES = 1_200  # fewer than this are arranged sooner than another process starts and answers


def work_out(wanted: Iterable[Step], progress: Progress, executor: Executor | None) -> None:
    """Give these steps their results, and all that they need."""
    levels: dict[tuple[int, int], list[Step]] = defaultdict(list)
    stack, seen = list(wanted)[::-1], set()
    while stack:
        if (step := stack.pop()).result is None and step not in seen:
            seen.add(step)
            levels[step.level, step.dimension].append(step)
            stack += [source for source in reversed(step.sources) if isinstance(source, Step)]
    total, done = sum(step.faces for step in seen), 0
    for _, steps in sorted(levels.items()):
        faces = sum(step.faces for step in steps)

        def report(stage: str, share: float, start: int = done, faces: int = faces) -> None:
            progress(stage, (start + share * faces) / total)

        _work_out_level(steps, report, executor)
        done += faces


def _work_out_level(steps: Sequence[Step], progress: Progress, executor: Executor | None) -> None:
    costs = np.array([_faces(step) for step in steps])
    shared = costs.sum() - costs.max() >= _SHARED_FACES and costs.sum() >= 2 * _SHARED_FACES
    ways = 1 if not shared else 8 if executor else forking.ways()
    groups = [
        [steps[row] for row in rows[part]]
        for rows in _balanced(costs, ways)
        for part in chunks(costs[rows], _BATCH_FACES)
    ]
    batches = [Batch.of(group) for group in groups]
    if executor and shared:
        outcomes = [future.result() for future in [executor.submit(batch) for batch in batches]]
    else:
        outcomes = forking.run(batches, ways, progress)
    for batch, outcome, group in zip(batches, outcomes, groups):
        batch.keep(outcome, group)


def _faces(step: Step) -> int:
    return sum(len(shape_of(source).faces) for source in step.sources)


def _balanced(costs: np.ndarray, ways: int) -> list[np.ndarray]:
    """The rows in so many shares of about equal cost: the dearest first, each to the share that has least."""
    if ways == 1:
        return [np.arange(len(costs))]
    totals, shares = [0] * ways, np.empty(len(costs), dtype=np.intp)
    for row in np.argsort(-costs, kind="stable").tolist():
        shares[row] = share = totals.index(min(totals))
        totals[share] += costs[row] + 1
    return [rows for share in range(ways) if len(rows := np.flatnonzero(shares == share))]
