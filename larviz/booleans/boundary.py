"""The boundary of some cells as faces that can be arranged again."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.cells.partition import Cells
from larviz.arrangement.core.polygons import Faces
from larviz.arrays import components, mask_of, one_of_each, sort_keys
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, turns


def boundary(cells: Cells, inside: np.ndarray, rooms: np.ndarray, leaves: np.ndarray, panes: np.ndarray) -> Faces:
    """Of the cells at which (cells,) `inside` is true, facing outward. The other arrays are by facet.

    Each room is one solid. Neighbours in one plane are one face, and no vertex only splits a straight edge.
    """
    behind, front = inside[cells.sides]
    ids = np.flatnonzero(behind != front)
    if rooms.any():
        ids = ids[sort_keys(rooms[ids])[0]]
    faces = Faces.of(cells.facets.take(ids).flipped(front[ids]), simple=True, suspect=False)
    faces = replace(faces, solid=rooms[ids], leaf=leaves[ids], pane=panes[ids])
    if not len(faces):
        return faces
    if cells.dimension == 2:
        return _straight_outline(cells.points, faces)
    return _straightened(_joined(cells.points, faces))


def _joined(points: Points, faces: Faces) -> Faces:
    edges = faces.edges
    # Where the solid touches itself along an edge, the next arrangement must find that contact again.
    touching = mask_of(faces.owners[edges.order[np.repeat(edges.counts > 2, edges.counts)]], len(faces))
    links = faces.owners[edges.twins()]
    links = links[:, Planes(points, faces.anchors).same(*links)]
    touching_itself = mask_of(links[0, links[0] == links[1]], len(faces)) | touching
    if not links.shape[1] and not touching.any():
        return faces
    count, whole = components(len(faces), *links)
    pane = components(int(faces.pane.max()) + 1, *faces.pane[links])[1][faces.pane]
    leaders, (order, owners) = one_of_each(whole, count), sort_keys(whole[faces.owners])
    joined = replace(faces, pane=pane).one_edge_each(leaders).with_edges(owners, faces.tails[order], faces.heads[order])
    joined = joined.tidied(mask_of(whole[touching_itself], count) | (np.bincount(whole) > 1))
    return replace(joined, suspect=mask_of(whole[touching], count))


def _straightened(faces: Faces) -> Faces:
    """A vertex of just two faces, which are in different planes, lies on the line where those meet."""
    passed = (np.bincount(faces.tails) == 2)[faces.tails]
    if not passed.any():
        return faces
    last = _last_of_chains(np.where(passed[faces.following], faces.following, np.arange(len(passed))))
    return faces.with_edges(faces.owners[~passed], faces.tails[~passed], faces.heads[last[~passed]])


def _straight_outline(points: Points, edges: Faces) -> Faces:
    tails, heads = edges.tails, edges.heads
    arriving, leaving = np.empty((2, len(points)), dtype=np.intp)
    arriving[heads] = leaving[tails] = np.arange(len(tails))
    passed = turns(points, tails[arriving[tails]], tails, heads, np.full(len(tails), 2)) == 0
    passed &= np.bincount(tails)[tails] == 1
    heads = heads[_last_of_chains(np.where(passed[leaving[heads]], leaving[heads], np.arange(len(tails))))]
    return replace(edges, heads=heads, anchors=np.array([tails, heads, heads])).where(~passed)


def _last_of_chains(onward: np.ndarray) -> np.ndarray:
    """Follow each row's links, in doubling strides, to the row that links to itself."""
    for _ in range(len(onward).bit_length()):
        onward, before = onward[onward], onward
        if np.array_equal(onward, before):
            break
    return onward
