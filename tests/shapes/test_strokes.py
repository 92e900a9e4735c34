import numpy as np
import pytest
import shapely

import larviz
from larviz import nodes
from larviz.shapes.strokes import stroke_outline


def inked(line, width, cap, join):
    outline = stroke_outline(np.array(line, complex), width, cap, join)
    polygon = nodes.polygon("Ink", np.column_stack([outline.real, outline.imag]).tolist(), fill="nonzero")
    return larviz.arrange(polygon).evaluate("Ink").area


@pytest.mark.parametrize("seed", range(8))
def test_a_round_pen_agrees_with_shapely(seed):
    points = np.random.default_rng(seed).normal(size=(7, 2)).cumsum(axis=0)
    width = 0.2 + seed / 2
    expected = shapely.LineString(points).buffer(width / 2, quad_segs=24).area
    assert inked(points @ [1, 1j], width, "round", "round") == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("line", "cap", "join", "area"),
    [
        ([0, 10], "butt", "miter", 20),
        ([0, 10, 10 + 10j], "square", "miter", 44),
        ([0, 10, 10 + 10j], "butt", "square", 40 - (2**0.5 - 1) ** 2),
        ([0, 9, 5], "butt", "miter", 20),
        ([3], "square", "miter", 4),
    ],
)
def test_ends_and_corners(line, cap, join, area):
    assert inked(line, 2, cap, join) == pytest.approx(area)
