"""Handles on the faces of a box, a cylinder or an extrusion."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from larviz.modelling import following, results
from larviz.modelling.frames import unit
from larviz.modelling.sums import Sum, stepped, written_point
from larviz.scene import edit
from larviz.scene.model import Node, Scene
from larviz.scene.values import resolve, world_placement


@dataclass(frozen=True, eq=False)
class Grip:
    node: str
    key: str  # "size", "height", "radius" or "top_radius"
    axis: int
    side: int  # 1 at the high end of the node's axis, -1 at the low one
    name: str  # of the length that it sets
    length: float
    point: np.ndarray
    outward: np.ndarray  # (3,) of unit length
    gain: float  # how much the length grows when the handle moves by 1


def sized_node(scene: Scene, name: str) -> Node | None:
    """The node whose faces are those of this one: itself, or what it rounds or repeats."""
    node = scene[name]
    while node.type in ("fillet", "chamfer", "pattern", "group") and node.children:
        if node.type == "group" and not any(above.sealed for above in scene.ancestors(node.name)):
            return None
        node = node.children[0]
    swept = any(above.type in ("projection", "revolve") for above in scene.ancestors(node.name))
    return node if node.type in ("box", "cylinder", "extrude") and not swept else None


def grips(scene: Scene, name: str, middle: np.ndarray) -> list[Grip]:
    """Of a selected node. `middle` is the (3,) middle of its bounds, which tells where an extruded profile lies."""
    if (node := sized_node(scene, name)) is None:
        return []
    own, matrix = resolve(scene, node).own, world_placement(scene, node.name).floats
    sizes = np.array(own["size"] if node.type == "box" else (0, 0, own["height"]), float)
    centre = sizes * (0 if own["center"] else 0.5)
    if node.type == "extrude":
        centre[:2] = np.linalg.solve(matrix, [*middle, 1])[:2]

    def grip(key: str, axis: int, side: int, word: str, length: float, point: np.ndarray, both: bool) -> Grip:
        column = matrix[:3, axis] * side
        gain = (2 if both else 1) / float(np.linalg.norm(column))
        return Grip(node.name, key, axis, side, word, length, (matrix @ [*point, 1])[:3], unit(column), gain)

    found, key = [], "size" if node.type == "box" else "height"
    for axis in np.flatnonzero(sizes).tolist():
        shared = _parameter(scene, _written(node, key, axis)) is not None
        # What follows a parameter is measured from the low face, so that one must stay where it is.
        for side in (1,) if (shared and not own["center"]) or node.type == "extrude" else (1, -1):
            point = centre + side * np.eye(3)[axis] * sizes / 2
            found.append(
                grip(key, axis, side, following.SIZE_NAMES[axis], sizes[axis], point, shared and own["center"])
            )
    if node.type == "cylinder":
        rims = [("radius", -1), ("top_radius", 1)] if "top_radius" in node.fields else [("radius", 0)]
        for key, end in rims:
            point = centre + [float(own[key]), 0, end * sizes[2] / 2]
            found.append(grip(key, 0, 1, "diameter", 2 * float(own[key]), point, True))
    return found


def resized(scene: Scene, grip: Grip, length: Any) -> Scene:
    """With a handle's length set, and the opposite face where it was. A size that is a parameter is set there."""
    node, wanted = scene[grip.node], results.positive(scene, grip.name, length)
    value = (wanted * 0.5 if "radius" in grip.key else wanted).written
    if parameter := _parameter(scene, _written(node, grip.key, grip.axis)):
        return edit.set_parameter(scene, parameter, value)
    fields: dict[str, Any] = {grip.key: value}
    if grip.key == "size":
        fields["size"] = [
            value if k == grip.axis else old for k, old in enumerate(following.vector_field(node, "size"))
        ]
    share = 0 if "radius" in grip.key else grip.side / 2 if node.fields.get("center") else min(grip.side, 0)
    if share:
        column = resolve(scene, node).placement.floats[:3, grip.axis]
        start = tuple(Sum.of(scene, each) for each in following.vector_field(node, "translate"))
        fields["translate"] = written_point(stepped(start, column, (wanted - grip.length) * share))
    return edit.set_fields(scene, grip.node, **fields)


def _written(node: Node, key: str, axis: int) -> Any:
    return following.vector_field(node, key)[axis] if key == "size" else node.fields.get(key)


def _parameter(scene: Scene, size: Any) -> str | None:
    return size.strip() if isinstance(size, str) and size.strip() in scene.parameters else None
