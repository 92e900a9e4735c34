"""Solids made from the result of another arrangement: extrusions, revolutions and hulls."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.core.tolerance import ROUNDINGS
from larviz.arrays import compact, components, cross, dot, length
from larviz.errors import LarvizError
from larviz.exact.affine import Affine, cos_sin
from larviz.exact.points import Points
from larviz.shapes.levels import band, copies, polygons_of, turns
from larviz.shapes.primitives import raw_shape

DEGREES_A_SLICE = 5


def extrude(
    profile: Shape, height: Fraction, center: bool, top_scale: Sequence[Fraction], twist: Fraction, slices: int | None
) -> Shape:
    outline, tails, heads = _outline(profile)
    slices = slices or max(1, math.ceil(abs(twist) / DEGREES_A_SLICE))
    maps = []
    for share in (Fraction(k, slices) for k in range(slices + 1)):
        (cos, sin), (x, y) = cos_sin(twist * share), (1 + (scale - 1) * share for scale in top_scale)
        z = height * share - (height / 2 if center else 0)
        maps.append(Affine.from_rows([[x * cos, -x * sin, 0, 0], [y * sin, y * cos, 0, 0], [0, 0, 0, z]]).integers)
    points, ids = copies(
        outline.exact(np.arange(len(outline))), np.stack(maps, axis=-1), np.zeros(len(outline), dtype=bool)
    )
    ids[:, -1] = points.first_equal(ids[:, -1])
    sides = band(ids[heads], ids[tails])
    if twist or top_scale[0] != top_scale[1]:
        sides = _halved(points.xyz, sides)
    caps = [(ids[heads, 0], ids[tails, 0])] + [(ids[tails, -1], ids[heads, -1])] * all(top_scale)
    return _solid(points, sides, caps, profile)


def revolve(profile: Shape, angle: Fraction, sides: int) -> Shape:
    outline, tails, heads = _outline(profile)
    exact = outline.exact(np.arange(len(outline)))
    exact[0, np.abs(outline.xyz[0]) <= ROUNDINGS * profile.precision] = 0
    if (exact[0] < 0).any() and (exact[0] > 0).any():
        low, high = outline.xyz[0].min(), outline.xyz[0].max()
        raise LarvizError(
            f"the profile crosses the axis: its x runs from {low:g} to {high:g}, but must keep to one side of 0"
        )
    whole = abs(angle) >= 360
    steps = sides if whole else math.ceil(sides * abs(angle) / 360)
    way = 1 if angle > 0 else -1
    matrices = turns(range(0, way * (steps + (not whole)), way), steps if whole else 360 * steps / abs(angle))
    points, ids = copies(exact, matrices, exact[0] == 0)
    ids = np.hstack([ids, ids[:, :1]]) if whole else ids
    caps = [] if whole else [(ids[tails, 0], ids[heads, 0]), (ids[heads, -1], ids[tails, -1])]
    return _solid(points, band(ids[tails], ids[heads]), caps, profile)


def hull(body: Shape) -> Shape:
    """Qhull picks the corners in floats. They keep their exact places, so a side that was flat is flat."""
    from scipy.spatial import ConvexHull, QhullError

    points, dimension = body.points, body.dimension
    places = points.xyz[:dimension].T
    try:
        found = ConvexHull((places - places.mean(axis=0)) / np.ptp(places, axis=0))
    except QhullError:
        raise LarvizError("its children are too thin to have a hull") from None
    if dimension == 2:
        corners = np.arange(len(found.vertices))
        edges = Faces.of(lone_edges(corners, np.roll(corners, -1)), simple=True, suspect=True)
        return Shape(2, Points.of(points.exact(found.vertices)), edges, precision=body.precision, tessellated=True)
    used, corners = compact(_oriented(found.simplices, found.neighbors).ravel(), len(points))
    return raw_shape(points.subset(used), polygons_of(corners.reshape(-1, 3)), body.precision, tessellated=True)


def _outline(profile: Shape) -> tuple[Points, np.ndarray, np.ndarray]:
    if profile.dimension != 2:
        raise LarvizError("its children must be flat shapes")
    return profile.points, profile.faces.tails, profile.faces.heads


def _halved(xyz: np.ndarray, quads: np.ndarray) -> np.ndarray:
    """(2k, 3) triangles along the shorter diagonal; between equal ones, so that they bulge, as OpenSCAD's do."""
    a, b, c, d = (xyz[:, corner] for corner in quads.T)
    first, second = length((c - a)[:2]), length((d - b)[:2])
    bulges = dot(cross(b - a, c - a), d - a) < 0
    keep = np.where(np.abs(first - second) <= 1e-5 * (first + second), bulges, first < second)
    quads = np.where(keep[:, None], quads, np.roll(quads, 1, axis=1))
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _solid(points: Points, sides: np.ndarray, caps: list[tuple[np.ndarray, np.ndarray]], profile: Shape) -> Shape:
    ends = [Polygons(np.array([0, len(tails)]), tails, heads, np.tile(tails[:1], (3, 1))) for tails, heads in caps]
    return raw_shape(points, Polygons.joined([polygons_of(sides), *ends]), profile.precision, tessellated=True)


def _oriented(triangles: np.ndarray, neighbours: np.ndarray) -> np.ndarray:
    """(t, 3) triangles that all run the same way. Neighbour k is across from corner k."""
    count, tails, heads = len(triangles), np.roll(triangles, -1, axis=1), np.roll(triangles, 1, axis=1)
    clash = ((tails[neighbours] == tails[..., None]) & (heads[neighbours] == heads[..., None])).any(axis=2).ravel()
    own, other = np.repeat(np.arange(count), 3), neighbours.ravel()
    way = components(2 * count, np.append(own, own + count), np.append(other + count * clash, other + count * ~clash))[
        1
    ]
    return np.where((way[:count] == way[0])[:, None], triangles, triangles[:, ::-1])
