"""Snapping in the plane: close vertices are joined, and an edge is bent through each vertex that is close to it."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.congruence.points import Glued, glue_vertices
from larviz.arrangement.core.boxes import near_segments
from larviz.arrangement.core.polygons import Faces, lone_edges
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.snap.space import close_clusters
from larviz.arrays import distinct, mask_of, sort_within
from larviz.exact.points import Points
from larviz.exact.predicates import turns


def snap_edges(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, Glued, float]:
    """The mended edges, with equal vertices glued, and the longest move. Loose lines of one solid snap too."""
    edges, glued = glue_vertices(points, edges, np.arange(len(edges)))
    if not tolerances.largest:
        return edges, glued, 0.0
    edges, welded = _weld(points, edges, tolerances)
    edges, bent = _bend(points, edges, tolerances)
    return edges, glued, max(welded, bent)


def _vertices(edges: Faces) -> tuple[np.ndarray, np.ndarray]:
    """Each vertex of each solid, and an edge of that solid at it."""
    vertex = np.append(edges.tails, edges.heads)
    first = distinct(vertex, np.tile(edges.solid, 2))[0]
    return vertex[first], first % max(len(edges), 1)


def _weld(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, float]:
    vertex, edge = _vertices(edges)
    # The vertices of a clean solid have an owner, which keeps them from snapping to each other.
    owner = np.where(edges.suspect, -1, edges.solid)[edge]
    _, leader, distance = close_clusters(points, vertex, edges.leaf[edge], owner, tolerances, edges.room[edge])
    welded, moving = np.arange(len(points)), vertex != vertex[leader]
    welded[vertex[moving]] = vertex[leader[moving]]
    edges = edges.renumbered(welded)
    return edges.where(edges.tails != edges.heads), float(distance.max(initial=0))


def _bend(points: Points, edges: Faces, tolerances: Tolerances) -> tuple[Faces, float]:
    vertex, at = _vertices(edges)
    solid, rooms = edges.solid[at], np.append(edges.room[at], edges.room)
    places, tails, heads = (points.floats(ids)[:2] for ids in (vertex, edges.tails, edges.heads))
    point, edge, along, distance = near_segments(places, tails, heads, tolerances.largest, rooms)
    close = (vertex[point] != edges.tails[edge]) & (vertex[point] != edges.heads[edge])
    close &= distance <= tolerances.between(edges.leaf[at[point]], edges.leaf[edge])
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
