"""Putting nodes into a parent of their own, and taking them out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas import rewrite, syntax
from larviz.scene import roles
from larviz.scene.edit.links import settled
from larviz.scene.edit.splicing import (
    copies_of,
    grouped,
    new_node,
    parent_name,
    relinked,
    replaced,
    seen_from,
    taken_names,
    topmost,
)
from larviz.scene.edit.tree import still_playing
from larviz.scene.model import Node, Scene


def group(
    scene: Scene,
    names: Sequence[str],
    name: str | None = None,
    kind: str = "group",
    as_in: str | None = None,
    **fields: Any,
) -> Scene:
    """Put nodes, in the order given, into a new group, or into any other node with children, where the first one was.

    A node that makes one solid of them takes their part in the formulas. Within it they are united, or combined as
    in the formula `as_in`: a plate and its hole are rounded as a plate with a hole.
    """
    top = topmost(scene, names)
    ordered = [child for child in dict.fromkeys(names) if child in top]
    if not ordered:
        raise LarvizError("There is nothing to group.")
    holder = new_node(scene, kind, name, **fields)
    together = roles.role(scene, as_in, ordered) if as_in and holder.sealed else roles.Role()
    shape = together.material if not together.cutters and sorted(together.names()) == sorted(ordered) else None
    ordered = ordered if shape is None else together.names()
    children = seen_from(scene, ordered, parent_name(scene, ordered[0]))
    if isinstance(shape, roles.Combined):
        inner = grouped(shape, dict(zip(ordered, children)).__getitem__, {*taken_names(scene), holder.name})
        children = list(inner.children) if shape.op == "union" else [inner]
    holder = replace(holder, children=children)
    result = replaced(scene, {child: [] for child in ordered} | {ordered[0]: [holder]})
    if not holder.sealed:
        return settled(scene, still_playing(scene, result, ordered))
    return settled(scene, _taking_over(result, holder, ordered))


def _taking_over(scene: Scene, holder: Node, names: Sequence[str]) -> Scene:
    """Each formula with the holder for the first of `names` that it has; the copies of an only child follow it."""
    inner = [node.name for node in holder.walk()]
    formulas = {}
    for key, text in (scene.formulas or {}).items():
        named = {step.name for step in syntax.parse(text)}
        first = next((name for name in names if name in named), None)
        formulas[key] = text if first is None else syntax.rename(text, first, holder.name)
    if len(names) == 1:
        outside = [copy for copy in copies_of(scene, names) if copy.name not in inner]
        scene = replaced(scene, {copy.name: [relinked(copy, {names[0]: holder.name})] for copy in outside})
    return replace(scene, formulas=formulas or scene.formulas)


def ungroup(scene: Scene, name: str) -> Scene:
    """Put a node's children in its place. Formulas that name it get its children, combined as it combined them."""
    node, parent = scene[name], parent_name(scene, name)
    children = seen_from(scene, [child.name for child in node.children], parent)
    inherited = {key: node.fields[key] for key in ("color", "tolerance") if key in node.fields}
    off = {} if node.enabled else {"enabled": False}
    children = [replace(child, fields={**inherited, **child.fields, **off}) for child in children]
    op = roles.operation(node)
    if parent is None and op != "union":  # the implied formula would unite them
        scene = roles.written_out(scene)
    result = replaced(scene, {name: children})
    if scene.formulas:
        live = [syntax.quote(child.name) for child in children if child.enabled]
        meaning = rewrite.as_operand(f" {syntax.SPELLINGS[op][0]} ".join(live) or "none")
        formulas = {key: syntax.substitute(text, name, meaning) for key, text in scene.formulas.items()}
        result = replace(result, formulas=formulas)
    return settled(scene, result)
