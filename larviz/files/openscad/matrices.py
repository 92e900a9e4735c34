"""A `multmatrix` as the placement fields of a node. Plain floats do the work: a design may have thousands."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.files.openscad.digits import error_of
from larviz.files.openscad.syntax import Call, finite, rows, tidy
from larviz.scene.expressions import LARGEST
from larviz.scene.frozen import written

_SIXTH_DIGIT = 6e-7
_NEAR = 0.002  # degrees
_MOST_SHARES = 200
_UNIT = (1, 0, 0, 0, 1, 0, 0, 0, 1)


class Linear(NamedTuple):
    """A 3×3 matrix: its `fields` and its `entries` by rows. It lengthens by about `stretch` at most, and its rounding
    moves a point by `skew` times its distance from the origin."""

    fields: dict[str, Any]
    entries: tuple[float, ...]
    stretch: float
    skew: float
    singular: bool


class Move(NamedTuple):
    """A matrix, unless it changes nothing; then an offset, which rounding may have changed by `shift`."""

    linear: Linear | None
    offset: tuple[float, ...]
    shift: float


def move(call: Call, flat: bool) -> Move | None:
    """None if the matrix is not finite. Of a 2D child, z plays no part."""
    a, b, c, x, d, e, f, y, g, h, i, z = _as_written(call) or _filled(call)
    if flat:
        c, f, g, h, i, z = 0, 0, 0, 0, 1, 0
    entries, offset = (a, b, c, d, e, f, g, h, i), (x, y, z)
    if not sum(map(abs, entries + offset)) < LARGEST:
        if finite(*entries, *offset):
            raise OverflowError
        return None
    return Move(None if entries == _UNIT else _linear(entries), offset, error_of(offset))


def scaling(factors: Sequence[float], error: float) -> Move:
    """`error` is relative."""
    x, y, z = factors
    linear = _linear((x, 0, 0, 0, y, 0, 0, 0, z))
    return Move(linear._replace(skew=error * linear.stretch) if linear.entries != _UNIT else None, (0, 0, 0), 0)


def resizing(call: Call, points: np.ndarray, dimension: int) -> Move:
    """A `resize` of what has these (n, 3) points.

    An axis of no new size stays as it is, or with `auto` follows the one of the largest.
    """
    call.bind(("newsize", "auto"))
    wanted = [*rows([call.get("newsize", list, [])], "newsize")[0], 0, 0, 0][:dimension]
    auto = call.get("auto", (bool, list), False)
    follows = [*auto, 0, 0, 0] if isinstance(auto, list) else [auto] * 3
    if not finite(*wanted):
        raise LarvizError('"newsize" must be finite.')
    factors: list[Any] = [1, 1, 1]
    if not len(points) or max(wanted, default=0) <= 0:
        return scaling(factors, 0)
    sizes = np.ptp(points, axis=0).tolist()
    for axis, size in enumerate(wanted):
        factors[axis] = size / sizes[axis] if size > 0 and sizes[axis] else 1
    largest = factors[wanted.index(max(wanted))]
    for axis, size in enumerate(wanted):
        factors[axis] = largest if size <= 0 and follows[axis] else factors[axis]
    return scaling(factors, max(error_of([size]) / size for size in wanted if size > 0))


def _as_written(call: Call) -> list[float] | None:
    """The first three rows of a matrix just as OpenSCAD writes it."""
    match call.arguments.get(0):
        case [[_, _, _, _] as first, [_, _, _, _] as second, [_, _, _, _] as third, [0, 0, 0, 1]]:
            numbers = first + second + third
            return numbers if len(call.arguments) == 1 and {int, float}.issuperset(map(type, numbers)) else None
    return None


def _filled(call: Call) -> list[float]:
    """What a short matrix leaves out is as in the identity, and its last number divides all."""
    call.bind(("m",))
    given = rows(call.get("m", list, []), "m")
    if len(given) > 4 or any(len(row) > 4 for row in given):
        raise LarvizError("Its matrix is larger than 4×4.")
    numbers: list[float] = [int(row == column) for row in range(4) for column in range(4)]
    for count, row in enumerate(given):
        numbers[4 * count : 4 * count + len(row)] = row
    return [tidy(number / numbers[15]) if numbers[15] else math.nan for number in numbers[:12]]


@lru_cache(maxsize=8192)
def _linear(entries: tuple[float, ...]) -> Linear:
    if angles := _meant_turn(entries):
        return Linear({"rotate": angles}, entries, 1, 0, False)
    a, b, c, d, e, f, g, h, i = map(tidy, entries)
    matrix = (a, b, c, 0), (d, e, f, 0), (g, h, i, 0), (0, 0, 0, 1)
    fields: dict[str, Any] = {"matrix": matrix} if b or c or d or f or g or h else {"scale": (a, e, i)}
    stretch = max(math.hypot(a, d, g), math.hypot(b, e, h), math.hypot(c, f, i))
    # Floats show that nearly every matrix is regular. Integers settle the rest.
    volume = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
    singular = abs(volume) <= 1e-12 * stretch**3 and Affine.from_rows(matrix).singular
    return Linear(fields, entries, stretch, math.sqrt(3) * error_of(entries), singular)


def _meant_turn(entries: tuple[float, ...]) -> tuple | None:
    """A turn by round angles, or by simple shares of a circle, is what the file's six digits meant."""
    if max(map(abs, entries)) > 1:
        return None
    a, b, c, d, e, f, g, _, _ = entries
    level = math.hypot(a, d)
    z = math.atan2(d, a) if level > 1e-13 else 0.0
    cos, sin = math.cos(z), math.sin(z)
    found = [
        math.degrees(angle) for angle in (math.atan2(sin * c - cos * f, cos * e - sin * b), math.atan2(-g, level), z)
    ]
    decimals = [round(angle, 2) + 0.0 for angle in found]
    if _gives(decimals, found, entries):
        return tuple(map(tidy, decimals))
    shares = [_share(angle / 360) for angle in found]
    if _gives([360 * top / bottom for top, bottom in shares], found, entries):
        return tuple(written(Fraction(360 * top, bottom)) for top, bottom in shares)
    return None


def _share(value: float) -> tuple[int, int]:
    """The last convergent of a number's continued fraction whose denominator is small."""
    before, last = (1, 0), (math.floor(value), 1)
    while (rest := value - math.floor(value)) > 1 / (_MOST_SHARES + 1):
        value = 1 / rest
        following = math.floor(value) * last[0] + before[0], math.floor(value) * last[1] + before[1]
        if following[1] > _MOST_SHARES:
            break
        before, last = last, following
    return last


def _gives(angles: Sequence[float], found: Sequence[float], entries: tuple[float, ...]) -> bool:
    if any(abs(angle - own) >= _NEAR for angle, own in zip(angles, found)):
        return False
    x, y, z = map(math.radians, angles)
    cx, sx, cy, sy, cz, sz = math.cos(x), math.sin(x), math.cos(y), math.sin(y), math.cos(z), math.sin(z)
    turn = (
        cz * cy, cz * sy * sx - sz * cx, cz * sy * cx + sz * sx,
        sz * cy, sz * sy * sx + cz * cx, sz * sy * cx - cz * sx,
        -sy, cy * sx, cy * cx,
    )  # fmt: skip
    return all(abs(own - entry) < _SIXTH_DIGIT for own, entry in zip(turn, entries))
