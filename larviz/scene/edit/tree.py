"""Adding, deleting, renaming, changing and moving nodes."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas import syntax
from larviz.formulas.wording import shown
from larviz.scene import placing, roles, schema
from larviz.scene.check import check, check_name
from larviz.scene.edit.links import settled
from larviz.scene.edit.splicing import (
    carried,
    children_of,
    frame,
    inserted,
    named_afresh,
    parent_name,
    relinked,
    replaced,
    seen_from,
    standing_for,
    taken_names,
    topmost,
)
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.terms import terms
from larviz.scene.values import Values, resolve


def add(scene: Scene, nodes: Node | Iterable[Node], parent: str | None = None, index: int | None = None) -> Scene:
    """Insert nodes. Names that are in use get a number, and linked copies among the nodes follow that."""
    taken, given = taken_names(scene), [nodes] if isinstance(nodes, Node) else list(nodes)
    fresh = [named_afresh(node, taken) for node in given]
    names = {old.name: new.name for pair in zip(given, fresh) for old, new in zip(pair[0].walk(), pair[1].walk())}
    return settled(scene, inserted(scene, [relinked(node, names) for node in fresh], parent, index))


def remove(scene: Scene, names: Collection[str]) -> Scene:
    """Delete nodes with all beneath them, and leave them out of the formulas. Their copies are unlinked."""
    return settled(scene, replaced(scene, _vacated(scene, topmost(scene, names))))


def _vacated(scene: Scene, names: Collection[str], bound_for: str | None = None) -> dict[str, list[Node]]:
    """What stays where each of these nodes was: nothing, or an empty group where a difference loses its material.

    Without that the first cutter would become the material. Within `bound_for`, nodes only change their order.
    """
    left: dict[str, list[Node]] = {name: [] for name in names}
    parents, taken = {parent.name: parent for name in names if (parent := scene.parent(name))}, taken_names(scene)
    for parent in parents.values():
        if roles.operation(parent) != "difference" or parent.name == bound_for:
            continue
        playing = [child for child in parent.children if child.enabled]
        if playing and playing[0].name in left and any(child.name not in left for child in playing):
            if is_vacancy(playing[0]):
                raise LarvizError(
                    f'"{shown(playing[0].name)}" keeps the cutters of "{shown(parent.name)}" from becoming its '
                    "material. Drag a solid into it or above it, or change that group's operation."
                )
            left[playing[0].name] = [named_afresh(Node("Empty", "group"), taken)]
    return left


def is_vacancy(node: Node) -> bool:
    """Whether it is an empty group, such as stands in for the lost material of a difference."""
    return node.type == "group" and not node.children


def rename(scene: Scene, old: str, new: str) -> Scene:
    """Rename a node or a formula, in the formulas and the linked copies too."""
    check_name(new)
    if new == old:
        return scene
    if new in taken_names(scene):
        raise LarvizError(f'The name "{shown(new)}" is in use.')
    if old in scene or old not in scene.named_formulas:
        scene = replaced(scene, {old: [replace(scene[old], name=new)]})
    else:
        scene = replace(
            scene, formulas={new if name == old else name: text for name, text in scene.named_formulas.items()}
        )
    scene = replace(scene, nodes=[relinked(node, {old: new}) for node in scene.nodes])
    return check(standing_for(scene, old, new))


def set_fields(scene: Scene, name: str, /, **fields: Any) -> Scene:
    """Set fields of a node. None puts one back to its default."""
    return _with_fields(scene, {name: fields})


def set_field(scene: Scene, key: str, values: Mapping[str, Any]) -> Scene:
    """Set one field of several nodes, each to its own value."""
    return _with_fields(scene, {name: {key: value} for name, value in values.items()})


def _with_fields(scene: Scene, changes: Mapping[str, Mapping[str, Any]]) -> Scene:
    result, numbers_only = scene, True
    depths: dict[int, list[str]] = {}
    for name in changes:
        depths.setdefault(len(scene.ancestors(name)), []).append(name)
    for names in depths.values():  # a node and one beneath it cannot be swapped at once
        result = replaced(result, {name: [placing.with_fields(result[name], changes[name])] for name in names})
    for name, fields in changes.items():
        node, known = placing.with_fields(scene[name], fields), schema.TYPES[scene[name].type].all_fields
        numbers_only &= all(key in known and known[key].kind in ("number", "vector", "points") for key in fields)
        numbers_only &= _values(scene, node).faces <= _values(scene, scene[name]).faces
        if node.sealed and not scene[name].sealed:
            _refuse_names_within(scene, node)
    # As with a drag, a length concerns no other node, and a scrub has no time to look at them all.
    return result if numbers_only else settled(scene, result)


def _refuse_names_within(scene: Scene, group: Node) -> None:
    within = {node.name for node in group.walk()} - {group.name}
    for formula, text in (scene.formulas or {}).items():
        for name in (step.name for step in syntax.parse(text) if step.name in within):
            raise LarvizError(
                f'The formula "{shown(formula)}" names "{shown(name)}", which sealing "{shown(group.name)}" would hide.'
            )


def transform(scene: Scene, names: Collection[str], motion: Affine) -> Scene:
    """Move, turn or scale nodes by a map of the scene's space."""
    changes = {}
    for name in topmost(scene, names):
        above = frame(scene, name)
        changes[name] = [carried(scene, scene[name], above.inverse() @ motion @ above, exact=False)]
        _values(scene, changes[name][0])
    return replaced(scene, changes)  # a placement concerns no other node, and a drag has no time to look at them all


def _values(scene: Scene, node: Node) -> Values:
    with blaming(scene.path, node):
        return resolve(scene, node)


def move(scene: Scene, names: Collection[str], parent: str | None = None, index: int | None = None) -> Scene:
    """Give nodes another parent or position in the tree, keeping their place in space, and in the formulas.

    `index` counts the parent's children as they are before the move.
    """
    names = topmost(scene, names)
    if parent is not None and {parent, *(node.name for node in scene.ancestors(parent))} & set(names):
        raise LarvizError("A node cannot be moved into itself.")
    if index is not None:
        index -= sum(node.name in names for node in children_of(scene, parent)[:index])
    rest = replaced(scene, _vacated(scene, names, parent))
    moved = inserted(rest, seen_from(scene, names, parent), parent, index)
    return settled(scene, still_playing(scene, moved, names))


def still_playing(before: Scene, after: Scene, names: Iterable[str]) -> Scene:
    """Unchecked: `after`, with these nodes kept in the formulas that reached them only through their old parents."""
    known = terms(after).names
    for name in names:
        if name in known and before.parent(name) and parent_name(before, name) != parent_name(after, name):
            after = roles.inherited(before, after, name, name)
    return after
