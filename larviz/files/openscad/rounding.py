"""A tolerance for each solid that the six digits of a `.csg` file may have moved."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.scene.model import Node, Scene
from larviz.scene.values import resolve


class _Extent(NamedTuple):
    """Roughly where a solid is, as (n, 3) points, and how far it may be off."""

    name: str
    points: np.ndarray
    error: float


def with_tolerances(scene: Scene) -> Scene:
    """The scene with a tolerance on each solid that has rounded numbers. Round numbers are taken as meant."""
    found: dict[str, float] = {}
    _settle([extent for node in scene.nodes for extent in _extents(scene, node, found)], found)

    def updated(node: Node) -> Node:
        own = {"tolerance": found[node.name]} if node.name in found else {}
        return Node(node.name, node.type, {**node.fields, **own}, list(map(updated, node.children)))

    return replace(scene, nodes=list(map(updated, scene.nodes)))


def _settle(extents: Sequence[_Extent], found: dict[str, float]) -> np.ndarray:
    """Give tolerances to solids that are arranged together. Gives all their points."""
    points = np.concatenate([np.empty((0, 3)), *(extent.points for extent in extents)])
    diagonal = math.hypot(*np.ptp(points, axis=0)) if len(points) else 0.0
    for name, _, error in extents:
        tolerance = min(ROUNDINGS * error, 0.9 * FILE_LIMIT * diagonal)
        if tolerance > DEFAULT * diagonal:
            found[name] = float(f"{tolerance:.2g}")
    return points


def _error(value: Any) -> float:
    """Half a unit in the sixth digit of the largest number that has five or six, and so was likely rounded."""
    if isinstance(value, tuple):
        return max(map(_error, value), default=0.0)
    if not isinstance(value, float) or float(f"{value:.4g}") == value or float(f"{value:.6g}") != value:
        return 0.0
    return 5 * 10.0 ** (math.floor(math.log10(abs(value))) - 6)


def _extents(scene: Scene, node: Node, found: dict[str, float]) -> list[_Extent]:
    if not node.enabled:
        return []
    values = resolve(scene, node)
    extents = [extent for child in node.children for extent in _extents(scene, child, found)]
    if node.type != "group":
        error = _error(tuple(node.fields.get(key) for key in values.own)) + max(
            (inner.error for inner in extents), default=0
        )
        extents = [_Extent(node.name, _points(node.type, values.own, _settle(extents, found)), error)]
    matrix = values.placement.floats
    stretch = np.linalg.norm(matrix[:3, :3], 2)
    shift, skew = _error(node.fields.get("translate")), _error((node.fields.get("matrix"), node.fields.get("scale")))
    # A file's own precision is not known here, and a tolerance must not undercut it.
    unknown = math.inf if node.type in ("mesh", "svg") and (shift or skew) else 0
    return [
        _Extent(
            name,
            points @ matrix[:3, :3].T + matrix[:3, 3],
            error * stretch + shift + skew * np.abs(points).sum(axis=1).max(initial=0) + unknown,
        )
        for name, points, error in extents
    ]


def _points(kind: str, own: Any, inner: np.ndarray) -> np.ndarray:
    """The corners of a box about the solid, in its own coordinates; none if it comes from a file."""
    low, high = np.zeros(3), np.zeros(3)
    if "points" in own:
        inner = np.array([(*point, 0)[:3] for point in own["points"]], dtype=float)
    if len(inner):
        low, high = inner.min(axis=0), inner.max(axis=0)
    elif "size" in own:
        high[: len(own["size"])] = own["size"]
    elif "radius" in own:
        high[: 3 if kind == "sphere" else 2] = max(own["radius"], own.get("top_radius", 0))
        low = -high
    else:
        return inner
    if kind == "revolve":
        low, high = np.array([-high[0], -high[0], low[1]]), np.array([high[0], high[0], high[1]])
    high[2] = own.get("height", high[2])
    shift = high / 2 * ((1, 1, 1) if "size" in own else (0, 0, 1)) if own.get("center") else 0
    return np.array(list(itertools.product(*zip(low, high)))) - shift
