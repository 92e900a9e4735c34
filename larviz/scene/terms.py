"""The terms of a scene's formulas: which solids there are, where they stand, and what each other name means.

Nothing here reads a mesh or makes a shape, so it is quick enough to run after every edit.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.names import Combination, Definition
from larviz.scene import schema, sources
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.values import Values, resolve, scene_tolerance

_EMPTY = Combination("union", ())


@dataclass
class Leaf:
    """One solid. `part` picks from the node's file, and `inner` holds the children of a swept node."""

    name: str
    node: Node
    values: Values
    placement: Affine
    tolerance: Fraction | None
    part: str | None = None
    inner: "Terms | None" = None


@dataclass
class Terms:
    """Solids that are arranged together. `whole` is the union of the top nodes.

    `complete` is False if a drawing could not be read, so that the names of its shapes are unknown.
    """

    whole: Combination
    leaves: list[Leaf] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    complete: bool = True

    @property
    def names(self) -> set[str]:
        return {leaf.name for leaf in self.leaves} | set(self.definitions)

    def plain_leaves(self) -> Iterator[Leaf]:
        """The solids that are not swept, also those beneath swept ones."""
        for leaf in self.leaves:
            yield from leaf.inner.plain_leaves() if leaf.inner else [leaf]


def terms(scene: Scene) -> Terms:
    """The scene's own terms, with its formulas among the definitions."""
    found = _collect(scene, scene.nodes, None, {*scene, *scene.named_formulas})
    for name, text in scene.named_formulas.items():
        if name not in scene:  # Only the implied `result` can share the name of a node.
            found.definitions[name] = text
    return found


def _collect(scene: Scene, nodes: Sequence[Node], tolerance: Fraction | None, taken: set[str]) -> Terms:
    found = Terms(Combination("union", tuple(node.name for node in nodes)))
    stack = [(node, Affine.identity(), tolerance, True) for node in reversed(nodes)]
    while stack:
        node, above, tolerance, live = stack.pop()
        with blaming(scene.path, node):
            values = resolve(scene, node)
        placement, live = above @ values.placement, live and node.enabled
        tolerance = tolerance if values.tolerance is None else values.tolerance
        if node.type == "group":
            operands = tuple(child.name for child in node.children if child.enabled)
            found.definitions[node.name] = Combination(values.own["op"], operands)
            stack += [(child, placement, tolerance, live) for child in reversed(node.children)]
            continue
        parts = {node.name: values.own.get("part")}
        if node.type == "svg" and values.own["part"] is None:
            try:
                parts = _shape_names(scene, node, taken)
                found.definitions[node.name] = Combination("union", tuple(parts))
            except LarvizError:
                found.complete = False  # Building the solid says why.
        inner = _collect(scene, node.children, tolerance, taken) if node.type in schema.SWEPT else None
        if live and (inner is None or inner.leaves):
            found.leaves += [
                Leaf(name, node, values, placement, tolerance, part, inner) for name, part in parts.items()
            ]
        else:
            found.definitions |= dict.fromkeys(parts, _EMPTY)
    return found


def _shape_names(scene: Scene, node: Node, taken: set[str]) -> dict[str, str | None]:
    """A name for each shape of a drawing: its id, or where that is in use, the node's name and the id."""
    names: dict[str, str | None] = {}
    for part in sources.outlines(scene.file(node)):
        name = sources.free_name(f"{node.name}_{part}", taken) if part in taken else part
        taken.add(name)
        names[name] = part
    return names


def shape_key(scene: Scene, leaf: Leaf) -> Hashable:
    """Equal for two solids whose shapes are the same in their own coordinates."""
    if "file" in leaf.values.own:
        return leaf.node.type, sources.stamp(scene.file(leaf.node)), leaf.part
    if leaf.inner is None:
        return leaf.values.digest
    # Beneath a swept node the Booleans are geometry too, but the names are not.
    names = [*(solid.name for solid in leaf.inner.leaves), *leaf.inner.definitions]
    index = {name: count for count, name in enumerate(names)}
    groups = [group for group in (leaf.inner.whole, *leaf.inner.definitions.values()) if isinstance(group, Combination)]
    booleans = tuple((group.op, tuple(index[name] for name in group.operands)) for group in groups)
    return leaf.values.digest, booleans, _key(scene, leaf.inner)


def _key(scene: Scene, found: Terms) -> Hashable:
    solids = tuple((shape_key(scene, leaf), leaf.placement, leaf.tolerance) for leaf in found.leaves)
    return solids, scene_tolerance(scene)


def geometry_key(scene: Scene) -> Hashable:
    """Equal for two scenes if the arrangement of one serves the other, under that one's names and definitions."""
    return _key(scene, terms(scene))


def solid_names(scene: Scene) -> list[str]:
    """The names of the solids, in the order of the membership matrix."""
    return [leaf.name for leaf in terms(scene).leaves]


def dimension(scene: Scene) -> int:
    """2 if the scene's solids are flat, else 3."""
    leaves = terms(scene).leaves
    return leaf_dimension(leaves[0]) if leaves else 3


def leaf_dimension(leaf: Leaf) -> int:
    while (own := schema.TYPES[leaf.node.type].dimension) is None and leaf.inner:
        leaf = leaf.inner.leaves[0]
    return own or 3
