"""Remove what is finer than the tolerance, and what only the cutting has left behind.

The result is the complex that users see. Its faces need not be exactly flat, so triangles and point location still
come from the exact complex, and are mapped through.
"""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.cells import Cells
from larviz.arrangement.edges import Edges
from larviz.arrangement.measure import cell_sizes
from larviz.arrangement.pin import LONGEST_MOVE
from larviz.arrangement.polygons import Polygons
from larviz.arrangement.quotient import Skeleton, tidied
from larviz.arrays import (
    compact,
    components,
    cross,
    distinct,
    dot,
    group_max,
    group_min,
    least_of_each,
    length,
    mask_of,
    one_of_each,
    sort_keys,
)
from larviz.chain.complex import ChainComplex


@dataclass(frozen=True)
class Traits:
    """What the facets and the vertices of the exact complex inherit from the input."""

    tolerance: np.ndarray  # (f,) the largest among the solids of each facet
    limit: np.ndarray  # (f,) the least of their limits
    flat: np.ndarray  # (f,) facets with one label are pieces of one face, unless something parts them
    solid: np.ndarray  # (points,) the solid of an input vertex, or -1
    designed: np.ndarray  # (points,) bool: a vertex that stays even where its edges run straight on


@dataclass(frozen=True)
class Merged:
    complex: ChainComplex
    vertices: np.ndarray  # (v,) the exact point of each vertex of `complex`
    cell_map: np.ndarray  # (exact cells,) the cell that each has become
    survivors: np.ndarray  # (cells,) the exact cell that each cell is, apart from the slivers it took in
    vertex_map: np.ndarray  # (points,) the point that each has been contracted to
    pieces: Polygons  # the exact facets that are left, without slits
    piece_sides: np.ndarray  # (2, pieces)
    piece_facet: np.ndarray  # (pieces,) the facet of `complex` that each is part of
    sizes: np.ndarray  # (cells,)
    facet_sizes: np.ndarray
    moved: float


def merge(cells: Cells, edges: Edges, normals: np.ndarray, traits: Traits) -> Merged:
    xyz, areas = cells.points.xyz, length(normals)
    sizes = cell_sizes(xyz, cells.facets, normals, cells.sides, cells.count, cells.dimension)
    cell_map, thickest = _absorb_slivers(cells.sides, sizes, areas, traits)
    exact = tidied(cells.facets, _slit(cells.facets, edges))
    fine = Skeleton(exact, cell_map[cells.sides], np.arange(len(exact)))
    if exact is cells.facets:
        vars(fine)["edges"] = edges
    fine = fine.where(fine.sides[0] != fine.sides[1])

    vertex_map, longest = _short_edges(xyz, fine, traits)
    if (vertex_map != np.arange(len(vertex_map))).any():
        fine = fine.contracted(vertex_map).glued()
    survivors, sides = compact(np.append(0, fine.sides), cells.count)
    renumber = np.zeros(cells.count, dtype=np.intp)
    renumber[survivors] = np.arange(len(survivors))
    piece_sides = sides[1:].reshape(2, -1)

    coarse, piece_facet = _join_flats(fine, traits) if cells.dimension == 3 else (fine, np.arange(len(fine.origin)))
    coarse, kept_facet = _straighten(xyz, coarse, traits, cells.points.error, cells.dimension)
    piece_facet = kept_facet[piece_facet]
    final = Skeleton(coarse.facets, renumber[coarse.sides], coarse.origin)
    vars(final).update({"edges": coarse.edges} if cells.dimension == 3 else {})
    chain_complex, vertices = final.to_complex(xyz, cells.dimension, len(survivors))
    return Merged(
        complex=chain_complex,
        vertices=vertices,
        cell_map=renumber[cell_map],
        survivors=survivors,
        vertex_map=vertex_map,
        pieces=exact.where(mask_of(fine.origin, len(exact))),
        piece_sides=piece_sides,
        piece_facet=piece_facet,
        sizes=np.bincount(cell_map, sizes, cells.count)[survivors],
        facet_sizes=np.bincount(piece_facet, areas[fine.origin], len(coarse.origin)),
        moved=max(thickest, longest),
    )


