"""Find the cells and the edges that are finer than the tolerance."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.congruence.edges import EdgeCuts
from larviz.arrangement.core.boxes import near_segments, pairs_among
from larviz.arrangement.core.tolerance import LONGEST_MOVE
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import (
    compact,
    components,
    distinct,
    group_max,
    group_min,
    least_of_each,
    length,
    mask_of,
    one_of_each,
    sort_within,
)
from larviz.exact.points import Points

# Tolerances. An edge that misses another by one pierces the faces there about this far apart, if they meet at 4°.
_NEAR_MISS = 32


def thickness(sides: np.ndarray, sizes: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """(cells,) that of a slab with the same size and the same surface."""
    areas, count = areas * (sides[0] != sides[1]), len(sizes)
    return 2 * sizes / np.maximum(np.bincount(sides[0], areas, count) + np.bincount(sides[1], areas, count), 1e-200)


def thin_cells(sides: np.ndarray, sizes: np.ndarray, areas: np.ndarray, traits: Traits) -> tuple[np.ndarray, float]:
    """(cells,) bool: those that are thinner than the tolerance of their facets. Also the thickness of the thickest."""
    count, widths = len(sizes), thickness(sides, sizes, areas)
    thin = widths <= traits.tolerance.max(initial=0)
    if thin.any():
        side, facet = np.nonzero(thin[sides])
        cell = sides[side, facet]
        allowed = np.minimum(
            group_max(cell, traits.tolerance[facet], count), group_min(cell, traits.limit[facet], count)
        )
        thin &= (widths <= allowed) & (allowed > 0)
    return thin, float(widths[thin].max(initial=0))


def absorb(thin: np.ndarray, sides: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """Map each `thin` cell to the neighbour that it shares its largest facet with."""
    count, cell_map, thin = len(thin), np.arange(len(thin)), thin.copy()
    side, facet = np.nonzero(thin[sides])
    cell, neighbour = sides[side, facet], sides[1 - side, facet]
    while len(rows := np.flatnonzero(thin[cell] & ~thin[neighbour])):
        best = least_of_each(cell[rows], -areas[facet[rows]], count)
        best = rows[best[best >= 0]]
        cell_map[cell[best]], thin[cell[best]] = cell_map[neighbour[best]], False
    return cell_map


def smoothed(inside: np.ndarray, thin: np.ndarray, sides: np.ndarray, areas: np.ndarray) -> np.ndarray:
    """For one result: `thin` cells go `inside` or out, whichever leaves it the smaller surface."""
    rows = np.flatnonzero(thin[sides].any(axis=0))
    sides, areas = sides[:, rows], areas[rows]
    # Twice, since a skin may lie on a crack. Thin neighbours that are alike go together, as no facet of them shows.
    for _ in range(2 * bool(len(rows))):
        alike = inside[sides[0]] == inside[sides[1]]
        count, layer = components(len(thin), *sides[:, alike & thin[sides].all(axis=0)])
        gains = np.where(alike, -areas, areas) * np.not_equal(*layer[sides])
        inside = inside ^ (thin & (np.bincount(layer[sides].ravel(), np.tile(gains, 2), count) > 0)[layer])
    return inside


def short_edges(xyz: np.ndarray, draft: Draft, traits: Traits) -> tuple[np.ndarray, np.ndarray]:
    """The (2, k) ends and the lengths of the edges so short that a near miss may have made them.

    Where snapping has acted, vertices within the tolerance count too, though they have no edge between them.
    """
    ends, largest = draft.edges.ends, traits.tolerance.max(initial=0)
    if traits.snapped.any():
        ids = np.flatnonzero(traits.contested & draft.vertices_of(traits.snapped[draft.origin], xyz.shape[1]))
        places = xyz.take(ids, axis=1)
        ends = np.hstack([ends, ids[pairs_among(places, places + largest)]])
    owner = traits.body[ends[1]]
    ends = ends.compress((owner < 0) | (owner != traits.body[ends[0]]), axis=1)
    lengths = length(xyz.take(ends[0], axis=1) - xyz.take(ends[1], axis=1))
    short = lengths < _NEAR_MISS * largest
    return ends[:, short], lengths[short]


def contract(
    xyz: np.ndarray, draft: Draft, traits: Traits, ends: np.ndarray, lengths: np.ndarray
) -> tuple[np.ndarray, float]:
    """Map the ends of those `short_edges` that are within the tolerance onto each other, and give the longest move."""
    vertex_map = np.arange(xyz.shape[1])
    if not len(lengths):
        return vertex_map, 0.0
    ids, ends = compact(ends.ravel(), len(vertex_map))
    tolerance, ends = draft.tolerance_at(traits, ids), ends.reshape(2, -1)
    allowed = tolerance[ends].max(axis=0)
    count, cluster = components(len(ids), *ends[:, (lengths <= allowed) & (allowed > 0)])
    leader = ids[one_of_each(cluster, count)[cluster]]
    distance = length(xyz[:, ids] - xyz[:, leader])
    tight = (group_max(cluster, distance, count) <= LONGEST_MOVE * group_max(cluster, tolerance, count))[cluster]
    vertex_map[ids[tight]] = leader[tight]
    return vertex_map, float(distance[tight].max(initial=0))


def cut_grazed_edges(
    points: Points, draft: Draft, traits: Traits, vertex_map: np.ndarray, suspects: np.ndarray
) -> tuple[Draft, np.ndarray, float]:
    """Where a suspect vertex is close to an edge, cut the edge and map the cut onto the vertex.

    Two edges that nearly cross leave this behind. Gives the new draft, a longer map, and the longest move.
    """
    ends = draft.edges.ends
    present = mask_of(ends.ravel(), len(points))
    vertex = compact(vertex_map[suspects & present], len(points))[0]
    around = traits.contested & draft.vertices_of(draft.touched_by(suspects), len(points))
    ends = ends.compress(around[ends[0]] & around[ends[1]], axis=1)
    row, edge, share, distance = near_segments(
        points.floats(vertex), points.floats(ends[0]), points.floats(ends[1]), traits.tolerance.max()
    )
    near = (share > 1e-12) & (share < 1 - 1e-12) & (vertex_map[ends[:, edge]] != vertex[row]).all(axis=0)
    ends, vertex, share, distance = ends[:, edge[near]], vertex[row[near]], share[near], distance[near]
    own = (traits.body[vertex] >= 0) & (traits.body[ends] == traits.body[vertex]).all(axis=0)
    allowed = draft.tolerance_at(traits, np.append(vertex, ends)).reshape(3, -1)
    allowed = np.maximum(allowed[0], allowed[1:].min(axis=0))
    rows = np.flatnonzero((distance <= allowed) & ~own)
    if not len(rows):
        return draft, vertex_map, 0.0
    edge = distinct(*ends[:, rows])[1]
    order = sort_within(edge, share[rows])
    rows, edge = rows[order], edge[order]
    # An edge that should cross another, and dips beneath it, pierces both faces there. The two holes are one point.
    before, after = vertex[rows[:-1]], vertex[rows[1:]]
    gaps = length(points.floats(after) - points.floats(before))
    pierced = (
        (edge[1:] == edge[:-1]) & (gaps <= LONGEST_MOVE * allowed[rows[1:]]) & (traits.body[[before, after]] < 0).all(0)
    )
    pierced[1:] &= ~pierced[:-1]
    joined = np.arange(len(points))
    joined[after[pierced]] = before[pierced]
    joined = np.where(joined[joined] == joined, joined, np.arange(len(points)))
    draft, cuts = cut_edges(points, draft, ends[:, rows], share[rows])
    vertex_map = np.append(vertex_map, np.zeros(len(points) - len(vertex_map), dtype=np.intp))
    vertex_map[cuts] = vertex[rows]
    return draft, joined[vertex_map], float(np.append(distance[rows], gaps[pierced]).max())


def cut_edges(points: Points, draft: Draft, ends: np.ndarray, share: np.ndarray) -> tuple[Draft, np.ndarray]:
    """Cut the edges with (2, k) `ends`, lower first, at these shares of their lengths. Gives the new points too."""
    whole = 1 << 50  # Shares are rounded to so many steps, which keeps the numbers short.
    steps = np.clip(np.rint(share * whole).astype(np.int64), 1, whole - 1)
    first, labels = distinct(*ends, np.unique(steps, return_inverse=True)[1])
    ends, steps = ends[:, first], steps[first].astype(object)
    tail, head = (points.exact(ids) for ids in ends)
    cuts = points.append(tail * head[3] * (whole - steps) + head * tail[3] * steps)
    marks, nothing = np.array([np.arange(len(first)), cuts]), np.zeros((2, 0), dtype=np.intp)
    points.round(ends.ravel())
    return replace(draft, facets=EdgeCuts.along_lines(points, ends, marks, nothing).applied_to(draft.facets)), cuts[
        labels
    ]
