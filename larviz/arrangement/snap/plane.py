"""Snapping in the plane: close vertices are joined, and an edge is bent through each vertex that is close to it."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.congruence.points import glue_vertices
from larviz.arrangement.core.boxes import near_segments
from larviz.arrangement.core.polygons import Faces, lone_edges
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.snap.space import close_clusters
from larviz.arrays import distinct, mask_of, sort_within
from larviz.exact.points import Points
from larviz.exact.predicates import turns


def snap_edges(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, float]:
    """The mended edges, with equal vertices glued, and the longest move. Loose lines of one solid snap too."""
    edges = glue_vertices(points, edges, np.arange(len(edges)))
    if not tolerances.largest:
        return edges, 0.0
    edges, welded = _weld(points, edges, tolerances)
    edges, bent = _bend(points, edges, tolerances)
    return edges, max(welded, bent)


def _vertices(edges: Faces) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each vertex of each solid, that solid, and an owner that keeps a clean solid from snapping to itself."""
    vertex, solid = np.append(edges.tails, edges.heads), np.tile(edges.solid, 2)
    first = distinct(vertex, solid)[0]
    return vertex[first], solid[first], np.where(np.tile(edges.suspect, 2)[first], -1, solid[first])


def _weld(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, float]:
    vertex, solid, owner = _vertices(edges)
    _, leader, distance = close_clusters(points, vertex, solid, owner, tolerances)
    welded, moving = np.arange(len(points)), vertex != vertex[leader]
    welded[vertex[moving]] = vertex[leader[moving]]
    edges = edges.renumbered(welded)
    return edges.where(edges.tails != edges.heads), float(distance.max(initial=0))


def _bend(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, float]:
    vertex, solid, _ = _vertices(edges)
    places, tails, heads = (points.floats(ids)[:2] for ids in (vertex, edges.tails, edges.heads))
    point, edge, along, distance = near_segments(places, tails, heads, tolerances.largest)
    close = (vertex[point] != edges.tails[edge]) & (vertex[point] != edges.heads[edge])
    close &= distance <= tolerances.between(solid[point], edges.solid[edge])
    close &= edges.suspect[edge] | (solid[point] != edges.solid[edge])
    rows = np.flatnonzero(close)[distinct(edge[close], vertex[point[close]])[0]]
    inner, edge, along, distance = vertex[point[rows]], edge[rows], along[rows], distance[rows]
    # An edge that bends must still pass through the vertices that it met exactly.
    off = turns(points, edges.tails[edge], edges.heads[edge], inner, np.full(len(edge), 2)) != 0
    bends = mask_of(edge[off], len(edges))[edge]
    if not bends.any():
        return edges, 0.0
    source = np.append(np.arange(len(edges)), edge[bends])
    order = sort_within(source, np.append(np.zeros(len(edges)), along[bends]))
    source, new_tails = source[order], np.append(edges.tails, inner[bends])[order]
    new_heads = np.where(np.append(source[1:] == source[:-1], False), np.roll(new_tails, -1), edges.heads[source])
    cut = lone_edges(new_tails, new_heads)
    return replace(edges.take(source), tails=cut.tails, heads=cut.heads, anchors=cut.anchors), float(
        distance[bends].max()
    )
