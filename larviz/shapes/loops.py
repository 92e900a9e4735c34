"""Flat shapes from the points of drawings and letters, which are complex floats."""

import numpy as np

from larviz.arrangement.core.polygons import Faces, lone_edges, loops
from larviz.arrangement.core.solid import Rule, Shape
from larviz.shapes.primitives import float_points

NO_LINES = np.empty((0, 2), complex)


def filled(
    points: np.ndarray, sizes: np.ndarray, rule: Rule, precision: float = 0.0, lines: np.ndarray = NO_LINES
) -> Shape:
    """What `rule` makes of loops of these `sizes` through (n,) `points`. `lines` (k, 2) cut the plane besides."""
    if not len(points) and not len(lines):
        return Shape.empty(2)
    rings, loose = loops(np.arange(len(points)), sizes), len(points) + 2 * np.arange(len(lines))
    edges = lone_edges(np.append(rings.tails, loose), np.append(rings.heads, loose + 1))
    faces = Faces.of(edges, np.arange(len(edges)) < len(points), simple=True, suspect=True)
    places = np.append(points, lines)
    return Shape(
        2, float_points(np.array([places.real, places.imag, np.zeros(len(places))]) + 0.0), faces, rule, precision
    )
