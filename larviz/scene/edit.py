"""Edits. Each gives a new, checked scene and leaves the old one as it is, or raises LarvizError.

A `parent` of None is the top of the tree, and an `index` of None is the end.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from larviz import limits
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas import syntax
from larviz.formulas.wording import shown
from larviz.scene import expressions, placing, schema
from larviz.scene.check import check, check_formulas, check_name
from larviz.scene.frozen import freeze
from larviz.scene.model import Node, Scene
from larviz.scene.sources import free_name
from larviz.scene.terms import terms
from larviz.scene.values import resolve, scene_tolerance, world_placement


def unique_name(scene: Scene, wanted: str) -> str:
    """`wanted`, numbered if a node, a solid or a formula has that name."""
    return free_name(wanted, _taken(scene))


def new_node(scene: Scene, kind: str, name: str | None = None, **fields: Any) -> Node:
    """A node of this type with a free name, and example values for the fields that it must have."""
    examples = {field.name: field.example for field in schema.TYPES[kind].fields if field.required}
    return Node(unique_name(scene, name or kind.capitalize()), kind, examples | fields)


def add(scene: Scene, nodes: Node | Iterable[Node], parent: str | None = None, index: int | None = None) -> Scene:
    """Insert nodes. Names that are in use get a number."""
    taken = _taken(scene)
    fresh = [_named_afresh(node, taken) for node in ([nodes] if isinstance(nodes, Node) else nodes)]
    return _settled(scene, _inserted(scene, fresh, parent, index))


def remove(scene: Scene, names: Collection[str]) -> Scene:
    """Delete nodes with all beneath them, and leave them out of the formulas."""
    return _settled(scene, _replaced(scene, {name: [] for name in topmost(scene, names)}))


def rename(scene: Scene, old: str, new: str) -> Scene:
    """Rename a node or a formula, in the formulas too."""
    check_name(new)
    if new == old:
        return scene
    if new in _taken(scene):
        raise LarvizError(f'The name "{shown(new)}" is in use.')
    if old in scene or old not in scene.named_formulas:
        scene = _replaced(scene, {old: [replace(scene[old], name=new)]})
    else:
        scene = replace(
            scene, formulas={new if name == old else name: text for name, text in scene.named_formulas.items()}
        )
    return check(_standing_for(scene, old, new))


def set_fields(scene: Scene, name: str, /, **fields: Any) -> Scene:
    """Set fields of a node. None puts one back to its default."""
    return _settled(scene, _replaced(scene, {name: [placing.with_fields(scene[name], fields)]}))


def transform(scene: Scene, names: Collection[str], motion: Affine) -> Scene:
    """Move, turn or scale nodes by a map of the scene's space."""
    changes = {}
    for name in topmost(scene, names):
        above = _frame(scene, name)
        changes[name] = [_carried(scene, scene[name], above.inverse() @ motion @ above, exact=False)]
    return check(_replaced(scene, changes))


def move(scene: Scene, names: Collection[str], parent: str | None = None, index: int | None = None) -> Scene:
    """Give nodes another parent or position in the tree, keeping their place in space.

    `index` counts the parent's children as they are before the move.
    """
    names = topmost(scene, names)
    if parent is not None and {parent, *(node.name for node in scene.ancestors(parent))} & set(names):
        raise LarvizError("A node cannot be moved into itself.")
    if index is not None:
        index -= sum(node.name in names for node in _children(scene, parent)[:index])
    rest = _replaced(scene, {name: [] for name in names})
    return _settled(scene, _inserted(rest, _seen_from(scene, names, parent), parent, index))


def group(scene: Scene, names: Sequence[str], name: str | None = None, kind: str = "group", **fields: Any) -> Scene:
    """Put nodes, in the order given, into a new group, extrude, revolve or hull where the first one was."""
    top = topmost(scene, names)
    ordered = [child for child in dict.fromkeys(names) if child in top]
    if not ordered:
        raise LarvizError("There is nothing to group.")
    children = _seen_from(scene, ordered, _parent_name(scene, ordered[0]))
    holder = replace(new_node(scene, kind, name, **fields), children=children)
    result = _replaced(scene, {child: [] for child in ordered} | {ordered[0]: [holder]})
    return _settled(scene, _standing_for(result, ordered[0], holder.name) if kind in schema.SWEPT else result)


