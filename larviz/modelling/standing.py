"""Standing a new solid on a face: as material, as a hole, or as a key between two halves."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from larviz.errors import LarvizError
from larviz.modelling import following, results
from larviz.modelling.frames import Frame, axis_of
from larviz.modelling.results import linked, node
from larviz.modelling.seeing.sight import Spot
from larviz.modelling.seeing.surface import crossings, used_points
from larviz.modelling.splitting import other_halves
from larviz.modelling.stamps import ROUND, Stamp
from larviz.modelling.sums import Point, Sum, fixed_point, height_along, stepped, written_point
from larviz.scene import placing
from larviz.scene.model import Node, Scene

Role = Literal["material", "hole", "wall", "through", "key"]
Repeat = Literal["once", "pair", "corners"]
CUTTING = ("hole", "wall", "through")
_PROBES = 12  # rays around a footprint
_EXACT = 1e-10  # of a face's size: it is flat, and not just nearly


@dataclass(frozen=True)
class Wish:
    """A "wall" hole ends where it first comes out, and a "through" one at the far side of the part."""

    stamp: Stamp
    role: Role = "material"
    height: Any = 1  # above the face, or for a hole beneath it
    repeat: Repeat = "once"
    turn: Any = 0  # degrees about the normal
    clearance: Any = 0.2  # of a key in its socket


@dataclass(frozen=True)
class Stood:
    scene: Scene
    formula: str
    name: str
    wires: np.ndarray  # (copies, k, 2, 3) its edges in the scene


def stand(scene: Scene, formula: str, wish: Wish, spot: Spot, host: str | None) -> Stood:
    """Put a solid on a spot of the result. `host` is the solid that made the face there, which it then follows."""
    scene, formula = results.editable(scene, formula)
    if wish.role != "material" and spot.face is None:
        raise LarvizError("Point at a face of the part.")
    own, base = (following.block(scene, name) if name else None for name in (host, formula))
    if own and base and (own.core == base.core or wish.repeat != "once"):
        scene = following.with_size_parameters(scene, formula)
    point, frame = following.pinned(scene, host, spot.point), _turned(scene, spot, wish.turn)
    cutting = wish.role in CUTTING

    bottom, top = _ends(scene, formula, wish, spot, frame, point)
    made, foot = wish.stamp.node(scene, top - bottom, cutting)
    corner = stepped(point, frame.normal, bottom)
    for axis in range(2):
        corner = stepped(corner, -frame.axes[axis], foot[axis])
    name = "Key" if wish.role == "key" else "Hole" if cutting and not made.children else made.name
    made = placing.with_fields(replace(made, name=name), {"rotate": frame.rotate, "translate": written_point(corner)})

    shifts = np.zeros((1, 3))
    for step in _steps(scene, formula, wish.repeat, spot, point):
        plural = f"{name}_pair" if len(shifts) == 1 and wish.repeat == "corners" else f"{name}s"
        made = node(plural, "pattern", made, count=2, step=written_point(step))
        shifts = np.concatenate([shifts, shifts + np.array(step, float)])
    scene, name = results.added(scene, made)
    if wish.role == "key":
        scene = _with_sockets(scene, formula, name, wish.clearance)
    scene = results.applied(scene, formula, "difference" if cutting else "union", name)
    wires = frame.world(wish.stamp.wires(scene, float(top - bottom), cutting) + [0, 0, float(bottom)])
    return Stood(scene, formula, name, wires + shifts[:, None, None])


def _turned(scene: Scene, spot: Spot, degrees: Any) -> Frame:
    angle, frame = np.radians(float(Sum.of(scene, degrees))), Frame.facing(spot.normal, spot.point)
    cos, sin = np.round([np.cos(angle), np.sin(angle)], 15)
    return Frame(spot.point, np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ frame.axes)


def _ends(scene: Scene, formula: str, wish: Wish, spot: Spot, frame: Frame, point: Point) -> tuple[Sum, Sum]:
    """How far its bottom and its top are above the face."""
    wires = wish.stamp.wires(scene, 1)
    if wish.stamp.kind in ROUND:  # half sunk, since on a face it would hold by a point
        lift = Sum.fixed(0 if spot.face else -wires[..., 2].min())
        return lift, lift
    reach = float(np.linalg.norm(wires[..., :2], axis=-1).max())
    entries, exits = _probed(spot, frame, wires, reach)
    if wish.role not in CUTTING:
        return Sum.fixed(-_beyond(-entries, reach)), results.positive(scene, "height", wish.height)
    top = Sum.fixed(_beyond(entries, reach))
    if wish.role == "hole":
        return results.positive(scene, "depth", wish.height) * -1, top
    assert spot.face
    if wish.role == "wall" and len(exits):
        # A ray that runs on inside a neighbouring wall says nothing of this one.
        exits = exits[exits >= exits.max() - 2 * reach]
        level = float(exits.min())
        beyond = level if np.ptp(exits) <= _EXACT * reach else -_past(-level, reach)
    else:
        level = float(frame.local(used_points(spot.face.surface))[:, 2].min())
        beyond = float(np.floor(level) - 1)
    # Flush with a far side that follows the part's sizes, so that it still goes through when they change.
    names = results.operand_names(scene.named_formulas[formula])
    far = following.level_of(scene, names, frame.world(np.array([0, 0, level])), frame.normal)
    depth = far and far - height_along(point, frame.normal)
    return (depth if depth and depth.terms else Sum.fixed(beyond)), top


def _probed(spot: Spot, frame: Frame, wires: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Around the footprint: the heights at which the same patch is met, and those at which its wall ends."""
    if spot.face is None:
        return np.zeros(0), np.zeros(0)
    surface, corners = spot.face.surface, wires[..., :2].reshape(-1, 2)
    angles = 2 * np.pi * (np.arange(_PROBES) + 0.3) / _PROBES
    rim = corners[(corners @ np.array([np.cos(angles), np.sin(angles)])).argmax(axis=0)]
    local = frame.local(surface.points)
    # Only the triangles in the footprint's column can be met, so all are looked at just once.
    outside = ((local[:, :2] > reach) @ [1, 2] + (local[:, :2] < -reach) @ [4, 8]).astype(np.uint8)[surface.triangles]
    near = np.flatnonzero(np.bitwise_and.reduce(outside, axis=1) == 0)
    column, numbers = local[surface.triangles[near].ravel()], np.arange(3 * len(near)).reshape(-1, 3)
    own = surface.patch[near] == surface.patch[spot.face.triangles[0]]
    entries, exits = [], []
    for x, y in np.unique(np.vstack([rim, np.zeros(2)]), axis=0) * (1 - 1e-6):
        depths, met, leaving = crossings(column, numbers, np.array([x, y, 0]), np.array([0.0, 0.0, -1.0]))
        ways_in = depths[own[met] & ~leaving & (np.abs(depths) <= 2 * reach)]
        if len(ways_in):
            entries.append(-(depth := ways_in[np.abs(ways_in).argmin()]))
            exits += (-depths[leaving & (depths > depth)][:1]).tolist()
    return np.array(entries), np.array(exits)


