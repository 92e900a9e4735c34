"""Edits of the assembly tree."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.syntax import OPERATIONS
from larviz.scene import edit, schema, terms
from larviz.scene.edit import clipping
from larviz.scene.model import Node, Scene

from ..common.steps import round_step
from ..state.session import Session
from . import formulas

FIRST_SIZE = 20
FLAT_SCENE = "This scene is flat. To go on in 3D, select its shapes and choose Add ▸ Extrude first."
LENGTHS = ("size", "radius", "tube_radius", "height", "points", "lines")


def _fitting_size(session: Session) -> float:
    model = session.engine.model
    return round_step(model.diagonal / 6) if model and session.document.terms.leaves else FIRST_SIZE


def _sized(kind: str, size: float) -> dict[str, Any]:
    """The example lengths of a type, in keeping with the rest of the scene."""

    def scaled(value: Any) -> Any:
        if np.ndim(value):
            return [scaled(item) for item in value]
        product = float(f"{value * size:.12g}")
        return int(product) if product.is_integer() and product < 1e9 else product

    return {f.name: scaled(f.example) for f in schema.TYPES[kind].fields if f.required and f.name in LENGTHS}


def insert(session: Session, label: str, nodes: Sequence[Node]) -> None:
    """Add nodes at the top of the tree, and select them."""
    document = session.document
    scene = edit.add(document.scene, nodes)
    names = [node.name for node in scene.nodes[len(scene.nodes) - len(nodes) :]]
    document.edit(label, formulas.showing(document, scene, names), selection=names)


def insert_scene(session: Session, label: str, other: Scene, holder: str | None = None) -> None:
    """Add the nodes of another scene, in the roles that they have there. Flat ones come into space extruded."""
    document = session.document
    if document.terms.leaves and terms.terms(other).leaves:
        dimensions = terms.dimension(other), terms.dimension(document.scene)
        if dimensions == (3, 2):
            raise LarvizError(FLAT_SCENE)
        if dimensions == (2, 3):
            height, formula = round_step(_fitting_size(session) / 5), next(iter(other.named_formulas), None)
            other = edit.group(other, [node.name for node in other.nodes], holder, "extrude", formula, height=height)
    scene, names = clipping.paste(document.scene, other, document.formula, holder)
    document.edit(label, scene, selection=names)


def add(session: Session, kind: str) -> None:
    """A new solid. A flat shape among 3D solids comes inside an extrude, or beside the selected profile."""
    document, size = session.document, _fitting_size(session)
    scene, wanted = document.scene, "cylinder" if kind == "cone" else kind
    fields = _sized(wanted, size) | ({"top_radius": 0} if kind == "cone" else {})
    node = edit.new_node(scene, wanted, kind.capitalize(), **fields)
    own, present = schema.TYPES[wanted].dimension, terms.dimension(scene) if document.terms.leaves else None
    if (own, present) == (3, 2):
        raise LarvizError(FLAT_SCENE)
    if (own, present) == (2, 3):
        above = [scene[name] for name in document.selection[:1]]
        above += scene.ancestors(above[0].name) if above else []
        if swept := next((each for each in above if each.type in ("extrude", "revolve")), None):
            document.edit(f"Add {kind}", edit.add(scene, node, swept.name), selection=[node.name])
            return
        node = replace(edit.new_node(scene, "extrude", **_sized("extrude", size)), children=[node])
    insert(session, f"Add {kind}", [node])
    session.node_added.emit()


def group(session: Session, kind: str = "group") -> None:
    """Put the selection into a group, or sweep it."""
    document = session.document
    name = edit.unique_name(document.scene, kind.capitalize())
    as_in = None if kind in ("hull", "minkowski") else document.formula  # these two take each child as it is
    scene = edit.group(document.scene, document.selection, name, kind, as_in, **_sized(kind, _fitting_size(session)))
    if kind != "group":
        scene = formulas.showing(document, scene, [name])
    document.edit(kind.capitalize(), scene, selection=[name])


def ungroup(session: Session) -> None:
    document = session.document
    scene, freed = document.scene, list[str]()
    for name in edit.topmost(scene, document.selection):
        if schema.TYPES[scene[name].type].has_children:
            children = [child.name for child in scene[name].children]
            scene, freed = edit.ungroup(scene, name), freed + children
    document.edit("Ungroup", scene, selection=freed)


def delete(session: Session) -> None:
    session.document.edit("Delete", edit.remove(session.document.scene, session.document.selection))


def duplicate(session: Session) -> None:
    document = session.document
    originals = {name: document.scene[name] for name in edit.topmost(document.scene, document.selection)}
    scene, copies = edit.beside(document.scene, originals)
    document.edit("Duplicate", scene, selection=copies)


def rename(session: Session, old: str, new: str) -> None:
    document = session.document
    selection = [new if name == old else name for name in document.selection]
    document.edit("Rename", edit.rename(document.scene, old, new), selection=selection)


def set_field(session: Session, names: Sequence[str], key: str, value: Any) -> None:
    scene = session.document.scene
    for name in names:
        scene = edit.set_fields(scene, name, **{key: value})
    session.document.edit(f"Set {key.replace('_', ' ')}", scene)


def toggle_enabled(session: Session, names: Sequence[str]) -> None:
    set_field(session, names, "enabled", False if session.document.scene[names[0]].enabled else None)


def flip_operation(session: Session, name: str) -> None:
    """Go on to a group's next operation."""
    now = OPERATIONS.index(session.document.scene[name].fields.get("op") or "union")
    set_field(session, [name], "op", OPERATIONS[(now + 1) % len(OPERATIONS)])