def _slit(facets: Polygons, edges: Edges) -> np.ndarray:
    """(f,) bool: the faces that run along some edge twice. Such an edge belongs to other faces, so it is crowded."""
    crowded = np.repeat(edges.counts > 2, edges.counts)
    owner = facets.owners[edges.order[crowded]]
    edge = np.repeat(np.arange((edges.counts > 2).sum()), edges.counts[edges.counts > 2])
    return mask_of(owner[1:][(owner[1:] == owner[:-1]) & (edge[1:] == edge[:-1])], len(facets))


def _absorb_slivers(
    sides: np.ndarray, sizes: np.ndarray, areas: np.ndarray, traits: Traits
) -> tuple[np.ndarray, float]:
    """Give each cell thinner than the tolerance to the neighbour that it shares its largest facet with."""
    count, cell_map = len(sizes), np.arange(len(sizes))
    areas = areas * (sides[0] != sides[1])
    thickness = (
        2 * sizes / np.maximum(np.bincount(sides[0], areas, count) + np.bincount(sides[1], areas, count), 1e-300)
    )
    thin = thickness <= traits.tolerance.max(initial=0)
    if not thin.any():
        return cell_map, 0.0
    side, facet = np.nonzero(thin[sides])
    cell, neighbour = sides[side, facet], sides[1 - side, facet]
    allowed = np.minimum(group_max(cell, traits.tolerance[facet], count), group_min(cell, traits.limit[facet], count))
    thin &= (thickness <= allowed) & (allowed > 0)
    thickest = float(thickness[thin].max(initial=0))
    while len(rows := np.flatnonzero(thin[cell] & ~thin[neighbour])):
        best = least_of_each(cell[rows], -areas[facet[rows]], count)
        best = rows[best[best >= 0]]
        cell_map[cell[best]], thin[cell[best]] = cell_map[neighbour[best]], False
    return cell_map, thickest


def _vertex_tolerance(skeleton: Skeleton, traits: Traits, ids: np.ndarray) -> np.ndarray:
    """The tolerance among all the facets at each of these vertices."""
    facets, count = skeleton.facets, len(traits.solid)
    wanted = mask_of(ids, count)
    rows = [np.flatnonzero(wanted[ends]) for ends in (facets.tails, facets.heads)]
    vertex = np.append(facets.tails[rows[0]], facets.heads[rows[1]])
    facet = skeleton.origin[facets.owners[np.concatenate(rows)]]
    return np.minimum(group_max(vertex, traits.tolerance[facet], count), group_min(vertex, traits.limit[facet], count))[
        ids
    ]


def _short_edges(xyz: np.ndarray, skeleton: Skeleton, traits: Traits) -> tuple[np.ndarray, float]:
    """Map the ends of short edges onto each other. A solid's own edges stay, however short."""
    vertex_map, ends, largest = np.arange(xyz.shape[1]), skeleton.edges.ends, traits.tolerance.max(initial=0)
    owner = traits.solid[ends[1]]
    ends = ends.compress((owner < 0) | (owner != traits.solid[ends[0]]), axis=1)
    lengths = length(xyz.take(ends[0], axis=1) - xyz.take(ends[1], axis=1))
    ends, lengths = ends[:, lengths <= largest], lengths[lengths <= largest]
    if not len(lengths) or not largest:
        return vertex_map, 0.0
    ids, ends = compact(ends.ravel(), len(vertex_map))
    tolerance, ends = _vertex_tolerance(skeleton, traits, ids), ends.reshape(2, -1)
    allowed = tolerance[ends].max(axis=0)
    count, cluster = components(len(ids), *ends[:, (lengths <= allowed) & (allowed > 0)])
    leader = ids[one_of_each(cluster, count)[cluster]]
    distance = length(xyz[:, ids] - xyz[:, leader])
    tight = (group_max(cluster, distance, count) <= LONGEST_MOVE * group_max(cluster, tolerance, count))[cluster]
    vertex_map[ids[tight]] = leader[tight]
    return vertex_map, float(distance[tight].max(initial=0))


