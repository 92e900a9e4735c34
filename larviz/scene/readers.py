"""From the value of one field, as it is written, to a checked and exact one."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain
from typing import Any

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.wording import nearest, shown
from larviz.scene import schema
from larviz.scene.expressions import number
from larviz.scene.frozen import to_json
from larviz.scene.tables import Coordinates, Loops, Packed

Names = Mapping[str, Fraction]
_COLOR = re.compile(r"#(?:[0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})|[A-Za-z]+")
_EXACT = 10**15  # Whole numbers below it are floats too.


def read(field: schema.Field, value: Any, names: Names) -> Any:
    """The exact value of one field. None stands for its default."""
    if value is None:
        if field.required:
            raise LarvizError(f'"{field.name}" is missing.')
        if field.default is None or field.kind == "vector":
            return field.default
        value = field.default
    try:
        return _READERS[field.kind](field, value, names)
    except LarvizError as error:
        raise LarvizError(f'"{field.name}": {error}') from None


def _expected(what: str, value: Any) -> LarvizError:
    return LarvizError(f"Expected {what}, not {shown(to_json(value))}.")


def _list(value: Any, what: str, least: int = 0, most: float = math.inf) -> tuple:
    if not (isinstance(value, tuple) and least <= len(value) <= most):
        raise _expected(what, value)
    return value


def _number(field: schema.Field, value: Any, names: Names) -> Fraction | int:
    exact = number(value, names)
    whole = field.whole or field.kind == "integer"
    if field.positive and exact <= 0:
        fault = "be positive"
    elif field.least is not None and exact < field.least:
        fault = f"be at least {field.least}" if field.least else "not be negative"
    elif whole and exact.denominator != 1:
        fault = "be a whole number"
    else:
        return int(exact) if whole else exact
    source = f' ("{shown(value)}")' if isinstance(value, str) else ""
    raise LarvizError(f"It must {fault}, and is {float(exact):g}{source}.")


def _vector(field: schema.Field, value: Any, names: Names) -> tuple:
    return tuple(_number(field, entry, names) for entry in spread(field, value))


def spread(field: schema.Field, value: Any) -> tuple:
    """A vector in full, however briefly it was written. Expressions stay as they are."""
    if field.spread and not isinstance(value, tuple):
        return (value,) * field.length if field.spread == "all" else (0, 0, value)
    if field.pad is not None and isinstance(value, tuple) and len(value) == 2:
        return (*value, field.pad)
    return _list(value, f"a list of {field.length} numbers", field.length, field.length)


def are_plain(numbers: tuple) -> bool:
    """Whether these are all ints and floats of an ordinary size, which need no further check."""
    return {int, float}.issuperset(map(type, numbers)) and sum(map(abs, numbers)) < _EXACT


def _rows(field: schema.Field, value: Any, names: Names, least: int, most: float = math.inf) -> tuple:
    what = "a pair of points" if most == 2 else f"a list of at least {least} points" if least else "a list of points"
    rows = _list(value, what, least, most)
    if field.pad is not None:
        rows = tuple((*row, field.pad) if isinstance(row, tuple) and len(row) == 2 else row for row in rows)
    point = f"a point of {field.length} numbers"
    return tuple(tuple(number(entry, names) for entry in _list(row, point, field.length, field.length)) for row in rows)


def _points(field: schema.Field, value: Any, names: Names) -> Coordinates:
    # A polygon may have a million numbers, and a Fraction for each would take seconds.
    if (
        type(value) is tuple
        and len(value) >= field.fewest
        and _are_lists(value)
        and {*map(len, value)} == {field.length}
    ):
        numbers = tuple(chain.from_iterable(value))
        if are_plain(numbers):
            return Coordinates.of_decimals(numbers, field.length)
    return Coordinates.of_rationals(_rows(field, value, names, field.fewest), field.length)


def _are_lists(rows: tuple) -> bool:
    return {tuple}.issuperset(map(type, rows))


def _loops(field: schema.Field, value: Any, names: Names) -> tuple:
    return tuple(_points(field, loop, names) for loop in _list(value, "a list of loops"))


def _lines(field: schema.Field, value: Any, names: Names) -> tuple:
    return tuple(_rows(field, line, names, 2, 2) for line in _list(value, "a list of pairs of points"))


def _faces(_field: schema.Field, value: Any, names: Names) -> Loops:
    loops = _list(value, "a list of faces", 1)
    if not _are_lists(loops) or min(map(len, loops)) < 3:
        loops = tuple(_list(face, "a face of at least 3 point indices", 3) for face in loops)
    corners: tuple = tuple(chain.from_iterable(loops))
    if not {int}.issuperset(map(type, corners)) or min(corners) < 0:
        index = schema.Field("index", "integer", "", least=0)
        corners = tuple(_number(index, corner, names) for corner in corners)
    if max(corners) >= _EXACT:
        raise LarvizError(f"There is no point {shown(max(corners))}.")
    return Loops(corners, list(map(len, loops)))


def _matrix(_field: schema.Field, value: Any, names: Names) -> Affine:
    rows = [_list(row, "a row of 4 numbers", 4, 4) for row in _list(value, "4 rows", 4, 4)]
    rows = [row if are_plain(row) else tuple(number(entry, names) for entry in row) for row in rows]
    if rows[3] != (0, 0, 0, 1):
        raise _expected("a last row of [0, 0, 0, 1] (an offset goes in the last column)", value[3])
    return Affine.from_rows(rows[:3])


def _packed(field: schema.Field, value: Any, _names: Names) -> Packed:
    if not isinstance(value, str):
        raise _expected("packed numbers, as larviz writes them", value)
    return Packed(value, field.whole)


def _flag(_field: schema.Field, value: Any, _names: Names) -> bool:
    if not isinstance(value, bool):
        raise _expected("true or false", value)
    return value


def _choice(field: schema.Field, value: Any, _names: Names) -> str:
    if value not in field.choices:
        raise LarvizError(f"It cannot be {shown(to_json(value))}.{nearest(str(value), field.choices)}")
    return value


def _text(field: schema.Field, value: Any, _names: Names) -> str:
    if not isinstance(value, str) or (field.kind == "file" and (not value or "\0" in value)):
        raise _expected("a path" if field.kind == "file" else "text", value)
    return value


def _color(_field: schema.Field, value: Any, names: Names) -> str:
    what = 'a colour such as "#d08030", "teal" or [0.8, 0.5, 0.2]'
    if isinstance(value, str) and _COLOR.fullmatch(value):
        # Opacity is a matter of the view, so a last channel is dropped.
        short = value.startswith("#") and len(value) < 6
        return "#" + "".join(2 * digit for digit in value[1:4]) if short else value[:7] if value[0] == "#" else value
    channels = [number(entry, names) for entry in _list(value, what, 3, 4)][:3]
    if not all(0 <= channel <= 255 for channel in channels):
        raise _expected(what, value)
    scale = 255 if max(channels) <= 1 else 1
    return "#" + "".join(f"{round(channel * scale):02x}" for channel in channels)


_READERS: dict[str, Any] = {
    "number": _number,
    "integer": _number,
    "vector": _vector,
    "matrix": _matrix,
    "points": _points,
    "loops": _loops,
    "lines": _lines,
    "faces": _faces,
    "packed": _packed,
    "flag": _flag,
    "choice": _choice,
    "text": _text,
    "file": _text,
    "color": _color,
}
