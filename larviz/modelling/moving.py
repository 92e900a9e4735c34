"""Moving what is there: over faces, into line, onto the ground, mirrored, and to a size."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas import rewrite
from larviz.formulas.syntax import quote
from larviz.modelling import following, results
from larviz.modelling.frames import GROUND, UP, Frame, tidied, unit
from larviz.modelling.sums import Sum, written_point
from larviz.scene import edit, placing
from larviz.scene.edit.splicing import replaced
from larviz.scene.model import Node, Scene
from larviz.scene.terms import terms
from larviz.scene.values import resolve, world_placement

Boxes = Mapping[str, np.ndarray]  # the (2, 3) bounds of each node
_WRAPPERS = ("group", "pattern", "fillet", "chamfer", "offset")


def moved(scene: Scene, names: Collection[str], motion: Affine) -> Scene:
    """As `edit.transform`, but a linked copy whose original moves too is not moved twice."""
    if motion == Affine.identity():
        return scene
    moving = {each.name: each for name in names for each in scene[name].walk()}
    doubled = [name for name, each in moving.items() if each.type == "copy" and _moves(scene, each, moving)]
    # Found beforehand: the first look-up by name in a new scene walks all of it, which a drag has no time for.
    written = [name for name in (*doubled, *names) if placing.has_expressions(scene[name].fields)]
    scene = edit.transform(scene, names, motion)
    for name in doubled:
        own = resolve(scene, scene[name]).placement
        scene = replaced(
            scene, {name: [placing.carried(scene[name], own, own @ motion.inverse() @ own.inverse(), False)]}
        )
    for name in written:  # so that `length - 7 + 2` reads `length - 5`
        offset = tuple(Sum.of(scene, each) for each in following.vector_field(scene[name], "translate"))
        scene = edit.set_fields(scene, name, translate=written_point(offset))
    return scene


def _moves(scene: Scene, copy: Node, moving: Collection[str]) -> bool:
    """Whether all of a copy's original is among the moving nodes, and stands in space rather than in a profile."""
    original = copy.fields["of"]
    if original in scene:
        return original in moving and not any(
            above.type in ("extrude", "revolve", "projection") for above in scene.ancestors(original)
        )
    return all(name in moving for name in terms(scene).reached([original]) if name in scene)


def shifting(step: np.ndarray) -> Affine:
    return Affine.translation(tidied(step))


def about(centre: np.ndarray, change: Affine) -> Affine:
    return shifting(centre) @ change @ shifting(-centre)


def bounds_of(points: np.ndarray) -> np.ndarray:
    """(2, 3) of (..., 3) points."""
    rows = np.reshape(points, (-1, 3))
    if not len(rows):
        raise LarvizError("There is nothing solid in the selection.")
    return np.array([rows.min(axis=0), rows.max(axis=0)])


def boxes_of(scene: Scene, names: Sequence[str]) -> dict[str, np.ndarray]:
    """Of the topmost of some nodes, in the order given. Empty ones and halfspaces are left out."""
    endless = {leaf.name for leaf in terms(scene).every if leaf.endless}
    top = [name for name in names if name in edit.topmost(scene, names) and name not in endless]
    points = map(results.corners_of, results.solids_of(scene, top))
    return {name: bounds_of(own) for name, own in zip(top, points) if len(own)}


def foot(scene: Scene, names: Sequence[str], points: np.ndarray, cutter: bool) -> Frame:
    """Where a selection with these (n, 3) points touches a face: beneath it, or for a cutter at its top."""
    inner = scene[names[0]]
    while inner.type in _WRAPPERS and inner.children:
        inner = inner.children[0]
    x, y, _ = world_placement(scene, inner.name).floats[:3, :3].T
    frame = Frame.facing(np.cross(x, y)) if len(names) == 1 else GROUND
    low, high = bounds_of(frame.local(points))
    level = (low[2] + high[2]) / 2 if inner.type in ("sphere", "torus") else high[2] if cutter else low[2]
    return Frame(frame.world(np.append((low + high)[:2] / 2, level)), frame.axes)


def carrying(start: Frame, end: Frame) -> Affine:
    """The motion that takes one frame to another."""
    if np.allclose(start.axes, end.axes, rtol=0, atol=1e-11):
        return shifting(end.origin - start.origin)
    return end.placement @ start.inverse().placement


def aligned(scene: Scene, boxes: Boxes, axis: int, share: float, target: np.ndarray) -> Scene:
    """Each node with its low end (0), middle (0.5) or high end (1) at that of the (2, 3) bounds `target`."""
    for name, bounds in boxes.items():
        gap = [1 - share, share] @ (target - bounds)[:, axis]
        scene = moved(scene, [name], shifting(gap * np.eye(3)[axis]))
    return scene


