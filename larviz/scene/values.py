"""From what a node says to checked, exact values."""

import hashlib
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.wording import nearest, shown
from larviz.scene import bounds, schema
from larviz.scene.expressions import number, parameter_values
from larviz.scene.frozen import Frozen, to_json
from larviz.scene.model import Node, Scene

Names = Mapping[str, Fraction]
_COLOR = re.compile(r"#(?:[0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})|[A-Za-z]+")


@dataclass(frozen=True)
class Values:
    """A node with its defaults filled in and its expressions worked out.

    `own` holds the fields of its type, and `digest` is equal where they are. `placement` is relative to the parent.
    `color` is "#rrggbb" or a CSS name.
    """

    own: Mapping[str, Any]
    digest: bytes
    placement: Affine
    tolerance: Fraction | None
    rounding: Fraction | None
    color: str | None
    faces: int


def resolve(scene: Scene, node: Node) -> Values:
    """The values of a node, or an error that says which field is wrong."""
    if not isinstance(node.type, str) or node.type not in schema.TYPES:
        raise LarvizError(f'Unknown type "{shown(node.type)}".{nearest(str(node.type), schema.TYPES)}')
    return _resolve(node.type, node.fields, scene.parameters)


def scene_tolerance(scene: Scene) -> float | None:
    tolerance = read(schema.TOLERANCE, scene.tolerance, parameter_values(Frozen.of(scene.parameters)))
    return None if tolerance is None else float(tolerance)


def world_placement(scene: Scene, name: str | None) -> Affine:
    """From a node's own coordinates to the scene's. None stands for the top of the tree."""
    placement = Affine.identity()
    for node in [] if name is None else [*scene.ancestors(name), scene[name]]:
        placement = placement @ resolve(scene, node).placement
    return placement


@lru_cache(maxsize=16384)
def _resolve(type_name: str, given: Frozen, parameters: Frozen) -> Values:
    kind, names = schema.TYPES[type_name], parameter_values(parameters)
    fields = kind.all_fields
    for key in given:
        if key not in fields:
            hint = nearest(str(key), [*fields, "children"] if kind.has_children else fields)
            raise LarvizError(f'Unknown key "{shown(key)}" for the type {type_name}.{hint}')
    values = {name: read(field, given.get(name), names) for name, field in fields.items()}
    own = {field.name: values[field.name] for field in kind.fields}
    if type_name == "cylinder" and own["top_radius"] is None:
        own["top_radius"] = own["radius"]
    faces = bounds.checked_faces(type_name, own)
    digest = hashlib.sha256(repr((type_name, own)).encode(errors="replace")).digest()
    return Values(own, digest, _placement(values), values["tolerance"], values["rounding"], values["color"], faces)


def _placement(values: Mapping[str, Any]) -> Affine:
    if not all(values["scale"]):
        raise LarvizError('"scale" holds a zero, so the placement is singular.')
    placement = values["matrix"] or Affine.identity()
    for name, step, neutral in (
        ("scale", Affine.scaling, 1),
        ("rotate", Affine.rotation, 0),
        ("translate", Affine.translation, 0),
    ):
        if any(entry != neutral for entry in values[name]):
            placement = step(values[name]) @ placement
    return placement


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


def _points(field: schema.Field, value: Any, names: Names, least: int = 0, most: float = math.inf) -> tuple:
    least = least or field.fewest
    if field.pad is not None and isinstance(value, tuple):
        value = tuple((*row, field.pad) if isinstance(row, tuple) and len(row) == 2 else row for row in value)
    what = "a pair of points" if most == 2 else f"a list of at least {least} points"
    rows = (
        _list(row, f"a point of {field.length} numbers", field.length, field.length)
        for row in _list(value, what, least, most)
    )
    return tuple(tuple(number(entry, names) for entry in row) for row in rows)


def _loops(field: schema.Field, value: Any, names: Names) -> tuple:
    return tuple(_points(field, loop, names) for loop in _list(value, "a list of loops"))


def _lines(field: schema.Field, value: Any, names: Names) -> tuple:
    return tuple(_points(field, line, names, 2, 2) for line in _list(value, "a list of pairs of points"))


def _faces(_field: schema.Field, value: Any, names: Names) -> tuple:
    index = schema.Field("index", "integer", "", least=0)
    loops = (_list(face, "a face of at least 3 point indices", 3) for face in _list(value, "a list of faces", 1))
    return tuple(tuple(k if type(k) is int and k >= 0 else _number(index, k, names) for k in loop) for loop in loops)


def _matrix(_field: schema.Field, value: Any, names: Names) -> Affine:
    rows = [
        [number(entry, names) for entry in _list(row, "a row of 4 numbers", 4, 4)]
        for row in _list(value, "4 rows", 4, 4)
    ]
    if rows[3] != [0, 0, 0, 1]:
        raise _expected("a last row of [0, 0, 0, 1] (an offset goes in the last column)", value[3])
    placement = Affine.from_rows(rows)
    if placement.determinant == 0:
        raise LarvizError("The placement is singular: it flattens the node.")
    return placement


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
    "flag": _flag,
    "choice": _choice,
    "text": _text,
    "file": _text,
    "color": _color,
}
