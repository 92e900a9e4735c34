from fractions import Fraction

import numpy as np
import pytest

from larviz.exact import homogeneous
from larviz.exact.affine import Affine, cos_sin
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, between, compare, turns

TINY = Fraction(1, 10**400)


def table(rows):
    return Points.of(homogeneous.from_rationals([[Fraction(x) for x in row] for row in rows]))


def ids(*numbers):
    return np.array(numbers)


def test_sines_are_exact_where_rational_and_alike_in_all_octants():
    assert [cos_sin(angle) for angle in (0, 90, 180, -90)] == [(1, 0), (0, 1), (-1, 0), (0, -1)]
    assert cos_sin(30)[1] == cos_sin(60)[0] == Fraction(1, 2)
    for angle in (Fraction("7.3"), 22.5, 45):
        cos, sin = cos_sin(angle)
        assert (cos_sin(90 - angle), cos_sin(180 + angle), cos_sin(-angle)) == ((sin, cos), (-cos, -sin), (cos, -sin))


def test_placements_compose_and_invert_without_loss():
    placement = Affine.translation([0.1, 2, 3]) @ Affine.rotation([23, 41, 67]) @ Affine.scaling([-1, 0.3, 7])
    assert placement @ placement.inverse() == Affine.identity()
    assert float(placement.determinant) == pytest.approx(-2.1)
    assert Affine.translation([0.1, 0, 0]) @ Affine.translation([0.2, 0, 0]) == Affine.translation([0.3, 0, 0])


def test_floats_become_the_rationals_that_they_are():
    xyz = np.array([[0.1, 0.0, 5e-324], [-3.0, -0.0, 1e300], [2.0**60, 0.5, -1 / 3]])
    x, y, z, w = homogeneous.from_floats(xyz)
    assert [[Fraction(n, d) for n, d in zip(row, w)] for row in (x, y, z)] == [list(map(Fraction, row)) for row in xyz]


def test_signs_far_below_what_a_float_can_hold():
    third = Fraction(1, 3)
    corners = [(1, 0, 0), (0, 1, 0), (0, 0, 1), (third, third, third + TINY), (third, third, third)]
    points = table([*corners, (third, third, third - TINY)])
    planes = Planes(points, np.array([[0], [1], [2]]))
    assert planes.sides(ids(0, 0, 0), ids(3, 4, 5)).tolist() == [1, 0, -1]
    assert compare(points, ids(3, 4, 5), ids(4, 4, 4), ids(2, 2, 2)).tolist() == [1, 0, -1]
    assert turns(points, ids(3, 5), ids(5, 3), ids(1, 1), ids(0, 0)).tolist() == [1, -1]
    assert between(points, ids(3, 3), ids(5, 4), ids(4, 5)).tolist() == [True, False]


def test_points_that_round_alike_are_told_apart_and_ordered():
    points = table([(1, 1 + TINY, 0), (1, 1, 0), (1, 1 - TINY, 0), (1, 1, 0), (1, 1 + TINY, 0)])
    assert points.first_equal(np.arange(5)).tolist() == [0, 1, 2, 1, 0]
    assert points.order_along(ids(0, 0, 0), ids(0, 1, 2), ids(0, 0, 0)).tolist() == [2, 1, 0]


def test_the_float_filter_never_misjudges_points_near_a_plane():
    random = np.random.default_rng(1)
    corners = random.random((3, 3)) + 1000
    near = random.dirichlet([1, 1, 1], 500) @ corners
    rows = [[Fraction(x) for x in row] for row in (*corners, *near)]
    a, b, c = np.array(rows[:3], dtype=object)
    expected = [np.sign(np.cross(b - a, c - a) @ (np.array(row) - a)) for row in rows[3:]]
    planes = Planes(table(rows), np.array([[0], [1], [2]]))
    assert planes.sides(np.zeros(500, dtype=int), np.arange(3, 503)).tolist() == expected
