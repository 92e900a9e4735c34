"""Closed outlines and surfaces that cross themselves, as solids that hold what they wind around positively."""

import math

from larviz.arrangement.core.polygons import Faces, Polygons
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.exact.affine import Affine
from larviz.exact.points import Points


def wound(name: str, dimension: int, points: Points, polygons: Polygons, precision: float, raw: bool = False) -> Solid:
    """Of lone edges in the plane, or of faces in space, which must be exactly flat and simple unless they are `raw`."""
    faces = Faces.of(polygons, simple=not raw, suspect=True)
    return unplaced(name, Shape(dimension, points, faces, "positive", precision, raw=raw, tessellated=True))


def unplaced(name: str, shape: Shape) -> Solid:
    return Solid(name, shape, Affine.identity())


def noise_of(shape: Shape) -> float:
    """How far rounding may have moved a point off a face that was meant to be flat."""
    diagonal = math.dist(*shape.bounds)
    return min(max(DEFAULT * diagonal, ROUNDINGS * shape.precision), FILE_LIMIT * diagonal)
