from fractions import Fraction
from importlib.util import find_spec

import numpy as np
import pytest

from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.triangulate import cdt
from larviz.arrangement.triangulate.ears import clip_ears
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.exact import homogeneous
from larviz.exact.points import Points

# A square with a hole that touches its outline at a vertex, a free hole, and a vertex in the middle of a side.
CORNERS = [(0, 0), (3, 0), (6, 0), (6, 6), (0, 6), (2, 2), (4, 2), (1, 4), (1, 5), (2, 5)]
OUTLINE = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (1, 5), (5, 6), (6, 1), (7, 8), (8, 9), (9, 7)]


def triangle_areas(corners, edges):
    points = Points.of(homogeneous.from_rationals([map(Fraction, corner) for corner in corners]))
    polygon = Polygons(np.array([0, len(edges)]), *np.array(edges).T, np.zeros((3, 1), dtype=int))
    _, triangles, crossed = triangulate(points, polygon, np.array([2]), np.array([1]))
    assert not len(crossed)
    a, b, c = np.array(corners, dtype=object)[triangles]
    return ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / Fraction(2)


@pytest.mark.parametrize("library", ["triangle", "pythoncdt"])
def test_both_triangulation_libraries(library, monkeypatch):
    if not find_spec(library):
        pytest.skip(f"{library} has no wheel here")
    monkeypatch.setattr(cdt, "backend", getattr(cdt, f"with_{library}"))
    monkeypatch.setattr("larviz.arrangement.triangulate.polygons.clip_ears", None)
    areas = triangle_areas(CORNERS, OUTLINE)
    assert areas.min() > 0 and areas.sum() == Fraction(67, 2)


def test_vertices_that_round_to_one_float_are_clipped_exactly():
    tiny = Fraction(1, 10**30)
    corners = [(0, 0), (2, 0), (1 + tiny, 1), (2, 2), (0, 2), (1, 1)]
    areas = triangle_areas(corners, [(k, (k + 1) % 6) for k in range(6)])
    assert areas.min() > 0 and areas.sum() == 2 + tiny


@pytest.mark.parametrize("turn", [(1, 0), (0, 1), (-1, 0), (3, 4), (-5, 2)])
def test_ear_clipping_with_holes_in_any_direction(turn):
    places = [(x * turn[0] - y * turn[1], x * turn[1] + y * turn[0], 1) for x, y in CORNERS]
    triangles = np.array(CORNERS)[np.array(clip_ears(places, OUTLINE))]
    areas = np.linalg.det(triangles[:, 1:] - triangles[:, :1]) / 2
    assert areas.min() > 0 and areas.sum() == pytest.approx(33.5)


def test_ear_clipping_refuses_a_loop_that_crosses_itself():
    assert clip_ears([(0, 0, 1), (2, 2, 1), (2, 0, 1), (0, 2, 1)], [(0, 1), (1, 2), (2, 3), (3, 0)]) is None
