"""Make faces exactly planar: give each a plane, and cut those that are off it into triangles."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.core.fitting import spanning_triples
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Faces, loops
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import cross, dot, largest_axis, least_of_each, mask_of, sort_keys
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, turns


def made_planar(before: Points, points: Points, old: Faces, faces: Faces, changed: np.ndarray) -> Faces:
    """Cut the `changed` faces that are bent into triangles, and mark those of no area.

    `old` has the same half-edges in the same order over the points `before`, where the triangles are worked out.
    """
    ids = np.flatnonzero(changed & (faces.sizes > 3))
    planes = Planes(points, faces.anchors[:, ids])
    row, edge = faces.rows(ids)
    faulty = (planes.sides(row, faces.tails[edge]) != 0) | (faces.tails[edge] == faces.heads[edge])
    bent = ids[mask_of(row[faulty], len(ids)) | (planes.facing()[1] == 0)]
    if len(bent):
        pieces = old.take(bent)
        normals = facet_normals(before.xyz, pieces, 3)
        axis = largest_axis(normals)
        owner, triangles, _ = triangulate(
            before, pieces, axis, np.where(normals[axis, np.arange(len(bent))] < 0, -1, 1)
        )
        numbers = np.empty(len(before), dtype=np.intp)
        numbers[old.tails] = faces.tails
        cut = loops(numbers[triangles.T.ravel()], np.full(len(owner), 3))
        parts = replace(
            faces.one_edge_each(bent[owner]), starts=cut.starts, tails=cut.tails, heads=cut.heads, anchors=cut.anchors
        )
        whole = ~mask_of(bent, len(faces))
        faces, changed = (
            Faces.joined([faces.where(whole), parts]),
            np.append(changed[whole], np.ones(len(parts), dtype=bool)),
        )
        order = sort_keys(faces.solid)[0]
        faces, changed = faces.take(order), changed[order]
    ids = np.flatnonzero(changed & (faces.sizes == 3))
    void = faces.void.copy()
    void[ids] = Planes(points, faces.anchors[:, ids]).facing()[1] == 0
    a, b, c = faces.anchors[:, ids]
    collapsed = mask_of(ids[(a == b) | (b == c) | (c == a)], len(faces))
    return replace(faces, simple=faces.simple | (faces.sizes == 3), void=void).where(~collapsed)


def spanned(points: Points, faces: Faces, chosen: np.ndarray | bool = True) -> Faces:
    """With corners of their own for anchors, at the (f,) `chosen` faces. These may have any outline."""
    ids = np.flatnonzero((faces.sizes > 3) & chosen)
    anchors = faces.anchors.copy()
    if len(ids):
        polygons = faces.take(ids)
        triples = spanning_triples(points.xyz, polygons.owners, polygons.tails, len(ids))
        a, b, c = (points.floats(row) for row in triples)
        forward = dot(cross(b - a, c - a), facet_normals(points.xyz, polygons, 3)) >= 0
        anchors[:, ids] = np.where(forward, triples, triples[::-1])
    ids = np.flatnonzero((faces.sizes == 3) & chosen)
    first = faces.starts[ids]
    a, b = faces.tails[first], faces.heads[first]
    anchors[:, ids] = a, b, faces.tails[first + 1] + faces.tails[first + 2] - b
    return replace(faces, anchors=anchors)


def exactly_spanned(points: Points, faces: Faces, chosen: np.ndarray) -> Faces:
    """As `spanned`, for faces that are planar and have true anchors. These are sure to give the same planes."""
    own = [mask_of(faces.owners[faces.tails == row[faces.owners]], len(faces)) for row in faces.anchors]
    chosen = chosen & ~np.all(own, axis=0)
    if not len(ids := np.flatnonzero(chosen)):
        return faces
    anchors, (axis, sign) = spanned(points, faces, chosen).anchors, Planes(points, faces.anchors[:, ids]).facing()
    turn = turns(points, anchors[0, ids], anchors[1, ids], anchors[2, ids], axis)
    if len(needles := np.flatnonzero(turn == 0)):
        # Floats chose three corners in a line. Any edge and some other corner are not.
        row, edge = faces.rows(ids[needles])
        first = faces.starts[ids[needles]][row]
        triples = np.array([faces.tails[first], faces.heads[first], faces.tails[edge]])
        tried = turns(points, triples[0], triples[1], triples[2], axis[needles][row])
        best = least_of_each(row, -np.abs(tried), len(needles))
        anchors[:, ids[needles]], turn[needles] = triples[:, best], tried[best]
    anchors[:, ids] = np.where(turn == sign, anchors[:, ids], anchors[::-1, ids])
    return replace(faces, anchors=anchors)
