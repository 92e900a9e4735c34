"""Remove what is finer than the tolerance, and what only the cutting has left behind.

The result is the complex that users see. Its faces need not be exactly flat, so triangles and point location still
come from the exact complex, and are mapped through.
"""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.cells.partition import Cells
from larviz.arrangement.core.measure import cell_sizes, facet_normals
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge import pinch
from larviz.arrangement.merge.draft import Skeleton
from larviz.arrangement.merge.simplify import join_flats, straighten
from larviz.arrangement.merge.slivers import absorb_thin_cells, contract_short_edges, cut_grazed_edges
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import compact, length, mask_of
from larviz.chain.complex import ChainComplex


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
    sizes: np.ndarray  # (cells,)
    facet_sizes: np.ndarray
    moved: float


def merge(cells: Cells, normals: np.ndarray, traits: Traits) -> Merged:
    points, dimension, ancestors = cells.points, cells.dimension, np.arange(cells.count)
    areas, sizes = length(normals), cell_sizes(points.xyz, cells.facets, normals, cells.sides, cells.count, dimension)
    cell_map, thickest = absorb_thin_cells(cells.sides, sizes, areas, traits)
    sides, facets = cell_map[cells.sides], cells.facets.tidied(_slit(cells.facets))
    origin = np.flatnonzero(sides[0] != sides[1])
    fine = pieces = Skeleton.of(facets.where(sides[0] != sides[1]), sides.take(origin, axis=1), origin)
    areas, sizes = areas[origin], np.bincount(cell_map, sizes, cells.count)

    vertex_map, longest = contract_short_edges(points.xyz, fine, traits)
    if (
        dimension == 3
        and (suspects := (np.bincount(vertex_map)[vertex_map] > 1) | (traits.contested & traits.snapped)).any()
    ):
        pieces, vertex_map, grazed = cut_grazed_edges(points, pieces, traits, vertex_map, suspects)
        longest = max(longest, grazed)
    if (vertex_map != np.arange(len(points))).any():
        if dimension == 3:
            pieces = pinch.with_triangles_at(points, pieces, vertex_map)
            fine = pinch.lobes(pieces.contracted(vertex_map)).glued()
            fine, ancestors = pinch.chambers(points, fine, cells.count, float(traits.tolerance.max()))
        else:
            fine = pieces.contracted(vertex_map).glued()
        normals = facet_normals(points.xyz, fine.facets, dimension)
        areas, sizes = (
            length(normals),
            cell_sizes(points.xyz, fine.facets, normals, fine.sides, len(ancestors), dimension),
        )

    traits = traits.grown(len(points))
    slack = fine.slack(traits, vertex_map)
    survivors = compact(np.append(0, fine.sides), len(ancestors))[0]
    numbers = np.zeros(len(ancestors), dtype=np.intp)
    numbers[survivors] = np.arange(len(survivors))
    coarse = Skeleton.of(fine.facets, numbers[fine.sides], fine.origin)
    coarse = straighten(points, join_flats(coarse, traits) if dimension == 3 else coarse, traits, dimension)
    chain_complex, vertices = coarse.to_complex(points.xyz, dimension, len(survivors))
    left = fine.of_piece[fine.of_piece >= 0]
    piece_sides = numbers[fine.sides.take(left, axis=1)]
    return Merged(
        complex=chain_complex,
        vertices=vertices,
        cell_map=numbers[cell_map],
        ancestors=ancestors[survivors],
        vertex_map=vertex_map,
        slack=slack,
        pieces=Cells(dimension, points, pieces.facets.where(fine.of_piece >= 0), piece_sides, len(survivors)),
        piece_facet=coarse.of_piece[left],
        piece_traits=traits.take(pieces.origin[fine.of_piece >= 0]),
        sizes=sizes[survivors],
        facet_sizes=np.bincount(coarse.of_piece + 1, areas, len(coarse.origin) + 1)[1:],
        moved=max(thickest, longest),
    )


def _slit(facets: Polygons) -> np.ndarray:
    """(f,) bool: the faces that run along some edge twice, where another solid touches them or a needle has gone."""
    edges = facets.edges
    owner, heads = facets.owners[edges.order], mask_of(edges.starts, len(edges.order))
    return mask_of(owner[1:][(owner[1:] == owner[:-1]) & ~heads[1:]], len(facets))
