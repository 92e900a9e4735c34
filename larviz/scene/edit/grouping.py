"""Putting nodes into a parent of their own, and taking them out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas import rewrite, syntax
from larviz.formulas.wording import shown
from larviz.scene import placing, roles
from larviz.scene.edit.links import settled
from larviz.scene.edit.splicing import (
    copies_of,
    empty_if_disabled,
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
    shape = None
    if holder.sealed:
        for child in ordered:
            scene = named_whole(scene, child, as_in)
            if as_in and (inner_name := _named_within(scene, as_in, child)):
                raise LarvizError(
                    f'"{shown(as_in)}" uses "{shown(inner_name)}" apart from "{shown(child)}", which holds it. '
                    "Take it out of that group first."
                )
        shape = _combination(scene, as_in, ordered) if as_in else None
    ordered = ordered if shape is None else list(roles.names_in(shape))
    children = seen_from(scene, ordered, parent_name(scene, ordered[0]))
    if isinstance(shape, roles.Combined):
        taken, named = {*taken_names(scene), holder.name}, _named(scene.named_formulas[as_in or ""])
        # One that the formula reaches only through its group is left out there too, if it is disabled.
        operands = {child.name: empty_if_disabled(child, taken) if child.name in named else child for child in children}
        inner = grouped(shape, operands.__getitem__, taken)
        children = list(inner.children) if shape.op == "union" else [inner]
    holder = replace(holder, children=children)
    result = replaced(scene, {child: [] for child in ordered} | {ordered[0]: [holder]})
    if not holder.sealed:
        return settled(scene, still_playing(scene, result, ordered))
    return settled(scene, _taking_over(result, holder, ordered))


def named_whole(scene: Scene, name: str, as_in: str | None = None) -> Scene:
    """Unchecked: if formulas reach a group only by the names within it, they name the group, which does what they did.

    Grouping leaves the formulas as they are, so a group is often no more than a folder. To be wrapped or copied as a
    whole, it must first mean what is seen of it.
    """
    formulas = scene.formulas or {}
    looking = [key for key in formulas if _named_within(scene, key, name)]
    if not looking or any(roles.role(scene, key, [name]) for key in formulas):
        return scene
    leading, children = as_in if as_in in looking else looking[0], [child.name for child in scene[name].children]
    assert leading is not None
    for child in children:
        scene = named_whole(scene, child, leading)
    shape, node = _combination(scene, leading, children), placing.with_fields(scene[name], {"op": None})
    if isinstance(shape, roles.Combined):
        taken = taken_names(scene)
        whole = grouped(shape, lambda child: empty_if_disabled(scene[child], taken), taken)
        node = replace(placing.with_fields(node, whole.fields), children=whole.children)
    result = replaced(scene, {name: [node]})
    for key in looking:
        text = scene.named_formulas[key]
        if _combination(scene, key, children) != shape or not set(children) <= _named(text):
            raise LarvizError(
                f'"{shown(key)}" uses the nodes of "{shown(name)}" apart from each other, so they make no one solid.'
            )
        first = next(roles.names_in(shape)) if shape else children[0]
        result = roles.with_text(result, key, syntax.without(syntax.rename(text, first, name), children))
    return result


def _named(text: str) -> set[str]:
    return {step.name for step in syntax.parse(text)}


def _named_within(scene: Scene, formula: str, name: str) -> str | None:
    """A node beneath this one that the formula names."""
    named = _named(scene.named_formulas.get(formula, "none"))
    return next((node.name for node in scene[name].walk() if node.name in named and node.name != name), None)


def _combination(scene: Scene, formula: str, names: Sequence[str]) -> roles.Expression | None:
    """How a formula combines some nodes with each other. None if it does no more than unite them."""
    played = roles.role(scene, formula, names)
    parts = played.cutters if played.material is None else (played.material,)
    if played.material is None or not played.cutters:
        if all(map(_only_unites, parts)):
            return None
        if sorted(played.names()) == sorted(names):
            return parts[0] if len(parts) == 1 else roles.Combined("union", parts)
    if len(names) == 1:
        return None
    raise LarvizError(
        f'These nodes make no one solid in "{shown(formula)}": some add and others cut the rest, or one is used twice.'
    )


def _only_unites(expression: roles.Expression) -> bool:
    return isinstance(expression, str) or (expression.op == "union" and all(map(_only_unites, expression.operands)))


def _taking_over(scene: Scene, holder: Node, names: Sequence[str]) -> Scene:
    """Each formula with the holder for the first of `names` that it has; the copies of an only child follow it."""
    inner = [node.name for node in holder.walk()]
    formulas = {}
    for key, text in (scene.formulas or {}).items():
        first = next((name for name in names if name in _named(text)), None)
        formulas[key] = text if first is None else syntax.rename(text, first, holder.name)
    if len(names) == 1:
        outside = [copy for copy in copies_of(scene, names) if copy.name not in inner]
        scene = replaced(scene, {copy.name: [relinked(copy, {names[0]: holder.name})] for copy in outside})
    return replace(scene, formulas=formulas or scene.formulas)


def ungroups_alike(scene: Scene, name: str) -> bool:
    """Whether the node's parent would combine its children to the same effect as it does."""
    node, parent = scene[name], scene.parent(name)
    count = sum(child.enabled for child in node.children)
    if parent is None or not node.enabled or count == 1:
        return True
    op, outer = roles.operation(node), "sum" if parent.type == "minkowski" else roles.operation(parent)
    if outer == "difference" and next(child for child in parent.children if child.enabled) is not node:
        outer = "union"  # of what is taken away
    return op == outer if count else outer in ("union", "xor", "sum")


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
