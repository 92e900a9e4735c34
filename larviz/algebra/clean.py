"""The surface of a result as it is shown and exported: with no seam or vertex that its shape does not need."""

from dataclasses import replace

import numpy as np

from larviz.algebra.surface import Surface, manifold
from larviz.arrangement.core.fitting import coplanar_groups
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.simplify import straighten
from larviz.arrangement.merge.traits import Traits
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import components, dot, group_max, group_sum, largest_axis, length, mask_of
from larviz.errors import ArrangementError
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_FLUSH = 1 - 2e-10  # the cosine of 2e-5 radians: what six digits tilt a face by, and far less than any drawn angle
# An arc's bend times its width is 8 times its height, and a plane through its middle is half that height from it.
_ARC = 16


def clean_surface(
    points: Points, pieces: Polygons, traits: Traits, vertex_map: np.ndarray, slack: np.ndarray
) -> Surface:
    """From exactly planar `pieces` that face outward, and are closed once `vertex_map` has contracted their edges.

    `traits` are by piece, and so is the surface's `origin`.
    """
    planes, contracted = Planes(points, pieces.anchors), Draft.of_surface(pieces).contracted(vertex_map)
    facing, links = planes.facing(), _coplanar_neighbours(points, contracted, planes, traits)
    # Contraction, or a join within the tolerance, can leave a face that crosses itself as seen along its normal. Its
    # pieces are then cut into triangles as they were, and their neighbours must keep the vertices that they share.
    apart = np.zeros(len(pieces), dtype=bool)
    while True:
        own = links[:, ~apart[contracted.origin[links]].any(axis=0)]
        joined = contracted.joined(*components(len(contracted.origin), *own)) if own.size else contracted
        needed = mask_of(vertex_map[pieces.tails[apart[pieces.owners]]], len(points))
        faces = straighten(points, joined, replace(traits, designed=needed), 3)
        faces = faces.where(~apart[faces.origin])
        owner, triangles, crossed = triangulate(points, faces.facets, *_view(points, faces, facing))
        failed = mask_of(crossed, len(faces.origin) + 1)
        apart |= failed[faces.of_piece]
        corners = np.bincount(joined.origin, joined.facets.sizes, len(pieces))[faces.origin[crossed]]
        if np.array_equal(corners, faces.facets.sizes[crossed]):
            break
    origin, triangles = faces.origin[owner[~failed[owner]]], triangles[:, ~failed[owner]]
    if len(ids := np.flatnonzero(apart)):
        owner, rest, crossed = triangulate(points, pieces.take(ids), facing[0][ids], facing[1][ids])
        if len(crossed):
            raise ArrangementError("triangulation failed: a face crosses itself")
        a, b, c = rest = vertex_map[rest]
        proper = (a != b) & (b != c) & (c != a)
        origin, triangles = np.append(origin, ids[owner[proper]]), np.hstack([triangles, rest[:, proper]])
    # Two faces that share a slightly bent run of edges may both cut it off as an ear, which is a fold like any other.
    if len(bent := np.flatnonzero(np.bincount(faces.edges.ends.ravel()) == 2)):
        slack = slack.copy()
        slack[bent] = np.maximum(slack[bent], faces.tolerance_at(traits, bent))
    return manifold(points.xyz.T + 0.0, triangles.T, slack, origin)


def _coplanar_neighbours(points: Points, draft: Draft, planes: Planes, traits: Traits) -> np.ndarray:
    """(2, k) facets that share an edge with no other, and lie in one plane: exactly, or all within the tolerance."""
    facets = draft.facets
    twins = draft.edges.twins()
    links = facets.owners[twins]
    first, second = draft.origin[links]
    exact = planes.same(first, second)
    if not traits.tolerance.any():
        return links[:, exact]
    units = planes.normals / np.maximum(length(planes.normals), 1e-300)
    cosines = dot(units.take(first, axis=1), units.take(second, axis=1))
    near = ~exact & (cosines > np.where(traits.pane[first] == traits.pane[second], 0, _FLUSH))
    if not near.any():
        return links[:, exact]
    # A label or a small angle only suggests a join. What counts is that the whole lies close to one plane.
    count, whole = components(len(facets), *links[:, exact])
    allowed = group_max(whole, np.minimum(traits.tolerance, traits.limit)[draft.origin], count)
    rows = np.flatnonzero(mask_of(whole[links[:, near]], count)[whole[facets.owners]])
    normals = facet_normals(points.xyz, facets, 3)
    areas = np.bincount(whole, length(normals), count)
    group = coplanar_groups(
        points.floats(facets.tails[rows]), whole[facets.owners[rows]], whole[links[:, near]], allowed, areas
    )
    first, second = pairs = group[whole[links]]
    rim = twins[0, first != second]
    lengths = length(points.floats(facets.heads[rim]) - points.floats(facets.tails[rim]))
    curved = _on_curves(group_sum(group[whole], normals, count), pairs[:, first != second], lengths, allowed)
    return links[:, exact | (near & (first == second) & ~curved[first])]


def _on_curves(normals: np.ndarray, pairs: np.ndarray, lengths: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """(g,) bool: the groups that are planar only for being narrow, as a few facets of a very fine cylinder are.

    Joining those would shave the whole curve. They bend into a neighbour by about as much as their width allows, where
    a true side ends at a crease. `normals` is (3, g) times the area, and (2, k) `pairs` share edges of these `lengths`.
    """
    areas, own = length(normals), pairs.ravel()
    units = normals / np.maximum(areas, 1e-300)
    widths = 2 * areas / np.maximum(np.bincount(own, np.tile(lengths, 2), len(areas)), 1e-300)
    cosines = np.tile(dot(units.take(pairs[0], axis=1), units.take(pairs[1], axis=1)), 2)
    bends = np.sqrt(np.maximum(2 - 2 * cosines, 0))
    return mask_of(own[(cosines < _FLUSH) & (bends * widths[own] < _ARC * allowed[own])], len(areas))


def _view(points: Points, faces: Draft, facing: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The axis and the sign to see each face by: its piece's, or of several pieces that of their sum."""
    axis, sign = (column[faces.origin] for column in facing)
    if len(ids := np.flatnonzero(np.bincount(faces.of_piece + 1, minlength=len(axis) + 1)[1:] > 1)):
        normals = facet_normals(points.xyz, faces.facets.take(ids), 3)
        axis[ids] = largest_axis(normals)
        sign[ids] = np.where(normals[axis[ids], np.arange(len(ids))] < 0, -1, 1)
    return axis, sign


def clean_outline(points: Points, edges: Polygons, traits: Traits, vertex_map: np.ndarray) -> Polygons:
    """The same in the plane, for edges that have the material on their left."""
    draft = Draft.of_surface(edges).contracted(vertex_map)
    return straighten(points, draft, replace(traits, designed=np.zeros(len(points), dtype=bool)), 2).facets


def plane_surface(points: Points, outline: Polygons) -> Surface | None:
    """Triangles that fill the left of the edges; None if those cross."""
    whole = Polygons(np.array([0, len(outline)]), outline.tails, outline.heads, np.zeros((3, 1), dtype=np.intp))
    whole = whole.where(whole.sizes > 0)
    _, triangles, crossed = triangulate(points, whole, np.full(len(whole), 2), np.ones(len(whole), dtype=np.int8))
    return None if len(crossed) else manifold(points.xyz.T + 0.0, triangles.T, np.zeros(len(points)))
