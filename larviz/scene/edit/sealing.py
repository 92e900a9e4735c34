"""Sealing groups, so that a scene has fewer atoms and every formula the same result."""

from collections.abc import Sequence

from larviz.formulas import syntax
from larviz.scene import placing, roles
from larviz.scene.check import check
from larviz.scene.edit.grouping import group
from larviz.scene.edit.splicing import replaced
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms


def seal_groups(scene: Scene) -> Scene | None:
    """The scene with the highest groups sealed that no formula looks into, or None if nothing can be sealed.

    The solids of a scene without such groups are put into one, if its only formula is one that groups can say.
    """
    steps = [step for text in scene.named_formulas.values() for step in syntax.parse(text)]
    if any(step.kind == "at" for step in steps):  # the atom at a point would be another one
        return None
    named, leaves = {step.name for step in steps}, terms(scene).leaves
    opened = {above.name for name in named if name in scene for above in scene.ancestors(name)}
    opened |= {above.name for leaf in leaves if leaf.name in named for above in scene.ancestors(leaf.node.name)}
    if chosen := _sealable(scene.nodes, opened):
        return check(replaced(scene, {node.name: [placing.with_fields(node, {"sealed": True})] for node in chosen}))
    tops, (formula, *others) = [node.name for node in scene.nodes], scene.named_formulas
    whole = roles.role(scene, formula, tops)
    plain = all(step.kind in syntax.OPERATIONS or step.name in tops for step in steps)
    if others or not plain or len(tops) < 2 or sorted(whole.names()) != sorted(tops):
        return None
    return group(scene, tops, "Sealed", as_in=formula, sealed=True)


def _sealable(nodes: Sequence[Node], opened: set[str]) -> list[Node]:
    found = []
    for node in nodes:
        if node.type == "group" and node.enabled and not node.sealed:
            # To seal a group that is all there is would leave no atoms to pick, so those within it come first.
            inner = _sealable(node.children, opened) if node.name in opened or len(nodes) == 1 else []
            several = sum(not each.children for each in node.walk()) > 1
            found += inner or ([node] if several and node.name not in opened else [])
    return found
