"""Close the hairlines that are left where an edge should lie on a face, and passes just clear of it.

Snapping cannot close them all: a contact may hold only because several planes are parallel, and no short move of
single vertices gives that. Here the face is cut along the edge instead, as seen along its normal. The cell
that leaked through the hairline then falls into chambers.
"""

import numpy as np

from larviz.arrangement.cells.partition import plane_regions
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.slivers import cut_edges
from larviz.arrangement.merge.traits import Traits
from larviz.arrangement.triangulate.cdt import tangled
from larviz.arrays import (
    chunks,
    compact,
    components,
    cross,
    distinct,
    dot,
    expand,
    group_min,
    length,
    lookup,
    mask_of,
    offsets,
    one_of_each,
    sort_keys,
)
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, projected_floats

_ROUNDS = 32  # rims that one hairline may pass over, as it does the diagonals of a face that snapping has bent


def closed_hairlines(
    points: Points, draft: Draft, traits: Traits, vertex_map: np.ndarray, suspects: np.ndarray
) -> tuple[Draft, np.ndarray] | None:
    """A draft of new pieces and a longer map, or None if no hairline starts at any of the `suspects`."""
    contested = mask_of(vertex_map[: len(traits.contested)][traits.contested], len(points))
    seeds = mask_of(vertex_map[: len(suspects)][suspects], len(points)) & contested
    lines, crossings = _search(points, draft, traits, vertex_map, contested, seeds)
    if not lines.size and not crossings.size:
        return None
    if crossings.size:
        for _ in range(_ROUNDS):
            old = len(points)
            draft, vertex_map = _with_crossing_points(points, draft, vertex_map, crossings)
            contested = np.append(contested, np.ones(len(points) - old, dtype=bool))
            crossings = _search(points, draft, traits, vertex_map, contested, np.arange(len(points)) >= old)[1]
            if not crossings.size:
                break
        seeds = np.pad(seeds, (0, len(points) - len(seeds)), constant_values=True)
        lines = _search(points, draft, traits, vertex_map, contested, seeds)[0]
    return _cut(points, draft, vertex_map, lines) if lines.size else draft, vertex_map


def _with_crossing_points(
    points: Points, draft: Draft, vertex_map: np.ndarray, crossings: np.ndarray
) -> tuple[Draft, np.ndarray]:
    """Cut both edges of each of the (4, k) crossings, and all that have the same images, and map the cuts to one."""
    a, b, c, d = (points.floats(ids) for ids in crossings)
    normal = cross(b - a, d - c)
    places = np.tile(a + (b - a) * dot(cross(c - a, d - c), normal) / dot(normal, normal), 2)
    ends, width = draft.edges.ends, len(points)
    images, wanted = np.sort(vertex_map[ends], axis=0), np.sort(np.hstack([crossings[:2], crossings[2:]]), axis=0)
    order, keys = sort_keys(images[0] * width + images[1])
    start, stop = (np.searchsorted(keys, wanted[0] * width + wanted[1], side) for side in ("left", "right"))
    row, place = expand(start, stop - start)
    ends = ends[:, order[place]]
    tail, along = points.floats(ends[0]), points.floats(ends[1]) - points.floats(ends[0])
    draft, cuts = cut_edges(points, draft, ends, dot(places[:, row] - tail, along) / dot(along, along))
    crossing = row % crossings.shape[1]
    # Cuts that are one point, or that belong to one crossing, all become the first of them.
    count, cluster = components(
        len(points) - width, cuts - width, cuts[one_of_each(crossing, len(start))[crossing]] - width
    )
    return draft, np.append(vertex_map, width + one_of_each(cluster, count)[cluster])


def _cut(points: Points, draft: Draft, vertex_map: np.ndarray, lines: np.ndarray) -> Draft:
    """A draft of new pieces, with faces cut along the (3, k) hairlines. Those faces are contracted already."""
    face, cuts = lines[0], lines[1:]
    ids, sheet = compact(face, len(draft.facets))
    facets = draft.facets.take(ids)
    facets = facets.summed(facets.owners, vertex_map[facets.tails], vertex_map[facets.heads])
    axis, sign = Planes(points, facets.anchors).facing()

    # Each face is a sheet of its own, seen so that it lies to the left of its edges.
    row, rim = facets.owners, facets.flipped(sign < 0)
    edges, sheet = np.hstack([[rim.tails, rim.heads], cuts]), np.append(row, sheet)
    first, local = distinct(np.tile(sheet, 2), edges.ravel())
    owners, vertices = np.tile(sheet, 2)[first], edges.ravel()[first]
    spoilt = tangled(
        owners, projected_floats(points, vertices, axis[owners]), local.reshape(2, -1), len(ids), points.error
    )
    if spoilt.all():
        return draft
    on_rim, edges, sheet = (
        (np.arange(len(sheet)) < len(row))[~spoilt[sheet]],
        edges[:, ~spoilt[sheet]],
        sheet[~spoilt[sheet]],
    )
    sides, count = plane_regions(points, edges, sheet, axis[sheet])
    # A cut with one region on both sides parts nothing, and is left out.
    rows = np.flatnonzero(~mask_of(sides[1, on_rim], count)[sides.ravel()] & np.tile(sides[0] != sides[1], 2))
    order, region = sort_keys(sides.ravel()[rows])
    rows, sizes = rows[order], np.bincount(compact(region, count)[1])
    source = np.tile(sheet, 2)[rows[offsets(sizes)[:-1]]]
    parts = Polygons(offsets(sizes), edges.ravel()[rows], edges[::-1].ravel()[rows], rim.anchors[:, source])
    return draft.with_parts(ids[source], parts.flipped(sign[source] < 0))


