"""Adding to a named result, cutting from it, and building on it without changing the nodes that it is made of."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.errors import LarvizError
from larviz.formulas import rewrite
from larviz.formulas.syntax import OPERATIONS, parse, quote
from larviz.modelling.sums import Sum
from larviz.scene import edit, halfspaces, roles
from larviz.scene.build import Builder
from larviz.scene.edit.splicing import grouped, named_afresh, taken_names
from larviz.scene.model import Node, Scene
from larviz.scene.sources import free_name
from larviz.scene.terms import terms


def node(name: str, kind: str, *children: Node, **fields: Any) -> Node:
    """A node without those of the fields that are None."""
    return Node(name, kind, {key: value for key, value in fields.items() if value is not None}, children)


def linked(name: str, **placement: Any) -> Node:
    return node(f"{name}_copy", "copy", of=name, **placement)


def editable(scene: Scene, formula: str) -> tuple[Scene, str]:
    """The scene with this formula written out, and its name, which may have had to change for that."""
    if scene.formulas is None:
        scene = roles.written_out(scene)
        return scene, next(iter(scene.named_formulas))
    return (scene if formula in scene.formulas else edit.set_formula(scene, formula, "none")), formula


def added(scene: Scene, new: Node) -> tuple[Scene, str]:
    """The scene with a top node more, which is in no formula yet, and the name that it got."""
    scene = edit.add(roles.written_out(scene), new)
    return scene, scene.nodes[-1].name


def applied(scene: Scene, formula: str, op: str, name: str) -> Scene:
    """With a solid added to a result ("union") or cut from it ("difference")."""
    return edit.set_formula(scene, formula, rewrite.appended(scene.named_formulas[formula], op, quote(name)))


def with_result(scene: Scene, wanted: str, text: str) -> tuple[Scene, str]:
    """With a formula more, and the name that it got."""
    name = edit.unique_name(scene, wanted)
    return edit.set_formula(scene, name, text), name


def with_parameter(scene: Scene, wanted: str, size: Any) -> tuple[Scene, Sum]:
    """For a size that several nodes share: it becomes a parameter, unless it is an expression already."""
    if not isinstance(size, str):
        name = wanted if scene.parameters.get(wanted) == size else free_name(wanted, scene.parameters)
        scene, size = edit.set_parameter(scene, name, size), name
    return scene, Sum.of(scene, size)


def positive(scene: Scene, what: str, size: Any) -> Sum:
    found = Sum.of(scene, size)
    if found.value <= 0:
        raise LarvizError(f"The {what} must be more than 0.")
    return found


def operand_names(text: str) -> list[str]:
    """In the order of the text, with repeats."""
    return [step.name for step in parse(text) if step.kind == "name"]


def plain(scene: Scene, formula: str) -> Scene:
    """The scene with the same result, written by Boolean operations on names alone.

    Groups cannot say `at(…)` or a complement, and a new solid may cut the atom at such a point in two. So a formula
    like that gets another name, and a linked copy of it takes its place.
    """
    found, text = terms(scene), scene.named_formulas[formula]
    if text.strip() == "none":
        raise LarvizError("The result is empty.")
    if (
        all(step.kind in OPERATIONS or (step.kind == "name" and step.name in found.names) for step in parse(text))
        and not found.locates(found.reached([formula]))
    ):  # fmt: skip
        return scene
    scene, base = with_result(scene, f"{formula}_base", text)
    scene, name = added(scene, linked(base))
    return edit.set_formula(scene, formula, quote(name))


def stand_in(scene: Scene, formula: str) -> Node:
    """Linked copies, grouped as a `plain` formula now combines their originals. Later terms do not reach them."""
    expression = roles.role(scene, formula, operand_names(scene.named_formulas[formula])).material
    assert expression is not None
    return named_afresh(grouped(expression, linked, set()), taken_names(scene))


def solids_of(scene: Scene, names: Iterable[str]) -> list[Solid]:
    """One solid for each node or named result, as it stands in the scene. It raises what building them does."""
    taken = taken_names(scene)
    probes = [named_afresh(linked(name), taken) for name in names]
    scene = roles.written_out(scene)
    built = Builder(replace(scene, nodes=[*scene.nodes, *probes])).solids([probe.name for probe in probes])
    by_name = {solid.name: solid for solid in built}
    return [by_name[probe.name] for probe in probes]


def corners_of(solid: Solid) -> np.ndarray:
    """(n, 3) its points in the scene."""
    return halfspaces.moved(solid.shape.points.xyz.T, solid.placement)
