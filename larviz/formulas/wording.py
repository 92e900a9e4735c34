"""Pieces of messages about names."""

import difflib
from collections.abc import Iterable, Sequence


def shown(text: object, width: int = 60) -> str:
    """Text from a user, cut to fit in a message."""
    whole = str(text)
    return whole if len(whole) <= width else whole[: width - 1] + "…"


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests the known word most like `word`, or else lists them if they are few."""
    folded = {name.casefold(): name for name in known}
    close = difflib.get_close_matches(word.casefold()[:200], folded, n=1, cutoff=0.5)
    if close:
        return f' Did you mean "{shown(folded[close[0]])}"?'
    listed = ", ".join(folded.values())
    return f" There are: {listed}." if 0 < len(listed) <= 160 else ""


def circle(names: Sequence[str]) -> str:
    """A chain of references, without its middle if it is long."""
    steps = [shown(name) for name in names]
    return " → ".join(steps if len(steps) <= 8 else [*steps[:4], "…", *steps[-3:]])
