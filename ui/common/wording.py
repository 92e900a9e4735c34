"""Numbers and names as the window writes and reads them."""

import re
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.scene.frozen import spelled, to_json

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

_JSON_NUMBER = re.compile(r"-?(0|[1-9]\d{0,99})(?P<fraction>(\.\d+)?([eE][-+]?\d+)?)", re.ASCII)


def figure(value: float | None, digits: int = 5) -> str:
    if value is None:
        return "unbounded"
    return (
        f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")
        if 1e4 <= abs(value) < 1e9
        else f"{value + 0:.{digits}g}"
    )


def unit(power: int) -> str:
    """Of a length, an area or a volume."""
    return ("mm", "mm²", "mm³")[power - 1]


def measure(value: float | None, power: int = 1, digits: int = 5) -> str:
    """A length, an area or a volume with its unit."""
    return figure(value, digits) + ("" if value is None else f" {unit(power)}")


def shortened(text: str) -> str:
    """A field's text at rest: a number to thousandths, or to four digits if it is small. Anything else as it is."""
    if not _JSON_NUMBER.fullmatch(text) or not 0 < abs(number := float(text)) < 1e15:
        return text
    short = f"{number:.4g}" if abs(number) < 1 else f"{number:.3f}".rstrip("0").rstrip(".")
    return text if len(text) <= len(short) + 1 else short + ("" if float(short) == number else "…")


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{figure(count, 12)} {one if count == 1 else many or one + 's'}"


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def size_word(dimension: int) -> str:
    return "volume" if dimension == 3 else "area"


def holders(algebra: "Algebra", cell: int) -> str:
    """Which solids hold a cell."""
    names = [algebra.solids[solid] for solid in np.flatnonzero(algebra.membership[cell])]
    return f"in {listed(names)}" if names else "in no solid"


def cell_name(algebra: "Algebra", cell: int) -> str:
    return f"atom {cell}, {holders(algebra, cell)}" if cell else "outside"


def field_text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else to_json(value)


def field_value(text: str) -> int | float | str:
    """A number, or else an expression. A comma before a digit is a decimal point, but not among a call's arguments."""
    letters, calls = list(text.strip().replace("\N{MINUS SIGN}", "-")), [False]
    if not letters:
        raise LarvizError("Type a number or an expression.")
    for place, letter in enumerate(letters):
        if letter == "(":
            calls.append(bool(re.search(r"\w\s*$", "".join(letters[:place]))))
        elif letter == ")" and len(calls) > 1:
            calls.pop()
        elif letter == "," and not calls[-1] and "".join(letters[place + 1 : place + 2]).isdigit():
            letters[place] = "."
    text = re.sub(r"^(-?)\.(?=\d)", r"\g<1>0.", "".join(letters))
    number = _JSON_NUMBER.fullmatch(text)
    return text if not number else spelled(text) if number["fraction"] else int(text)


def cause(error: Exception, node: str | None = None) -> str:
    """An error's message without the file and the node, for a form that shows which node it is about."""
    text = str(error)
    return text.partition('": ')[2] if node and getattr(error, "node", None) == node else text


def warning_texts(caught: Sequence[warnings.WarningMessage]) -> tuple[str, ...]:
    """Each of larviz's own warnings, once."""
    return tuple(dict.fromkeys(str(each.message) for each in caught if issubclass(each.category, LarvizWarning)))
