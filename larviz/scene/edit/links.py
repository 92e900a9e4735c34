"""Linked copies and patterns: turning them into plain nodes, on request or when an original goes."""

from collections.abc import Collection
from dataclasses import replace

from larviz import limits
from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.formulas.wording import shown
from larviz.scene import placing, roles, schema
from larviz.scene.check import check
from larviz.scene.edit.splicing import (
    carried,
    copies_of,
    empty_if_disabled,
    grouped,
    named_afresh,
    replaced,
    standing,
    taken_names,
)
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms
from larviz.scene.values import resolve, scene_tolerance


def unlink(scene: Scene, names: Collection[str]) -> Scene:
    """Replace linked copies and patterns by nodes of their own, with the same names, shapes and places."""
    pending = [name for name in scene if name in names and scene[name].type in ("copy", "pattern")]
    if not pending:
        raise LarvizError("Select a linked copy or a pattern to unlink it.")
    result = scene
    for name in reversed(pending):  # the inner ones first
        while (node := result[name]).type in ("copy", "pattern"):  # a copy may be of either
            plain = _written_copy if node.type == "copy" else _written_pattern
            result = replaced(result, {name: [plain(result, node, taken_names(result))]})
    return settled(scene, result)


def settled(before: Scene, after: Scene) -> Scene:
    """`after`, checked, with what the edit took away left out of its formulas, and the copies of that unlinked."""
    after = self_contained(before, after)
    if after.formulas:
        left = terms(after)
        gone = terms(before).names - left.names
        gone = gone if left.complete else gone & set(before)
        after = replace(after, formulas={name: syntax.without(text, gone) for name, text in after.formulas.items()})
    return check(after)


def self_contained(before: Scene, after: Scene) -> Scene:
    """Unchecked: `after`, with each copy of something that only `before` has made into a node of its own."""
    if not any(node.type == "copy" for node in after.walk()):
        return after
    taken = taken_names(before)
    shapes = {leaf.name for leaf in terms(before).every if leaf.node.name in after}  # those of drawings
    gone = taken - {*after, *(after.formulas or ()), *shapes}
    if before.formulas is None and after.formulas is None:
        gone -= set(before.named_formulas)
    taken |= set(after)
    while orphans := copies_of(after, gone):
        after = replaced(after, {copy.name: [_written_copy(before, copy, taken)] for copy in orphans})
    return after


def _written_copy(scene: Scene, copy: Node, taken: set[str]) -> Node:
    """A node that is what a copy of something in `scene` is. Its name and its own fields are the copy's."""
    original = _original(scene, copy, taken)
    own = {key: value for key, value in copy.fields.items() if key != "of"}
    placement = {field.name for field in schema.PLACEMENT}
    if placing.has_expressions(own) or (
        placement & set(own) - {"translate"} and placing.has_expressions(original.fields)
    ):
        # Two placements made into one would lose their expressions.
        return Node(copy.name, "group", own, [named_afresh(original, taken)])
    placed = carried(scene, original, resolve(scene, copy).placement, exact=scene_tolerance(scene) == 0)
    fields = {**placed.fields, **{key: value for key, value in own.items() if key not in placement}}
    fields |= {} if placed.enabled else {"enabled": False}
    return Node(copy.name, placed.type, fields, [named_afresh(child, taken) for child in placed.children])


def _original(scene: Scene, copy: Node, taken: set[str]) -> Node:
    """What a copy is of, as one node in the scene's own coordinates."""
    name = copy.fields["of"]
    if name in scene:
        return _as_it_stands(scene, name)
    for leaf in terms(scene).every:
        if leaf.name == name:  # one shape of a drawing
            return placing.with_fields(_as_it_stands(scene, leaf.node.name), {"part": leaf.part})
    steps = syntax.parse(scene.named_formulas[name])
    names = {step.name for step in steps if step.kind == "name"}
    if any(step.kind in ("at", "complement") for step in steps) or not names <= taken_names(scene):
        raise LarvizError(f'"{shown(copy.name)}" cannot be unlinked: groups cannot say what "{shown(name)}" does.')
    expression = roles.role(scene, name, names).material
    assert expression is not None

    def node_of(operand: str) -> Node:
        return empty_if_disabled(_original(scene, placing.with_fields(copy, {"of": operand}), taken), set())

    return grouped(expression, node_of, set())


def _as_it_stands(scene: Scene, name: str) -> Node:
    node = carried(scene, scene[name], standing(scene, name), exact=scene_tolerance(scene) == 0)
    return (
        node if all(each.enabled for each in scene.ancestors(name)) else placing.with_fields(node, {"enabled": False})
    )


def _written_pattern(scene: Scene, pattern: Node, taken: set[str]) -> Node:
    count = resolve(scene, pattern).own["count"]
    limits.check(count * len(list(pattern.walk())), limits.PLACEMENTS, "nodes")
    step, turn = pattern.fields.get("step") or (0, 0, 0), pattern.fields.get("turn") or 0
    members = list(pattern.children)
    for k in range(1, count):
        copies = [named_afresh(child, taken, k + 1) for child in pattern.children]
        if turn:
            holder = Node(f"{pattern.name}_{k + 1}", "group", {"rotate": (0, 0, placing.share(turn, k))})
            copies = [replace(named_afresh(holder, taken), children=copies)]
        members += [placing.shifted(copy, step, k) for copy in copies]
    fields = {key: value for key, value in pattern.fields.items() if key not in ("count", "step", "turn")}
    return Node(pattern.name, "group", fields, members)
