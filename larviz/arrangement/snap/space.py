"""Make exactly flush what is flush within the tolerance, before anything is cut.

Faces that another solid comes close to are gathered on shared planes, and each vertex moves onto the planes that it
is close to. Every solid stays closed, so the exact stages are right whatever is done here.
"""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from larviz.arrangement.congruence.facets import congruent_facets
from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.flats import best_planes, flat_groups
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrangement.prepare.planar import flattened, spanned
from larviz.arrangement.snap.pin import Pins, Surroundings, pin_vertices
from larviz.arrays import compact, components, distinct, dot, group_max, group_min, least_of_each, length, mask_of
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

# A rough face is itself off by a quarter of the tolerance, so beyond about that a fit to all is the better plane.
_ROUGH_LENDER = 0.3
_NORMAL_BITS = 44  # tilts a fitted plane by 1e-13, far less than any tolerance, and keeps its numbers short
_PARALLEL = 0.99  # a cosine. A face within the tolerance of a plane that it is steeper to is a sliver, and not level


@dataclass(frozen=True)
class _Nearness:
    """Corners of one solid close to faces of another. Faces count among all input faces."""

    vertex: np.ndarray
    face: np.ndarray  # the face that the vertex is close to
    source: np.ndarray  # the face that the vertex is a corner of
    level: np.ndarray  # bool: the whole of that face is close, and parallel
    exact: np.ndarray  # bool

    def where(self, kept: np.ndarray) -> "_Nearness":
        return _Nearness(*(getattr(self, field.name)[kept] for field in fields(self)))


@dataclass(frozen=True)
class _Bundles:
    """The flats that something is close to, in bundles: those of one bundle are level with each other."""

    flats: np.ndarray  # (k,) their labels, ascending; all else here counts among them
    of_flat: np.ndarray  # (k,) the bundle of each
    seeds: np.ndarray  # (b,) the largest flat of each bundle
    tolerance: np.ndarray  # (b,)
    faces: np.ndarray  # (f,) all faces of these flats
    face_flat: np.ndarray  # (f,)
    vertex: np.ndarray  # (v,) all their vertices, once for each flat
    vertex_flat: np.ndarray  # (v,)


class Snapped(NamedTuple):
    points: Points
    faces: Faces
    distance: float  # the longest move
    moved: np.ndarray  # the ids of the points that moved
    flats: np.ndarray  # the labels of the faces that were near another, and not exactly on it


def snap(points: Points, faces: Faces, contacts: Contacts, tolerances: Tolerances, touches: bool) -> Snapped | None:
    """None if nothing was near but not yet exact. The given points stay as they are.

    Without `touches` only whole faces are made flush, and no lone vertex or edge is put on a face.
    """
    if not any((corners.close & (corners.side != 0)).any() for corners in contacts.corners):
        return None
    near = _nearness(points, contacts, tolerances)
    near = near if touches else near.where(near.level)
    if near.exact.all():
        return None
    missed = np.append(near.face[~near.exact], near.source[~near.exact])
    first = distinct(near.vertex, faces.body[near.source])[0]
    source = near.source[first]
    welded = _welds(points, near.vertex[first], faces.leaf[source], faces.body[source], tolerances, faces.room[source])
    # Where two surfaces have become the same, face for face, what one is close to is only itself.
    joined = faces.renumbered(welded)
    doubled = _doubled(joined)
    near = near.where(~(doubled[near.source] & doubled[near.face]))
    before, points, flat, moved = points, points.copy(), faces.flat, np.zeros(len(points), dtype=bool)
    if len(near.vertex):
        pins, flat = _shared_planes(before, faces, near, tolerances)
        moved[_pin(points, faces, replace(pins, vertex=welded[pins.vertex]), welded)] = True
    ids, moved = np.flatnonzero(moved), moved[welded] | (welded != np.arange(len(points)))
    changed = mask_of(faces.owners[moved[faces.tails]], len(faces))
    if not changed.any():
        return None
    # A face's anchors need not be its corners. Where either moves, its corners take over.
    changed |= moved[faces.anchors].any(axis=0)
    anchors = welded[spanned(before, faces, changed).anchors]
    distance = float(length(points.floats(welded) - before.xyz).max())
    mended = replace(
        joined, anchors=anchors, flat=flat, suspect=faces.suspect | changed, simple=faces.simple & ~changed
    )
    flats = np.concatenate([flat[changed], flat[missed]])
    return Snapped(points, flattened(before, points, faces, mended, changed), distance, ids, flats)


def _doubled(faces: Faces) -> np.ndarray:
    """(f,) bool: the faces that have just the edges of another."""
    leader = congruent_facets(faces)[0]
    return np.bincount(leader)[leader] > 1


