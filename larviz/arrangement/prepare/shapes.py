"""Make the faces of a mesh, a polyhedron or a swept shape fit to arrange. It is done once for each shape."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.core.flats import flat_groups, spanning_triples
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Faces, loops
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.arrangement.intersect.contacts import candidate_pairs, find_contacts
from larviz.arrangement.intersect.sections import crossing_pairs
from larviz.arrangement.triangulate.polygons import strictly_convex, triangulate
from larviz.arrays import components, cross, distinct, dot, largest_axis, least_of_each, length, mask_of, sort_keys
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


def prepare(shape: Shape) -> Faces:
    """Faces that are exactly flat, marked where the shape may run into itself."""
    if not shape.raw or not len(shape.faces):
        return shape.faces
    if not shape.prepared:
        points, faces = shape.points, spanned(shape.points, shape.faces)
        faces = flattened(points, points, faces, faces, np.ones(len(faces), dtype=bool))
        if len(faces):
            faces = _self_checked(points, _with_flats(shape, faces))
        shape.prepared.append(faces)
    return shape.prepared[0]


def flattened(before: Points, points: Points, old: Faces, faces: Faces, changed: np.ndarray) -> Faces:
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


def spanned(points: Points, faces: Faces) -> Faces:
    """With anchors that suit polygons of any outline."""
    ids = np.flatnonzero(faces.sizes > 3)
    polygons = faces.take(ids)
    triples = spanning_triples(points.xyz, polygons.owners, polygons.tails, len(ids))
    a, b, c = (points.floats(row) for row in triples)
    forward = dot(cross(b - a, c - a), facet_normals(points.xyz, polygons, 3)) >= 0
    anchors = faces.anchors.copy()
    anchors[:, ids] = np.where(forward, triples, triples[::-1])
    first = faces.starts[:-1][faces.sizes == 3]
    anchors[:, faces.sizes == 3] = faces.tails[first], faces.heads[first], faces.heads[faces.following[first]]
    return replace(faces, anchors=anchors)


def _with_flats(shape: Shape, faces: Faces) -> Faces:
    """Join the pieces of a flat side: into one face where exactly flat, under one label where flat but for rounding."""
    points = shape.points
    diagonal = float(np.linalg.norm(shape.bounds[1] - shape.bounds[0]))
    tolerance = min(max(DEFAULT * diagonal, ROUNDINGS * shape.precision), FILE_LIMIT * diagonal)
    planes, areas = Planes(points, faces.anchors), length(facet_normals(points.xyz, faces, 3))
    scales = np.maximum(length(planes.normals), 1e-300)
    twins = faces.edges.twins()
    links = faces.owners[twins[:, faces.tails[twins[0]] == faces.heads[twins[1]]]]
    links = links[:, ~faces.void[links].any(axis=0)]
    if not shape.tessellated:
        links = links[:, faces.flat[links[0]] == faces.flat[links[1]]]
    units = planes.normals / scales
    links = links[:, dot(units.take(links[0], axis=1), units.take(links[1], axis=1)) > 0.999]
    links = np.where(areas[links[0]] >= areas[links[1]], links, links[::-1])

    corners = faces.anchors[:, links[1]].ravel()
    large = np.tile(links[0], 3)
    heights, errors = planes.heights(large, corners)
    # A narrow face tilts with the rounding of its corners, the more the further its plane is carried.
    widths = scales / np.maximum(planes.errors / (6 * points.error), 1e-300)
    carried = length(points.floats(corners) - planes.origins[:, large]) / widths[large]
    near = (np.abs(heights) <= tolerance * scales[large] * np.minimum(1 + carried, 16)).reshape(3, -1).all(axis=0)
    level = links[:, (np.abs(heights) <= errors).reshape(3, -1).all(axis=0)]
    level = level[:, ~planes.sides(np.tile(level[0], 3), faces.anchors[:, level[1]].ravel()).reshape(3, -1).any(axis=0)]
    level = level[:, _facing_alike(planes, level)]

    count, whole = components(len(faces), *level)
    links = whole[links[:, near]]
    links = links[:, links[0] != links[1]]
    flat = flat_groups(
        points.floats(faces.tails), whole[faces.owners], links, np.full(count, tolerance), np.bincount(whole, areas)
    )
    if count < len(faces):
        leaders, parts = least_of_each(whole, -scales, count), np.bincount(whole)
        merged = faces.one_edge_each(leaders).summed(whole[faces.owners], faces.tails, faces.heads)
        faces = spanned(points, replace(merged, simple=merged.simple & (parts == 1), flat=flat).where(merged.sizes > 0))
        # Floats may fail to span a needle, which is then cut up again.
        needles = Planes(points, faces.anchors).facing()[1] == 0
        faces = flattened(points, points, faces, faces, needles)
    else:
        faces = replace(faces, flat=flat[whole])
    return replace(faces, flat=distinct(faces.flat)[1])


def _facing_alike(planes: Planes, pairs: np.ndarray) -> np.ndarray:
    """For faces in one plane. The float normals of needles can point anywhere, so doubt is settled in integers."""
    first, second = (planes.normals.take(ids, axis=1) for ids in pairs)
    alike = dot(first, second) > 0
    rows = np.flatnonzero(
        (length(first) < 8 * planes.errors[pairs[0]]) | (length(second) < 8 * planes.errors[pairs[1]])
    )
    alike[rows] = dot(planes.exact(pairs[0, rows])[:3], planes.exact(pairs[1, rows])[:3]) > 0
    return alike


def _self_checked(points: Points, faces: Faces) -> Faces:
    unsure = np.flatnonzero(~faces.simple)
    simple = faces.simple.copy()
    simple[unsure] = strictly_convex(points, faces.take(unsure), *Planes(points, faces.anchors[:, unsure]).facing())
    faces = replace(faces, simple=simple, suspect=np.ones(len(faces), dtype=bool))
    contacts = find_contacts(points, faces, candidate_pairs(points, faces, np.zeros(1)), crossing_pairs)
    meeting = contacts.pairs[:, contacts.coplanar | crossing_pairs(contacts)]
    body = components(len(faces), *faces.owners[faces.edges.twins()])[1]
    return replace(faces, body=body, suspect=mask_of(contacts.ids[meeting.ravel()], len(faces)))
