"""More of the same: duplicates, linked copies and patterns. Each plays the part that its original does."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.scene import expressions, placing, roles
from larviz.scene.check import check
from larviz.scene.edit.grouping import group, named_whole
from larviz.scene.edit.splicing import carried, inserted, named_afresh, replaced, standing, taken_names, topmost
from larviz.scene.frozen import freeze
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms

_AXES = ("x", "y", "z")
# For each axis, the rotation that takes z to it.
_Z_TO = {"x": (0, 90, 0), "y": (-90, 0, 0)}


def duplicate(scene: Scene, names: Collection[str]) -> Scene:
    """Put a copy of its own after each node."""
    return beside(scene, {name: scene[name] for name in topmost(scene, names)})[0]


def beside(scene: Scene, doubles: Mapping[str, Node]) -> tuple[Scene, list[str]]:
    """Put a double, with fresh names, after each of these nodes, united with it wherever it is used. Also its name."""
    taken = taken_names(scene)
    fresh = {name: named_afresh(double, taken) for name, double in doubles.items()}
    result = replaced(scene, {name: _pair(scene, name, double, taken) for name, double in fresh.items()})
    if result.formulas:
        heirs = {old.name: new.name for name in doubles for old, new in zip(doubles[name].walk(), fresh[name].walk())}
        found = terms(result)
        shapes = {(leaf.node.name, leaf.part): leaf.name for leaf in found.leaves}
        heirs |= {
            shapes[node, part]: shapes[heirs[node], part] for node, part in shapes if (heirs.get(node), part) in shapes
        }
        named = {step.name for text in result.formulas.values() for step in syntax.parse(text)}
        for name, heir in heirs.items():
            if name in named and heir in found.names:
                result = roles.widened(result, name, [heir])
    return check(result), [double.name for double in fresh.values()]


def _pair(scene: Scene, name: str, double: Node, taken: set[str]) -> list[Node]:
    """A node and its double among its siblings: in a group of their own, unless the parent unites them."""
    node, parent = scene[name], scene.parent(name)
    if parent is None or not (node.enabled and double.enabled):
        return [node, double]
    op, first = roles.operation(parent), next(child for child in parent.children if child.enabled)
    if parent.type != "minkowski" and (op == "union" or (op == "difference" and first is not node)):
        return [node, double]
    return [replace(named_afresh(Node(f"{name}_both", "group"), taken), children=[node, double])]


def linked_copy(scene: Scene, name: str, wanted: str | None = None, **placement: Any) -> tuple[Scene, str]:
    """Add a copy that follows every edit of a node. `placement` is in the scene's coordinates. Also gives its name."""
    scene, above = named_whole(scene, name), scene.ancestors(name)
    copy = named_afresh(Node(wanted or f"{name}_copy", "copy", {"of": name, **placement}), taken_names(scene))
    if any(node.sealed for node in above):  # no formula can put it into that solid, so it stands beside its original
        copy = carried(scene, copy, standing(scene, name).inverse(), exact=True)
        return check(replaced(scene, {name: _pair(scene, name, copy, {*taken_names(scene), copy.name})})), copy.name
    # It stands at the top: beneath the original's parents, each move of theirs would move it twice.
    scene = roles.written_out(scene) if above else scene
    place = [node.name for node in scene.nodes].index(above[0].name if above else name) + 1
    result = roles.widened(inserted(scene, [copy], None, place), name, [copy.name])
    return check(roles.inherited(scene, result, name, copy.name)), copy.name


def mirrored_copy(scene: Scene, name: str, axis: str = "x", at: Any = 0) -> tuple[Scene, str]:
    """A linked copy, mirrored in the plane where this coordinate is `at`, which may be an expression."""
    _check_axis(axis)
    scale = [-1 if own == axis else 1 for own in _AXES]
    offset = {"translate": [placing.share(freeze(at), 2) if own == axis else 0 for own in _AXES]} if at else {}
    return linked_copy(scene, name, f"{name}_mirror", scale=scale, **offset)


def linear_array(scene: Scene, name: str, count: Any, step: Sequence[Any], as_in: str | None = None) -> Scene:
    """Put a node into a pattern of `count` copies, each `step` on from the last. Both may be expressions."""
    _check_count(scene, count)
    return group(scene, [name], f"{name}_array", "pattern", as_in, count=count, step=step)


def circular_array(
    scene: Scene,
    name: str,
    count: Any,
    axis: str = "z",
    angle: Any = 360,
    centre: Sequence[Any] = (0, 0, 0),
    as_in: str | None = None,
) -> Scene:
    """Put a node into a pattern of `count` copies, turned about an axis through `centre`, in its parent's coordinates.

    A full turn is shared out evenly. A smaller angle is that from the first copy to the last.
    """
    _check_axis(axis)
    _check_count(scene, count)
    count, angle, centre = freeze(count), freeze(angle), freeze(centre)
    full = abs(expressions.number(angle, placing.parameters(scene))) == 360
    if isinstance(count, str):
        turn = f"{placing.factor(angle)} / {placing.factor(count if full else f'{count} - 1')}"
    else:
        turn = placing.share(angle, 1, int(count) if full else int(count) - 1)
    scene = group(scene, [name], f"{name}_array", "pattern", as_in, count=count, turn=turn)
    pattern = scene.parent(name)
    assert pattern
    # A pattern turns about its own z axis. So it is placed on the wanted axis, and its child by the inverse of that.
    child = placing.shifted(scene[name], centre, -1)
    if axis in _Z_TO:
        back = Node(f"{name}_upright", "group", {"rotate": [-degrees for degrees in _Z_TO[axis]]})
        child = replace(named_afresh(back, taken_names(scene)), children=[child])
    placed = placing.with_fields(placing.shifted(pattern, centre), {"rotate": _Z_TO.get(axis)})
    return check(replaced(scene, {pattern.name: [replace(placed, children=[child])]}))


def _check_axis(axis: str) -> None:
    if axis not in _AXES:
        raise LarvizError('The axis must be "x", "y" or "z".')


def _check_count(scene: Scene, count: Any) -> None:
    number = expressions.number(freeze(count), placing.parameters(scene))
    if number.denominator != 1:
        raise LarvizError("The count must be a whole number.")
    if number < 2:
        raise LarvizError("An array has at least 2 copies.")
