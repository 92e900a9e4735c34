"""The steps of merging, in their order.

The result is the complex that users see. Its faces need not be exactly planar, so triangles and point location still
come from exact *pieces*, and are mapped through. Each step has numbers of its own, and a map from those before:

| step | cells | facets | vertices |
|---|---|---|---|
| thin cells are absorbed | exact ones; `cell_map` | pieces; `origin` is the exact facet | points |
| near things are contracted | those and new chambers; `ancestors` | `of_piece` | points; `vertex_map` |
| seams are removed | the survivors, renumbered | `of_piece` again, from the last step's facets | those in use |
"""

from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.cells.partition import Cells
from larviz.arrangement.core.measure import cell_sizes, facet_normals
from larviz.arrangement.merge import pinch
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.hairlines import closed_hairlines
from larviz.arrangement.merge.simplify import join_panes, straighten
from larviz.arrangement.merge.slivers import absorb, contract, cut_grazed_edges, short_edges, thin_cells
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import compact, length, mask_of
from larviz.chain.complex import ChainComplex
from larviz.exact.points import Points


@dataclass(frozen=True)
class Merged:
    complex: ChainComplex
    vertices: np.ndarray  # (v,) the exact point of each vertex of `complex`
    cell_map: np.ndarray  # (exact cells,) the cell that each has become, or the largest of them
    ancestors: np.ndarray  # (cells,) the exact cell that each cell is, or is a chamber of
    vertex_map: np.ndarray  # (points,) the point that each has been contracted to
    slack: np.ndarray  # (points,) the tolerance at each point that others were contracted to; elsewhere 0
    pieces: Cells  # exact facets without slits, with the cells of `complex` at their sides
    piece_facet: np.ndarray  # (pieces,) the facet of `complex` that each is part of
    piece_traits: Traits
    seamed: Draft  # the complex with its seams and its loose walls, which point sets need
    sizes: np.ndarray  # (cells,)
    facet_sizes: np.ndarray
    moved: float


@dataclass(frozen=True)
class _Fine:
    """The complex when nothing in it is finer than the tolerance. It still has seams."""

    pieces: Draft
    draft: Draft
    vertex_map: np.ndarray
    ancestors: np.ndarray
    sizes: np.ndarray  # (cells,)
    areas: np.ndarray  # (facets,)
    moved: float


def merge(cells: Cells, normals: np.ndarray, traits: Traits) -> Merged:
    points, dimension = cells.points, cells.dimension
    cell_map, absorbed = _absorbed(cells, normals, traits)
    walled = _contracted(points, absorbed, traits, dimension)
    fine = _without_loose_walls(walled)
    traits = traits.grown(len(points))

    survivors = compact(np.append(0, fine.draft.sides), len(fine.ancestors))[0]
    numbers = np.zeros(len(fine.ancestors), dtype=np.intp)
    numbers[survivors] = np.arange(len(survivors))
    seamed = Draft.of(fine.draft.facets, numbers[fine.draft.sides], fine.draft.origin)
    coarse = straighten(points, join_panes(seamed, traits) if dimension == 3 else seamed, traits, dimension)
    chain_complex, vertices = coarse.to_complex(points.xyz, dimension, len(survivors))

    left = fine.draft.of_piece >= 0
    fine_facet = fine.draft.of_piece[left]
    return Merged(
        complex=chain_complex,
        vertices=vertices,
        cell_map=numbers[cell_map],
        ancestors=fine.ancestors[survivors],
        vertex_map=fine.vertex_map,
        slack=fine.draft.slack(traits, fine.vertex_map),
        pieces=Cells(dimension, points, fine.pieces.facets.where(left), seamed.sides[:, fine_facet], len(survivors)),
        piece_facet=coarse.of_piece[fine_facet],
        piece_traits=traits.take(fine.pieces.origin[left]),
        seamed=seamed if fine.draft is walled.draft else replace(walled.draft, sides=numbers[walled.draft.sides]),
        sizes=fine.sizes[survivors],
        facet_sizes=np.bincount(coarse.of_piece + 1, fine.areas, len(coarse.origin) + 1)[1:],
        moved=fine.moved,
    )


def _absorbed(cells: Cells, normals: np.ndarray, traits: Traits) -> tuple[np.ndarray, _Fine]:
    """The cell that each has joined, and the facets that still part two cells."""
    areas = length(normals)
    sizes = cell_sizes(cells.points.xyz, cells.facets, normals, cells.sides, cells.count, cells.dimension)
    thin, thickest = thin_cells(cells.sides, sizes, areas, traits)
    cell_map = absorb(thin, cells.sides, areas)
    sides = cell_map[cells.sides]
    # An inner wall with one cell on both sides stays for now: it may be just a hairline short of parting two.
    parting = (sides[0] != sides[1]) | (cells.sides[0] == cells.sides[1])
    facets = cells.facets.tidied(cells.facets.slit()).where(parting)
    pieces = Draft.of(facets, sides.compress(parting, axis=1), np.flatnonzero(parting))
    unmoved, sizes = np.arange(len(cells.points)), np.bincount(cell_map, sizes, cells.count)
    return cell_map, _Fine(pieces, pieces, unmoved, np.arange(cells.count), sizes, areas[parting], thickest)


def _contracted(points: Points, before: _Fine, traits: Traits, dimension: int) -> _Fine:
    """Identify what is within the tolerance: the ends of an edge, a vertex and an edge, an edge and a face."""
    pieces, ancestors = before.pieces, before.ancestors
    ends, lengths = short_edges(points.xyz, pieces, traits)
    vertex_map, moved = contract(points.xyz, pieces, traits, ends, lengths)
    # A near miss leaves a short edge, unless snapping has acted: then it may be anywhere on those faces.
    snapped = traits.contested & pieces.vertices_of(traits.snapped[pieces.origin], len(points))
    suspects, hairlines = mask_of(ends.ravel(), len(points)) | snapped, None
    if dimension == 3 and suspects.any():
        pieces, vertex_map, grazed = cut_grazed_edges(points, pieces, traits, vertex_map, suspects)
        hairlines = closed_hairlines(points, pieces, traits, vertex_map, suspects)
        (pieces, vertex_map), moved = hairlines or (pieces, vertex_map), max(moved, grazed)
    if not hairlines and (vertex_map == np.arange(len(points))).all():
        return before
    if dimension == 3:
        pieces = pinch.with_triangles_at(points, pieces, vertex_map)
        draft = pinch.lobes(pieces.contracted(vertex_map)).glued()
        draft, ancestors = pinch.chambers(points, draft, len(ancestors), float(traits.tolerance.max()))
    else:
        draft = pieces.contracted(vertex_map).glued()
    vertex_map = np.append(vertex_map, np.arange(len(vertex_map), len(points)))  # Rays have added their probes.
    normals = facet_normals(points.xyz, draft.facets, dimension)
    sizes = cell_sizes(points.xyz, draft.facets, normals, draft.sides, len(ancestors), dimension)
    return _Fine(pieces, draft, vertex_map, ancestors, sizes, length(normals), max(before.moved, moved))


def _without_loose_walls(fine: _Fine) -> _Fine:
    parting = fine.draft.sides[0] != fine.draft.sides[1]
    return replace(fine, draft=fine.draft.where(parting), areas=fine.areas[parting])
