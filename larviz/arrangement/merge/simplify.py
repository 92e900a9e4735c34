"""Remove the edges and vertices that only tessellation or cutting has left in a face or an edge."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.merge.draft import Skeleton
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import components, cross, distinct, dot, length, mask_of, sort_keys
from larviz.exact.points import Points


def join_flats(skeleton: Skeleton, traits: Traits) -> Skeleton:
    """Join the pieces of one flat face across the edges that no other face has."""
    flat = traits.flat[skeleton.origin]
    if np.bincount(flat).max(initial=0) < 2:
        return skeleton
    facets = skeleton.facets
    first, second = facets.owners[facets.edges.twins()]
    joined = np.flatnonzero(flat[first] == flat[second])
    return skeleton.joined(*components(len(facets), first[joined], second[joined])) if len(joined) else skeleton


def straighten(points: Points, skeleton: Skeleton, traits: Traits, dimension: int) -> Skeleton:
    """Remove the vertices at which one edge just runs on into another."""
    xyz, edges, count = points.xyz, skeleton.edges, len(points)
    ends = edges.ends
    loose = (np.bincount(ends.ravel(), minlength=count) == 2) & ~traits.designed
    if not loose.any():
        return skeleton
    end, edge = np.nonzero(loose[ends])
    order, vertex = sort_keys(ends[end, edge])
    vertex, edge, far = vertex[::2], edge[order].reshape(-1, 2).T, ends[1 - end, edge][order].reshape(-1, 2).T
    allowed = np.maximum(skeleton.tolerance_at(traits, vertex), 4 * points.error)
    straight = _on_chord(xyz, vertex, far, allowed)
    vertex, edge, allowed = vertex[straight], edge[:, straight], allowed[straight]
    if not len(vertex):
        return skeleton

    chains, chain = components(len(edges), *edge)
    end, tip_edge = np.nonzero(~mask_of(vertex, count)[ends])
    order, tip_chain = sort_keys(chain[tip_edge])
    tips, last_edge = np.zeros((2, chains), dtype=np.intp), np.zeros(chains, dtype=np.intp)
    tips[:, tip_chain[::2]] = ends[end, tip_edge][order].reshape(-1, 2).T
    last_edge[tip_chain[::2]] = tip_edge[order][1::2]
    labels = distinct(tips.min(axis=0), tips.max(axis=0))[1]
    good = (tips[0] != tips[1]) & (np.bincount(labels)[labels] == 1)
    good[chain[edge[0, ~_on_chord(xyz, vertex, tips[:, chain[edge[0]]], allowed)]]] = False
    vertex_map, rows = np.arange(count), good[chain[edge[0]]]
    vertex_map[vertex[rows]] = tips[0, chain[edge[0, rows]]]
    if dimension == 2:
        own = chain[edges.of_rows]
        heir = np.where(good[own], edges.order[edges.starts[last_edge[own]]], np.arange(len(own)))
        skeleton = replace(skeleton, of_piece=np.append(heir, -1)[skeleton.of_piece])
    return skeleton.contracted(vertex_map)


def _on_chord(xyz: np.ndarray, vertex: np.ndarray, ends: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    before, after = xyz[:, vertex] - xyz[:, ends[0]], xyz[:, ends[1]] - xyz[:, vertex]
    return (length(cross(before, after)) <= allowed * length(before + after)) & (dot(before, after) > 0)
