"""The outline that a pen of some width leaves along an open line. Points are complex numbers."""

import math

import numpy as np

from larviz.arrays import expand

_ROUND_SIDES = 96
_LONGEST_MITRE = 2  # in half widths; a sharper corner is cut square


def stroke_outline(line: np.ndarray, width: float, cap: str, join: str) -> np.ndarray:
    """One loop whose winding number is positive on the ink, and zero elsewhere. It may cross itself.

    `line` is (n,) with no point twice in a row. `cap` is "butt", "square" or "round"; `join` is "miter", "square" or
    "round". The loop runs along the right of the line, about its end, and back, so an end is a corner of half a turn:

    | corner | its points, as seen from the line's own corner |
    |---|---|
    | mitred, or slightly concave | where the two sides meet |
    | concave | the end of one side, the corner itself, and the start of the next |
    | square | two, on a cut half the width away |
    | round, or a butt end | along an arc, which for a butt end has one step |
    """
    radius = width / 2
    if len(line) == 1:
        dot = np.exp(1j * math.tau * np.arange(_ROUND_SIDES) / _ROUND_SIDES)
        return line + radius * (dot if join == "round" else np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j]))
    corners = np.append(line, line[-2:0:-1])
    leaving = np.roll(corners, -1) - corners
    lengths = np.abs(leaving)
    after = -1j * leaving / lengths  # the unit normal of the side that starts at each corner
    before = np.roll(after, 1)
    is_end = np.isin(np.arange(len(corners)), [0, len(line) - 1])
    turns = np.angle(after / before)
    turns[is_end | (turns < 1e-9 - math.pi)] = math.pi
    manner = np.where(is_end, cap, join)

    # Two sides can stop where they meet only if that takes less from each than the next corner leaves.
    taken = radius * np.maximum(np.abs(np.tan(turns / 2)), np.abs(np.sin(turns)))
    slight = (turns <= 0) & (taken <= np.minimum(lengths, np.roll(lengths, 1)) / 2) | (np.abs(turns) < 1e-6)
    mitred = slight | (turns > 0) & (manner == "miter") & (np.cos(turns / 2) * _LONGEST_MITRE >= 1)
    concave = ~mitred & (turns < 0)
    square = ~mitred & ~concave & np.isin(manner, ["miter", "square"])
    steps = np.where(manner == "round", np.ceil(turns / math.tau * _ROUND_SIDES), 1)
    steps = np.select([mitred, concave, square], [0, 2, 1], steps).astype(np.intp)

    k, step = expand(0 * steps, steps + 1)
    first, last = step == 0, step == steps[k]
    along = np.tan(turns[k] / 4) * 1j
    offsets = np.select(
        [mitred[k], square[k] & first, square[k], first, last, concave[k]],
        [
            before[k] * (1 + 1j * np.tan(turns[k] / 2)),
            before[k] * (1 + along),
            after[k] * (1 - along),
            before[k],
            after[k],
            0,
        ],
        before[k] * np.exp(1j * turns[k] * step / steps[k].clip(1)),
    )
    # Rounded, so that the corners of upright strokes fall on round numbers.
    return corners[k] + radius * offsets.round(15)
