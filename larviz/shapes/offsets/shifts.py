"""Exact points and planes that are moved by a shift, and the directions that shifts are made from."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from larviz.arrays import dot, length
from larviz.exact import homogeneous
from larviz.exact.points import Points

# Directions are multiples of 1 / GRID: a thousand times finer than the default tolerance, yet short as integers.
GRID = 1 << 40


def shifts(vectors: np.ndarray, distance: Fraction) -> Points:
    """`distance` times (3, n) floats, which are rounded to the grid. A shift along an axis is exact."""
    # Rounding away from zero closes a gap of just twice the distance. The allowance keeps float noise from counting.
    steps = np.sign(vectors) * np.ceil(np.abs(vectors) * GRID - 2.0**-6) / GRID
    return Points(steps * float(distance), _Scaled(steps, distance))


def sums(first: Points, first_ids: np.ndarray, second: Points, second_ids: np.ndarray) -> Points:
    """The sums of pairs of points, one from each table."""
    xyz = first.floats(first_ids) + second.floats(second_ids)
    # Both tables' errors, and one more rounding.
    magnitude = 1.125 * (first.magnitude + second.magnitude)
    return Points(xyz, _Sums(first, first_ids, second, second_ids), magnitude)


def planes_across(normals: np.ndarray, through: np.ndarray) -> np.ndarray:
    """(4, n) exact planes through (4, n) exact points, square to (3, n) unit floats that are rounded to the grid."""
    integers = np.round(normals * GRID).astype(np.int64).astype(object)
    return homogeneous.reduced(homogeneous.plane_with_normal(integers, through))


def shifted_planes(planes: np.ndarray, by: np.ndarray) -> np.ndarray:
    """(4, n) exact planes, moved by (4, n) exact shifts."""
    return homogeneous.reduced(np.vstack([planes[:3] * by[3], planes[3] * by[3] - dot(planes[:3], by[:3])]))


def common_points(first: np.ndarray, second: np.ndarray, third: np.ndarray) -> np.ndarray:
    """(4, n) where triples of exact planes meet."""
    return homogeneous.reduced(homogeneous.line_meets_plane(homogeneous.common_line(first, second), third))


def directions(points: Points, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """(3, n) unit vectors along edges. They come from the exact points, so a short edge has a true one too."""
    return units(homogeneous.difference(points.exact(heads), points.exact(tails)))


def units(vectors: np.ndarray) -> np.ndarray:
    """(3, n) unit floats along columns of Python integers, which may be too long for floats themselves."""
    scaled = (vectors / np.abs(vectors).max(axis=0)).astype(float)
    return scaled / length(scaled)


@dataclass(frozen=True)
class _Scaled:
    steps: np.ndarray  # (3, n) float
    factor: Fraction

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        exact = homogeneous.from_floats(self.steps[:, ids])
        return np.vstack([exact[:3] * self.factor.numerator, exact[3] * self.factor.denominator])


@dataclass(frozen=True)
class _Sums:
    first: Points
    first_ids: np.ndarray
    second: Points
    second_ids: np.ndarray

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        a, b = self.first.exact(self.first_ids[ids]), self.second.exact(self.second_ids[ids])
        # Denominators share long powers of two and ten, so their least common multiple stays short.
        common = np.gcd(a[3], b[3])
        for_a, for_b = b[3] // common, a[3] // common
        return np.vstack([a[:3] * for_a + b[:3] * for_b, a[3] * for_a])