def _beyond(heights: np.ndarray, reach: float) -> float:
    """How far a solid must pass a face to leave neither skin nor gap. With an exactly flat one it is flush."""
    if np.abs(heights).max(initial=0) <= _EXACT * reach:
        return 0.0
    return _past(max(heights.max(), 0), reach)


def _past(length: float, reach: float) -> float:
    """A round number that is a little more, by a margin that is small beside the footprint."""
    margin = 10 ** np.floor(np.log10(reach / 5))
    return float(np.ceil(length / margin + 0.5) * margin)


def _steps(scene: Scene, formula: str, repeat: Repeat, spot: Spot, point: Point) -> list[Point]:
    """From a point to its mirror images about the middle of the part, within the face's plane."""
    if repeat == "once":
        return []
    frame, base = Frame.facing(spot.normal), following.block(scene, formula)
    if base and base.low[0].value < base.high[0].value and axis_of(frame.normal) is not None:
        middle = base.middle
    elif spot.face and axis_of(frame.normal) is not None:
        points = used_points(spot.face.surface)
        middle = fixed_point((points.min(axis=0) + points.max(axis=0)) / 2)
    else:
        middle = fixed_point(spot.face.frame.origin if spot.face else np.zeros(3))
    origin = fixed_point((0, 0, 0))
    lengths = [(height_along(middle, axis) - height_along(point, axis)) * 2 for axis in frame.axes[:2]]
    moves = [(axis, length) for axis, length in zip(frame.axes, lengths) if abs(float(length)) > 1e-9]
    if repeat == "corners":
        return [stepped(origin, *move) for move in moves]
    for move in moves:
        origin = stepped(origin, *move)
    return [origin] if moves else []


def _with_sockets(scene: Scene, formula: str, key: str, clearance: Any) -> Scene:
    others = other_halves(scene, formula)
    if not others:
        raise LarvizError("A key joins the halves of a split part. Split it first.")
    socket: Node = linked(key)
    if Sum.of(scene, clearance).value:
        results.positive(scene, "clearance", clearance)
        scene, distance = results.with_parameter(scene, "clearance", clearance)
        socket = node("", "offset", socket, distance=distance.written, join="miter")
    scene, name = results.added(scene, replace(socket, name="Sockets"))
    for other in others:
        scene = results.applied(scene, other, "difference", name)
    return scene
