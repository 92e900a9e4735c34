"""A flat shape is blended as the upright edges of a prism over it."""

import math

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges, loops
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.shapes import spanned
from larviz.arrays import compact, mask_of
from larviz.exact.points import Points


def prism(figure: Shape) -> Shape:
    """It stands on z = 0, and is about as high as it is wide."""
    count, tails, heads = len(figure.points), figure.faces.tails, figure.faces.heads
    lower = figure.points.exact(np.arange(count))
    power = math.floor(math.log10(np.ptp(figure.bounds, axis=0).max()))
    upper = lower * 10 ** max(-power, 0)
    upper[2] = lower[3] * 10 ** max(power, 0)
    points = Points.of(np.hstack([lower, upper]))
    caps = [
        Polygons(np.array([0, len(tails)]), first, second, np.tile(first[:1], (3, 1)))
        for first, second in ((heads, tails), (tails + count, heads + count))
    ]
    walls = loops(np.column_stack([tails, heads, heads + count, tails + count]).ravel(), np.full(len(tails), 4))
    faces = spanned(points, Faces.of(Polygons.joined([*caps, walls]), simple=True, suspect=False))
    return Shape(3, points, faces, precision=figure.precision)


def footprint(solid: Shape) -> Shape:
    """The flat shape under a prism."""
    faces, heights = solid.faces, solid.points.xyz[2]
    bottom = faces.where(~mask_of(faces.owners[heights[faces.tails] > heights.max() / 2], len(faces)))
    outline = bottom.summed(np.zeros_like(bottom.tails), bottom.heads, bottom.tails)
    used, ends = compact(np.append(outline.tails, outline.heads), len(heights))
    edges = Faces.of(lone_edges(*ends.reshape(2, -1)), simple=True, suspect=True)
    return Shape(2, Points.of(solid.points.exact(used)), edges, precision=solid.precision, tessellated=True)