def _pin(points: Points, faces: Faces, pins: Pins, welded: np.ndarray) -> np.ndarray:
    corners = np.flatnonzero(mask_of(pins.vertex, len(points))[welded[faces.tails]])
    pins = _with_own_planes(points, faces, pins, welded, corners[faces.sizes[faces.owners[corners]] > 3])
    normals = Planes(points, faces.anchors[:, faces.owners[corners]]).normals
    edges = points.floats(faces.heads[corners]) - points.floats(faces.tails[corners])
    around = Surroundings(welded[faces.tails[corners]], normals / np.maximum(length(normals), 1e-300), length(edges))
    return pin_vertices(points, pins, around)


def _nearness(points: Points, contacts: Contacts, tolerances: Tolerances) -> _Nearness:
    faces, count = contacts.faces, contacts.pairs.shape[1]
    low, high = faces.boxes(points.xyz)
    units = contacts.planes.normals / np.maximum(length(contacts.planes.normals), 1e-300)
    parallel = np.abs(dot(*(units.take(ids, axis=1) for ids in contacts.pairs))) > _PARALLEL
    parts = []
    for corners, (own, other) in zip(contacts.corners, (contacts.pairs, contacts.pairs[::-1])):
        level = parallel & (corners.count(corners.close, count) == faces.sizes[own])
        rows, following = np.flatnonzero(corners.close), corners.following
        # An edge that lies along a face counts with both its ends, even where it overhangs the face.
        ends = np.where(corners.close[following[rows]], following[rows], rows)
        tails, heads = (points.floats(faces.tails[corners.edge[index]]) for index in (rows, ends))
        pair = corners.pair[rows]
        margin = tolerances.between(faces.leaf[own[pair]], faces.leaf[other[pair]]) + 2 * points.error
        over = np.minimum(tails, heads) - margin <= high[:, other[pair]]
        over &= np.maximum(tails, heads) + margin >= low[:, other[pair]]
        over = over.all(axis=0) | level[pair]
        rows = compact(np.append(rows[over], ends[over]), len(following))[0]
        pair = corners.pair[rows]
        ids = contacts.ids[other[pair]], contacts.ids[own[pair]]
        parts.append((faces.tails[corners.edge[rows]], *ids, level[pair], corners.side[rows] == 0))
    return _Nearness(*(np.concatenate(column) for column in zip(*parts)))


def _shared_planes(points: Points, faces: Faces, near: _Nearness, tolerances: Tolerances) -> tuple[Pins, np.ndarray]:
    """A plane for each bundle of level faces, with the vertices that belong on it; and each face's new flat label."""
    bundles = _bundles(points, faces, near, tolerances)
    exact, standing = _bundle_planes(points, faces, bundles, tolerances)
    # Planes that flats share come before those that are only touched.
    several = np.bincount(bundles.of_flat) > 1
    rank = standing + len(tolerances.own) * ~several
    # Flush sides are worth a long slide; the triangles of a curved surface are not.
    wide = group_max(bundles.of_flat, np.bincount(bundles.vertex_flat), len(rank)) > 3
    touched = bundles.of_flat[np.searchsorted(bundles.flats, faces.flat[near.face])]
    vertex, plane = np.append(bundles.vertex, near.vertex), np.append(bundles.of_flat[bundles.vertex_flat], touched)
    flat = faces.flat.copy()
    flat[bundles.faces] = bundles.flats[bundles.seeds[bundles.of_flat[bundles.face_flat]]]
    return Pins(vertex, plane, exact, rank, bundles.tolerance, wide & several, len(rank)), flat


def _bundles(points: Points, faces: Faces, near: _Nearness, tolerances: Tolerances) -> _Bundles:
    allowed = tolerances.between(faces.leaf[near.source], faces.leaf[near.face])
    flats = compact(faces.flat[np.append(near.face, near.source[near.level])], int(faces.flat.max()) + 1)[0]
    ids = np.flatnonzero(np.isin(faces.flat, flats))
    face_flat, target = np.searchsorted(flats, faces.flat[ids]), np.searchsorted(flats, faces.flat[near.face])
    links = np.array([target[near.level], np.searchsorted(flats, faces.flat[near.source[near.level]])])
    tolerance = group_max(np.append(target, links[1]), np.append(allowed, allowed[near.level]), len(flats))
    areas = np.bincount(face_flat, length(Planes(points, faces.anchors[:, ids]).normals))
    row, edge = faces.rows(ids)
    first = distinct(face_flat[row], faces.tails[edge])[0]
    vertex, vertex_flat = faces.tails[edge[first]], face_flat[row[first]]
    seeds, of_flat = compact(flat_groups(points.floats(vertex), vertex_flat, links, tolerance, areas), len(flats))
    return _Bundles(
        flats, of_flat, seeds, group_max(of_flat, tolerance, len(seeds)), ids, face_flat, vertex, vertex_flat
    )


