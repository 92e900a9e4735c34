"""Exact points that are a vertex plus a shift, and the directions that shifts are made from."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from larviz.arrays import length
from larviz.exact import homogeneous
from larviz.exact.points import RELATIVE_ERROR, Points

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
    magnitude = 1.125 * (first.error + second.error) / RELATIVE_ERROR
    return Points(xyz, _Sums(first, first_ids, second, second_ids), magnitude)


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
        # Denominators share long powers of two and ten, so their least common multiple is far shorter than their product.
        common = np.gcd(a[3], b[3])
        for_a, for_b = b[3] // common, a[3] // common
        return np.vstack([a[:3] * for_a + b[:3] * for_b, a[3] * for_a])
