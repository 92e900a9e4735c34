"""Join the pieces of a planar side: into one face where exactly planar, under one label where so but for rounding."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.core.fitting import coplanar_groups
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.prepare.planar import made_planar, spanned
from larviz.arrays import components, dot, least_of_each, length
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_ALIKE = 0.999  # cosine: neighbours that turn by over 2.5° are two sides, however narrow
_FURTHEST_CARRY = 16  # a plane that is carried further than so many of its face's widths tells nothing any more


def with_sides_joined(points: Points, faces: Faces, tolerance: np.ndarray, tessellated: np.ndarray) -> Faces:
    """`tolerance` and `tessellated` are by solid. The faces of a solid that is not tessellated stay apart."""
    planes = Planes(points, faces.anchors)
    areas = length(facet_normals(points.xyz, faces, 3))
    links = _parallel_neighbours(faces, planes, tessellated)
    if not links.shape[1]:
        return replace(faces, pane=np.arange(len(faces)))
    links = np.where(areas[links[0]] >= areas[links[1]], links, links[::-1])
    near, level = _near_and_level(planes, links, tolerance[faces.solid[links[0]]])

    count, whole = components(len(faces), *links[:, level])
    links = whole[links[:, near]]
    links = links[:, links[0] != links[1]]
    leaders = least_of_each(whole, -length(planes.normals), count)
    places, allowed = points.floats(faces.tails), tolerance[faces.solid[leaders]]
    pane = coplanar_groups(places, whole[faces.owners], links, allowed, np.bincount(whole, areas))
    if count == len(faces):
        return replace(faces, pane=pane[whole])
    merged, several = faces.one_edge_each(leaders), np.bincount(whole) > 1
    merged = merged.summed(whole[faces.owners], faces.tails, faces.heads)
    merged = replace(merged, simple=merged.simple & ~several, pane=pane).where(merged.sizes > 0)
    merged = spanned(points, merged)
    # Floats may fail to span a needle, which is then cut up again.
    return made_planar(points, points, merged, merged, Planes(points, merged.anchors).facing()[1] == 0)


def _parallel_neighbours(faces: Faces, planes: Planes, tessellated: np.ndarray) -> np.ndarray:
    """(2, k) faces that share an edge with no other, and face nearly the same way."""
    twins = faces.edges.twins()
    links = faces.owners[twins[:, faces.tails[twins[0]] == faces.heads[twins[1]]]]
    links = links[:, ~faces.void[links].any(axis=0)]
    links = links[:, tessellated[faces.solid[links[0]]] | (faces.pane[links[0]] == faces.pane[links[1]])]
    units = planes.normals / np.maximum(length(planes.normals), 1e-300)
    return links[:, dot(units.take(links[0], axis=1), units.take(links[1], axis=1)) > _ALIKE]


def _near_and_level(planes: Planes, links: np.ndarray, tolerance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(k,) bool each: the second face of a link is within the tolerance of the plane of the first; or exactly on it."""
    points, large, corners = planes.points, np.tile(links[0], 3), planes.anchors[:, links[1]].ravel()
    heights, errors = planes.heights(large, corners)
    scales = np.maximum(length(planes.normals.take(large, axis=1)), 1e-300)
    # A narrow face tilts with the rounding of its corners, the more the further its plane is carried.
    widths = scales / np.maximum(planes.extents[large], 1e-300)
    carried = length(points.floats(corners) - planes.origins[:, large]) / widths
    allowed = np.tile(tolerance, 3) * scales * np.minimum(1 + carried, _FURTHEST_CARRY)
    near = (np.abs(heights) <= allowed).reshape(3, -1).all(axis=0)
    level = (np.abs(heights) <= errors).reshape(3, -1).all(axis=0)
    level[level] = planes.same(*links[:, level])
    return near, level
