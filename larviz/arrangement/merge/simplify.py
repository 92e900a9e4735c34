"""Remove the edges and vertices that only tessellation or cutting has left in a face or an edge."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import components, cross, distinct, dot, length, mask_of, sort_keys
from larviz.exact.points import Points


def join_panes(draft: Draft, traits: Traits) -> Draft:
    """Join the pieces of one pane across the edges that no other face has."""
    pane = traits.pane[draft.origin]
    if np.bincount(pane).max(initial=0) < 2:
        return draft
    facets = draft.facets
    first, second = facets.owners[facets.edges.twins()]
    joined = np.flatnonzero(pane[first] == pane[second])
    return draft.joined(*components(len(facets), first[joined], second[joined])) if len(joined) else draft


def straighten(points: Points, draft: Draft, traits: Traits, dimension: int) -> Draft:
    """Remove the vertices at which one edge just runs on into another."""
    xyz, edges, count = points.xyz, draft.edges, len(points)
    ends = edges.ends
    loose = (np.bincount(ends.ravel(), minlength=count) == 2) & ~traits.designed
    if not loose.any():
        return draft
    end, edge = np.nonzero(loose[ends])
    order, vertex = sort_keys(ends[end, edge])
    vertex, edge, far = vertex[::2], edge[order].reshape(-1, 2).T, ends[1 - end, edge][order].reshape(-1, 2).T
    allowed = np.maximum(draft.tolerance_at(traits, vertex), 4 * points.error)
    straight = _on_chord(xyz, vertex, far, allowed)
    vertex, edge, allowed = vertex[straight], edge[:, straight], allowed[straight]
    if not len(vertex):
        return draft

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
        draft = replace(draft, of_piece=np.append(heir, -1)[draft.of_piece])
    return draft.contracted(vertex_map)


def _on_chord(xyz: np.ndarray, vertex: np.ndarray, ends: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    before, after = xyz[:, vertex] - xyz[:, ends[0]], xyz[:, ends[1]] - xyz[:, vertex]
    return (length(cross(before, after)) <= allowed * length(before + after)) & (dot(before, after) > 0)
