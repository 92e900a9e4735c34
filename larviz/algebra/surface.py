"""Make a closed set of triangles a manifold: where it touches itself, each side gets vertices of its own."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.edges import Edges
from larviz.arrangement.polygons import Polygons, loops
from larviz.arrays import components, cross, dot, expand, length, offsets, one_of_each, sort_within


@dataclass(frozen=True)
class Surface:
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3)
    rim: int = 0  # edges with one triangle, as the triangles of a plane figure have

    @property
    def euler(self) -> int:
        return len(self.points) - (len(self.triangles) + self.rim) // 2

    def genera(self) -> list[int]:
        """The number of handles of each connected shell."""
        count, shell = components(len(self.points), self.triangles[:, :2].ravel(), self.triangles[:, 1:].ravel())
        eulers = np.bincount(shell, minlength=count) - np.bincount(shell[self.triangles[:, 0]], minlength=count) // 2
        return ((2 - eulers) // 2).tolist()


def manifold(points: np.ndarray, triangles: np.ndarray) -> Surface:
    """From (t, 3) triangles that face outward. The (p, 3) points need not all be used; further columns are carried."""
    polygons = loops(triangles.ravel(), np.full(len(triangles), 3))
    edges = polygons.edges
    crowded = _paired_about_edges(points.T[:3], polygons, edges)
    pairs = np.hstack([edges.twins(), crowded])
    count, vertex = components(len(polygons.tails), pairs.ravel(), _next(pairs[::-1].ravel()))
    points = points[polygons.tails[one_of_each(vertex, count)]]

    # Two copies of an edge can still have both ends in common. All but one then get a midpoint.
    ends = np.sort(vertex[crowded], axis=0)
    again = np.ones(ends.shape[1], dtype=bool)
    again[np.unique(ends[0] * count + ends[1], return_index=True)[1]] = False
    middles = np.full(len(vertex), -1)
    middles[crowded[:, again]] = count + np.arange(again.sum())
    points = np.vstack([points, points[ends[:, again]].mean(axis=0)])
    return Surface(points, _split(vertex.reshape(-1, 3), middles.reshape(-1, 3)), int((edges.counts == 1).sum()))


def _next(half_edges: np.ndarray) -> np.ndarray:
    return half_edges + np.where(half_edges % 3 == 2, -2, 1)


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


def _split(triangles: np.ndarray, middles: np.ndarray) -> np.ndarray:
    """Cut triangles at the (t, 3) vertices in the middle of their edges; -1 is none."""
    while (middles >= 0).any():
        rows = np.flatnonzero(middles[:, 0] >= 0)
        halves, halves_middles = triangles[rows], middles[rows]
        triangles[rows, 1] = halves[:, 0] = middles[rows, 0]
        middles[rows, :2] = halves_middles[:, ::2] = -1
        triangles, middles = (
            np.roll(np.vstack(parts), 1, axis=1) for parts in ((triangles, halves), (middles, halves_middles))
        )
    return triangles
