"""Make the faces of a mesh, a polyhedron or a swept shape fit to arrange. It is done once for each shape."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from larviz.arrangement.core.placing import float_matrices, joined_faces, placed_points
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.arrangement.intersect.candidates import candidate_pairs
from larviz.arrangement.intersect.contacts import find_contacts
from larviz.arrangement.intersect.sections import crossing_pairs
from larviz.arrangement.prepare.planar import made_planar, spanned
from larviz.arrangement.prepare.sides import with_sides_joined
from larviz.arrangement.triangulate.polygons import strictly_convex
from larviz.arrays import (
    components,
    cross,
    dot,
    group_sum,
    length,
    mask_of,
    offsets,
)
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


def prepare(shapes: Sequence[Shape]) -> list[Faces]:
    """For each shape, faces that are exactly planar, marked where the shape may run into itself."""
    waiting = {id(shape): shape for shape in shapes if shape.raw and len(shape.faces) and not shape.prepared}
    if waiting:
        for shape, faces in zip(waiting.values(), _prepared(list(waiting.values()))):
            shape.prepared.append(faces)
    return [shape.prepared[0] if shape.prepared else shape.faces for shape in shapes]


def _prepared(shapes: Sequence[Shape]) -> list[Faces]:
    """All at once, each in a room of its own."""
    solids = [Solid("", shape, Affine.identity()) for shape in shapes]
    points, faces = placed_points(solids, float_matrices(solids)), joined_faces(solids, [s.faces for s in shapes])
    faces = spanned(points, replace(faces, room=faces.solid))
    faces = made_planar(points, points, faces, faces, np.ones(len(faces), dtype=bool))
    if len(faces):
        bounds = np.array([shape.bounds for shape in shapes])
        diagonal, precision = length((bounds[:, 1] - bounds[:, 0]).T), np.array([shape.precision for shape in shapes])
        tolerance = np.clip(ROUNDINGS * precision, DEFAULT * diagonal, FILE_LIMIT * diagonal)
        star = _star_shaped(points, faces, len(shapes))
        faces = with_sides_joined(points, faces, tolerance, np.array([shape.tessellated for shape in shapes]))
        faces = _self_checked(points, faces, star[faces.solid])
    return faces.by_solid(offsets(np.array([len(shape.points) for shape in shapes])))


def _star_shaped(points: Points, faces: Faces, count: int) -> np.ndarray:
    """(count,) bool: the solids whose faces, seen from their middle, cover each direction once. None can cross.

    Every convex shape is one, and so is spared the search for faces that meet.
    """
    solid = faces.solid[faces.owners]
    corners = points.floats(faces.tails)
    middles = group_sum(solid, corners, count) / np.maximum(np.bincount(solid, minlength=count), 1)
    planes = Planes(points, faces.anchors)
    heights, errors = planes.heights_at(np.arange(len(faces)), middles.take(faces.solid, axis=1))
    seen = (heights < -errors) & (faces.weight != 0)
    if len(ids := np.flatnonzero(seen & ~faces.simple)):
        seen[ids] = strictly_convex(points, faces.take(ids), *Planes(points, faces.anchors[:, ids]).facing())
    star = ~mask_of(faces.solid[~seen], count)
    # All faces look away from the middle, so their solid angles add up to a whole number of spheres.
    apex = faces.tails[faces.starts[:-1]][faces.owners]
    rows = np.flatnonzero(star[solid] & (faces.tails != apex) & (faces.heads != apex))
    rays = (points.floats(ids[rows]) - middles.take(solid[rows], axis=1) for ids in (apex, faces.tails, faces.heads))
    a, b, c = (ray / length(ray) for ray in rays)
    angles = 2 * np.arctan2(np.abs(dot(a, cross(b, c))), 1 + dot(a, b) + dot(b, c) + dot(c, a))
    return star & (np.abs(np.bincount(solid[rows], angles, count) - 4 * np.pi) < 1)


def _self_checked(points: Points, faces: Faces, star: np.ndarray) -> Faces:
    """With `simple`, `suspect` and `body` found out. The faces of (f,) `star` solids cross nothing."""
    unsure = np.flatnonzero(~faces.simple)
    simple, suspect, body = faces.simple.copy(), np.zeros(len(faces), dtype=bool), faces.solid.copy()
    simple[unsure] = strictly_convex(points, faces.take(unsure), *Planes(points, faces.anchors[:, unsure]).facing())
    if len(ids := np.flatnonzero(~star)):
        rest = replace(faces, simple=simple, suspect=~star).where(~star)
        contacts = find_contacts(points, rest, candidate_pairs(points, rest, 0.0), crossing_pairs)
        meeting = contacts.pairs[:, contacts.coplanar | crossing_pairs(contacts)]
        suspect[ids[contacts.ids[meeting.ravel()]]] = True
        body[ids] = components(len(rest), *rest.owners[rest.edges.twins()])[1]
    return replace(faces, simple=simple, suspect=suspect, body=body)
