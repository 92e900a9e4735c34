"""JSON values as their writer spelled them, immutable."""

import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from os import PathLike, fspath
from typing import Any

import numpy as np

from larviz.errors import LarvizError

_DEEPEST_VALUE = 8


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


def freeze(value: Any, depth: int = 0) -> Any:
    """The value in plain Python types, with tuples for lists and arrays."""
    if type(value) in (int, float, str):
        return value
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        if depth > _DEEPEST_VALUE:
            raise LarvizError("Lists are nested too deeply.")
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


class Frozen(Mapping[str, Any]):
    """An ordered, hashable mapping. Two are equal if they would be saved alike, so `true` is not `1`."""

    def __init__(self, items: Mapping[str, Any] | None = None) -> None:
        self._items = {key: freeze(value) for key, value in (items or {}).items()}

    @staticmethod
    def of(items: Mapping[str, Any]) -> "Frozen":
        return items if isinstance(items, Frozen) else Frozen(items)

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return self._text

    def __hash__(self) -> int:
        return hash(self._text)

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Frozen) else super().__eq__(other)

    def __getstate__(self) -> dict[str, Any]:
        return {"_items": self._items}

    @cached_property
    def _text(self) -> str:
        return repr(self._items)
