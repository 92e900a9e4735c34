"""Contracting an edge can close a neck. The face or the cell that had it is then two."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.cells.wrap import Shells, wrap_faces
from larviz.arrangement.core import rays
from larviz.arrangement.core.measure import cell_sizes, facet_normals, signed_sums
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.slivers import thickness
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import components, distinct, dot, least_of_each, length, mask_of, offsets, one_of_each
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


def with_triangles_at(points: Points, draft: Draft, vertex_map: np.ndarray) -> Draft:
    """A draft of new pieces, in which the faces with a neck that closes are cut into triangles."""
    facets = draft.facets
    images = vertex_map[facets.tails]
    # A face has a neck if it leaves one image twice. Ends of one of its own edges do not make one.
    rows = np.flatnonzero((np.bincount(vertex_map)[images] > 1) & (images != vertex_map[facets.heads]))
    first, labels = distinct(facets.owners[rows], images[rows])
    necked = mask_of(facets.owners[rows[first[np.bincount(labels) > 1]]], len(facets))
    ids = np.flatnonzero(necked)
    cut = facets.take(ids)
    owner, triangles, _ = triangulate(points, cut, *Planes(points, cut.anchors).facing())
    tails, heads = triangles.T.ravel(), np.roll(triangles, -1, axis=0).T.ravel()
    parts = Polygons(offsets(np.full(len(owner), 3)), tails, heads, cut.anchors[:, owner])
    return draft.with_parts(ids[owner], parts)


def lobes(draft: Draft) -> Draft:
    """Join the parts of each face again, as far as they still hang together through edges that no other face has."""
    facets, edges = draft.facets, draft.edges
    owner = facets.owners[edges.order]
    origin = draft.origin[owner]
    alone = np.minimum.reduceat(origin, edges.starts) == np.maximum.reduceat(origin, edges.starts)
    rows = np.repeat(alone, edges.counts)
    return draft.joined(*components(len(facets), owner[rows], np.repeat(owner[edges.starts], edges.counts)[rows]))


def chambers(points: Points, draft: Draft, count: int, tolerance: float) -> tuple[Draft, np.ndarray]:
    """Make a cell of each closed chamber. Also gives, for all cells old and new, the old one that each was part of."""
    facets = draft.facets
    shells = wrap_faces(points, facets)
    shell, total = shells.sides, len(shells.component)
    side = one_of_each(shell.ravel(), total)
    cell = draft.sides.ravel()[side]
    # Faces are no longer exactly planar. Where that upsets their order about an edge, the cells there stay as they are.
    upset = mask_of(shell[cell[shell] != draft.sides], total)
    doubtful = mask_of(draft.sides[upset[shell]], count)[cell]
    normals = facet_normals(points.xyz, facets, 3)
    sizes = cell_sizes(points.xyz, facets, normals, shell + 1, total + 1, 3)[1:]
    thick = thickness(shell, sizes, length(normals)) > tolerance
    proper = np.flatnonzero(thick & ~doubtful)
    largest = least_of_each(cell[proper], -sizes[proper], count)
    largest[0] = -1
    new = np.delete(proper, largest[largest >= 0])
    # Of the shells of a component, the one with the most negative volume is its outside; a thin other one is a sliver.
    sliver = ~thick & ~doubtful & ((largest >= 0) | (np.arange(count) == 0))[cell]
    reach = points.floats(facets.tails[facets.starts[:-1]]) - points.xyz.mean(axis=1, keepdims=True)
    sliver[least_of_each(shells.component, signed_sums(shell, dot(reach, normals), total), shells.components)] = False
    final = cell.copy()
    final[new] = count + np.arange(len(new))
    if len(new):
        final = _with_cavities(points, facets, shells, cell, final, proper, sizes)
    # A sliver goes to the neighbour behind its largest facet.
    side_of, facet = np.nonzero(sliver[shell] & ~sliver[shell[::-1]])
    best = least_of_each(shell[side_of, facet], -length(normals)[facet], total)
    best = best[best >= 0]
    final[shell[side_of[best], facet[best]]] = final[shell[1 - side_of[best], facet[best]]]
    sides = np.where((final != cell)[shell], final[shell], draft.sides)
    return replace(draft, sides=sides), np.append(np.arange(count), cell[new])


def _with_cavities(
    points: Points,
    facets: Polygons,
    shells: Shells,
    cell: np.ndarray,
    final: np.ndarray,
    proper: np.ndarray,
    sizes: np.ndarray,
) -> np.ndarray:
    """`final`, the new cell of each shell, with each cavity in the smallest of the `proper` chambers around it."""
    shell, is_chamber = shells.sides, mask_of(proper, len(cell))
    loose = np.flatnonzero(np.isin(cell, cell[final != cell]) & ~is_chamber)
    edge = facets.starts[one_of_each(shell.ravel(), len(cell))[loose] % len(facets)]
    probes = rays.midpoints(points, facets.tails[edge], facets.heads[edge])
    probe, face = rays.face_candidates(points, probes, facets.boxes(points.xyz))
    other = shells.component[shell[0, face]] != shells.component[loose[probe]]
    probe, face = probe[other], face[other]
    asker, around = rays.surrounding(shell, (probe, face, rays.face_hits(points, probes[probe], facets, face)))
    rows = np.flatnonzero(is_chamber[around] & (cell[around] == cell[loose[asker]]))
    nearest, final = least_of_each(asker[rows], sizes[around[rows]], len(loose)), final.copy()
    final[loose[nearest >= 0]] = final[around[rows[nearest[nearest >= 0]]]]
    return final
