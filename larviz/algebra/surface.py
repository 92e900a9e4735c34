"""Make a closed set of triangles a manifold: where it touches itself, each side gets vertices of its own."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import (
    compact,
    components,
    cross,
    distinct,
    dot,
    expand,
    group_max,
    length,
    offsets,
    one_of_each,
    runs,
    sort_keys,
    sort_within,
)
from larviz.loops import Edges


@dataclass(frozen=True)
class Surface:
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3)
    origin: np.ndarray  # (t,) the label that came with each triangle, or with the one that it is half of
    rim: int = 0  # edges with one triangle, as the triangles of a plane figure have

    @property
    def euler(self) -> int:
        return len(self.points) - (len(self.triangles) + self.rim) // 2

    @property
    def area(self) -> float:
        a, b, c = (self.points[corner, :3].T for corner in self.triangles.T)
        return float(length(cross(b - a, c - a)).sum()) / 2

    def closed(self, flat: bool = False) -> bool:
        """Whether each edge has two triangles that run it opposite ways; if `flat`, or one, on a rim that closes."""
        tails, heads = self.triangles.ravel(), self.triangles[:, [1, 2, 0]].ravel()
        edges = Edges.of(tails, heads)
        first, second = edges.twins()
        rim = edges.order[edges.starts[edges.counts == 1]]
        if (tails == heads).any() or (edges.counts > 2).any() or (tails[first] != heads[second]).any():
            return False
        return np.array_equal(np.sort(tails[rim]), np.sort(heads[rim])) if flat else not len(rim)

    def shell_volumes(self) -> np.ndarray:
        """(shells,) what each encloses; negative around a cavity."""
        count, shell = self.shells()
        own = shell[self.triangles[:, 0]]
        home = self.points[one_of_each(shell, count)[own], :3].T
        a, b, c = (self.points[corner, :3].T - home for corner in self.triangles.T)
        return np.bincount(own, dot(a, cross(b - a, c - a)), count) / 6

    def shells(self) -> tuple[int, np.ndarray]:
        """How many connected shells there are, and the one that each point is on."""
        return components(len(self.points), self.triangles[:, :2].ravel(), self.triangles[:, 1:].ravel())

    def genera(self) -> list[int]:
        """The number of handles of each connected shell."""
        count, shell = self.shells()
        eulers = np.bincount(shell, minlength=count) - np.bincount(shell[self.triangles[:, 0]], minlength=count) // 2
        return ((2 - eulers) // 2).tolist()


def manifold(points: np.ndarray, triangles: np.ndarray, slack: np.ndarray, origin: np.ndarray | None = None) -> Surface:
    """From (t, 3) triangles that face outward. The (p, 3) points need not all be used; further columns are carried.

    `slack` is (p,), as the tessellation has it.
    """
    origin = np.zeros(len(triangles), dtype=np.intp) if origin is None else origin
    if slack.any():
        gone = _opposites(triangles, np.flatnonzero(slack[triangles].any(axis=1)))
        triangles, origin = np.delete(triangles, gone, axis=0), np.delete(origin, gone)
    polygons = Polygons(
        np.arange(0, triangles.size + 1, 3), triangles.ravel(), triangles[:, [1, 2, 0]].ravel(), triangles.T
    )
    edges = polygons.edges
    crowded = _paired_about_edges(points.T[:3], polygons, edges)
    pairs = np.hstack([edges.twins(), crowded])
    # The corners about a vertex are linked across their edges, and each ring of them is a vertex of its own.
    count, vertex = components(len(polygons.tails), pairs.ravel(), _next(pairs[::-1].ravel()))
    source = polygons.tails[one_of_each(vertex, count)]
    points, slack = points[source], slack[source]

    # Two copies of an edge can still have both ends in common. All but one then get a midpoint.
    ends = np.sort(vertex[crowded], axis=0)
    again = np.ones(ends.shape[1], dtype=bool)
    again[np.unique(ends[0] * count + ends[1], return_index=True)[1]] = False
    middles = np.full(len(vertex), -1)
    middles[crowded[:, again]] = count + np.arange(again.sum())
    points = np.vstack([points, points[ends[:, again]].mean(axis=0)])
    triangles, origin = _split(vertex.reshape(-1, 3), middles.reshape(-1, 3), origin)
    surface = Surface(points, triangles, origin, int((edges.counts == 1).sum()))
    return _without_folds(surface, slack) if slack.any() and not surface.rim else surface


def _opposites(triangles: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Those of the `rows` that cancel, having the same corners and facing opposite ways."""
    a, b, c = triangles[rows].T
    sign = np.sign(b - a) * np.sign(c - b) * np.sign(c - a)
    stack = distinct(*np.sort([a, b, c], axis=0))[1]
    net = np.bincount(stack, sign)[stack]
    order, keys = sort_keys(2 * stack + (sign > 0))
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order)) - np.repeat(*runs(keys))
    return rows[rank >= net * sign]


