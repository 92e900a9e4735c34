"""Convex hulls. Qhull picks the corners in floats; they keep their exact places, so a side that was planar stays so."""

from collections.abc import Sequence

import numpy as np

from larviz.arrangement.core.placing import float_matrices, placed_points
from larviz.arrangement.core.polygons import Faces, lone_edges, loops
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrays import compact, components
from larviz.compiled import qhull
from larviz.exact.points import Points
from larviz.shapes.primitives import raw_shape


def hull(solids: Sequence[Solid]) -> Shape:
    """Only the solids' points count, so a solid may be open or flattened."""
    solids = [solid for solid in solids if len(solid.shape.points)]
    if not solids:
        return Shape.empty(3)
    matrices = float_matrices(solids)
    scales = np.abs(matrices[:, :, :3]).max(axis=(1, 2)).tolist()
    precision = max(max(solid.shape.precision * scale, solid.rounding) for solid, scale in zip(solids, scales))
    return convex_shape(placed_points(solids, matrices), precision, max(solid.shape.dimension for solid in solids))


def convex_shape(points: Points, precision: float = 0.0, dimension: int = 3) -> Shape:
    """The hull of some points. It is empty if they enclose nothing."""
    places = points.xyz[:dimension]
    low, high = places.min(axis=1, keepdims=True), places.max(axis=1, keepdims=True)
    if (high - low <= 2 * points.error).any():
        return Shape.empty(dimension)
    try:
        found = qhull().ConvexHull(((places - (low + high) / 2) / (high - low)).T)
    except qhull().QhullError:
        return Shape.empty(dimension)
    if dimension == 2:
        corners = np.arange(len(found.vertices))
        edges = Faces.of(lone_edges(corners, np.roll(corners, -1)), simple=True, suspect=True)
        return Shape(2, points.taken(found.vertices), edges, precision=precision, tessellated=True)
    used, corners = compact(_outward(found.points, found.simplices, found.equations, found.neighbors), len(points))
    return raw_shape(points.taken(used), loops(corners, np.full(len(corners) // 3, 3)), precision, tessellated=True)


def _outward(places: np.ndarray, triangles: np.ndarray, planes: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """(3t,) the corners of Qhull's triangles, which come in any orientation. Neighbour k is across from corner k."""
    (a, b, c), (x, y, z) = places[triangles.T], planes.T[:3]
    (ux, uy, uz), (vx, vy, vz) = (b - a).T, (c - a).T
    areas = x * (uy * vz - uz * vy) + y * (uz * vx - ux * vz) + z * (ux * vy - uy * vx)
    turned = np.where(areas[:, None] > 0, triangles, triangles[:, ::-1])
    half_edges = np.sort(turned * len(places) + turned[:, [1, 2, 0]], axis=None)
    if (half_edges[1:] != half_edges[:-1]).all():
        return turned.ravel()
    # A needle's own normal misleads, so orientation spreads from the largest triangle: over a graph with a node for
    # each way of each triangle, in which ways that agree at an edge are linked.
    count, tails, heads = len(triangles), np.roll(triangles, -1, axis=1), np.roll(triangles, 1, axis=1)
    clash = ((tails[neighbours] == tails[..., None]) & (heads[neighbours] == heads[..., None])).any(axis=2).ravel()
    own, other = np.repeat(np.arange(count), 3), neighbours.ravel()
    links = np.append(own, own + count), np.append(other + count * clash, other + count * ~clash)
    way, largest = components(2 * count, *links)[1], np.abs(areas).argmax()
    kept = (way[:count] == way[largest]) == (areas[largest] > 0)
    return np.where(kept[:, None], triangles, triangles[:, ::-1]).ravel()
