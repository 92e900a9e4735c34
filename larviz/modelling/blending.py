"""Fillets and chamfers on edges that were picked on screen."""

from collections.abc import Collection
from typing import Any, Literal

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.syntax import quote
from larviz.modelling import following, results
from larviz.modelling.frames import unit
from larviz.modelling.seeing.sight import LINE_REACH, Eye, nearest_on
from larviz.modelling.seeing.surface import crossings
from larviz.scene import edit, halfspaces
from larviz.scene.build import Builder
from larviz.scene.model import Scene
from larviz.scene.values import resolve, world_placement
from larviz.shapes.blends import SharpEdges

Kind = Literal["fillet", "chamfer"]
SIZE_KEYS = {"fillet": "radius", "chamfer": "distance"}


class EdgeChoice:
    """The sharp edges of a body, joined into chains, and which of them the mouse means."""

    def __init__(self, edges: SharpEdges) -> None:
        self.edges, self.chains = edges, edges.chains
        runs = [np.stack([chain.points[:-1], chain.points[1:]], axis=1) for chain in self.chains]
        self._segments = np.concatenate([np.zeros((0, 2, 3)), *runs])
        self._owners = np.repeat(np.arange(len(runs)), [len(run) for run in runs])

    def at(self, eye: Eye, position: np.ndarray) -> tuple[list[int], np.ndarray | None]:
        """The chain in sight at a position, and its point there; or else all around the face there."""
        gaps, points = nearest_on(eye, position, self._segments)
        near = np.flatnonzero(gaps <= LINE_REACH + 2)
        for row in near[np.argsort(gaps[near])][:8]:
            ray = eye.ray(eye.project(points[row]))
            depth, _ = self._first(ray.origin, ray.direction)
            if (points[row] - ray.origin) @ ray.direction <= depth + float(eye.pixel(points[row])) / 4:
                return [int(self._owners[row])], points[row]
        ray = eye.ray(position)
        _, triangle = self._first(ray.origin, ray.direction)
        return ([] if triangle is None else self.edges.around(triangle)), None

    def parallel(self, number: int) -> list[int]:
        """The straight chains that run as this one does, and are convex if it is."""

        def direction(other: int) -> np.ndarray:
            points = self.chains[other].points
            whole = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
            return (points[-1] - points[0]) / whole  # shorter than 1 unless it is straight

        own, convex = direction(number), self.chains[number].convex
        alike = (k for k, chain in enumerate(self.chains) if chain.convex == convex)
        return [k for k in alike if k == number or abs(direction(k) @ own) > 1 - 1e-6]

    def inward(self, number: int, point: np.ndarray) -> np.ndarray:
        """(3,) the way that a blend moves the edge, at a point of a chain."""
        chain, surface = self.chains[number], self.edges.surface
        middles = (chain.points[:-1] + chain.points[1:]) / 2
        edge = chain.edges[np.linalg.norm(middles - point, axis=1).argmin()]
        outward = unit(surface.normals[edge // 3] + surface.normals[surface.twin[edge] // 3])
        return -outward if chain.convex else outward

    def _first(self, origin: np.ndarray, direction: np.ndarray) -> tuple[float, int | None]:
        depths, triangles, _ = crossings(self.edges.surface.xyz, self.edges.surface.triangles, origin, direction)
        ahead = np.flatnonzero(depths > 0)
        return (float(depths[ahead[0]]), int(triangles[ahead[0]])) if len(ahead) else (np.inf, None)


def edges_of_node(scene: Scene, name: str) -> tuple[EdgeChoice, set[int]]:
    """Those that a fillet or a chamfer can choose from, in the scene's coordinates, and those that it has chosen."""
    own, placement = SharpEdges.of(Builder(scene).body(name)).surface, world_placement(scene, name)
    triangles = own.triangles[:, :: 1 if placement.determinant > 0 else -1]
    choice = EdgeChoice(SharpEdges.of_mesh(halfspaces.moved(own.xyz, placement), triangles, own.tolerance))
    points = resolve(scene, scene[name]).own["edges"]
    if points is None or not choice.chains:
        return choice, set(range(len(choice.chains)))
    placed = halfspaces.moved(np.array(points, float).reshape(-1, 3), placement)
    return choice, set(map(choice.edges.nearest, placed))


def blend(scene: Scene, formula: str, kind: Kind, size: Any, anchors: Collection[np.ndarray]) -> tuple[Scene, str, str]:
    """Round or bevel the edges of a result that run through some points. Also gives the formula's and the node's name.

    The node takes in the whole result, since an edge and its ends may be where several solids meet. It holds the
    result's own nodes, or linked copies of them where another result needs them too.
    """
    results.positive(scene, SIZE_KEYS[kind], size)
    scene, formula = results.editable(scene, formula)
    scene = following.with_size_parameters(results.plain(scene, formula), formula)
    fields = {SIZE_KEYS[kind]: size, "edges": _edges(scene, formula, anchors)}
    names = results.operand_names(scene.named_formulas[formula])
    if _owns(scene, formula, names):
        name = edit.unique_name(scene, kind.capitalize())
        scene = edit.group(scene, names, name, kind, formula, **fields)
    else:
        holder = results.node(kind.capitalize(), kind, results.stand_in(scene, formula), **fields)
        scene, name = results.added(scene, holder)
    return edit.set_formula(scene, formula, quote(name)), formula, name


def reblend(scene: Scene, name: str, size: Any, anchors: Collection[np.ndarray]) -> Scene:
    """Give a fillet or a chamfer another size and other edges."""
    key, placement = SIZE_KEYS[scene[name].type], world_placement(scene, name)
    results.positive(scene, key, size)
    if np.array_equal(placement.floats, np.eye(4)):
        return edit.set_fields(scene, name, **{key: size, "edges": _edges(scene, name, anchors)})
    own = [halfspaces.moved(anchor, placement.inverse()) for anchor in anchors]
    return edit.set_fields(scene, name, **{key: size, "edges": _edges(scene, None, own)})


def _edges(scene: Scene, host: str | None, anchors: Collection[np.ndarray]) -> list[list]:
    if not anchors:
        raise LarvizError("Click an edge first.")
    return [[each.written for each in following.pinned(scene, host, anchor)] for anchor in anchors]


def _owns(scene: Scene, formula: str, names: list[str]) -> bool:
    """Whether a formula alone uses these names, each once, and they are top nodes."""
    if len(set(names)) < len(names) or not {each.name for each in scene.nodes}.issuperset(names):
        return False
    inner = [each.name for name in names for each in scene[name].walk()]
    others = (text for other, text in scene.named_formulas.items() if other != formula)
    return not any(set(inner).intersection(results.operand_names(text)) for text in others) and all(
        scene[name].enabled for name in names
    )
