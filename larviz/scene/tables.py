"""The long fields of a node, as arrays. Each is equal to another with the same numbers, and quick to hash."""

import base64
import math
from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact import homogeneous
from larviz.exact.affine import rational
from larviz.exact.points import Points

_PACKED_TYPES = {"float32": "<f4", "float64": "<f8", "int32": "<i4"}
_DIGITS = 15  # A decimal of so few digits is the one that its float prints as.
_EXACT_POWERS = 22  # Powers of ten up to this one are floats.


class _Table:
    _key: Hashable

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


class Coordinates(_Table, Sequence[tuple[Fraction, ...]]):
    """Points. `floats` is (n, 2 or 3), and each stands for the decimal that it prints as, unless `rows` says more."""

    def __init__(self, floats: np.ndarray, rows: tuple | None = None) -> None:
        self.floats, self._rows, self._key = floats, rows, rows or floats.tobytes()

    @staticmethod
    def of_decimals(numbers: Sequence[float], length: int) -> "Coordinates":
        return Coordinates(np.array(numbers, dtype=float).reshape(-1, length) + 0.0)

    @staticmethod
    def of_rationals(rows: tuple[tuple[Fraction, ...], ...], length: int) -> "Coordinates":
        decimal = all(rational(float(entry)) == entry for row in rows for entry in row)
        return Coordinates(np.array(rows, dtype=float).reshape(-1, length), None if decimal else rows)

    def __len__(self) -> int:
        return len(self.floats)

    def __getitem__(self, index: Any) -> Any:
        if self._rows:
            return self._rows[index]
        if isinstance(index, slice):
            return tuple(self[row] for row in range(len(self))[index])
        return tuple(map(rational, self.floats[index].tolist()))


def exact_points(tables: Sequence[Coordinates]) -> Points:
    """The points of these tables, one after the other."""
    if any(table._rows for table in tables):
        return Points.of(homogeneous.from_rationals(row for table in tables for row in table))
    floats = np.concatenate([table.floats for table in tables]).T
    xyz = np.zeros((3, floats.shape[1]))
    xyz[: len(floats)] = floats
    # All at once, over the highest power of ten that leaves the largest number its digits.
    power = 10 ** min(max(_DIGITS - 1 - math.floor(math.log10(np.abs(xyz).max() or 1)), 0), _EXACT_POWERS)
    scaled = np.rint(xyz * float(power))
    fits = ((scaled / float(power) == xyz) & (np.abs(scaled) < 10**_DIGITS)).all(axis=0)
    integers = np.where(fits, scaled, 0).astype(np.int64)
    common = math.gcd(power, int(np.gcd.reduce(integers, axis=None))) if integers.any() else 1
    exact = np.full((4, len(fits)), power // common, dtype=object)
    exact[:3] = integers // common
    if not fits.all():
        exact[:, ~fits] = homogeneous.from_rationals(map(rational, row) for row in xyz[:, ~fits].T.tolist())
    return Points.of(exact, xyz)


class Loops(_Table):
    """Faces: the (k,) point indices of all, and the (f,) size of each."""

    def __init__(self, corners: Sequence[int], sizes: Sequence[int]) -> None:
        self.corners, self.sizes = np.array(corners, dtype=np.intp), np.array(sizes, dtype=np.intp)
        self._key = self.corners.tobytes(), self.sizes.tobytes()

    def __len__(self) -> int:
        return len(self.sizes)

    def lists(self) -> list[list[int]]:
        return [loop.tolist() for loop in np.split(self.corners, np.cumsum(self.sizes)[:-1])]


class Packed(_Table):
    """(k,) `numbers` from text: the name of their type, a colon, and their little-endian bytes in base64."""

    def __init__(self, text: str, whole: bool) -> None:
        kind, _, data = text.partition(":")
        kinds = [name for name in _PACKED_TYPES if name.startswith("int") == whole]
        try:
            if kind not in kinds:
                raise ValueError
            self.numbers = np.frombuffer(base64.b64decode(data, validate=True), _PACKED_TYPES[kind])
        except ValueError:
            raise LarvizError(f'It is damaged. Expected "{kinds[0]}:" and such numbers in base64.') from None
        self._key = text


def packed(numbers: np.ndarray, kind: str) -> str:
    """The text that `Packed` reads."""
    return f"{kind}:{base64.b64encode(numbers.astype(_PACKED_TYPES[kind]).tobytes()).decode()}"