def ungroup(scene: Scene, name: str) -> Scene:
    """Put a group's children in its place. Formulas that name the group get what it stood for."""
    node = scene[name]
    children = _seen_from(scene, [child.name for child in node.children], _parent_name(scene, name))
    inherited = {key: node.fields[key] for key in ("color", "tolerance") if key in node.fields}
    off = {} if node.enabled else {"enabled": False}
    children = [replace(child, fields={**inherited, **child.fields, **off}) for child in children]
    result = _replaced(scene, {name: children})
    if scene.formulas and node.type == "group":
        sign = syntax.SPELLINGS[resolve(scene, node).own["op"]][0]
        meaning = f" {sign} ".join(syntax.quote(child.name) for child in children if child.enabled) or "none"
        formulas = {key: syntax.substitute(text, name, f"({meaning})") for key, text in scene.formulas.items()}
        result = replace(result, formulas=formulas)
    return _settled(scene, result)


def duplicate(scene: Scene, names: Collection[str]) -> Scene:
    """Put a copy after each node."""
    taken = _taken(scene)
    copies = {name: [scene[name], _named_afresh(scene[name], taken)] for name in topmost(scene, names)}
    return check(_replaced(scene, copies))


def linear_array(scene: Scene, name: str, count: int, step: Sequence[Any]) -> Scene:
    """Make a group of `count` copies of a node, each `step` on from the last. Steps may be expressions."""
    offsets = freeze(step)
    return _array(scene, name, count, lambda copy, k, _taken: placing.shifted(copy, offsets, k))


def circular_array(scene: Scene, name: str, count: int, axis: str = "z", angle: Any = 360) -> Scene:
    """Make a group of `count` copies of a node, turned about an axis of its parent.

    A full turn is shared out evenly. A smaller angle is that from the first copy to the last.
    """
    if axis not in ("x", "y", "z"):
        raise LarvizError('The axis must be "x", "y" or "z".')
    full = abs(expressions.number(freeze(angle), placing.parameters(scene))) == 360

    def turned(copy: Node, k: int, taken: set[str]) -> Node:
        turn = placing.share(freeze(angle), k, count if full else count - 1)
        holder = Node(f"{copy.name}_turn", "group", {"rotate": [turn if own == axis else 0 for own in "xyz"]})
        return replace(_named_afresh(holder, taken), children=[copy])

    return _array(scene, name, count, turned)


def _array(scene: Scene, name: str, count: int, place: Callable[[Node, int, set[str]], Node]) -> Scene:
    if count < 2:
        raise LarvizError("An array has at least 2 copies.")
    node, taken = scene[name], _taken(scene)
    limits.check(count * len(list(node.walk())), limits.PLACEMENTS, "nodes")
    holder = _named_afresh(Node(f"{name}_array", "group"), taken)
    copies = [node, *(place(_named_afresh(node, taken, k + 1), k, taken) for k in range(1, count))]
    result = _replaced(scene, {name: [replace(holder, children=copies)]})
    # Who drills one hole and makes an array of it means them all.
    return check(_standing_for(result, name, holder.name))


def _standing_for(scene: Scene, old: str, new: str) -> Scene:
    """The formulas with `new` for `old`."""
    formulas = scene.formulas and {key: syntax.rename(text, old, new) for key, text in scene.formulas.items()}
    return replace(scene, formulas=formulas)


def set_formula(scene: Scene, name: str, text: str) -> Scene:
    """Change a named formula, or add one at the end."""
    formulas = {key: value for key, value in scene.named_formulas.items() if key not in scene}
    return check_formulas(replace(scene, formulas=formulas | {name: text}))


def remove_formula(scene: Scene, name: str) -> Scene:
    """Delete a formula. Those that name it get its text; with none left, the scene has `result` again."""
    meaning = f"({scene.named_formulas[name]})"
    rest = {key: syntax.substitute(text, name, meaning) for key, text in scene.named_formulas.items() if key != name}
    return check(replace(scene, formulas=rest or None))


def set_parameter(scene: Scene, name: str, value: Any) -> Scene:
    return check(replace(scene, parameters={**scene.parameters, name: value}))


def remove_parameter(scene: Scene, name: str) -> Scene:
    """Delete a parameter. It is an error if an expression uses it."""
    return check(replace(scene, parameters={key: value for key, value in scene.parameters.items() if key != name}))