def _join_flats(skeleton: Skeleton, traits: Traits) -> tuple[Skeleton, np.ndarray]:
    """Join the pieces of one flat face across the edges that no other face has. Also gives each piece's face."""
    facets, flat = skeleton.facets, traits.flat[skeleton.origin]
    first, second = facets.owners[skeleton.edges.twins()]
    joined = np.flatnonzero(flat[first] == flat[second])
    if not len(joined):
        return skeleton, np.arange(len(facets))
    count, face = components(len(facets), first[joined], second[joined])
    leaders = one_of_each(face, count)
    order, owners = sort_keys(face[facets.owners])
    flip = (skeleton.sides[0] != skeleton.sides[0, leaders[face]])[facets.owners[order]]
    tails, heads = facets.tails[order], facets.heads[order]
    whole = facets.one_edge_each(leaders).with_edges(owners, np.where(flip, heads, tails), np.where(flip, tails, heads))
    whole = tidied(whole, np.bincount(face) > 1)
    return Skeleton(whole, skeleton.sides[:, leaders], skeleton.origin[leaders]), face


def _straighten(
    xyz: np.ndarray, skeleton: Skeleton, traits: Traits, error: float, dimension: int
) -> tuple[Skeleton, np.ndarray]:
    """Remove the vertices at which one edge just runs on into another. Also gives what each facet has become."""
    ends, count, facet_map = skeleton.edges.ends, xyz.shape[1], np.arange(len(skeleton.facets))
    loose = (np.bincount(ends.ravel(), minlength=count) == 2) & ~traits.designed
    if not loose.any():
        return skeleton, facet_map
    end, edge = np.nonzero(loose[ends])
    order, vertex = sort_keys(ends[end, edge])
    vertex, edge, far = vertex[::2], edge[order].reshape(-1, 2).T, ends[1 - end, edge][order].reshape(-1, 2).T
    allowed = np.maximum(_vertex_tolerance(skeleton, traits, vertex), 4 * error)
    straight = _on_chord(xyz, vertex, far, allowed)
    vertex, edge, allowed = vertex[straight], edge[:, straight], allowed[straight]

    chains, chain = components(ends.shape[1], *edge)
    end, tip_edge = np.nonzero(~mask_of(vertex, count)[ends])
    order, tip_chain = sort_keys(chain[tip_edge])
    tips, last_edge = np.zeros((2, chains), dtype=np.intp), np.zeros(chains, dtype=np.intp)
    tips[:, tip_chain[::2]] = ends[end, tip_edge][order].reshape(-1, 2).T
    last_edge[tip_chain[::2]] = tip_edge[order][1::2]
    labels = distinct(*np.sort(tips, axis=0))[1]
    good = (tips[0] != tips[1]) & (np.bincount(labels)[labels] == 1)
    good[chain[edge[0, ~_on_chord(xyz, vertex, tips[:, chain[edge[0]]], allowed)]]] = False
    vertex_map, rows = np.arange(count), good[chain[edge[0]]]
    vertex_map[vertex[rows]] = tips[0, chain[edge[0, rows]]]
    result = skeleton.contracted(vertex_map)
    if dimension == 2:
        own = skeleton.edges.of_rows
        heir = np.where(good[chain[own]], skeleton.edges.order[skeleton.edges.starts[last_edge[chain[own]]]], facet_map)
        facet_map = np.searchsorted(result.origin, skeleton.origin[heir])
    return result, facet_map


def _on_chord(xyz: np.ndarray, vertex: np.ndarray, ends: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    before, after = xyz[:, vertex] - xyz[:, ends[0]], xyz[:, ends[1]] - xyz[:, vertex]
    return (length(cross(before, after)) <= allowed * length(before + after)) & (dot(before, after) > 0)
