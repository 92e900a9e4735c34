"""Gather the faces that are level with each other, and choose one exact plane for each such bundle."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.fitting import best_planes, coplanar_groups
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.snap.nearness import Nearness
from larviz.arrangement.snap.pin import Pins
from larviz.arrays import compact, distinct, group_max, least_of_each, length
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

# A rough face is itself off by a quarter of the tolerance, so beyond about that a fit to all is the better plane.
_ROUGH_LENDER = 0.3
_NORMAL_BITS = 44  # tilts a fitted plane by 1e-13, far less than any tolerance, and keeps its numbers short


@dataclass(frozen=True)
class _Bundles:
    """The panes that something is close to, in bundles: those of one bundle are level with each other."""

    panes: np.ndarray  # (k,) their labels, ascending; all else here counts among them
    of_pane: np.ndarray  # (k,) the bundle of each
    seeds: np.ndarray  # (b,) the largest pane of each bundle
    tolerance: np.ndarray  # (b,)
    faces: np.ndarray  # (f,) all faces of these panes
    face_pane: np.ndarray  # (f,)
    vertex: np.ndarray  # (v,) all their vertices, once for each pane
    vertex_pane: np.ndarray  # (v,)


def shared_planes(points: Points, faces: Faces, near: Nearness, tolerances: Tolerances) -> tuple[Pins, np.ndarray]:
    """A plane for each bundle of level faces, with the vertices that belong on it; and each face's new pane label."""
    bundles = _bundles(points, faces, near, tolerances)
    exact, standing = _bundle_planes(points, faces, bundles, tolerances)
    # Planes that panes share come before those that are only touched.
    several = np.bincount(bundles.of_pane) > 1
    rank = standing + len(tolerances.own) * ~several
    # Flush sides are worth a long slide; the triangles of a curved surface are not.
    wide = group_max(bundles.of_pane, np.bincount(bundles.vertex_pane), len(rank)) > 3
    touched = bundles.of_pane[np.searchsorted(bundles.panes, faces.pane[near.face])]
    vertex, plane = np.append(bundles.vertex, near.vertex), np.append(bundles.of_pane[bundles.vertex_pane], touched)
    pane = faces.pane.copy()
    pane[bundles.faces] = bundles.panes[bundles.seeds[bundles.of_pane[bundles.face_pane]]]
    return Pins(vertex, plane, exact, rank, bundles.tolerance, wide & several, len(rank)), pane


def _bundles(points: Points, faces: Faces, near: Nearness, tolerances: Tolerances) -> _Bundles:
    allowed = tolerances.between(faces.leaf[near.source], faces.leaf[near.face])
    panes = compact(faces.pane[np.append(near.face, near.source[near.level])], int(faces.pane.max()) + 1)[0]
    ids = np.flatnonzero(np.isin(faces.pane, panes))
    face_pane, target = np.searchsorted(panes, faces.pane[ids]), np.searchsorted(panes, faces.pane[near.face])
    links = np.array([target[near.level], np.searchsorted(panes, faces.pane[near.source[near.level]])])
    tolerance = group_max(np.append(target, links[1]), np.append(allowed, allowed[near.level]), len(panes))
    areas = np.bincount(face_pane, length(Planes(points, faces.anchors[:, ids]).normals))
    row, edge = faces.rows(ids)
    first = distinct(face_pane[row], faces.tails[edge])[0]
    vertex, vertex_pane = faces.tails[edge[first]], face_pane[row[first]]
    seeds, of_pane = compact(coplanar_groups(points.floats(vertex), vertex_pane, links, tolerance, areas), len(panes))
    return _Bundles(
        panes, of_pane, seeds, group_max(of_pane, tolerance, len(seeds)), ids, face_pane, vertex, vertex_pane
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
    areas, vertex_bundle = length(planes.normals), bundles.of_pane[bundles.vertex_pane]
    # Trust comes in whole numbers, so less than one for the area only settles ties: the larger face wins.
    standing = tolerances.trust()[faces.leaf[bundles.faces]] - 0.5 * areas / (areas.max() or 1.0)
    lender = least_of_each(bundles.of_pane[bundles.face_pane], standing, count)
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
