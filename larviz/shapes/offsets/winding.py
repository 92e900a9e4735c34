"""Closed outlines and surfaces that cross themselves, as solids that hold what they wind around positively."""

from larviz.arrangement.core.polygons import Faces, Polygons
from larviz.arrangement.core.solid import Shape, Solid
from larviz.exact.affine import Affine
from larviz.exact.points import Points


def wound(name: str, dimension: int, points: Points, polygons: Polygons, precision: float) -> Solid:
    """Of lone edges in the plane, or of exactly flat, convex faces in space. It is still to be solved."""
    faces = Faces.of(polygons, simple=True, suspect=True)
    return unplaced(name, Shape(dimension, points, faces, "positive", precision, tessellated=True))


def unplaced(name: str, shape: Shape) -> Solid:
    return Solid(name, shape, Affine.identity())
