"""Sketches: their regions, their handles, and the solids made of them."""

import math

import numpy as np
import pytest

from larviz import LarvizError, Node, Scene, build
from larviz.modelling.frames import GROUND, Frame
from larviz.modelling.sketching import aiming, sweeping
from larviz.modelling.sketching.drawing import Drawing


def drawn(scene=None, plane=GROUND, **strokes):
    drawing = sweeping.begun(scene or Scene(), plane)
    for kind, shapes in strokes.items():
        drawing = drawing.adding(kind, *np.array(shapes, float))
    return drawing


def chosen(drawing, *points):
    return drawing.choosing([drawing.regions.at(point) for point in points])


def test_strokes_cut_the_plane_into_regions(disc):
    drawing = drawn(rectangles=[[(0, 0), (20, 10)]], circles=[(5, 5, 2)], lines=[[(12, -3), (12, 10)]])
    assert drawing.regions.count == 3 and not drawing.chosen
    scene, formula, _ = sweeping.pulled(chosen(drawing, (1, 1)), "result", 3)
    assert build(scene, formula).volume == pytest.approx(3 * (120 - disc(2, 64)))


def test_a_line_that_ends_on_a_curve_meets_it():
    on_rim = 10 * np.array([math.cos(0.3), math.sin(0.3)])
    assert drawn(circles=[(0, 0, 10)], lines=[[on_rim, (20, 0)], [(20, 0), on_rim * [1, -1]]]).regions.count == 2


def test_a_region_stays_chosen_through_edits():
    drawing = chosen(drawn(rectangles=[[(0, 0), (20, 10)]], lines=[[(15, -1), (15, 11)]]), (18, 5))
    for start, end in (((20, 10), (60, 10)), ((15, -1), (50, -1)), ((15, 11), (50, 11))):
        drawing = drawing.moving(next(each for each in drawing.handles if tuple(each.point) == start), np.array(end))
    assert drawing.chosen == {drawing.regions.at((55, 5))}
    assert len(drawing.adding("lines", np.array([(40, 5), (70, 5)])).chosen) == 2
    assert drawing.removing(drawing.strokes[0]).chosen == {1}


def test_a_pocket_is_cut_and_can_become_material(block):
    side = Frame.facing(np.array([1.0, 0, 0]), np.array([40.0, 0, 0]))
    drawing = chosen(drawn(block, side, rectangles=[[(5, 2), (15, 8)]]), (9, 5))
    assert build(drawing.scene).volume == 12_000
    scene, _, _ = sweeping.pulled(drawing, "result", -4)
    assert scene.named_formulas["result"] == "Block - Extrude" and build(scene).volume == 12_000 - 240
    assert sweeping.reach_of(scene, "Sketch") == -4 and tuple(sweeping.plane_of(scene, "Sketch").origin) == (40, 0, 0)
    assert build(sweeping.pulled(Drawing(scene, "Sketch"), "result", 2)[0]).volume == 12_000 + 120


def test_a_revolve_about_a_slanted_stroke_keeps_the_sketch_on_its_plane(disc):
    corners = np.array([(1, 1), (7, 9), (11, 6)], float)
    drawing = chosen(drawn(lines=np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)), (6, 5))
    scene, _, name = sweeping.revolved(drawing, "result", corners[:2])
    assert name == "Revolve" and build(scene).volume == pytest.approx(disc(5, 64) * 10 / 3)
    plane = sweeping.plane_of(scene, "Sketch")
    assert plane.world(corners) == pytest.approx(GROUND.world(corners))
    assert build(sweeping.pulled(Drawing(scene, "Sketch"), "result", 2)[0]).volume == pytest.approx(50)
    with pytest.raises(LarvizError, match="both sides"):
        sweeping.revolved(drawing, "result", np.array([(6, 0), (6, 1.0)]))


@pytest.mark.parametrize(
    ("kind", "points", "typed", "shape"),
    [
        ("lines", [(1, 1), (4, 5)], [10], [(1, 1), (7, 9)]),
        ("lines", [(1, 1), (4, 5)], [2, 90], [(1, 1), (1, 3)]),
        ("rectangles", [(0, 0), (-1, 3)], [8, None], [(0, 0), (-8, 3)]),
        ("circles", [(2, 2), (3, 2)], [5], (2, 2, 2.5)),
        ("arcs", [(0, 0), (8, 0), (1, -9)], [5], [(0, 0), (4, -2), (8, 0)]),
    ],
)
def test_typed_numbers_override_the_mouse(kind, points, typed, shape):
    assert aiming.shape_of(kind, list(np.array(points, float)), typed) == pytest.approx(np.array(shape))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rectangles": [[(0, 0), (1, 1)]], "regions": [(5, 5)]}, "no region at"),
        ({"circles": [(0, 0, -1)]}, "radius"),
        ({"arcs": [[(0, 0), (1, 1), (2, 0), (3, 3)]]}, "three points"),
    ],
)
def test_a_faulty_sketch_says_why(fields, words):
    with pytest.raises(LarvizError, match=words):
        build(Node("S", "sketch", fields))
