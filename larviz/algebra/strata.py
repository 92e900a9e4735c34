"""The cells of every dimension that point sets are made of, with all that each one's closure holds.

This is the chain complex before its seams are removed, and with what that leaves out because it parts no atoms: loose
lines, and the tips and edges that only touch the inside of a face.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.pipeline import Arrangement
from larviz.arrays import chunks, compact, cross, dot, length, lookup, mask_of, sort_keys
from larviz.exact.points import Points


@dataclass(frozen=True)
class Strata:
    """Cells are numbered through all dimensions: the vertices first, and the outer cell and the atoms last."""

    starts: np.ndarray  # (dimension + 2,) where the cells of each dimension start
    bounds: (
        sparse.csr_array
    )  # (cells, cells) true where the row is next beneath the column: |∂1|, |∂2|, |∂3|, and touches
    sizes: np.ndarray  # (cells,) 1, the length, the area or the volume
    lines: sparse.csc_array  # (cells, solids) true at the edges of the solids that are loose lines
    points: Points
    vertices: np.ndarray  # (v,) their point ids
    edges: np.ndarray  # (2, e) point ids
    facets: Polygons

    @property
    def dimension(self) -> int:
        return len(self.starts) - 2

    def beneath(self, cells: np.ndarray) -> np.ndarray:
        """(cells,) bool: those on the boundary of any of the given ones. Each product goes one dimension down."""
        found = step = self.bounds @ cells
        for _ in range(self.dimension - 1):
            found = found | (step := self.bounds @ step)
        return found


def strata(arrangement: Arrangement) -> Strata:
    merged, points, dimension = arrangement.merged, arrangement.exact.points, arrangement.exact.dimension
    fine, facets = merged.seamed, merged.seamed.facets
    ends = facets.edges.ends if dimension == 3 else np.array([facets.tails, facets.heads])
    vertices, corners = compact(ends.ravel(), len(points))
    counts = [len(vertices), ends.shape[1], *[len(facets)] * (dimension - 2), len(merged.sizes)]
    starts = np.cumsum([0, *counts])
    below_top = starts[dimension - 1] + np.tile(np.arange(len(facets)), 2)
    links = [
        (corners, starts[1] + np.tile(np.arange(counts[1]), 2)),
        (below_top, starts[dimension] + fine.sides.ravel()),
    ]
    sizes = [np.ones(counts[0]), length(points.floats(ends[1]) - points.floats(ends[0]))]
    if dimension == 3:
        normals = facet_normals(points.xyz, facets, 3)
        sizes.append(length(normals))
        tail, head, face = _touching_edges(arrangement)
        edge = lookup(ends[0] * len(points) + ends[1], np.minimum(tail, head) * len(points) + np.maximum(tail, head))
        tip, tip_face = _touching_tips(
            points, facets, normals, merged.vertex_map[arrangement.tips], arrangement.tolerance
        )
        vertex, vertex_face = lookup(vertices, np.append(tail, tip)), np.append(face, tip_face)
        links += [
            (starts[1] + facets.edges.of_rows, starts[2] + facets.owners),
            (starts[1] + edge[edge >= 0], starts[2] + face[edge >= 0]),
            (vertex[vertex >= 0], starts[2] + vertex_face[vertex >= 0]),
        ]
    rows, columns = (np.concatenate(part) for part in zip(*links))
    bounds = sparse.csr_array((np.ones(len(rows), dtype=bool), (rows, columns)), shape=(starts[-1], starts[-1]))
    loose = arrangement.lines[fine.origin].tocoo()
    entries = np.ones(loose.nnz, dtype=bool), (starts[dimension - 1] + loose.row, loose.col)
    lines = sparse.csc_array(entries, shape=(starts[-1], loose.shape[1]))
    return Strata(starts, bounds, np.concatenate([*sizes, merged.sizes]), lines, points, vertices, ends, facets)


def _touching_edges(arrangement: Arrangement) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The ends of half-edges that merging may have taken out of a face, and that face. Some have no length.

    A face had a slit where an edge lay on it, and a tiny hole where something dipped in by less than the tolerance.
    """
    exact, merged = arrangement.exact.facets, arrangement.merged
    hubs = np.bincount(merged.vertex_map)[merged.vertex_map] > 1
    ids = np.flatnonzero(exact.slit() | mask_of(exact.owners[hubs[exact.tails]], len(exact)))
    order, origins = sort_keys(merged.seamed.origin)
    start, stop = (np.searchsorted(origins, ids, side) for side in ("left", "right"))
    # A face that has fallen into several is passed over: what touched it has become their rims.
    row, edge = exact.rows(ids[stop - start == 1])
    return (
        merged.vertex_map[exact.tails[edge]],
        merged.vertex_map[exact.heads[edge]],
        order[start[stop - start == 1]][row],
    )


def _touching_tips(
    points: Points, facets: Polygons, normals: np.ndarray, tips: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of one of the `tips`, each known to lie inside some face, and the face that it lies in."""
    if not len(tips):
        return tips, tips
    (low, high), places, reach = facets.boxes(points.xyz), points.floats(tips), 4 * (tolerance + points.error)
    kinds = np.repeat([0, 1], [len(tips), len(facets)])
    pairs = pairs_among(np.hstack([places - reach, low]), np.hstack([places + reach, high]), kinds, kinds)
    tip, face = tips[pairs.min(axis=0)], pairs.max(axis=0) - len(tips)
    units = normals[:, face] / np.maximum(length(normals[:, face]), 1e-300)
    near = np.abs(dot(points.floats(tip) - points.floats(facets.tails[facets.starts[face]]), units)) <= reach
    tip, face, units = tip[near], face[near], units[:, near]
    inside = np.zeros(len(tip), dtype=bool)
    for part in chunks(facets.sizes[face], 1 << 18):
        row, edge = facets.rows(face[part])
        tail, head = (points.floats(ids[edge]) - points.floats(tip[part][row]) for ids in (facets.tails, facets.heads))
        turning = np.bincount(row, np.arctan2(dot(cross(tail, head), units[:, part][:, row]), dot(tail, head)))
        inside[part] = turning > 1.5 * np.pi
    return tip[inside], face[inside]
