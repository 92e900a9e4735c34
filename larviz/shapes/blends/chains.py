"""Sharp edges, joined into the chains that one point picks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.shapes.blends.plane import prism
from larviz.shapes.blends.surface import SHARP, Surface
from larviz.shapes.blends.vectors import angle, at_distances, distances_along, nearest_on_segments, norm

# Where both faces go on smoothly, as around two crossing pipes, their facets alone can bend an edge this much.
_ZIGZAG = np.pi / 3


@dataclass(frozen=True, eq=False)
class Chain:
    """A sharp edge and those that continue it smoothly; of a flat shape, a sharp corner."""

    points: np.ndarray  # (k, 3); a closed chain repeats its first point, and a corner has just one
    closed: bool
    convex: bool
    edges: np.ndarray  # the half-edges of the surface, in order

    @property
    def anchor(self) -> np.ndarray:
        """(3,) the point that picks this chain most safely: half way along."""
        return at_distances(self.points, distances_along(self.points)[-1] / 2)

    def distance(self, point: Sequence | np.ndarray) -> float:
        """From a point of two or three numbers."""
        return float(_distances(point, self.points, np.vstack([self.points[1:], self.points[-1:]])).min())


class SharpEdges:
    """The chains of one body."""

    def __init__(self, surface: Surface, upright: bool = False) -> None:
        """With `upright`, the surface is a prism that stands for a flat shape."""
        self.surface, self.upright = surface, upright
        edges = np.flatnonzero(surface.sharp & (np.arange(len(surface.twin)) < surface.twin))
        if upright:
            edges = edges[surface.xyz[surface.tails[edges], 2] != surface.xyz[surface.heads[edges], 2]]
        self.chains = []
        for path, closed in paths(surface, edges, _continuations(surface, edges)):
            points = surface.xyz[np.append(surface.tails[path], surface.heads[path[-1]])]
            points = points[:1] * [1, 1, 0] if upright else points
            self.chains.append(Chain(points, closed, bool(surface.convex[path[0]]), path))

    @staticmethod
    def of(body: Shape) -> "SharpEdges":
        """Of a shape as `solve` gives it."""
        if not len(body.faces):
            return SharpEdges.of_mesh(np.zeros((0, 3)), np.zeros((0, 3), dtype=np.intp))
        return SharpEdges(Surface.of(prism(body) if body.dimension == 2 else body), body.dimension == 2)

    @staticmethod
    def of_mesh(points: np.ndarray, triangles: np.ndarray, precision: float = 0.0) -> "SharpEdges":
        """Of a closed mesh with (n, 3) points and (t, 3) corners."""
        triangles = np.asarray(triangles, dtype=np.intp)
        return SharpEdges(Surface(np.asarray(points, dtype=float), triangles, np.arange(len(triangles)), precision))

    def nearest(self, point: Sequence | np.ndarray) -> int:
        """The number of the chain that a point of two or three numbers picks. There must be a chain."""
        owners, tails, heads = self._segments
        return int(owners[_distances(point, tails, heads).argmin()])

    def around(self, triangle: int) -> list[int]:
        """The chains that bound the smooth face that a triangle is part of."""
        surface = self.surface
        inside = surface.region == surface.region[triangle]
        bounding = np.repeat(inside, 3) | inside[surface.twin // 3]
        return [number for number, chain in enumerate(self.chains) if bounding[chain.edges].any()]

    @cached_property
    def _segments(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        lines = [np.repeat(chain.points, 2 if len(chain.points) == 1 else 1, axis=0) for chain in self.chains]
        owners = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
        return owners, np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])


def _distances(point: Sequence | np.ndarray, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    place = np.array([*point, 0][:3], dtype=float)
    return norm(nearest_on_segments(place, tails, heads)[1] - place)


def leaving(surface: Surface, edges: np.ndarray) -> Iterable[list[int]]:
    """For each corner that some of these edges meet in, their half-edges that leave it."""
    both = np.append(edges, surface.twin[edges])
    found = defaultdict(list)
    for corner, edge in zip(surface.corner[both].tolist(), both.tolist()):
        found[corner].append(edge)
    return found.values()


def paths(surface: Surface, edges: np.ndarray, partners: dict[int, int]) -> list[tuple[np.ndarray, bool]]:
    """The edges joined end to end, and whether each path is closed. `partners` pairs half-edges that leave a corner."""
    both = np.append(edges, surface.twin[edges]).tolist()
    twin = dict(zip(both, surface.twin[both].tolist()))
    found, seen = [], set[int]()
    for first in sorted(both, key=lambda edge: edge in partners):
        path, edge = [], first
        while edge >= 0 and edge not in seen:
            path.append(edge)
            seen.update((edge, twin[edge]))
            edge = partners.get(twin[edge], -1)
        if path:
            found.append((np.array(path), first in partners))
    return found


def _continuations(surface: Surface, edges: np.ndarray) -> dict[int, int]:
    """At each corner, the straightest pairs of edges that are both convex or both concave."""
    pairs = [pair for group in leaving(surface, edges) for pair in combinations(group, 2)]
    first, second = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
    xyz, tails, heads, wrinkle = surface.xyz, surface.tails, surface.heads, surface.wrinkle
    meeting = np.bincount(surface.corner[surface.sharp & ~wrinkle], minlength=len(tails))[surface.corner[first]]
    wrinkled = wrinkle[first] | wrinkle[second]
    bends = angle(xyz[tails[first]] - xyz[heads[first]], xyz[heads[second]] - xyz[tails[second]])
    smooth = (bends <= np.where((meeting == 2) & ~wrinkled, _ZIGZAG, SHARP)) & (
        surface.convex[first] == surface.convex[second]
    )
    order = np.flatnonzero(smooth)[np.lexsort([bends[smooth], wrinkled[smooth]])]
    partners: dict[int, int] = {}
    for a, b in zip(first[order].tolist(), second[order].tolist()):
        if a not in partners and b not in partners:
            partners[a], partners[b] = b, a
    return partners
