"""Affine maps with rational entries, so that composing placements loses nothing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from numbers import Integral
from typing import Any

import numpy as np

from larviz.arrays import cross

# Sines and cosines are multiples of 1 / UNIT. A shared denominator keeps products short.
UNIT = 1 << 54


def rational(number: Any) -> Fraction:
    """The decimal that a number spells: the float 0.1 is one tenth."""
    if isinstance(number, Fraction):
        return number
    if isinstance(number, Integral):
        return Fraction(int(number))
    return Fraction(str(number))


def cos_sin_units(turn: int, whole: int) -> tuple[int, int]:
    """UNIT times the cosine and sine of `turn / whole` of a full turn, alike by symmetry in all octants."""
    quadrant, rest = divmod(4 * (turn % whole), whole)
    near = min(rest, whole - rest)
    angle = math.pi / 2 * (near / whole)
    cos = round(math.cos(angle) * UNIT)
    sin = cos if 2 * near == whole else UNIT // 2 if 3 * near == whole else round(math.sin(angle) * UNIT)
    if near != rest:
        cos, sin = sin, cos
    return ((cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos))[quadrant]


def cos_sin(degrees: Any) -> tuple[Fraction, Fraction]:
    """The cosine and sine of an angle, rounded once, and exact wherever they are rational."""
    angle = rational(degrees)
    cos, sin = cos_sin_units(angle.numerator, 360 * angle.denominator)
    return Fraction(cos, UNIT), Fraction(sin, UNIT)


@dataclass(frozen=True)
class Affine:
    """A 4×4 map on column points: twelve integers, row by row, over one positive denominator."""

    numerators: tuple[int, ...]
    denominator: int

    @staticmethod
    def identity() -> "Affine":
        return _IDENTITY

    @staticmethod
    def from_rows(rows: Iterable[Iterable[Any]]) -> "Affine":
        """The map with these first three rows of four numbers."""
        entries = [rational(entry) for row in rows for entry in row][:12]
        denominator = math.lcm(*(entry.denominator for entry in entries))
        return Affine(tuple(entry.numerator * (denominator // entry.denominator) for entry in entries), denominator)

    @staticmethod
    def scaling(factors: Sequence[Any]) -> "Affine":
        x, y, z = factors
        return Affine.from_rows([[x, 0, 0, 0], [0, y, 0, 0], [0, 0, z, 0]])

    @staticmethod
    def translation(offset: Sequence[Any]) -> "Affine":
        x, y, z = offset
        return Affine.from_rows([[1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z]])

    @staticmethod
    def rotation(degrees: Sequence[Any]) -> "Affine":
        """A turn about the fixed x axis, then y, then z."""
        return _rotation(*(rational(angle) for angle in degrees))

    def __matmul__(self, other: "Affine") -> "Affine":
        if _IDENTITY in (self, other):
            return other if self == _IDENTITY else self
        product = self.integers @ other.integers
        return _reduced(product[:3].ravel(), product[3, 3])

    def inverse(self) -> "Affine":
        columns = np.array(self.rows, dtype=object).T
        rows = np.array([cross(columns[(k + 1) % 3], columns[(k + 2) % 3]) for k in range(3)])
        rows = rows / self.determinant
        return Affine.from_rows(np.column_stack([rows, -(rows @ columns[3])]))

    @cached_property
    def determinant(self) -> Fraction:
        first, second, third = self.integers[:3, :3]
        return Fraction(first @ cross(second, third), self.denominator**3)

    @property
    def rows(self) -> tuple[tuple[Fraction, ...], ...]:
        return tuple(tuple(Fraction(entry, self.denominator) for entry in row) for row in self.integers[:3])

    @cached_property
    def integers(self) -> np.ndarray:
        """(4, 4) Python integers that act on homogeneous points."""
        return np.array([*self.numerators, 0, 0, 0, self.denominator], dtype=object).reshape(4, 4)

    @property
    def floats(self) -> np.ndarray:
        """(4, 4) float."""
        return (self.integers / self.denominator).astype(float)


_IDENTITY = Affine((1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0), 1)


def _reduced(numerators: Iterable[int], denominator: int) -> Affine:
    entries = tuple(numerators)
    common = math.gcd(denominator, *entries)
    return Affine(tuple(entry // common for entry in entries), denominator // common)


@lru_cache(maxsize=4096)
def _rotation(*degrees: Fraction) -> Affine:
    turn = Affine.identity()
    for axis, angle in enumerate(degrees):
        cos, sin = cos_sin_units(angle.numerator, 360 * angle.denominator)
        rows = np.zeros((3, 4), dtype=object)
        u, v = (axis + 1) % 3, (axis + 2) % 3
        rows[axis, axis], rows[u, u], rows[u, v], rows[v, u], rows[v, v] = UNIT, cos, -sin, sin, cos
        turn = _reduced(rows.ravel(), UNIT) @ turn
    # The product is no truer than its factors, and three times as long, so it is rounded as they were.
    rounded = (round(Fraction(entry * UNIT, turn.denominator)) for entry in turn.numerators)
    return _reduced(rounded, UNIT)