def _bundle_planes(
    points: Points, faces: Faces, bundles: _Bundles, tolerances: Tolerances
) -> tuple[np.ndarray, np.ndarray]:
    """(4, b) the exact plane of each bundle, and (b,) the standing of the face that it comes from: lower is better.

    | the most trusted face is | and the vertices are off its plane by | the plane is |
    |---|---|---|
    | much finer than the rest | up to the tolerance | its own |
    | as rough as the rest | up to `_ROUGH_LENDER` of that | its own |
    | either | more | fitted to all vertices |
    """
    count, planes = len(bundles.seeds), Planes(points, faces.anchors[:, bundles.faces])
    areas, vertex_bundle = length(planes.normals), bundles.of_flat[bundles.vertex_flat]
    # Trust comes in whole numbers, so less than one for the area only settles ties: the larger face wins.
    standing = tolerances.trust()[faces.leaf[bundles.faces]] - 0.5 * areas / (areas.max() or 1.0)
    lender = least_of_each(bundles.of_flat[bundles.face_flat], standing, count)
    exact, heights = planes.exact(lender), np.abs(planes.heights(lender[vertex_bundle], bundles.vertex)[0])
    finer = 2 * tolerances.own[faces.leaf[bundles.faces[lender]]] < bundles.tolerance
    slack = np.where(finer, 1.0, _ROUGH_LENDER) * bundles.tolerance
    if len(astray := np.flatnonzero(group_max(vertex_bundle, heights, count) > slack * areas[lender])):
        centres, normals = (
            rows[:, astray] for rows in best_planes(points.floats(bundles.vertex), vertex_bundle, count)
        )
        rounded = np.rint(np.ldexp(normals, _NORMAL_BITS)).astype(np.int64).astype(object)
        exact[:, astray] = homogeneous.reduced(homogeneous.plane_with_normal(rounded, homogeneous.from_floats(centres)))
    return exact, standing[lender]


def _with_own_planes(points: Points, faces: Faces, pins: Pins, welded: np.ndarray, rows: np.ndarray) -> Pins:
    """Add the planes of the polygons at these corners, which a vertex stays on if it can."""
    ids, plane = compact(faces.owners[rows], len(faces))
    exact = Planes(points, faces.anchors[:, ids]).exact(np.arange(len(ids)))
    return Pins(
        np.append(pins.vertex, welded[faces.tails[rows]]),
        np.append(pins.plane, pins.required + plane),
        np.hstack([pins.planes, exact]),
        np.append(pins.rank, pins.rank.max() + 1 + 1 / faces.sizes[ids]),
        np.append(pins.tolerance, np.zeros(len(ids))),
        np.append(pins.flush, np.zeros(len(ids), dtype=bool)),
        pins.required,
    )


def _welds(
    points: Points, vertex: np.ndarray, solid: np.ndarray, body: np.ndarray, tolerances: Tolerances, rooms: np.ndarray
) -> np.ndarray:
    """(points,) for each point, the most trusted of the close vertices of other bodies, or itself."""
    cluster, leader, distance = close_clusters(points, vertex, solid, body, tolerances, rooms)
    # Two vertices of one body stay two: of those in a cluster, the nearest alone is welded.
    groups, labels = distinct(cluster, body)
    close = (distance == group_min(labels, distance, len(groups))[labels]) & (body != body[leader])
    welded = np.arange(len(points))
    welded[vertex[close]] = vertex[leader[close]]
    return np.where(welded[welded] == welded, welded, np.arange(len(points)))


def close_clusters(
    points: Points,
    vertex: np.ndarray,
    solid: np.ndarray,
    owner: np.ndarray,
    tolerances: Tolerances,
    rooms: np.ndarray | None = None,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For rows of vertices: a cluster of close ones with different owners, the row to weld to, and how far that is."""
    places, reach = points.floats(vertex), tolerances.own[solid]
    pairs = pairs_among(places - reach, places + reach, owner, rooms=rooms)
    pairs = pairs[:, length(places[:, pairs[0]] - places[:, pairs[1]]) <= tolerances.between(*solid[pairs])]
    count, cluster = components(len(vertex), *pairs)
    leader = least_of_each(cluster, tolerances.trust()[solid], count)[cluster]
    # Nearness is not transitive, so the far end of a chain stays where it is.
    too_far = length(places - places[:, leader]) > 2 * tolerances.between(solid, solid[leader])
    leader[too_far] = np.flatnonzero(too_far)
    return cluster, leader, length(places - places[:, leader])
