"""New nodes: shapes, and the nodes that wrap the selection."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from larviz.errors import LarvizError
from larviz.scene import edit, roles, schema
from larviz.scene.model import Scene
from larviz.scene.terms import terms

from ..common.steps import round_step
from ..state.session import Session
from . import formulas, nodes, sizes


def add(session: Session, kind: str) -> None:
    """A new solid. A flat shape among 3D solids comes inside an extrude, or beside the selected profile."""
    document, size = session.document, sizes.fitting_size(session)
    scene, wanted = document.scene, "cylinder" if kind == "cone" else kind
    special: dict[str, Any] = {"cone": {"top_radius": 0}, "text": {"size": sizes.plain_number(size / 2)}}
    node = edit.new_node(scene, wanted, kind.capitalize(), **sizes.sized(wanted, size), **special.get(kind, {}))
    made, own, present = node.name, schema.TYPES[wanted].dimension, document.terms.dimension
    if (own, present) == (3, 2):
        raise LarvizError(nodes.FLAT_SCENE)
    above = [each for name in document.selection[:1] for each in (*scene.ancestors(name), scene[name])]
    swept = next((each for each in reversed(above) if schema.TYPES[each.type].takes == 2), None)
    if (own, present) == (2, 3) and swept:
        document.edit(f"Add {kind}", edit.add(scene, node, swept.name), selection=[made])
    else:
        if (own, present) == (2, 3):
            height = sizes.thin(size) if kind == "text" else sizes.plain_number(size)
            node = replace(edit.new_node(scene, "extrude", height=height), children=[node])
        scene = formulas.showing(document, edit.add(scene, node), [node.name])
        document.edit(f"Add {kind}", scene, selection=[made if kind == "text" else node.name])
    session.node_added.emit()


def add_halfspace(session: Session) -> None:
    """It comes as a cutter of the model's upper half, since as material it would only bury the model."""
    document, bounds = session.document, sizes.model_bounds(session)
    if document.terms.dimension != 3:
        raise LarvizError("A halfspace cuts solids. Add one of those first.")
    level = 0 if bounds is None else sizes.plain_number(bounds[:, 2].mean(), 6)
    scene = roles.written_out(document.scene)
    formula = document.formula if document.scene.formulas else next(iter(scene.named_formulas))
    node = edit.new_node(scene, "halfspace", rotate=(180, 0, 0), translate=(0, 0, level))
    scene = roles.apply(edit.add(scene, node), formula, "difference", node.name)
    document.edit("Add halfspace", scene, selection=[node.name], formula=formula)
    session.node_added.emit()


def wrap(session: Session, kind: str) -> None:
    """Put the selection into a node that makes one solid of it."""
    document, takes = session.document, schema.TYPES[kind].takes
    scene, names = document.scene, document.selection
    if takes and (wrong := _dimension(scene, names)) not in (0, takes):
        wanted, selected = ("flat shapes", "solid") if wrong == 3 else ("solids", "flat")
        raise LarvizError(f"{kind.capitalize()} takes {wanted}, and the selection is {selected}.")
    if kind == "minkowski" and len(edit.topmost(scene, names)) < 2:
        raise LarvizError("A Minkowski sum takes two shapes or more. Select the part, and then what is swept over it.")
    name = edit.unique_name(scene, kind.capitalize())
    as_in = None if kind in ("hull", "minkowski") else document.formula  # these two take each child as it is
    scene, top = edit.group(scene, names, name, kind, as_in, **_first_fields(session, kind)), name
    among_solids = any(leaf.dimension == 3 for leaf in terms(scene).leaves)
    if kind == "projection" and among_solids:  # flat shapes cannot stand among solids
        top = edit.unique_name(scene, "Extrude")
        scene = edit.group(scene, [name], top, "extrude", height=sizes.thin(sizes.fitting_size(session)))
    document.edit(kind.capitalize(), formulas.showing(document, scene, [top]), selection=[name])
    session.node_added.emit()


def linked_copy(session: Session) -> None:
    document = session.document
    scene, copies = document.scene, []
    for name in edit.topmost(scene, document.selection):
        scene, copy = edit.linked_copy(scene, name)
        copies.append(copy)
    document.edit("Linked copy", scene, selection=copies)


def _first_fields(session: Session, kind: str) -> dict[str, Any]:
    if kind == "pattern":
        return {"count": 3, "step": sizes.clear_step(session)}
    size, bounds = sizes.fitting_size(session), sizes.selection_bounds(session)
    if kind in ("fillet", "chamfer", "offset") and bounds is not None:  # it must fit the thinnest way through
        size = round_step(min((extent for extent in bounds[1] - bounds[0] if extent > 0), default=size) / 2)
    return sizes.sized(kind, size)


def _dimension(scene: Scene, names: Sequence[str]) -> int:
    """Of the solids that these nodes are or hold, or 0 if they hold none."""
    dimensions = {leaf.node.name: leaf.dimension for leaf in terms(scene).every}
    return next((dimensions[node.name] for name in names for node in scene[name].walk() if node.name in dimensions), 0)