def distributed(scene: Scene, boxes: Boxes, axis: int) -> Scene:
    """With equal gaps between the nodes along an axis. The first and the last stay."""
    if len(boxes) < 3:
        raise LarvizError("Select three or more solids to distribute them.")
    names = sorted(boxes, key=lambda name: boxes[name][:, axis].mean())
    lows, highs = np.array([boxes[name][:, axis] for name in names]).T
    gap = (highs[-1] - lows[0] - (highs - lows).sum()) / (len(names) - 1)
    wanted = lows[0] + np.append(0, np.cumsum(highs - lows + gap)[:-1])
    for name, step in zip(names, wanted - lows):
        scene = moved(scene, [name], shifting(step * np.eye(3)[axis]))
    return scene


def mirrored(scene: Scene, boxes: Boxes, axis: int) -> Scene:
    """The nodes turned into their mirror image, in place."""
    centre = bounds_of(np.array(list(boxes.values()))).mean(axis=0)
    return moved(scene, list(boxes), about(centre, Affine.scaling([-1 if k == axis else 1 for k in range(3)])))


def scaled_to(scene: Scene, boxes: Boxes, sizes: Mapping[int, Any], evenly: bool) -> Scene:
    """To a size along some axes, about the middle of the underside. With `evenly`, the first of them sets all three."""
    low, high = bounds_of(np.array(list(boxes.values())))
    factors = np.ones(3)
    for axis, size in sizes.items():
        if high[axis] == low[axis]:
            raise LarvizError(f"It has no extent along {'xyz'[axis]}.")
        factors[axis] = float(results.positive(scene, "size", size)) / (high[axis] - low[axis])
    if evenly and sizes:
        factors = np.where(high > low, factors[next(iter(sizes))], 1)
    change = Affine.scaling([float(f"{factor:.13g}") for factor in factors])
    return moved(scene, list(boxes), about(np.append((low + high)[:2] / 2, low[2]), change))


def laying_flat(face: Frame, points: np.ndarray) -> Affine:
    """The shortest turn that makes a face look down, about the middle of (n, 3) points, and then down to the ground."""
    hinge = np.cross(face.normal, -UP)
    hinge = unit(hinge) if np.linalg.norm(hinge) > 1e-12 else np.array([1.0, 0.0, 0.0])
    before, after = (np.array([hinge, np.cross(normal, hinge), normal]) for normal in (face.normal, -UP))
    centre = bounds_of(points).mean(axis=0)
    # What sticks out beyond the face would else sink into the ground.
    height = (points @ face.normal).max() - centre @ face.normal
    return carrying(Frame(centre, before), Frame(np.append(centre[:2], height), after))


def laid_flat(scene: Scene, formula: str, motion: Affine) -> tuple[Scene, str]:
    """A whole result moved, and the formula that shows it.

    A turn would cost nodes their expressions and take them from other results. Where there are such, a linked copy of
    the result is moved instead, as a new formula.
    """
    found = terms(scene)
    names = [name for name in found.reached([formula]) if name in scene]
    others = [other for other in scene.named_formulas if other != formula]
    inner = [each for name in names for each in scene[name].walk()]
    tied = any(placing.has_expressions(each.fields) or each.type == "copy" for each in inner)
    if not (tied or found.locates([formula]) or found.reached(others).intersection(names)):
        return moved(scene, names, motion), formula
    scene, formula = results.editable(scene, formula)
    copy = placing.carried(results.node(f"{formula}_laid", "copy", of=formula), Affine.identity(), motion, False)
    scene, name = results.added(scene, copy)
    return results.with_result(scene, f"{formula}_flat", quote(name))


def boxed(scene: Scene, formula: str, boxes: Boxes, margin: Any, mould: bool) -> tuple[Scene, str, str]:
    """A box around some nodes, and the names of the formula to show and of the box.

    As a `mould` it takes their place in the result, and they are cut from it. Else it is only added.
    """
    room = Sum.of(scene, margin)
    low, high = bounds_of(np.array(list(boxes.values())))
    size = [room * 2 + length for length in high - low]
    if min(each.value for each in size) <= 0:
        raise LarvizError("With that margin, nothing is left of the box.")
    scene, formula = results.editable(scene, formula)
    corner = written_point(tuple(room * -1 + start for start in low))
    box = results.node("Mould" if mould else "Bounds", "box", size=[each.written for each in size], translate=corner)
    scene, name = results.added(scene, box)
    if not mould:
        return results.applied(scene, formula, "union", name), formula, name
    text, named = scene.named_formulas[formula], set(results.operand_names(scene.named_formulas[formula]))
    if named <= set(boxes):  # all of the result, with its holes
        return edit.set_formula(scene, formula, rewrite.appended(quote(name), "difference", text)), formula, name
    return *results.with_result(scene, "mould", " - ".join(map(quote, [name, *boxes]))), name
