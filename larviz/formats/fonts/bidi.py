"""Which way each character of a line runs: the implicit rules of Unicode's bidirectional algorithm (UAX #9).

The marks U+200E and U+200F count. Explicit embeddings and isolates are taken as neutral.
"""

import unicodedata
from collections.abc import Sequence
from itertools import groupby

_BRACKETS = {")": "(", "]": "[", "}": "{"}
_SIDE = {"L": "L", "R": "R", "EN": "R", "AN": "R"}  # to the neutrals beside it, a number is right-to-left


def levels(line: str, right_to_left: bool | None) -> list[int]:
    """A level for each character; odd ones run right to left. With None, the first letter sets the line's direction."""
    kinds = [unicodedata.bidirectional(character) or "L" for character in line]
    if right_to_left is None:
        right_to_left = next((kind != "L" for kind in kinds if kind in ("L", "R", "AL")), False)
    if not right_to_left and not {"R", "AL", "AN"} & set(kinds):
        return [0] * len(line)
    base = "R" if right_to_left else "L"
    _resolve_numbers(kinds, base)
    _resolve_brackets(line, kinds, base)
    for start, stop in _spans([kind not in _SIDE for kind in kinds]):
        before, after = (_SIDE[kinds[k]] if 0 <= k < len(kinds) else base for k in (start - 1, stop))
        kinds[start:stop] = [before if before == after else base] * (stop - start)
    return [{"L": 2 * right_to_left, "R": 1}.get(kind, 2) for kind in kinds]


def visual_order(levels: Sequence[int]) -> list[int]:
    """The indices of some runs, from left to right."""
    order = list(range(len(levels)))
    for level in range(max(levels, default=0), 0, -1):
        for start, stop in _spans([levels[k] >= level for k in order]):
            order[start:stop] = order[start:stop][::-1]
    return order


def _spans(flags: Sequence[bool]) -> list[tuple[int, int]]:
    """The start and stop of each run of true flags."""
    runs = (list(run) for flag, run in groupby(range(len(flags)), flags.__getitem__) if flag)
    return [(run[0], run[-1] + 1) for run in runs]


def _resolve_numbers(kinds: list[str], base: str) -> None:
    """Rules W1 to W7: marks go with their letter, and separators and signs with their number."""
    letter, letters = base, []
    for k, kind in enumerate(kinds):
        if kind in ("NSM", "BN"):
            kinds[k] = kinds[k - 1] if k else base
        elif kind in ("L", "R", "AL"):
            letter, kinds[k] = kind, "L" if kind == "L" else "R"
        elif kind == "EN" and letter == "AL":
            kinds[k] = "AN"
        letters.append(letter)
    for k in range(1, len(kinds) - 1):
        if kinds[k - 1] == kinds[k + 1] and (kinds[k], kinds[k + 1]) in (("ES", "EN"), ("CS", "EN"), ("CS", "AN")):
            kinds[k] = kinds[k + 1]
    for start, stop in _spans([kind == "ET" for kind in kinds]):
        if "EN" in kinds[max(start - 1, 0) : stop + 1]:
            kinds[start:stop] = ["EN"] * (stop - start)
    kinds[:] = ["L" if (kind, letter) == ("EN", "L") else kind for kind, letter in zip(kinds, letters)]


def _resolve_brackets(line: str, kinds: list[str], base: str) -> None:
    """Rule N0: both brackets of a pair run the same way."""
    opened: list[int] = []
    pairs = []
    for k, character in enumerate(line):
        if character in _BRACKETS.values() and len(opened) < 63:  # the standard's own bound
            opened.append(k)
        elif character in _BRACKETS and (mates := [m for m in opened if line[m] == _BRACKETS[character]]):
            pairs.append((mates[-1], k))
            del opened[opened.index(mates[-1]) :]
    for start, stop in sorted(pairs):
        if inside := {_SIDE[kind] for kind in kinds[start:stop] if kind in _SIDE}:
            before = next((_SIDE[kind] for kind in reversed(kinds[:start]) if kind in _SIDE), base)
            kinds[start] = kinds[stop] = base if base in inside else before
