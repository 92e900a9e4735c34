"""Nodes that have no names yet, so that equal branches of a design are one and the same."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from larviz.files.openscad.matrices import Move
from larviz.files.openscad.syntax import tidy
from larviz.scene import schema
from larviz.scene.frozen import freeze

_ORDER = [field.name for field in schema.PLACEMENT]
# For each field of a placement: itself, and those that apply after it.
_FROM = {name: frozenset(_ORDER[count:]) for count, name in enumerate(_ORDER)}

# The low and the high corner: six floats.
Box = tuple[float, ...]


@dataclass(eq=False, slots=True)
class Branch:
    """A node to be. `dimension` is 0 if nothing in it tells, and `line` is where the file first has it.

    One whose fields a later statement changed has the earlier one as its `base`, and `move` if that was a matrix.
    """

    kind: str
    fields: dict[str, Any]
    children: Sequence["Branch"]
    dimension: int
    line: int
    base: "Branch | None" = None
    move: Move | None = None
    flattened: int = 0  # the line of a singular matrix among its fields
    enabled: bool = True
    aside: bool = False  # it and all in it are numbered apart from the others
    # Set by `extents.measure`: a box about its material, if it has any, and how far rounding may have moved that.
    measured: bool = False
    box: Box | None = None
    error: float = 0.0

    @property
    def is_union(self) -> bool:
        """Whether it does nothing but unite its children."""
        return self.kind == "group" and not self.fields

    def disabled(self) -> "Branch":
        branch = self.changed(self.fields | {"enabled": False})
        branch.enabled = False
        return branch

    def changed(self, fields: dict[str, Any], move: Move | None = None) -> "Branch":
        return Branch(self.kind, fields, self.children, self.dimension, self.line, self, move, self.flattened)


def group(children: Sequence[Branch], dimension: int, line: int) -> Branch:
    return Branch("group", {}, children, dimension, line)


def set_aside(branch: Branch) -> Branch:
    """A group about the branch, which takes one number however much is in it."""
    inner = branch.changed(branch.fields)
    inner.enabled, inner.aside = branch.enabled, True
    return group((inner,), branch.dimension, branch.line)


def moved(branch: Branch, move: Move, line: int) -> Branch:
    """The fields go on the node itself if they apply after all that it has, and else on a group about it."""
    linear, offset, _ = move
    if not (linear or any(offset)):
        return branch
    if linear and not _FROM[next(iter(linear.fields))].isdisjoint(branch.fields):
        branch = group((branch,), branch.dimension, line)
    fields = branch.fields | linear.fields if linear else dict(branch.fields)
    if "translate" in fields:
        offset = tuple(map(_sum, (*fields.pop("translate"), 0), offset))
    if any(offset):
        fields["translate"] = offset
    result = branch.changed(fields, move)
    if linear and linear.singular:
        result.flattened = line
    return result


def _sum(first: Any, second: float) -> float:
    """In decimals, so that 0.1 + 0.2 is 0.3."""
    if not first or not second or (type(first) is int and type(second) is int):
        return first + second
    return tidy(float(Decimal(repr(first)) + Decimal(repr(second))))


def written_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """As a node holds them. A tuple is taken to be frozen already, since it may be long."""
    return {key: value if type(value) is tuple else _tidied(freeze(value)) for key, value in fields.items()}


def _tidied(value: Any) -> Any:
    return tuple(map(_tidied, value)) if type(value) is tuple else tidy(value)
