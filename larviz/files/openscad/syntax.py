"""A statement of a `.csg` file: a call with literal arguments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas.wording import nearest, shown

_NUMBERS = {int, float}


@dataclass(eq=False, slots=True)
class Call:
    """One statement without its children, which follow it if it `opens`. Equal lines of a file share one.

    A positional argument has its index for a key, and `undef` is None. A number is a float, but within a list a whole
    one is an int.
    """

    name: str
    arguments: dict[str | int, Any] = field(default_factory=dict)
    modifiers: str = ""
    opens: bool = False

    @property
    def left_out(self) -> bool:
        """Whether it is disabled, or only shown in the background."""
        return "*" in self.modifiers or "%" in self.modifiers

    def bind(self, positional: Sequence[str], others: Sequence[str] = ()) -> None:
        """Give every argument its name, and refuse one whose meaning is unknown."""
        known = (*positional, *others, "convexity")
        for key in list(self.arguments):
            if isinstance(key, int) and key < len(positional):
                self.arguments[positional[key]] = self.arguments.pop(key)
            elif isinstance(key, int):
                raise LarvizError("It has too many arguments.")
            elif key not in known and not key.startswith("$"):
                raise LarvizError(f'Unknown argument "{shown(key)}".{nearest(key, known)}')

    def get(self, key: str, kinds: type | tuple[type, ...], default: Any = None) -> Any:
        value = self.arguments.get(key)
        if value is not None and not isinstance(value, kinds):
            raise LarvizError(f'"{key}" cannot be {shown(value)}.')
        return default if value is None else value

    def number(self, key: str, default: float) -> float:
        return self.get(key, float, default)

    def flag(self, key: str) -> bool:
        return self.get(key, (bool, float)) is True

    def vector(self, key: str, length: int, default: float) -> list[float]:
        """One number serves for all axes."""
        value = self.get(key, (float, list), default)
        return rows([value], key, length)[0] if isinstance(value, list) else [value] * length


def rows(value: Any, key: str, length: int | None = None) -> list[list[float]]:
    """`value`, if it is a list of lists of numbers."""

    def fit(some: list) -> bool:
        return (
            {list}.issuperset(map(type, some))
            and (length is None or {length}.issuperset(map(len, some)))
            and _NUMBERS.issuperset(map(type, chain.from_iterable(some)))
        )

    if not fit(value):
        row = next(row for row in value if not fit([row]))
        raise LarvizError(f'"{key}" holds {shown(row)}, where a list of {length or "some"} numbers belongs.')
    return value


def finite(*numbers: float) -> bool:
    return all(map(math.isfinite, numbers))


def tidy(number: Any) -> Any:
    """A whole number without its ".0"."""
    return int(number) if type(number) is float and number.is_integer() and abs(number) < 1e15 else number
