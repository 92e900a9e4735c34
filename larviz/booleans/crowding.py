"""Guesses, in floats, that steer the plan. A poor guess costs time only. Boxes are (n, 6): low corner, high corner."""

import math

import numpy as np

_SAMPLE = 48  # boxes that are held against all others
# A point of a solid that lies in so many others is likely to be hidden, and all cutting there is wasted.
_DEEPEST = 2.0
_MOST_NEIGHBOURS = 12  # solids that only touch hide each other too, as the bricks of a wall do
_LEAST_WASTE = 2000  # faces, times the depth at which they lie: less is cut sooner than one more level starts
_GROUP = 4  # solids that are sealed together, at most: smaller groups make more levels, and larger ones more waste
_HALVED_FACES = 2500
_APART = 0.3  # of a typical box may lie in those of the other half, for joining the two to be mostly copying
_OUTSIZE = 3  # a box so many times as long as most is left out of the groups: it would be cut again at each level


def crowded(boxes: np.ndarray, faces: np.ndarray) -> bool:
    """Whether arranging these solids at once would cut much that lies hidden inside others."""
    depth, neighbours = _overlap(boxes, faces)
    waste = max(depth, neighbours / _MOST_NEIGHBOURS * _DEEPEST)
    return waste > _DEEPEST and faces.sum() * waste * waste > _LEAST_WASTE * _DEEPEST


def worth_halving(boxes: np.ndarray, faces: np.ndarray) -> bool:
    """Whether a union cuts so much that two halves, done side by side and then joined, are quicker."""
    many = len(boxes) >= 8 and faces.sum() >= _HALVED_FACES and 4 * faces.max() < faces.sum()
    return many and _overlap(boxes, faces)[1] >= 3


def worth_parting(boxes: np.ndarray, faces: np.ndarray, middle: int) -> bool:
    """The same for parts that each have so many `faces` to cut among themselves, and are halved before row `middle`."""
    if min(faces[:middle].sum(), faces[middle:].sum()) < _HALVED_FACES:
        return False
    rows = _sample(faces)
    across = (rows < middle)[:, None] != (np.arange(len(boxes)) < middle)
    return (_shares(boxes[rows], boxes) * across).sum(axis=1).mean() < _APART


def _sample(faces: np.ndarray) -> np.ndarray:
    """Rows, each as often as it has faces."""
    weights = np.cumsum(faces)
    return np.searchsorted(weights, (np.arange(_SAMPLE) + 0.5) * (weights[-1] / _SAMPLE))


def _overlap(boxes: np.ndarray, faces: np.ndarray) -> tuple[float, float]:
    """For a typical face: how many other boxes a point of its solid's box is in, and how many meet that box."""
    rows = _sample(faces)
    shares = _shares(boxes[rows], boxes) if len(boxes) > _SAMPLE else _shares(boxes, boxes)[rows]
    return shares.sum(axis=1).mean() - 1, float(np.sort(np.count_nonzero(shares, axis=1))[_SAMPLE // 2]) - 1


def _shares(some: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """(k, n) the share of each of some boxes that lies in each of all."""
    shares = np.ones((len(some), len(boxes)))
    for low, high in zip(range(3), range(3, 6)):
        common = np.minimum(some[:, high, None], boxes[:, high]) - np.maximum(some[:, low, None], boxes[:, low])
        extent = (some[:, high] - some[:, low])[:, None]
        shares *= (common >= 0) * np.where(extent > 0, (common + 1e-9 * extent) / np.maximum(extent, 1e-300), 1)
    return shares


def groups(boxes: np.ndarray) -> list[list[int]]:
    """The rows of the boxes in small groups of like ones, by halving again and again."""
    lengths = np.linalg.norm(boxes[:, 3:] - boxes[:, :3], axis=1)
    outsize = lengths > _OUTSIZE * np.median(lengths)
    found, stack = [[row] for row in np.flatnonzero(outsize).tolist()], [np.flatnonzero(~outsize)]
    while stack:
        rows = stack.pop()
        if len(rows) <= _GROUP:
            found.append(sorted(rows.tolist()))
            continue
        rows = rows[widest_order(boxes[rows])]
        parts = math.ceil(len(rows) / _GROUP)
        half = len(rows) * (parts // 2) // parts
        stack += [rows[half:], rows[:half]]
    return sorted(found)


def widest_order(boxes: np.ndarray) -> np.ndarray:
    """The order of the boxes by that one of their six sides which varies most."""
    return boxes[:, (boxes.max(axis=0) - boxes.min(axis=0)).argmax()].argsort(kind="stable")
