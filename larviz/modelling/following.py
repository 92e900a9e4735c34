"""Positions that follow a part's size.

Most parts are built on a box, perhaps rounded, hollowed or copied. A point on such a part is written from the nearest
end of that box on each axis, or from its middle. The box's sizes become parameters for this, so one number moves all.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from larviz.formulas.syntax import parse
from larviz.modelling.frames import axis_of
from larviz.modelling.sums import Point, Sum, fixed_point
from larviz.scene import edit, schema
from larviz.scene.model import Node, Scene
from larviz.scene.sources import free_name
from larviz.scene.values import resolve, spread

SIZE_NAMES = ("length", "width", "height")
_ORIGIN = fixed_point((0, 0, 0))


@dataclass(frozen=True)
class Block:
    """The ends of a solid along the axes. Across a round one, both are its axis."""

    low: Point
    high: Point
    core: str  # the node that gives it its size

    @property
    def middle(self) -> Point:
        return tuple((low + high) * 0.5 for low, high in zip(self.low, self.high))

    def pinned(self, point: np.ndarray) -> Point:
        """A (3,) point, as a distance from the nearest end or the middle on each axis."""
        nearest = (
            min(marks, key=lambda mark: abs(float(mark) - at))
            for at, *marks in zip(point, self.low, self.high, self.middle)
        )
        return tuple(mark + (at - float(mark)) for mark, at in zip(nearest, point))

    def shifted(self, step: Point) -> "Block":
        low, high = (tuple(a + b for a, b in zip(end, step)) for end in (self.low, self.high))
        return Block(low, high, self.core)


def pinned(scene: Scene, host: str | None, point: np.ndarray) -> Point:
    """A point on a solid or a named result, which follows it if it can."""
    found = block(scene, host, point) if host else None
    return found.pinned(point) if found else fixed_point(point)


def level_of(scene: Scene, names: Iterable[str], point: np.ndarray, direction: np.ndarray) -> Sum | None:
    """How far along an axis a point is, written as the side of one of these solids that it lies in, if there is one."""
    if (axis := axis_of(direction)) is not None:
        for found in filter(None, (block(scene, name, point) for name in names)):
            for side in (found.low[axis], found.high[axis]):
                if abs(float(side) - point[axis]) <= 1e-9 * (1 + abs(point[axis])):
                    return side * np.sign(direction[axis])
    return None


def with_size_parameters(scene: Scene, name: str) -> Scene:
    """If a solid or a named result is built on a box: the scene with a parameter for each plain size of that."""
    found = block(scene, name)
    if found is None or scene[found.core].type != "box":
        return scene
    sizes, parameters = list(vector_field(scene[found.core], "size")), dict(scene.parameters)
    prefix = "" if parameters.keys().isdisjoint(SIZE_NAMES) or not found.core.isidentifier() else f"{found.core}_"
    for axis, size in enumerate(sizes):
        if not isinstance(size, str):
            sizes[axis] = free_name(prefix + SIZE_NAMES[axis], parameters)
            parameters[sizes[axis]] = size
    if len(parameters) == len(scene.parameters):
        return scene
    return edit.set_fields(replace(scene, parameters=parameters), found.core, size=sizes)


def vector_field(node: Node, key: str) -> tuple:
    """In full, with its expressions."""
    known = schema.TYPES[node.type].all_fields[key]
    return spread(known, known.default if node.fields.get(key) is None else node.fields[key])


def block(scene: Scene, name: str, near: np.ndarray | None = None) -> Block | None:
    """Of a node or a named result, in the scene's coordinates; None unless it lies square to the axes.

    Of a pattern it is the copy that is nearest to the (3,) point `near`, or else the first.
    """
    while name not in scene:  # a formula stands on its first operand
        first = parse(scene.named_formulas.get(name, "none"))[0]
        if first.kind != "name" or name not in scene.named_formulas:
            return None
        name = first.name
    found = _in_parent(scene, scene[name], None if scene.parent(name) else near)
    for above in reversed(scene.ancestors(name)):
        found = _placed(scene, above, found)
    return found


def _in_parent(scene: Scene, node: Node, near: np.ndarray | None) -> Block | None:
    if near is not None:
        near = np.linalg.solve(resolve(scene, node).placement.floats, [*near, 1])[:3]
    return _placed(scene, node, _own(scene, node, near))


def _own(scene: Scene, node: Node, near: np.ndarray | None) -> Block | None:
    def number(key: str) -> Sum:
        return Sum.of(scene, node.fields[key])

    def ends(size: Sum) -> tuple[Sum, Sum]:
        return (size * -0.5, size * 0.5) if node.fields.get("center") else (Sum(), size)

    if node.type == "box":
        low, high = zip(*(ends(Sum.of(scene, size)) for size in vector_field(node, "size")))
        return Block(low, high, node.name)
    if node.type == "copy":
        return block(scene, node.fields["of"])
    child = next((child for child in node.children if child.enabled), None)
    inner = _in_parent(scene, child, near) if child and node.type != "revolve" else None
    if node.type in ("cylinder", "extrude"):
        across, (bottom, top) = inner or Block(_ORIGIN, _ORIGIN, ""), ends(number("height"))
        return Block((*across.low[:2], bottom), (*across.high[:2], top), node.name)
    if child is None or node.type == "revolve":
        return Block(_ORIGIN, _ORIGIN, node.name)
    if inner and node.type == "offset":
        growth = [number("distance") if low.value < high.value else Sum() for low, high in zip(inner.low, inner.high)]
        return Block(
            tuple(map(Sum.__sub__, inner.low, growth)), tuple(map(Sum.__add__, inner.high, growth)), inner.core
        )
    if inner and node.type == "pattern" and near is not None:
        own = resolve(scene, node).own
        step = np.array(own["step"], float)
        if own["turn"] or not step.any():
            return None
        share = (near - np.array(inner.middle, float)) @ step / (step @ step)
        count = int(np.clip(round(share), 0, own["count"] - 1))
        inner = _in_parent(scene, child, near - count * step)
        return inner and inner.shifted(tuple(Sum.of(scene, each) * count for each in vector_field(node, "step")))
    return inner


def _placed(scene: Scene, node: Node, inner: Block | None) -> Block | None:
    if inner is None:
        return None
    matrix = resolve(scene, node).placement.floats
    ends: list[Any] = []
    for row in matrix[:3, :3]:
        if (axis := axis_of(row)) is None:
            return None
        ends.append(sorted((inner.low[axis] * row[axis], inner.high[axis] * row[axis]), key=float))
    offset = tuple(Sum.of(scene, each) for each in vector_field(node, "translate"))
    # A `matrix` may move it too.
    offset = tuple(each + (whole - float(each)) for each, whole in zip(offset, matrix[:3, 3]))
    low, high = zip(*ends)
    return Block(low, high, inner.core).shifted(offset)
