"""Find the pairs of boxes that meet, by walking a tree of boxes against itself, a whole level at a time."""

from typing import NamedTuple

import numpy as np

from larviz.arrangement.core import memory

_BATCH = 1 << 12  # pairs of nodes that are opened at once: few enough to stay in the cache
_PAIR_BYTES = 80  # a pair is copied a few times before most are dropped
_CHILDREN = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, :, None]
TOP = 192  # the walk starts with all pairs among this many nodes at most


class _Level(NamedTuple):
    low: np.ndarray  # (d, n)
    high: np.ndarray
    owners: np.ndarray | None  # (n,) the one owner of all boxes beneath each node, or -1


def meeting_pairs(low: np.ndarray, high: np.ndarray, owners: np.ndarray | None = None) -> np.ndarray:
    """(2, p) the pairs of closed boxes that meet, each once. Boxes are (d, n), and close ones should be close in order.

    Two boxes with the same owner are no pair, unless that owner is -1.
    """
    levels = [_Level(low, high, owners)]
    while levels[-1].low.shape[1] > TOP:
        levels[-1] = _even(levels[-1])
        levels.append(_parents(levels[-1]))
    pairs = _all_meeting(levels.pop())
    for level in reversed(levels):
        pairs = _opened(pairs, level)
    return pairs


def _opened(pairs: np.ndarray, level: _Level) -> np.ndarray:
    """The pairs that meet in a level, from those among its parents."""
    low, high = (_by_parent(side) for side in (level.low, level.high))
    meet = ((low[:, 0] <= high[:, 1]) & (low[:, 1] <= high[:, 0])).all(axis=0)
    if level.owners is not None:
        # The -1 of one side is -2 on the other, so that it equals nothing.
        owner = _by_parent(level.owners)
        other = np.where(owner < 0, -2, owner)
        meet &= owner[0] != other[1]
    found, count = [2 * np.flatnonzero(meet) + np.arange(2)[:, None]], 0
    for start in range(0, pairs.shape[1], _BATCH):
        first, second = pairs[:, start : start + _BATCH]
        # (d, 2, 2, k): each child of the first against each of the second.
        along = low.take(first, axis=2)[:, :, None] <= high.take(second, axis=2)[:, None]
        along &= high.take(first, axis=2)[:, :, None] >= low.take(second, axis=2)[:, None]
        meet = along.all(axis=0)
        if level.owners is not None:
            meet &= owner.take(first, axis=1)[:, None] != other.take(second, axis=1)
        rows = np.flatnonzero(meet)
        found.append(np.array([(2 * first + _CHILDREN[0]).take(rows), (2 * second + _CHILDREN[1]).take(rows)]))
        memory.require(count := count + len(rows), _PAIR_BYTES, "pairs of faces")
    return np.concatenate(found, axis=1)


def _by_parent(values: np.ndarray) -> np.ndarray:
    """(..., 2, n / 2) from (..., n): the first children, then the second."""
    return np.stack([values[..., ::2], values[..., 1::2]], axis=-2)


def _all_meeting(level: _Level) -> np.ndarray:
    low, high, owners = level
    meet = (low[:, :, None] <= high[:, None]).all(axis=0)
    meet &= meet.T
    if owners is not None:
        meet &= (owners[:, None] != owners) | (owners < 0)
    first, second = np.divmod(np.flatnonzero(meet), max(low.shape[1], 1))
    return np.array([first, second]).compress(first < second, axis=1)


def _even(level: _Level) -> _Level:
    """With one more box, which meets none, if the last has no sibling."""
    low, high, owners = level
    if low.shape[1] % 2 == 0:
        return level
    padded = None if owners is None else np.append(owners, owners[-1])
    nothing = np.full((len(low), 1), np.inf)
    return _Level(np.hstack([low, nothing]), np.hstack([high, -nothing]), padded)


def _parents(level: _Level) -> _Level:
    low, high, owners = level
    shared = None if owners is None else np.where(owners[::2] == owners[1::2], owners[::2], -1)
    return _Level(np.minimum(low[:, ::2], low[:, 1::2]), np.maximum(high[:, ::2], high[:, 1::2]), shared)
