"""Writing a placement back into a node's fields, as plainly as it allows."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from larviz.exact.affine import Affine, rational
from larviz.scene import schema
from larviz.scene.expressions import parameter_values
from larviz.scene.frozen import Frozen, written
from larviz.scene.model import Node, Scene
from larviz.scene.values import spread

_LAST_CONSTANT = re.compile(r"(?P<rest>.*[\w)])\s+(?P<sign>[-+])\s+(?P<number>\d{1,30}(\.\d{1,30})?)", re.DOTALL)
_TRANSLATE = schema.PLACEMENT[-1]
_NO_PLACEMENT = dict.fromkeys(field.name for field in schema.PLACEMENT)


def parameters(scene: Scene) -> Mapping[str, Fraction]:
    return parameter_values(Frozen.of(scene.parameters))


def with_fields(node: Node, changes: Mapping[str, Any]) -> Node:
    """The node with these fields set, and those given as None removed."""
    return replace(node, fields={key: value for key, value in {**node.fields, **changes}.items() if value is not None})


def share(whole: Any, count: int, parts: int = 1) -> Any:
    """`count / parts` of a number or an expression."""
    if not isinstance(whole, str):
        return written(rational(whole) * count / parts)
    times = {1: "", -1: "-"}.get(count, f"{count} * ")
    return times + factor(whole) + (f" / {parts}" if parts > 1 else "")


def factor(value: Any) -> str:
    """A number or an expression as a text that can be multiplied and divided."""
    return f"({value})" if isinstance(value, str) and not value.isidentifier() else str(value)


def has_expressions(fields: Mapping[str, Any]) -> bool:
    """Whether a placement follows parameters."""

    def holds(value: Any) -> bool:
        return any(map(holds, value)) if isinstance(value, tuple) else isinstance(value, str)

    return any(holds(fields.get(field.name)) for field in schema.PLACEMENT)


def shifted(node: Node, step: Sequence[Any], count: int = 1) -> Node:
    """The node moved by `count` steps. Expressions in its offset and in the step stay expressions."""
    offset = spread(_TRANSLATE, node.fields.get("translate") or _TRANSLATE.default)
    moved = [plus(start, share(stride, count)) for start, stride in zip(offset, spread(_TRANSLATE, tuple(step)))]
    return with_fields(node, {"translate": moved if any(moved) else None})


def plus(first: Any, second: Any) -> Any:
    """The sum of numbers or expressions. A number joins the one at the end of an expression, so that none pile up."""
    if not first or not second:
        return first or second or 0
    if not isinstance(first, str) and not isinstance(second, str):
        return written(rational(first) + rational(second))
    if isinstance(first, str) and not isinstance(second, str) and (last := _LAST_CONSTANT.fullmatch(first)):
        first, second = last["rest"], written(Fraction(last["sign"] + last["number"]) + rational(second))
        if not second:
            return first
    return f"{first} + {second}".replace("+ -", "- ")


def carried(node: Node, own: Affine, motion: Affine, exact: bool) -> Node:
    """The node, whose placement is `own`, after a further motion.

    Unless `exact`, numbers are rounded to 13 digits: short to read, and far within the default tolerance.
    """
    rows = motion.rows
    if all(rows[i][j] == (i == j) for i in range(3) for j in range(3)):
        step = [row[3] for row in rows]
        return shifted(node, list(map(written, step)) if exact else _rounded(step)) if any(step) else node
    wanted = motion @ own
    fields = _decomposed(wanted)
    if fields is None or (exact and _composed(fields) != wanted):
        entries = [[written(entry) if exact else float(entry) for entry in row] for row in wanted.rows]
        return with_fields(node, _NO_PLACEMENT | {"matrix": [*entries, [0, 0, 0, 1]]})
    changed = {field.name: fields[field.name] for field in schema.PLACEMENT[1:] if fields[field.name] != field.default}
    return with_fields(node, _NO_PLACEMENT | changed)


def _rounded(numbers: Sequence[Any], unit: float = 0) -> tuple:
    largest = max(unit, *map(abs, numbers))
    places = 12 - math.floor(math.log10(largest)) if largest else 0
    return tuple(written(rational(round(float(number), places))) for number in numbers)


def _composed(fields: Mapping[str, tuple]) -> Affine:
    return Affine.translation(fields["translate"]) @ Affine.rotation(fields["rotate"]) @ Affine.scaling(fields["scale"])


def _decomposed(placement: Affine) -> dict[str, tuple] | None:
    """Scale, rotate and translate that give this placement, or None if it shears."""
    matrix = placement.floats
    scale = np.linalg.norm(matrix[:3, :3], axis=0)
    if placement.determinant < 0:
        scale[np.argmin(np.diag(matrix)[:3] / scale)] *= -1
    turn = matrix[:3, :3] / scale
    if not np.allclose(turn.T @ turn, np.eye(3), rtol=0, atol=1e-11):
        return None
    return {
        "scale": tuple(_rounded([factor], 0)[0] for factor in scale),
        "rotate": _rounded(euler_angles(turn), unit=180),
        "translate": _rounded(list(matrix[:3, 3])),
    }


def euler_angles(turn: np.ndarray) -> list[float]:
    """The degrees about x, y and z that give this (3, 3) rotation."""
    # Taking z first and the others from what remains stays accurate where the x axis points along z.
    level = math.hypot(turn[0, 0], turn[1, 0])
    z = math.atan2(turn[1, 0], turn[0, 0]) if level > 1e-13 else 0.0
    row = math.cos(z) * turn[1] - math.sin(z) * turn[0]
    angles = math.atan2(-row[2], row[1]), math.atan2(-turn[2, 0], level), z
    return [math.degrees(angle) for angle in angles]
