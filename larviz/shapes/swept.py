"""Solids swept from a flat profile: extrusions and revolutions."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.core.tolerance import DEFAULT, ROUNDINGS
from larviz.arrays import cross, dot, length
from larviz.errors import LarvizError
from larviz.exact.affine import Affine, cos_sin
from larviz.exact.points import Points
from larviz.shapes.levels import band, copies, polygons_of, turns
from larviz.shapes.primitives import raw_shape

_DEGREES_A_SLICE = 5
_FEW_CORNERS = 64


def slice_count(twist: Fraction, slices: int | None) -> int:
    """The layers of an extrusion: as given, or as its twist needs."""
    return slices or max(1, math.ceil(abs(twist) / _DEGREES_A_SLICE))


def extrude(
    profile: Shape, height: Fraction, center: bool, top_scale: Sequence[Fraction], twist: Fraction, slices: int | None
) -> Shape:
    """`profile` is a solved flat shape."""
    outline, tails, heads = _outline(profile)
    bottom = -height / 2 if center else 0 * height
    if not twist and top_scale[0] == top_scale[1] != 0 and (anchors := _cap_anchors(outline)):
        return _frustum(profile, anchors, bottom, bottom + height, top_scale[0])
    slices, maps = slice_count(twist, slices), []
    for share in (Fraction(k, slices) for k in range(slices + 1)):
        (cos, sin), (x, y) = cos_sin(twist * share), (1 + (scale - 1) * share for scale in top_scale)
        z = bottom + height * share
        maps.append(Affine.from_rows([[x * cos, -x * sin, 0, 0], [y * sin, y * cos, 0, 0], [0, 0, 0, z]]).integers)
    points, ids = copies(outline.all_exact(), np.stack(maps, axis=-1), np.zeros(len(outline), dtype=bool))
    if not all(top_scale):
        ids[:, -1] = points.first_equal(ids[:, -1])
    sides = band(ids[heads], ids[tails])
    if twist or top_scale[0] != top_scale[1]:
        at_ridge = np.tile(np.arange(slices) == slices - 1, len(tails)) & (not all(top_scale))
        sides = _halved(points.xyz, sides, at_ridge)
    caps = [(ids[heads, 0], ids[tails, 0])] + [(ids[tails, -1], ids[heads, -1])] * all(top_scale)
    return _solid(points, sides, caps, profile)


def _cap_anchors(outline: Points) -> list[int] | None:
    """Three corners that surely run counter-clockwise. None for a profile too thin for floats to tell."""
    x, y, _ = outline.xyz - outline.xyz[:, :1]
    far = int((x * x + y * y).argmax())
    areas = x[far] * y - y[far] * x
    third = int(np.abs(areas).argmax())
    if abs(areas[third]) <= 32 * outline.error * (abs(x[far]) + abs(y[far]) + outline.error):
        return None
    return [0, far, third] if areas[third] > 0 else [0, third, far]


def _frustum(profile: Shape, anchors: list[int], bottom: Fraction, top: Fraction, scale: Fraction) -> Shape:
    """Its sides are planar and cannot cross, so it needs none of the checks that other sweeps get."""
    (x, y, _, w), count = profile.points.all_exact(), len(profile.points)
    exact, unit = (
        np.empty((4, 2, count), dtype=object),
        math.lcm(bottom.denominator, top.denominator, scale.denominator),
    )
    for level, (factor, z) in enumerate(((unit, bottom), (int(scale * unit), top))):
        exact[:, level] = x * factor, y * factor, w * int(z * unit), w * unit
    tails, heads = profile.faces.tails, profile.faces.heads
    make = _few_prism_faces if count <= _FEW_CORNERS else _prism_faces
    faces = make(tuple(tails.tolist()), tuple(heads.tolist()), tuple(anchors), count)
    made = np.concatenate([profile.made] * 2) if profile.made is not None and profile.made.any() else None
    return Shape(3, Points.of(exact.reshape(4, -1)), faces, precision=profile.precision, tessellated=True, made=made)


def _prism_faces(tails: tuple[int, ...], heads: tuple[int, ...], anchors: tuple[int, ...], count: int) -> Faces:
    a, b = np.array(tails), np.array(heads)
    quads = np.array([a, b, b + count, a + count, a])
    polygons = Polygons(
        np.append(np.arange(0, 4 * len(a) + 1, 4), [5 * len(a), 6 * len(a)]),
        np.concatenate([quads[:4].T.ravel(), b[::-1], a + count]),
        np.concatenate([quads[1:].T.ravel(), a[::-1], b + count]),
        np.concatenate([quads[:3], [[low, high + count] for low, high in zip(anchors[::-1], anchors)]], axis=1),
    )
    faces = Faces.of(polygons, simple=True, suspect=False)
    # A cap of several loops may be several faces, which the arrangement then takes apart.
    faces.simple[-2:] = _one_loop(tails, heads, count)
    return faces


# A design may extrude thousands of small profiles that differ only in where their corners are.
_few_prism_faces = lru_cache(maxsize=512)(_prism_faces)


def _one_loop(tails: Sequence[int], heads: Sequence[int], count: int) -> bool:
    onward, start = dict(zip(tails, heads)), tails[0]
    vertex, steps = onward[start], 1
    while vertex != start and steps <= count:
        vertex, steps = onward[vertex], steps + 1
    return steps == len(tails) == len(onward)


def revolve(profile: Shape, angle: Fraction, sides: int) -> Shape:
    outline, tails, heads = _outline(profile)
    exact = outline.all_exact()
    size = float(np.linalg.norm(profile.bounds[1] - profile.bounds[0]))
    exact[0, np.abs(outline.xyz[0]) <= max(ROUNDINGS * profile.precision, DEFAULT * size)] = 0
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


def _outline(profile: Shape) -> tuple[Points, np.ndarray, np.ndarray]:
    if profile.dimension != 2:
        raise LarvizError("its children must be flat shapes")
    return profile.points, profile.faces.tails, profile.faces.heads


def _halved(xyz: np.ndarray, quads: np.ndarray, at_ridge: np.ndarray) -> np.ndarray:
    """(2k, 3) triangles along the shorter diagonal; between equal ones, so that they bulge, as OpenSCAD's do.

    Beneath a ridge it is the longer one. The shorter would lay the triangles of both slopes on each other.
    """
    a, b, c, d = (xyz[:, corner] for corner in quads.T)
    first, second = length((c - a)[:2]), length((d - b)[:2])
    bulges = dot(cross(b - a, c - a), d - a) < 0
    keep = np.where(np.abs(first - second) <= 1e-5 * (first + second), bulges, (first < second) != at_ridge)
    quads = np.where(keep[:, None], quads, np.roll(quads, 1, axis=1))
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _solid(points: Points, sides: np.ndarray, caps: list[tuple[np.ndarray, np.ndarray]], profile: Shape) -> Shape:
    ends = [Polygons(np.array([0, len(tails)]), tails, heads, np.tile(tails[:1], (3, 1))) for tails, heads in caps]
    return raw_shape(points, Polygons.joined([polygons_of(sides), *ends]), profile.precision, tessellated=True)
