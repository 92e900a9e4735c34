"""Edits of the assembly tree."""

from collections.abc import Sequence
from typing import Any

from larviz.errors import LarvizError
from larviz.formulas.syntax import OPERATIONS
from larviz.scene import edit, roles, schema, terms
from larviz.scene.edit import clipping
from larviz.scene.model import Node, Scene

from ..state.session import Session
from . import formulas, sizes

FLAT_SCENE = "This scene is flat. To go on in 3D, select its shapes and choose Add ▸ Extrude first."


def insert(session: Session, label: str, nodes: Sequence[Node]) -> None:
    """Add nodes at the top of the tree, and select them."""
    document = session.document
    scene = edit.add(document.scene, nodes)
    names = [node.name for node in scene.nodes[len(scene.nodes) - len(nodes) :]]
    document.edit(label, formulas.showing(document, scene, names), selection=names)


def insert_scene(session: Session, label: str, other: Scene, holder: str | None = None) -> None:
    """Add the nodes of another scene, in the roles that they have there. Flat ones come into space extruded."""
    document = session.document
    dimensions = terms.terms(other).dimension, document.terms.dimension
    if dimensions == (3, 2):
        raise LarvizError(FLAT_SCENE)
    if dimensions == (2, 3):
        height, formula = sizes.thin(sizes.fitting_size(session)), next(iter(other.named_formulas), None)
        other = edit.group(other, [node.name for node in other.nodes], holder, "extrude", formula, height=height)
    scene, names = clipping.paste(document.scene, other, document.formula, holder)
    document.edit(label, scene, selection=names)


def group(session: Session) -> None:
    document = session.document
    name = edit.unique_name(document.scene, "Group")
    document.edit("Group", edit.group(document.scene, document.selection, name), selection=[name])


def ungroup(session: Session) -> None:
    document = session.document
    scene, freed, warning = document.scene, list[str](), ""
    for name in edit.topmost(scene, document.selection):
        if schema.TYPES[scene[name].type].has_children:
            children = [child.name for child in scene[name].children]
            if not warning and not edit.ungroups_alike(scene, name) and (parent := scene.parent(name)):
                warning = f'"{parent.name}" combines the nodes of "{name}" otherwise, so its shape may change.'
            scene, freed = edit.ungroup(scene, name), freed + children
    document.edit("Ungroup", scene, selection=freed)
    if warning:
        session.told.emit("warning", warning)


def delete(session: Session) -> None:
    document, before = session.document, session.document.scene
    document.edit("Delete", edit.remove(before, document.selection))
    for node in document.scene.walk():
        if node.name not in before and edit.is_vacancy(node):
            session.told.emit("info", f'Its cutters stay cutters. Drag new material into "{node.name}".')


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
    document = session.document
    document.edit(f"Set {key.replace('_', ' ')}", edit.set_field(document.scene, key, dict.fromkeys(names, value)))


def unlink(session: Session) -> None:
    session.document.edit("Unlink", edit.unlink(session.document.scene, session.document.selection))


def toggle_sealed(session: Session) -> None:
    scene = session.document.scene
    groups = [name for name in session.document.selection if scene[name].type == "group"]
    set_field(session, groups, "sealed", None if scene[groups[0]].sealed else True)


def toggle_enabled(session: Session, names: Sequence[str]) -> None:
    before = session.document.scene
    set_field(session, names, "enabled", False if before[names[0]].enabled else None)
    warn_of_lost_material(session, before, names)


def warn_of_lost_material(session: Session, before: Scene, names: Sequence[str]) -> None:
    """After an edit that may have left these nodes out."""
    after = session.document.scene
    for group in {parent.name for name in names if (parent := after.parent(name))}:
        old, new = (next((one.name for one in scene[group].children if one.enabled), "") for scene in (before, after))
        if roles.operation(after[group]) == "difference" and old and new and not after[old].enabled:
            session.told.emit("warning", f'Without "{old}", the cutter "{new}" is the material of "{group}".')


def flip_operation(session: Session, name: str) -> None:
    """Go on to a group's next operation."""
    now = OPERATIONS.index(session.document.scene[name].fields.get("op") or "union")
    set_field(session, [name], "op", OPERATIONS[(now + 1) % len(OPERATIONS)])
