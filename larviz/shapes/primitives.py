"""Solid primitives, exact in their own coordinates. Numbers are rationals that the scene has checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons
from larviz.arrangement.core.solid import Shape
from larviz.arrays import compact, distinct
from larviz.errors import LarvizError
from larviz.exact import homogeneous
from larviz.exact.affine import cos_sin
from larviz.exact.points import Points
from larviz.shapes.levels import band, copies, polygons_of, turns, without_repeats

Vector = Sequence[Fraction]

# Corner 4x + 2y + z.
_BOX_FACES = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])


def box(size: Vector, center: bool = False) -> Shape:
    corners = product(*((-side / 2, side / 2) if center else (0 * side, side) for side in size))
    return _clean(Points.of(homogeneous.from_rationals(corners)), polygons_of(_BOX_FACES))


def cylinder(radius: Fraction, top_radius: Fraction, height: Fraction, sides: int, center: bool = False) -> Shape:
    bottom = -height / 2 if center else 0 * height
    return _capped([(radius, bottom), (top_radius, bottom + height)], sides)


def sphere(radius: Fraction, sides: int, rings: int, poles: bool = True) -> Shape:
    """Without `poles`, as OpenSCAD has it, `rings` counts circles of vertices, and the ends are flat."""
    steps = [Fraction(k) for k in range(rings + 1)] if poles else [k + Fraction(1, 2) for k in range(rings)]
    circle = (cos_sin(180 * step / rings - 90) for step in steps)
    return _capped([(radius * cos, radius * sin) for cos, sin in circle], sides)


def torus(radius: Fraction, tube_radius: Fraction, sides: int, rings: int) -> Shape:
    circle = (cos_sin(Fraction(360 * k, rings)) for k in range(rings))
    points, ids = _turned([(radius + tube_radius * cos, tube_radius * sin) for cos, sin in circle], sides)
    return _clean(points, polygons_of(band(ids, np.roll(ids, -1, axis=0))))


def grid(size: Vector, cells: Sequence[int]) -> Shape:
    """Each inner wall is one rectangle across the whole box: the arrangement cuts them by each other."""
    corners = list(product(*((0 * side, side) for side in size)))
    walls = []
    for axis, (side, count) in enumerate(zip(size, cells)):
        for step in range(1, count):
            walls += [(*corners[k][:axis], side * step / count, *corners[k][axis + 1 :]) for k in _BOX_FACES[2 * axis]]
    polygons = polygons_of(_BOX_FACES, 8 + np.arange(len(walls)).reshape(-1, 4))
    faces = Faces.of(polygons, np.arange(len(polygons)) < 6, simple=True, suspect=False)
    # As a body of its own, each wall is cut by the others, and stays flush with the box if snapping moves that.
    faces.body[6:] = np.arange(1, len(faces) - 5)
    return Shape(3, Points.of(homogeneous.from_rationals(corners + walls)), faces)


def polyhedron(points: Sequence[Vector], faces: Sequence[Sequence[int]], precision: float = 0.0) -> Shape:
    table, polygons = _indexed(points, faces)
    rim = polygons.summed(np.zeros_like(polygons.tails), polygons.tails, polygons.heads).tails
    if len(rim):
        where = ", ".join(f"{x:g}" for x in table.xyz[:, rim[0]])
        raise LarvizError(
            f"not closed, or its faces do not all run the same way: {len(rim)} open edges, one at ({where})"
        )
    return raw_shape(table, polygons, precision=precision)


def cellular(points: Sequence[Vector], faces: Sequence[Sequence[int]]) -> Shape:
    """All that some faces enclose, whichever way they run."""
    table, polygons = _indexed(points, faces)
    # A loop reaches a hole along an edge that it runs twice, and those two cancel.
    polygons = polygons.summed(polygons.owners, polygons.tails, polygons.heads)
    faces_of = Faces.of(polygons.where(polygons.sizes > 0), 0, simple=False, suspect=True)
    return Shape(3, table, faces_of, rule="enclosed", raw=True)


def mesh(points: np.ndarray, corners: np.ndarray, face_sizes: np.ndarray, precision: float) -> Shape:
    """A closed mesh from (n, 3) floats, which are taken as exact, and the (k,) corners of all its faces."""
    used, corners = compact(np.asarray(corners, dtype=np.intp), len(points))
    xyz = np.asarray(points, dtype=float)[used].T
    first, welded = distinct(*(np.unique(row, return_inverse=True)[1] for row in xyz))
    polygons = without_repeats(welded[corners], np.asarray(face_sizes, dtype=np.intp))
    return raw_shape(float_points(xyz[:, first]), polygons, precision=precision, tessellated=True)


@dataclass(frozen=True)
class _Floats:
    xyz: np.ndarray

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        return homogeneous.from_floats(self.xyz[:, ids])


def float_points(xyz: np.ndarray) -> Points:
    """Points that are exactly at (3, n) floats."""
    xyz = np.ascontiguousarray(xyz)
    return Points(xyz, _Floats(xyz))


def raw_shape(points: Points, polygons: Polygons, precision: float = 0.0, tessellated: bool = False) -> Shape:
    """A closed surface of which nothing else is known."""
    faces = Faces.of(polygons, simple=False, suspect=True)
    return Shape(3, points, faces, precision=precision, raw=True, tessellated=tessellated)


def _clean(points: Points, polygons: Polygons) -> Shape:
    return Shape(3, points, Faces.of(polygons, simple=True, suspect=False))


def _turned(profile: list[tuple[Fraction, Fraction]], sides: int) -> tuple[Points, np.ndarray]:
    """The points, and (m, sides + 1) ids whose last column repeats the first."""
    exact = homogeneous.from_rationals(profile)
    points, ids = copies(exact, turns(range(sides), sides), exact[0] == 0)
    return points, np.hstack([ids, ids[:, :1]])


def _capped(profile: list[tuple[Fraction, Fraction]], sides: int) -> Shape:
    points, ids = _turned(profile, sides)
    return _clean(points, polygons_of(band(ids[:-1], ids[1:]), ids[:1, :0:-1], ids[-1:, :-1]))


def _indexed(points: Sequence[Vector], faces: Sequence[Sequence[int]]) -> tuple[Points, Polygons]:
    numbers: dict[tuple[Fraction, ...], int] = {}
    corners = np.array(
        [numbers.setdefault(tuple(points[k]), len(numbers)) for face in faces for k in face], dtype=np.intp
    )
    sizes = np.array([len(face) for face in faces], dtype=np.intp)
    return Points.of(homogeneous.from_rationals(numbers)), without_repeats(corners, sizes)