def _without_folds(surface: Surface, slack: np.ndarray) -> Surface:
    """Contraction can lay a corner of one face on another. Split off, the two are a shell with nothing in it."""
    count, shell = surface.shells()
    own = shell[surface.triangles[:, 0]]
    a, b, c = (surface.points[corner, :3].T for corner in surface.triangles.T)
    areas = np.bincount(own, length(cross(b - a, c - a)), count) / 2
    kept = (2 * np.abs(surface.shell_volumes()) >= group_max(shell[: len(slack)], slack, count) * areas)[own]
    used, triangles = compact(surface.triangles[kept].ravel(), len(shell))
    return Surface(surface.points[used], triangles.reshape(-1, 3), surface.origin[kept])


def _next(half_edges: np.ndarray) -> np.ndarray:
    return half_edges + np.array([1, 1, -2]).take(half_edges % 3)


def _paired_about_edges(xyz: np.ndarray, polygons: Polygons, edges: Edges) -> np.ndarray:
    """(2, k) half-edges of the edges that have more than two, paired across the wedges of material between them."""
    crowded = np.flatnonzero(edges.counts > 2)
    counts = edges.counts[crowded]
    edge, places = expand(edges.starts[crowded], counts)
    rows, starts = edges.order[places], offsets(counts)[:-1]
    low, high = (xyz[:, ends[crowded][edge]] for ends in edges.ends)
    along = (high - low) / np.maximum(length(high - low), 1e-300)
    aside = cross(along, xyz[:, polygons.heads[_next(rows)]] - low)
    zero = aside[:, starts[edge]]
    rows = rows[sort_within(edge, np.arctan2(dot(cross(zero, aside), along), dot(zero, aside)))]
    # Counter-clockwise about an edge, material follows a triangle that runs against it. Counting, not looking at
    # neighbours, pairs them all even where rounding has upset the order.
    forward = polygons.tails[rows] < polygons.heads[rows]
    edge, rank = expand(0 * counts, counts // 2)
    return np.array(
        [rows[~forward], rows[forward][starts[edge] // 2 + (rank + forward[starts][edge]) % (counts // 2)[edge]]]
    )


def _split(triangles: np.ndarray, middles: np.ndarray, origin: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut triangles at the (t, 3) vertices in the middle of their edges; -1 is none."""
    while (middles >= 0).any():
        rows = np.flatnonzero(middles[:, 0] >= 0)
        origin = np.append(origin, origin[rows])
        halves, halves_middles = triangles[rows], middles[rows]
        triangles[rows, 1] = halves[:, 0] = middles[rows, 0]
        middles[rows, :2] = halves_middles[:, ::2] = -1
        triangles, middles = (
            np.roll(np.vstack(parts), 1, axis=1) for parts in ((triangles, halves), (middles, halves_middles))
        )
    return triangles, origin
