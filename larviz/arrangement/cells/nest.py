"""Turn shells into cells: find the outer shell of each component, and the cell that lies around it."""

from collections.abc import Callable

import numpy as np

from larviz.arrangement.cells.wrap import Shells
from larviz.arrangement.core import rays
from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.measure import signed_sums
from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import compact, cross, dot, group_max, group_min, least_of_each, lookup, mask_of, one_of_each
from larviz.errors import ArrangementError
from larviz.exact.points import Points
from larviz.exact.predicates import projected_floats

# For some facets and a number of bits: a fixed multiple of the size that each adds to the shell behind it, in
# integers from coordinates cut off at that many bits, and a bound on the error of any sum of them.
_FixedTerms = Callable[[np.ndarray, int], tuple[np.ndarray, np.ndarray, int]]


def nest_loops(points: Points, ends: np.ndarray, sheet: np.ndarray, axis: np.ndarray, shells: Shells) -> np.ndarray:
    """(s,) the region of each loop. Region 0 is the outside of every sheet."""
    component = shells.component[shells.sides[0]]
    sample = one_of_each(component, shells.components)
    origin = projected_floats(points, ends[0, sample], axis[sample]).take(component, axis=1)
    tails, heads = (projected_floats(points, ids, axis) - origin for ids in ends)
    errors = 4 * points.error * (np.abs(tails).sum(axis=0) + np.abs(heads).sum(axis=0) + 4 * points.error)

    def fixed_terms(edges: np.ndarray, bits: int) -> tuple[np.ndarray, np.ndarray, int]:
        tail, head = (_fixed(points.projected(ids[edges], axis[edges]), bits) for ids in ends)
        return (
            edges,
            tail[0] * head[1] - tail[1] * head[0],
            8 * len(edges) * (np.abs(tail).max() + np.abs(head).max() + 1),
        )

    outer = _outer_shells(shells, tails[0] * heads[1] - tails[1] * heads[0], errors, fixed_terms)
    crowded = np.bincount(sheet[sample]) > 1
    asking, edges = np.flatnonzero(crowded[sheet[sample]]), np.flatnonzero(crowded[sheet])
    probes, probe_edges = ends[0, sample[asking]], np.searchsorted(edges, sample[asking])
    probe, edge = rays.edge_candidates(points, probes, probe_edges, ends[:, edges], sheet[edges], axis[edges])
    # A component that starts beyond a probe is not around it.
    along, other = (axis[edges] + 1) % 3, component[edges[edge]]
    lowest = np.minimum(*(points.coordinate(ids[edges], along) for ids in ends))
    start = group_min(component[edges], lowest, shells.components) - 2 * points.error
    around = (other != asking[probe]) & (start[other] <= points.coordinate(probes[probe], along[edge]))
    probe, edge = probe[around], edges[edge[around]]
    hits = rays.edge_hits(points, probes[probe], ends[0, edge], ends[1, edge], axis[edge])
    return _cells(shells, outer, (asking[probe], edge, hits))


