"""Edits of what a scene defines beside its nodes: formulas, parameters and the tolerance."""

from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.formulas.wording import shown
from larviz.scene import expressions, schema
from larviz.scene.check import check, check_formulas
from larviz.scene.edit.splicing import copies_of
from larviz.scene.model import Node, Scene


def set_formula(scene: Scene, name: str, text: str) -> Scene:
    """Change a named formula, or add one at the end."""
    formulas = {key: value for key, value in scene.named_formulas.items() if key not in scene}
    return check_formulas(replace(scene, formulas=formulas | {name: text}))


def remove_formula(scene: Scene, name: str) -> Scene:
    """Delete a formula. Those that name it get its text; with none left, the scene has `result` again."""
    for copy in copies_of(scene, [name]):
        raise LarvizError(f'"{shown(copy.name)}" is a linked copy of this formula. Unlink it or delete it first.')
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
