"""A sketch's plane, and pulling, pushing or revolving its regions."""

from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.modelling import following, results
from larviz.modelling.frames import Frame, axis_of, tidied, tidy, unit
from larviz.modelling.sketching.drawing import Drawing
from larviz.modelling.sums import Sum, fixed_point, height_along, stepped, written_point
from larviz.scene import edit, placing, roles, schema
from larviz.scene.edit.splicing import replaced
from larviz.scene.model import Node, Scene
from larviz.scene.values import resolve, world_placement

_UNPLACED = dict.fromkeys(field.name for field in schema.PLACEMENT)
_DOWNWARD = (1, 1, -1)  # the scale that sends an extrusion into its face, and leaves the sketch on it
# A revolve takes a profile's y for its z.
_UPRIGHT = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])


def sketch_in(scene: Scene, name: str) -> str | None:
    """The sketch that a node is, or holds as its only one."""
    found = [
        each.name
        for each in scene[name].walk()
        if each.type == "sketch" and (holder := scene.parent(each.name)) and holder.type in ("extrude", "revolve")
    ]
    return found[0] if len(found) == 1 else None


def begun(scene: Scene, plane: Frame, host: str | None = None) -> Drawing:
    """A blank sketch on a plane, which follows the solid `host`. Its holder is disabled until it is swept."""
    normal, level = plane.normal, Sum.fixed(plane.origin @ plane.normal)
    origin = fixed_point(plane.origin - normal * float(level))
    if axis_of(normal) is not None:
        level = height_along(following.pinned(scene, host, plane.origin), normal)
    translate = written_point(stepped(origin, normal, level))
    blank = Node("Sketch", "sketch", {"regions": ()})
    holder = results.node(
        "Extrude", "extrude", blank, height=1, rotate=plane.rotate, translate=translate, enabled=False
    )
    scene, name = results.added(scene, holder)
    return Drawing(scene, scene[name].children[0].name)


def plane_of(scene: Scene, name: str) -> Frame:
    holder = _holder(scene, name)
    upright = _UPRIGHT if holder.type == "revolve" else np.eye(4)
    x, y, _, origin = (world_placement(scene, holder.name).floats @ upright @ _own(scene, scene[name]))[:3].T
    if not np.allclose([x @ x, y @ y, x @ y], [1, 1, 0], rtol=0, atol=1e-9):
        raise LarvizError(f'"{name}" is scaled, so it cannot be drawn in. Its points are under Properties.')
    return Frame(origin, np.array([x, y, np.cross(x, y)]))


def reach_of(scene: Scene, name: str) -> Any:
    """How far a sketch is pulled, as it is written; negative if it is pushed, and 0 if it is neither yet."""
    holder = _holder(scene, name)
    if holder.type != "extrude" or not in_use(scene, name):
        return 0
    return (Sum.of(scene, holder.fields["height"]) * (-1 if holder.fields.get("scale") == _DOWNWARD else 1)).written


def in_use(scene: Scene, name: str) -> bool:
    """Whether a solid has been made of a sketch."""
    return _holder(scene, name).enabled


def pulled(drawing: Drawing, formula: str, height: Any, cut: bool | None = None) -> tuple[Scene, str, str]:
    """Raise the chosen regions, or with a negative height sink them. Also gives the formula's and the holder's name.

    By default, what is sunk into a result is cut from it, and all else is added.
    """
    scene, holder, reach = drawing.scene, _holder(drawing.scene, drawing.name), Sum.of(drawing.scene, height)
    _require_regions(drawing)
    if not reach.value:
        raise LarvizError("The height cannot be 0.")
    down = reach.value < 0
    fields = {"height": (reach * -1 if down else reach).written, "scale": _DOWNWARD if down else None}
    if holder.type == "extrude":
        swept = placing.with_fields(holder, fields)
    else:
        plane = _in_parent(scene, drawing.name)
        swept = _rehoused(holder, "extrude", plane, fields, [placing.with_fields(scene[drawing.name], _UNPLACED)])
    return _in_formula(scene, formula, swept, down if cut is None else cut, by_default=cut is None)