def _search(
    points: Points, draft: Draft, traits: Traits, vertex_map: np.ndarray, contested: np.ndarray, seeds: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Hairlines, (3, k): a face, and the ends of an edge that runs over it within the tolerance. And (4, m): the ends
    of such an edge, and those of an edge of the face's rim that it passes over. All ends are images.

    A hairline that parts two cells reaches the rim of its face. So the search starts at those corners that are
    `seeds`, and follows their edges.
    """
    facets, width, traits = draft.facets, len(points), traits.grown(len(points))
    planes = Planes(points, facets.anchors)
    tails, heads = vertex_map[facets.tails], vertex_map[facets.heads]
    rows = np.flatnonzero(contested[tails] & contested[heads] & (tails != heads) & (seeds[tails] | seeds[heads]))
    first, edge_of = distinct(np.minimum(tails, heads)[rows], np.maximum(tails, heads)[rows])
    ends = np.array([tails[rows[first]], heads[rows[first]]])
    order, degrees = sort_keys(ends.ravel())[0], np.bincount(ends.ravel(), minlength=width)
    firsts, pane = offsets(degrees), traits.pane[draft.origin]
    # An edge of any piece of the same pane is in the face's plane by right.
    own_edges = np.sort(pane[facets.owners[rows]] * len(first) + edge_of)
    units, largest = planes.normals / np.maximum(length(planes.normals), 1e-300), traits.tolerance.max()

    found, crossings = [np.zeros((3, 0), dtype=np.intp)], [np.zeros((4, 0), dtype=np.intp)]
    seen = reached = (facets.owners * width + tails)[seeds[tails] & (tails != heads)]
    while len(reached):
        known = len(found)
        for part in chunks(degrees[reached % width], 1 << 18):
            face, vertex = np.divmod(reached[part], width)
            row, place = expand(firsts[vertex], degrees[vertex])
            face, vertex, edge, far = (
                face[row],
                vertex[row],
                order[place] % len(first),
                ends[::-1].ravel()[order[place]],
            )
            height = np.abs(dot(points.floats(far) - planes.origins.take(face, axis=1), units.take(face, axis=1)))
            near = np.flatnonzero(height <= largest)
            near = near[lookup(own_edges, pane[face[near]] * len(first) + edge[near]) < 0]
            if len(near):
                allowed = draft.tolerance_at(traits, vertex[near])
                triples, allowed = (
                    np.array([face, vertex, far])[:, near[height[near] <= allowed]],
                    allowed[height[near] <= allowed],
                )
                inside, row, rim = _against_rims(points, facets, units, triples, allowed)
                found.append(triples[:, inside])
                crossings.append(
                    np.vstack([np.sort(triples[1:, row], axis=0), np.sort([tails[rim], heads[rim]], axis=0)])
                )
        face, _, far = np.hstack([found[0], *found[known:]])
        reached = np.unique(face * width + far)
        reached = reached[lookup(np.sort(seen), reached) < 0] if len(reached) else reached
        seen = np.append(seen, reached)
    face, a, b = lines = np.hstack(found)
    passing = np.hstack(crossings)
    passing = passing[:, (passing[:2, None] != passing[2:]).all(axis=(0, 1)) & (passing[2] != passing[3])]
    return lines[:, distinct(face, np.minimum(a, b), np.maximum(a, b))[0]], passing[:, distinct(*passing)[0]]


def _against_rims(
    points: Points, facets: Polygons, units: np.ndarray, triples: np.ndarray, margin: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For (3, k) faces and ends: whether the edge runs inside the face; and the rows and half-edges that cross."""
    face, a, b = triples
    row, edge = facets.rows(face)
    middle, half = ((points.floats(b) + way * points.floats(a))[:, row] / 2 for way in (1, -1))
    tail, head = points.floats(facets.tails[edge]) - middle, points.floats(facets.heads[edge]) - middle
    along, normal, margin = head - tail, units[:, face[row]], 2 * margin

    def straddles(line: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        sides = np.array([dot(cross(line, offset), normal) for offset in (first, second)])
        return np.minimum(-sides.min(axis=0), sides.max(axis=0)) > margin[row] * length(line)

    crossing = straddles(half, tail, head) & straddles(along, half - tail, -half - tail)
    nearest = tail + along * np.clip(-dot(tail, along) / np.maximum(dot(along, along), 1e-300), 0, 1)
    turning = np.bincount(row, np.arctan2(dot(cross(tail, head), normal), dot(tail, head)), len(face))
    inside = (turning > np.pi) & (group_min(row, length(nearest), len(face)) > margin)
    return inside & ~mask_of(row[crossing], len(face)), row[crossing], edge[crossing]
