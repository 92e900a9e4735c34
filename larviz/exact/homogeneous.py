"""Constructions on columns of Python integers.

A point is (x, y, z, w) with w > 0. A plane is (a, b, c, d), and a point is in front of it where the dot product is
positive. Arrays are (4, n) of dtype object.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from larviz.arrays import cross, dot


def signs(values: np.ndarray) -> np.ndarray:
    """int8 signs of floats or of Python integers."""
    return (values > 0).view(np.int8) - (values < 0).view(np.int8)


def from_floats(xyz: np.ndarray) -> np.ndarray:
    """The points that (3, n) floats stand for, without rounding."""
    mantissas, exponents = np.frexp(np.vstack([xyz, np.ones(xyz.shape[1])]))
    integers = np.ldexp(mantissas, 53).astype(np.int64)
    # Trailing zeros go into the exponent, so that round numbers stay short.
    zeros = np.maximum(np.frexp((integers & -integers).astype(float))[1] - 1, 0)
    exponents = np.where(integers == 0, 53, exponents + zeros)
    return (integers >> zeros).astype(object) << (exponents - exponents.min(axis=0)).astype(object)


def from_rationals(points: Iterable[Iterable[Fraction]]) -> np.ndarray:
    """Points given as rows of two or three rationals."""
    rows = [[*point, Fraction(0)][:3] for point in points]
    numerators = np.array([[x.numerator for x in row] for row in rows], dtype=object).reshape(-1, 3).T
    denominators = np.array([[x.denominator for x in row] for row in rows], dtype=object).reshape(-1, 3).T
    common = np.lcm(np.lcm(denominators[0], denominators[1]), denominators[2])
    return np.vstack([numerators * (common // denominators), common])


def to_floats(points: np.ndarray) -> np.ndarray:
    """(3, n) correctly rounded coordinates: equal points get equal floats, and no order is ever reversed."""
    return (points[:3] / points[3]).astype(float)


def transformed(matrices: np.ndarray, which: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Each point under one of the (4, 4, m) maps. Entries that are zero in all of them cost nothing."""
    result = np.zeros_like(points)
    for row, entries in enumerate(matrices):
        terms = [entry[which] * points[column] for column, entry in enumerate(entries) if entry.any()]
        result[row] = sum(terms[1:], terms[0]) if terms else 0
    return result


def reduced(columns: np.ndarray) -> np.ndarray:
    """The same points or planes in lowest terms."""
    common = np.gcd(np.gcd(columns[0], columns[1]), np.gcd(columns[2], columns[3]))
    common[common == 0] = 1
    return columns // common


def difference(head: np.ndarray, tail: np.ndarray) -> np.ndarray:
    """A positive multiple of each vector from `tail` to `head`; the last row of both is w."""
    # The points of one solid mostly share their w, and then need no product.
    unlike = np.flatnonzero(head[-1] != tail[-1])
    if 2 * len(unlike) > head.shape[1]:
        return head[:-1] * tail[-1] - tail[:-1] * head[-1]
    vectors = head[:-1] - tail[:-1]
    if len(unlike):
        head, tail = head.take(unlike, axis=1), tail.take(unlike, axis=1)
        vectors[:, unlike] = head[:-1] * tail[-1] - tail[:-1] * head[-1]
    return vectors


def same_points(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(n,) bool."""
    same = (first == second).all(axis=0)
    if len(rows := np.flatnonzero(~same)):
        same[rows] = (difference(first.take(rows, axis=1), second.take(rows, axis=1)) == 0).all(axis=0)
    return same


def plane_with_normal(normal: np.ndarray, point: np.ndarray) -> np.ndarray:
    return np.vstack([normal * point[3], -dot(normal, point[:3])])


def plane_through(a: np.ndarray, b: np.ndarray, c: np.ndarray) -> np.ndarray:
    """The plane from whose front a, b, c run counter-clockwise; all zeros if they are in a line."""
    normal = cross(difference(b, a), difference(c, a))
    # Most of the common factor is in the normal, where it is shorter and so cheaper to find.
    common = np.gcd(np.gcd(normal[0], normal[1]), normal[2])
    normal //= np.where(common == 0, 1, common)
    offset = -dot(normal, a[:3])
    common = np.gcd(offset, a[3])
    return np.vstack([normal * (a[3] // common), offset // common])


def segment_meets_plane(tail: np.ndarray, head: np.ndarray, plane: np.ndarray) -> np.ndarray:
    """The crossing point of a segment whose ends are strictly on opposite sides of the plane."""
    return tail * abs(dot(head, plane)) + head * abs(dot(tail, plane))


def common_line(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """(6, n) the direction and the moment of the line in which two planes meet."""
    return np.vstack([cross(first[:3], second[:3]), second[:3] * first[3] - first[:3] * second[3]])


def line_meets_plane(line: np.ndarray, plane: np.ndarray) -> np.ndarray:
    """The common point of a line and a plane that is not parallel to it."""
    point = np.vstack([cross(plane[:3], line[3:]) - line[:3] * plane[3], dot(line[:3], plane[:3])])
    np.negative(point, out=point, where=point[3] < 0)
    return point