def revolved(
    drawing: Drawing, formula: str, axis: np.ndarray, angle: Any = 360, cut: bool | None = None
) -> tuple[Scene, str, str]:
    """Turn the chosen regions about the line through (2, 2) points of the sketch."""
    scene, holder = drawing.scene, _holder(drawing.scene, drawing.name)
    _require_regions(drawing)
    along = unit(axis[1] - axis[0])
    along = along * np.sign(along[1] if abs(along[1]) > 1e-9 else along[0])  # upwards on the page, or else rightwards
    across = np.array([along[1], -along[0]])
    distance = float(axis[0] @ across)
    sides = np.concatenate(drawing.regions.loops(drawing.chosen)) @ across - distance
    if min(-sides.min(), sides.max()) > 1e-9 * np.ptp(sides):
        raise LarvizError("The chosen regions lie on both sides of that axis.")
    plane = _in_parent(scene, drawing.name)
    x, z = across @ plane.axes[:2], along @ plane.axes[:2]
    frame = Frame(plane.world(across * distance), np.array([x, np.cross(z, x), z]))
    turn, shift = tidy(np.degrees(np.arctan2(along[0], along[1]))), tidy(-distance)
    own = _UNPLACED | {"rotate": turn or None, "translate": (shift, 0) if shift else None}
    fields = {"angle": None if angle == 360 else angle, "sides": drawing.values["sides"]}
    swept = _rehoused(holder, "revolve", frame, fields, [placing.with_fields(scene[drawing.name], own)])
    return _in_formula(scene, formula, swept, bool(cut), by_default=cut is None)


def _holder(scene: Scene, name: str) -> Node:
    holder = scene.parent(name)
    assert holder
    return holder


def _own(scene: Scene, node: Node) -> np.ndarray:
    return resolve(scene, node).placement.floats


def _in_parent(scene: Scene, name: str) -> Frame:
    """The plane of a sketch in the coordinates that its holder is placed in."""
    above = scene.parent(_holder(scene, name).name)
    plane, back = plane_of(scene, name), np.linalg.inv(world_placement(scene, above.name if above else None).floats)
    return Frame((back @ [*plane.origin, 1])[:3], plane.axes @ back[:3, :3].T)


def _require_regions(drawing: Drawing) -> None:
    if not drawing.chosen:
        closed = drawing.regions.count
        raise LarvizError(
            "Click a region first." if closed else "The strokes enclose no region yet. Close the outline."
        )


def _rehoused(holder: Node, kind: str, frame: Frame, fields: dict[str, Any], children: list[Node]) -> Node:
    if len(holder.children) > 1:
        raise LarvizError(f'"{holder.name}" holds more than this sketch, so it cannot become another kind of solid.')
    common = {field.name: holder.fields.get(field.name) for field in schema.COMMON}
    origin = tidied(frame.origin)
    placement = {"rotate": frame.rotate, "translate": origin if any(origin) else None}
    return results.node(holder.name, kind, *children, **fields, **placement, **common)


def _in_formula(scene: Scene, formula: str, swept: Node, cut: bool, by_default: bool) -> tuple[Scene, str, str]:
    name, old = swept.name, scene[swept.name]
    scene = edit.set_fields(replaced(scene, {name: [swept]}), name, enabled=None)
    if old.type != swept.type and name.rstrip("0123456789") == old.type.capitalize():
        name = edit.unique_name(scene, swept.type.capitalize())
        scene = edit.rename(scene, swept.name, name)
    scene, formula = results.editable(scene, formula)
    role, text = roles.role(scene, formula, [name]), scene.named_formulas[formula]
    # One that keeps its direction keeps its role, whatever the user has made of it since.
    kept = by_default and old.enabled and old.fields.get("scale") == swept.fields.get("scale")
    if scene.parent(name) or (role and (kept or (role.material is None) == cut)):
        return scene, formula, name
    rest = syntax.without(text, [name])
    scene = edit.set_formula(scene, formula, rest)
    return results.applied(scene, formula, "difference" if cut and rest != "none" else "union", name), formula, name