def nest_shells(points: Points, faces: Polygons, normals: np.ndarray, shells: Shells, rooms: np.ndarray) -> np.ndarray:
    """(s,) the cell of each shell. `normals` is (3, f): each face's normal times its area."""
    component = shells.component[shells.sides[0]]
    sample = one_of_each(component, shells.components)
    reach = points.floats(faces.anchors[0])
    reach -= points.floats(faces.anchors[0, sample]).take(component, axis=1)
    span = float(np.ptp(points.xyz, axis=1).sum()) if len(points) else 0.0

    def fixed_terms(ids: np.ndarray, bits: int) -> tuple[np.ndarray, np.ndarray, int]:
        row, edge = faces.rows(ids)
        corners = [
            _fixed(points.exact(v), bits) for v in (faces.anchors[0, ids[row]], faces.tails[edge], faces.heads[edge])
        ]
        largest = max(np.abs(corner).max() for corner in corners) + 1
        return ids[row], dot(corners[0], cross(corners[1], corners[2])), 36 * len(row) * largest**2

    outer = _outer_shells(shells, dot(reach, normals), faces.sizes * (32 * points.error * span**2), fixed_terms)
    # Only a component inside the box of another can lie in one of its cells, and most lie in none.
    low, high = faces.boxes(points.xyz) if shells.components > rooms.max(initial=0) + 1 else (None, None)
    if low is None or high is None:
        return _cells(shells, outer, (sample[:0], sample[:0], sample[:0]))
    bottom = np.array([group_min(component, row, shells.components) for row in low]) - 2 * points.error
    top = np.array([group_max(component, row, shells.components) for row in high]) + 2 * points.error
    inner, around = np.hstack([pairs := pairs_among(bottom, top, rooms=rooms[sample]), pairs[::-1]])
    margin = 4 * points.error
    within = ((bottom[:, around] <= bottom[:, inner] + margin) & (top[:, around] >= top[:, inner] - margin)).all(axis=0)
    asking = compact(inner[within], shells.components)[0]
    ids, edge = np.flatnonzero(mask_of(around[within], shells.components)[component]), faces.starts[sample[asking]]
    probes = rays.midpoints(points, faces.tails[edge], faces.heads[edge])
    boxes = low.take(ids, axis=1), high.take(ids, axis=1)
    probe, face = rays.face_candidates(points, probes, boxes, rooms[sample[asking]], rooms[ids])
    keys = np.sort(inner[within] * shells.components + around[within])
    rows = np.flatnonzero(lookup(keys, asking[probe] * shells.components + component[ids[face]]) >= 0)
    probe, face = probe[rows], ids[face[rows]]
    return _cells(shells, outer, (asking[probe], face, rays.face_hits(points, probes[probe], faces, face)))


def _fixed(exact: np.ndarray, bits: int) -> np.ndarray:
    return (exact[:-1] << bits) // exact[-1]


def _outer_shells(shells: Shells, terms: np.ndarray, errors: np.ndarray, fixed_terms: _FixedTerms) -> np.ndarray:
    """(components,) the one shell of each that encloses a negative size, or its only shell."""
    count, component = len(shells.component), shells.component[shells.sides[0]]
    sizes = signed_sums(shells.sides, terms, count)
    outer = least_of_each(shells.component, sizes, shells.components)
    summing = np.bincount(component, minlength=shells.components) * 2.0**-51
    bound = np.bincount(component, errors + np.abs(terms) * summing[component], shells.components)
    doubt = (sizes[outer] >= -bound) & (np.bincount(shells.component, minlength=shells.components) > 1)
    for bits in 128 << np.arange(12):
        if not doubt.any():
            return outer
        facet, exact_terms, error = fixed_terms(np.flatnonzero(doubt[component]), int(bits))
        totals = np.zeros(count, dtype=object)
        np.add.at(totals, shells.sides[0, facet], exact_terms)
        np.subtract.at(totals, shells.sides[1, facet], exact_terms)
        negative = np.flatnonzero(totals < -error)
        outer[shells.component[negative]], doubt[shells.component[negative]] = negative, False
    raise ArrangementError("nesting failed: a component has no outer shell")


def _cells(shells: Shells, outer: np.ndarray, hits: rays.Hits) -> np.ndarray:
    inner = np.ones(len(shells.component), dtype=bool)
    inner[outer] = False
    cells = np.cumsum(inner) * inner
    asker, shell = rays.surrounding(shells.sides, hits)
    asker, shell = asker[inner[shell]], shell[inner[shell]]
    # Of the shells around a component, the innermost belongs to the component that has the most around itself.
    depth = np.bincount(asker, minlength=shells.components)
    nearest = least_of_each(asker, -depth[shells.component[shell]], shells.components)
    cells[outer[nearest >= 0]] = cells[shell[nearest[nearest >= 0]]]
    return cells
