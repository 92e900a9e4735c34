"""Affine maps with rational entries, so that composing placements loses nothing."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from numbers import Integral
from typing import Any

import numpy as np

from larviz.errors import LarvizError

# Sines and cosines are multiples of 1 / UNIT. A shared denominator keeps products short.
UNIT = 1 << 54


def rational(number: Any) -> Fraction:
    """The decimal that a number spells: the float 0.1 is one tenth."""
    if isinstance(number, Fraction):
        return number
    if isinstance(number, Integral):
        return Fraction(int(number))
    return Fraction(str(number))


def ratio(number: Any) -> tuple[int, int]:
    """The numerator and the denominator of `rational(number)`, without the cost of a Fraction."""
    if type(number) is int:
        return number, 1
    return _decimal_ratio(number) if type(number) is float else rational(number).as_integer_ratio()


@lru_cache(maxsize=1 << 14)
def _decimal_ratio(number: float) -> tuple[int, int]:
    return Decimal(repr(number)).as_integer_ratio()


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
        entries = [ratio(entry) for row in rows for entry in row][:12]
        denominator = math.lcm(*[bottom for _, bottom in entries])
        return Affine(tuple([top * (denominator // bottom) for top, bottom in entries]), denominator)

    @staticmethod
    def scaling(factors: Sequence[Any]) -> "Affine":
        x, y, z = factors
        return Affine.from_rows([[x, 0, 0, 0], [0, y, 0, 0], [0, 0, z, 0]])

    @staticmethod
    def translation(offset: Sequence[Any]) -> "Affine":
        x, y, z = offset
        if type(x) is type(y) is type(z) is int:
            return Affine((1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z), 1)
        (x, under_x), (y, under_y), (z, under_z) = map(ratio, offset)
        w = math.lcm(under_x, under_y, under_z)
        return Affine((w, 0, 0, x * (w // under_x), 0, w, 0, y * (w // under_y), 0, 0, w, z * (w // under_z)), w)

    @staticmethod
    def rotation(degrees: Sequence[Any]) -> "Affine":
        """A turn about the fixed x axis, then y, then z."""
        return _rotation(*map(ratio, degrees))

    def __matmul__(self, other: "Affine") -> "Affine":
        # Written out: a scene composes a placement for each node, and NumPy would take ten times as long.
        if self is _IDENTITY or other is _IDENTITY:
            return other if self is _IDENTITY else self
        a, b, c, x, d, e, f, y, g, h, i, z = self.numerators
        j, k, m, u, n, o, p, v, q, r, s, w = other.numerators
        under = other.denominator
        product = (
            a * j + b * n + c * q, a * k + b * o + c * r, a * m + b * p + c * s, a * u + b * v + c * w + x * under,
            d * j + e * n + f * q, d * k + e * o + f * r, d * m + e * p + f * s, d * u + e * v + f * w + y * under,
            g * j + h * n + i * q, g * k + h * o + i * r, g * m + h * p + i * s, g * u + h * v + i * w + z * under,
        )  # fmt: skip
        return _reduced(product, self.denominator * under)

    def inverse(self) -> "Affine":
        a, b, c, x, d, e, f, y, g, h, i, z = self.numerators
        if not (volume := self._volume):
            raise LarvizError("The placement is singular: it flattens the node.")
        adjugate = (
            (e * i - f * h, c * h - b * i, b * f - c * e),
            (f * g - d * i, a * i - c * g, c * d - a * f),
            (d * h - e * g, b * g - a * h, a * e - b * d),
        )
        w, sign = self.denominator, 1 if volume > 0 else -1
        rows = ((p * w, q * w, r * w, -(p * x + q * y + r * z)) for p, q, r in adjugate)
        return _reduced(tuple(sign * entry for row in rows for entry in row), abs(volume))

    @property
    def _volume(self) -> int:
        a, b, c, _, d, e, f, _, g, h, i, _ = self.numerators
        return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)

    @property
    def singular(self) -> bool:
        return not self._volume

    @cached_property
    def determinant(self) -> Fraction:
        return Fraction(self._volume, self.denominator**3)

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
        return np.array([*[entry / self.denominator for entry in self.numerators], 0, 0, 0, 1]).reshape(4, 4)


_IDENTITY = Affine((1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0), 1)


def _reduced(numerators: tuple[int, ...], denominator: int) -> Affine:
    if (common := math.gcd(denominator, *numerators)) == 1:
        return Affine(numerators, denominator)
    return Affine(tuple([entry // common for entry in numerators]), denominator // common)


@lru_cache(maxsize=4096)
def _rotation(*degrees: tuple[int, int]) -> Affine:
    turn = _IDENTITY
    for axis, (top, bottom) in enumerate(degrees):
        if top:
            cos, sin = cos_sin_units(top, 360 * bottom)
            entries, u, v = [0] * 12, (axis + 1) % 3, (axis + 2) % 3
            entries[5 * axis], entries[5 * u], entries[5 * v] = UNIT, cos, cos
            entries[4 * u + v], entries[4 * v + u] = -sin, sin
            turn = _reduced(tuple(entries), UNIT) @ turn
    if turn.denominator <= UNIT:
        return turn
    # The product is no truer than its factors, and three times as long, so it is rounded as they were.
    return _reduced(tuple(round(Fraction(entry * UNIT, turn.denominator)) for entry in turn.numerators), UNIT)
