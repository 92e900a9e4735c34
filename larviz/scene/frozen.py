"""JSON values as their writer spelled them, immutable."""

import json
import marshal
import math
from collections.abc import Hashable, ItemsView, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from os import PathLike, fspath
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import rational

_DEEPEST_VALUE = 8
_PLAIN = {int, float, str, bool}


class Spelled(float):
    """A number that keeps its text, such as 2.50 or one with more digits than a float holds."""

    text: str

    def __new__(cls, text: str) -> "Spelled":
        number = super().__new__(cls, text)
        number.text = text
        return number

    def __repr__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple:
        return Spelled, (self.text,)


def spelled(text: str) -> float:
    """The number that prints as this JSON text."""
    number = float(text)
    return number if repr(number) == text else Spelled(text)


def written(number: Fraction) -> int | float | str:
    """An exact number as a scene holds it: a decimal where it has one, else a quotient."""
    if number.denominator == 1:
        return number.numerator
    return float(number) if Fraction(repr(float(number))) == number else f"{number.numerator} / {number.denominator}"


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < math.inf


def total(first: Any, second: Any) -> Any:
    """The sum of two numbers or expressions, as a scene holds it. In decimals, so that 0.1 + 0.2 is 0.3."""
    if is_number(first) and is_number(second):
        return written(rational(first) + rational(second))
    return second if first == 0 else first if second == 0 else f"{first} + {second}"


def freeze(value: Any, depth: int = 0) -> Any:
    """The value in plain Python types, with tuples for lists and arrays."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        if depth > _DEEPEST_VALUE:
            raise LarvizError("Lists are nested too deeply.")
        if _PLAIN.issuperset(map(type, value)):
            return tuple(value)
        return tuple([freeze(item, depth + 1) for item in value])
    if isinstance(value, Fraction):
        return written(value)
    if isinstance(value, Decimal):
        return spelled(str(value))
    return fspath(value) if isinstance(value, PathLike) else value


def to_json(value: Any) -> str:
    """A frozen value on one line."""
    if isinstance(value, tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return repr(value)
    return json.dumps(value, ensure_ascii=False, default=str)


def spelling(value: Any) -> Hashable:
    """Equal for two frozen values only if they would be saved alike, so `true` is not `1`. It is quick to make."""
    try:
        return marshal.dumps(value, 2)  # Later versions depend on which objects are shared.
    except ValueError:  # It holds a Spelled, or something that is refused later.
        return repr(value)


class Frozen(Mapping[str, Any]):
    """An ordered, hashable mapping. Two are equal if they would be saved alike."""

    __slots__ = ("_items", "_spelling", "resolved")

    def __init__(self, items: Mapping[str, Any] | None = None, *, ready: bool = False) -> None:
        """With `ready`, `items` is a dict of frozen values that nobody will change."""
        self._items: Any = items if ready else {key: freeze(value) for key, value in (items or {}).items()}
        self._spelling: Hashable = None
        self.resolved: Any = None  # what `values.resolve` last made of it

    @staticmethod
    def of(items: Mapping[str, Any]) -> "Frozen":
        return items if type(items) is Frozen else Frozen(items)

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    # Mapping's own versions of these three go through __getitem__, which is several times slower.
    def get(self, key: str, default: Any = None) -> Any:
        return self._items.get(key, default)

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def items(self) -> ItemsView[str, Any]:
        return self._items.items()

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

    def __hash__(self) -> int:
        return hash(self._spelled())

    def __eq__(self, other: object) -> bool:
        return self._spelled() == other._spelled() if isinstance(other, Frozen) else super().__eq__(other)

    def __reduce__(self) -> tuple:
        return _unpickled, (self._items,)

    def _spelled(self) -> Hashable:
        if self._spelling is None:
            self._spelling = spelling(self._items)
        return self._spelling


def _unpickled(items: dict[str, Any]) -> Frozen:
    return Frozen(items, ready=True)
