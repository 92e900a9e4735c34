"""The steps that edits are made of. None of them checks the scene."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from larviz.exact.affine import Affine
from larviz.formulas import syntax
from larviz.scene import placing, roles, schema
from larviz.scene.model import Node, Scene
from larviz.scene.sources import free_name
from larviz.scene.terms import terms
from larviz.scene.values import resolve, scene_tolerance, world_placement


def unique_name(scene: Scene, wanted: str) -> str:
    """`wanted`, numbered if a node, a solid or a formula has that name."""
    return free_name(wanted, taken_names(scene))


def new_node(scene: Scene, kind: str, name: str | None = None, **fields: Any) -> Node:
    """A node of this type with a free name, and example values for the fields that it must have."""
    examples = {field.name: field.example for field in schema.TYPES[kind].fields if field.required}
    return Node(unique_name(scene, name or kind.capitalize()), kind, examples | fields)


def placed_copy(node: Node, motion: Affine, taken: set[str]) -> Node:
    """A node that is in no scene yet, moved, and with names not in `taken`, to which they are added."""
    own = Node(node.name, "group", {f.name: node.fields[f.name] for f in schema.PLACEMENT if f.name in node.fields})
    placement = resolve(Scene([own]), own).placement
    return named_afresh(placing.carried(node, placement, motion, False), taken)


def topmost(scene: Scene, names: Collection[str]) -> list[str]:
    """Those of the names that are beneath none of the others, in the tree's order."""
    chosen = {scene[name].name for name in ([names] if isinstance(names, str) else names)}
    top = {name for name in chosen if not any(node.name in chosen for node in scene.ancestors(name))}
    return [name for name in scene if name in top]


def taken_names(scene: Scene) -> set[str]:
    return {*scene, *terms(scene).names}


def named_afresh(node: Node, taken: set[str], number: int | None = None) -> Node:
    name = free_name(node.name if number is None else f"{node.name}_{number}", taken)
    taken.add(name)
    return replace(node, name=name, children=[named_afresh(child, taken, number) for child in node.children])


def children_of(scene: Scene, parent: str | None) -> Sequence[Node]:
    return scene.nodes if parent is None else scene[parent].children


def parent_name(scene: Scene, name: str) -> str | None:
    parent = scene.parent(name)
    return parent.name if parent else None


def frame(scene: Scene, name: str) -> Affine:
    return world_placement(scene, parent_name(scene, name))


def carried(scene: Scene, node: Node, motion: Affine, exact: bool) -> Node:
    return placing.carried(node, resolve(scene, node).placement, motion, exact)


def standing(scene: Scene, name: str) -> Affine:
    """From a node's parent to the space that its linked copies start in: the scene's, or the plane of its profile."""
    placement = Affine.identity()
    for node in scene.ancestors(name):
        placement = Affine.identity() if schema.TYPES[node.type].takes else placement @ resolve(scene, node).placement
    return placement


def seen_from(scene: Scene, names: Iterable[str], parent: str | None) -> list[Node]:
    """The nodes, placed so that beneath `parent` they stand where they do now."""
    back, exact = world_placement(scene, parent).inverse(), scene_tolerance(scene) == 0
    return [carried(scene, scene[name], back @ frame(scene, name), exact) for name in names]


def replaced(scene: Scene, changes: Mapping[str, Sequence[Node]]) -> Scene:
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


def inserted(scene: Scene, nodes: Sequence[Node], parent: str | None, index: int | None) -> Scene:
    siblings = list(children_of(scene, parent))
    at = len(siblings) if index is None else index
    siblings[at:at] = nodes
    if parent is None:
        return replace(scene, nodes=siblings)
    return replaced(scene, {parent: [replace(scene[parent], children=siblings)]})


def standing_for(scene: Scene, old: str, new: str) -> Scene:
    """The formulas with `new` for `old`."""
    formulas = scene.formulas and {key: syntax.rename(text, old, new) for key, text in scene.formulas.items()}
    return replace(scene, formulas=formulas)


def copies_of(scene: Scene, names: Collection[str]) -> list[Node]:
    """The linked copies of any of these names."""
    return [node for node in scene.walk() if node.type == "copy" and node.fields.get("of") in names]


def relinked(node: Node, names: Mapping[str, str]) -> Node:
    """The node, with each linked copy in it following the new name of its original."""
    if node.type == "copy" and node.fields.get("of") in names:
        return placing.with_fields(node, {"of": names[node.fields["of"]]})
    return replace(node, children=[relinked(child, names) for child in node.children]) if node.children else node


def empty_if_disabled(node: Node, taken: set[str]) -> Node:
    """In a formula a disabled node is the empty set, but a group leaves it out. So it gets a group of its own."""
    return node if node.enabled else replace(named_afresh(Node("Disabled", "group"), taken), children=[node])


def grouped(expression: roles.Expression, node_of: Callable[[str], Node], taken: set[str]) -> Node:
    """An expression as nested groups."""
    if isinstance(expression, str):
        return node_of(expression)
    holder = named_afresh(Node(expression.op.capitalize(), "group", {"op": expression.op}), taken)
    return replace(holder, children=[grouped(operand, node_of, taken) for operand in expression.operands])