def rename_parameter(scene: Scene, old: str, new: str) -> Scene:
    """Rename a parameter, in the expressions too."""
    if new != old and new in scene.parameters:
        raise LarvizError(f'The name "{shown(new)}" is in use.')

    def updated(node: Node) -> Node:
        known = schema.TYPES[node.type].all_fields
        fields = {
            key: expressions.renamed(value, old, new) if known[key].kind in schema.NUMERIC_KINDS else value
            for key, value in node.fields.items()
        }
        return Node(node.name, node.type, fields, list(map(updated, node.children)))

    parameters = {
        new if key == old else key: expressions.renamed(value, old, new) for key, value in scene.parameters.items()
    }
    tolerance = expressions.renamed(scene.tolerance, old, new)
    return check(replace(scene, nodes=list(map(updated, scene.nodes)), parameters=parameters, tolerance=tolerance))


def set_tolerance(scene: Scene, tolerance: Any) -> Scene:
    return check(replace(scene, tolerance=tolerance))


def placed_copy(node: Node, motion: Affine, taken: set[str]) -> Node:
    """A node that is in no scene yet, moved, and with names not in `taken`, to which they are added."""
    own = Node(node.name, "group", {f.name: node.fields[f.name] for f in schema.PLACEMENT if f.name in node.fields})
    placement = resolve(Scene([own]), own).placement
    return _named_afresh(placing.carried(node, placement, motion, False), taken)


def topmost(scene: Scene, names: Collection[str]) -> list[str]:
    """Those of the names that are beneath none of the others, in the tree's order."""
    chosen = {scene[name].name for name in ([names] if isinstance(names, str) else names)}
    return [name for name in scene if name in chosen and not chosen & {node.name for node in scene.ancestors(name)}]


def _taken(scene: Scene) -> set[str]:
    return {*scene, *terms(scene).names}


def _named_afresh(node: Node, taken: set[str], number: int | None = None) -> Node:
    name = free_name(node.name if number is None else f"{node.name}_{number}", taken)
    taken.add(name)
    return replace(node, name=name, children=[_named_afresh(child, taken, number) for child in node.children])


def _children(scene: Scene, parent: str | None) -> Sequence[Node]:
    return scene.nodes if parent is None else scene[parent].children


def _parent_name(scene: Scene, name: str) -> str | None:
    parent = scene.parent(name)
    return parent.name if parent else None


def _frame(scene: Scene, name: str) -> Affine:
    return world_placement(scene, _parent_name(scene, name))


def _carried(scene: Scene, node: Node, motion: Affine, exact: bool) -> Node:
    return placing.carried(node, resolve(scene, node).placement, motion, exact)


def _seen_from(scene: Scene, names: Iterable[str], parent: str | None) -> list[Node]:
    """The nodes, placed so that beneath `parent` they stand where they do now."""
    back, exact = world_placement(scene, parent).inverse(), scene_tolerance(scene) == 0
    return [_carried(scene, scene[name], back @ _frame(scene, name), exact) for name in names]


def _replaced(scene: Scene, changes: Mapping[str, Sequence[Node]]) -> Scene:
    """The scene with some nodes swapped for others. Untouched branches are shared."""
    touched = {node.name for name in changes for node in scene.ancestors(name)}

    def rebuilt(nodes: Sequence[Node]) -> list[Node]:
        found: list[Node] = []
        for node in nodes:
            if node.name in changes:
                found += changes[node.name]
            else:
                found.append(replace(node, children=rebuilt(node.children)) if node.name in touched else node)
        return found

    return replace(scene, nodes=rebuilt(scene.nodes))


def _inserted(scene: Scene, nodes: Sequence[Node], parent: str | None, index: int | None) -> Scene:
    siblings = list(_children(scene, parent))
    at = len(siblings) if index is None else index
    siblings[at:at] = nodes
    if parent is None:
        return replace(scene, nodes=siblings)
    return _replaced(scene, {parent: [replace(scene[parent], children=siblings)]})


def _settled(before: Scene, after: Scene) -> Scene:
    """`after`, checked, with the terms that the edit took away left out of its formulas."""
    if after.formulas:
        left = terms(after)
        gone = terms(before).names - left.names
        gone = gone if left.complete else gone & set(before)
        after = replace(after, formulas={name: syntax.without(text, gone) for name, text in after.formulas.items()})
    return check(after)
