"""Sealing groups, so that a scene has fewer atoms and every formula the same result."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from larviz.formulas import syntax
from larviz.scene import placing, roles
from larviz.scene.check import check
from larviz.scene.edit.grouping import group
from larviz.scene.edit.splicing import replaced, standing_for, unique_name
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms


def seal_groups(scene: Scene) -> Scene | None:
    """The scene with the highest groups sealed that no formula looks into, or None if nothing can be sealed.

    The solids of a scene without such groups are put into one, if its only formula is one that groups can say. Else
    those that every formula adds together, or takes away together, are.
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
        spared = opened | {leaf.node.name for leaf in leaves if leaf.name in named and leaf.name not in scene}
        return _with_companions_sealed(scene, [name for name in tops if name not in spared and scene[name].enabled])
    return group(scene, tops, "Sealed", as_in=formula, sealed=True)


def _with_companions_sealed(scene: Scene, tops: Sequence[str]) -> Scene | None:
    """A sealed union for each set of these nodes that no formula tells apart."""
    runs, companions = _runs(scene), dict[tuple[int, ...], list[str]]()
    for name in tops:
        companions.setdefault(tuple(sorted(runs.get(name, ()))), []).append(name)
    result = scene
    for first, *rest in companions.values():
        if rest:
            children = [scene[name] for name in (first, *rest)]
            holder = Node(unique_name(result, "Sealed"), "group", {"sealed": True}, children)
            result = replaced(result, {first: [holder]} | {name: [] for name in rest})
            result = standing_for(result, first, holder.name)
            formulas = result.formulas and {key: syntax.without(text, rest) for key, text in result.formulas.items()}
            result = replace(result, formulas=formulas)
    return None if result is scene else check(result)


def _runs(scene: Scene) -> dict[str, list[int]]:
    """A number for each use of each name. The names of `A | B | C` share one, and so do B and C of `A - B - C`."""
    runs: dict[str, list[int]] = {}
    fresh = count()

    def take(operand: syntax.Step, run: int) -> None:
        if operand.kind == "name":
            runs.setdefault(operand.name, []).append(run)

    for text in scene.named_formulas.values():
        stack: list[tuple[syntax.Step, int]] = []
        for step in syntax.parse(text):
            run = next(fresh)
            if step.kind == "complement":
                take(stack.pop()[0], run)
            elif step.kind in syntax.OPERATIONS:
                (right, _), (left, left_run) = stack.pop(), stack.pop()
                if left.kind == step.kind and step.kind in ("union", "difference"):
                    run = left_run
                take(right, run)
                take(left, run if step.kind == "union" else next(fresh))
            stack.append((step, run))
        take(stack[0][0], next(fresh))
    return runs


def _sealable(nodes: Sequence[Node], opened: set[str]) -> list[Node]:
    found = []
    for node in nodes:
        if node.type == "group" and node.enabled and not node.sealed:
            # To seal a group that is all there is would leave no atoms to pick, so those within it come first.
            inner = _sealable(node.children, opened) if node.name in opened or len(nodes) == 1 else []
            several = sum(not each.children for each in node.walk()) > 1
            found += inner or ([node] if several and node.name not in opened else [])
    return found
