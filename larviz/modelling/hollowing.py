"""Hollow parts, their lids, and copies with room around them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.modelling import following, results
from larviz.modelling.frames import Frame, axis_of, tidied
from larviz.modelling.results import linked, node
from larviz.modelling.seeing.surface import Face, used_points
from larviz.modelling.sums import Sum, fixed_point, height_along, stepped, written_point
from larviz.scene import edit, roles
from larviz.scene.model import Node, Scene

_SQUARE = 1e-6  # the cosine of a right angle, as far as floats and files keep one


def hollow(scene: Scene, formula: str, wall: Any, openings: Sequence[Face] = ()) -> tuple[Scene, str, str]:
    """Cut from a result all that is further than `wall` inside it, and open that to some of its faces.

    Also gives the names of the formula and of the cavity, which is linked to the nodes that it lies in.
    """
    results.positive(scene, "wall", wall)
    scene, formula = results.editable(scene, formula)
    scene = following.with_size_parameters(results.plain(scene, formula), formula)
    scene, thickness = results.with_parameter(scene, "wall", wall)
    name = edit.unique_name(scene, "Inside" if openings else "Cavity")
    inside = node(name, "offset", results.stand_in(scene, formula), distance=(thickness * -1).written)
    scene, name = results.added(scene, inside)
    if openings:
        parts = [name]
        for face in openings:
            scene, opening = results.added(scene, _opening(scene, formula, name, face, thickness))
            parts.append(opening)
        name = edit.unique_name(scene, "Cavity")
        scene = edit.group(scene, parts, name, sealed=True)
    return results.applied(scene, formula, "difference", name), formula, name


def _opening(scene: Scene, formula: str, inside: str, face: Face, wall: Sum) -> Node:
    frame, surface = face.frame, face.surface
    facing = surface.normals @ frame.normal
    facing[face.triangles] = 0
    around = surface.edge_triangles[np.isin(surface.edge_triangles, face.triangles).any(axis=1)]
    depth = -frame.local(used_points(surface))[:, 2].min()
    if facing.max() <= _SQUARE and np.abs(facing[around]).max() <= _SQUARE and depth >= 3 * float(wall):
        # The walls run straight up to the face, and nothing else looks that way: the cavity need only be moved.
        step = written_point(stepped(fixed_point((0, 0, 0)), frame.normal, wall))
        return replace(linked(inside, translate=step), name="Opening")
    # A hair beneath the cavity's ceiling and as far above the face, since on a mesh neither is exactly flat.
    hair = float(f"{np.ptp(face.bounds, axis=0).max() * 1e-4:.1g}")
    level = _level(scene, formula, face) - wall - hair
    profile = _section(inside, frame, level)
    rivals = frame.local(surface.points[surface.triangles[facing > _SQUARE]])[..., 2]
    if rivals.max(initial=-np.inf) >= -hair:  # the cavity goes on beneath other faces, which stay closed
        profile = node("Within", "group", profile, _outline(face), op="intersection")
    return _on_plane(node("Opening", "extrude", profile, height=(wall + 2 * hair).written), frame, level)


def lid(scene: Scene, formula: str, rim: Face, thickness: Any, lip: Any, clearance: Any) -> tuple[Scene, str, str]:
    """A new result that closes an opening: a plate on its rim, with a lip that reaches in and keeps its distance.

    Also gives the names of the new formula and of its node. It is made from sections of the part, and so follows it.
    """
    if len(rim.loops) < 2:
        raise LarvizError("A lid lies on the rim around an opening. This face has no opening.")
    plate, depth = results.positive(scene, "thickness", thickness), results.positive(scene, "lip", lip)
    results.positive(scene, "clearance", clearance)
    scene, formula = results.editable(scene, formula)
    scene, gap = results.with_parameter(following.with_size_parameters(scene, formula), "clearance", clearance)
    frame, level = rim.frame, _level(scene, formula, rim)
    top, outline, room = (edit.unique_name(scene, name) for name in ("Rim", "Lid_outline", "Lip_outline"))
    hair = 0.0 if np.ptp(rim.bounds[:, 2]) < 1e-9 else 2 * float(np.ptp(rim.bounds[:, 2]))
    section = replace(_section(formula, frame, level - hair), name=top)
    whole = node(outline, "hull", section) if _convex(rim) else replace(_outline(rim), name=outline)
    # The lip also keeps clear of what stands in the part at the depth of its own lower edge, such as a boss.
    taken = [linked(top) if _convex(rim) else section, _section(formula, frame, level - depth)]
    free = node("Mouth", "group", linked(outline), *taken, op="difference")
    outer = node(room, "offset", free, distance=(gap * -1).written)
    inner = node("Lip_inside", "offset", linked(room), distance=(plate * -1).written, allow_empty=True)
    ring = node("Lip_ring", "group", outer, inner, op="difference")
    parts = (
        node("Plate", "extrude", whole, height=plate.written),
        node("Lip", "extrude", ring, height=depth.written, translate=(0, 0, (depth * -1).written)),
    )
    scene, name = results.added(scene, _on_plane(node("Lid", "group", *parts), frame, level))
    return *results.with_result(scene, "lid", syntax.quote(name)), name


def clearance_copy(scene: Scene, formula: str, name: str, clearance: Any) -> tuple[Scene, str, str]:
    """A linked copy of a solid, grown all round, and cut from the rest of a result. The solid gets its own formula.

    If the result holds nothing else, the copy is the new result. Also gives the formula to show, and the copy's name.
    """
    results.positive(scene, "clearance", clearance)
    scene, formula = results.editable(scene, formula)
    scene, gap = results.with_parameter(scene, "clearance", clearance)
    text, material = scene.named_formulas[formula], roles.role(scene, formula, [name]).material is not None
    scene, copy = results.added(scene, node(f"{name}_clearance", "offset", linked(name), distance=gap.written))
    rest = syntax.without(text, [name]) if material else text
    if rest == "none" or (material and name not in results.operand_names(text)):
        return *results.with_result(scene, copy.lower(), syntax.quote(copy)), copy
    scene = results.applied(edit.set_formula(scene, formula, rest), formula, "difference", copy)
    if material:
        scene, _ = results.with_result(scene, name.lower() if name.lower() != name else "insert", syntax.quote(name))
    return scene, formula, copy


def _level(scene: Scene, formula: str, face: Face) -> Sum:
    """How far a face's plane is from the origin."""
    origin, normal = face.frame.origin, face.frame.normal
    if axis_of(normal) is None:
        return Sum.fixed(origin @ normal)
    return height_along(following.pinned(scene, formula, origin), normal)


def _on_plane(made: Node, frame: Frame, level: Sum) -> Node:
    translate = written_point(stepped(fixed_point((0, 0, 0)), frame.normal, level))
    return node(made.name, made.type, *made.children, **made.fields, rotate=frame.rotate, translate=translate)


def _section(name: str, frame: Frame, level: Sum) -> Node:
    """Flat: a solid cut by a plane, in the coordinates that `_on_plane` puts back."""
    translate = written_point((Sum(), Sum(), level * -1))
    return node("Section", "projection", linked(name, rotate=frame.inverse().rotate, translate=translate), cut=True)


def _outline(face: Face) -> Node:
    return node("Outline", "polygon", points=tidied(face.loops[0] @ face.frame.axes[:2].T))


def _convex(face: Face) -> bool:
    steps = np.roll(face.loops[0], -1, axis=0) - face.loops[0]
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    return bool((np.cross(steps, np.roll(steps, -1, axis=0)) @ face.frame.normal >= -1e-4).all())
