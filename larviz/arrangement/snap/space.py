"""Make exactly flush what is flush within the tolerance, before anything is cut.

Faces that another solid comes close to are gathered on shared planes, and each vertex moves onto the planes that it
is close to. Every solid stays closed, so the exact stages are right whatever is done here.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from larviz.arrangement.congruence.facets import congruent_facets
from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrangement.prepare.planar import made_planar, spanned
from larviz.arrangement.snap.bundles import shared_planes
from larviz.arrangement.snap.nearness import nearness
from larviz.arrangement.snap.pin import Pins, Surroundings, pin_vertices
from larviz.arrays import NO_IDS, compact, components, distinct, group_min, least_of_each, length, mask_of
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


class Snapped(NamedTuple):
    points: Points
    faces: Faces
    distance: float  # the longest move
    moved: np.ndarray  # the ids of the points that moved
    panes: np.ndarray  # the labels of the faces that were near another, and not exactly on it
    earlier: np.ndarray  # (f,) the number that each face had, or -1 if it has changed

    @staticmethod
    def plain(points: Points, faces: Faces, distance: float = 0.0) -> "Snapped":
        """For faces of which there is nothing more to tell."""
        return Snapped(points, faces, distance, NO_IDS, NO_IDS, NO_IDS)

    def unchanged(self, pairs: np.ndarray) -> np.ndarray:
        """Those of (2, p) pairs of the earlier faces in which neither has changed, by their new numbers."""
        ids = np.flatnonzero(self.earlier >= 0)
        numbers = np.full(max(self.earlier.max(initial=0), pairs.max(initial=0)) + 1, -1)
        numbers[self.earlier[ids]] = ids
        pairs = numbers[pairs]
        return pairs.compress((pairs >= 0).all(axis=0), axis=1)


def snap(points: Points, faces: Faces, contacts: Contacts, tolerances: Tolerances, touches: bool) -> Snapped | None:
    """None if nothing was near but not yet exact. The given points stay as they are.

    Without `touches` only whole faces are made flush, and no lone vertex or edge is put on a face.
    """
    if not any((corners.close & (corners.side != 0)).any() for corners in contacts.corners):
        return None
    near = nearness(points, contacts, tolerances)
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
    before, points, pane, moved = points, points.copy(), faces.pane, np.zeros(len(points), dtype=bool)
    if len(near.vertex):
        pins, pane = shared_planes(before, faces, near, tolerances)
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
        joined, anchors=anchors, pane=pane, suspect=faces.suspect | changed, simple=faces.simple & ~changed
    )
    panes = np.concatenate([pane[changed], pane[missed]])
    # Bent faces are cut up, and each piece inherits its `leaf`, which meanwhile tells the face that it comes from.
    planar = made_planar(before, points, faces, replace(mended, leaf=np.arange(len(faces))), changed)
    earlier = np.where(changed[planar.leaf], -1, planar.leaf)
    return Snapped(points, replace(planar, leaf=faces.leaf[planar.leaf]), distance, ids, panes, earlier)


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
