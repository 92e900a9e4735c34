"""Closed outlines and surfaces that cross themselves, as solids that hold what they wind around positively."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons, loops
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_Polygons = TypeVar("_Polygons", bound=Polygons)


def wound(name: str, dimension: int, points: Points, polygons: Polygons, precision: float, raw: bool = False) -> Solid:
    """Of lone edges in the plane, or of faces in space, which must be exactly flat and simple unless they are `raw`."""
    void = np.zeros(len(polygons), dtype=bool)
    if dimension == 3 and not raw:
        polygons, void = _with_voids(points, polygons)
    faces = replace(Faces.of(polygons, simple=not raw, suspect=True), void=void)
    return unplaced(name, Shape(dimension, points, faces, "positive", precision, raw=raw, tessellated=True))


def _with_voids(points: Points, faces: Polygons) -> tuple[Polygons, np.ndarray]:
    """With each face of no area, such as two parallel edges span, cut into triangles; and (f,) which those are.

    Were it left out, its neighbours would meet in T-junctions, which snapping to another solid opens.
    """
    no_area = Planes(points, faces.anchors).facing()[1] == 0
    if not no_area.any():
        return faces, no_area
    voids = faces.where(no_area)
    fans = np.array([voids.tails[voids.starts[voids.owners]], voids.tails, voids.heads])
    fans = fans[:, (fans[0] != fans[1:]).all(axis=0)]
    faces = Polygons.joined([faces.where(~no_area), loops(fans.T.ravel(), np.full(fans.shape[1], 3))])
    return faces, np.arange(len(faces)) >= (~no_area).sum()


def unplaced(name: str, shape: Shape) -> Solid:
    return Solid(name, shape, Affine.identity())


def on_own_points(points: Points, faces: _Polygons) -> tuple[Points, _Polygons]:
    """Some faces with a table of just their points. The cost does not grow with the table that they come from."""
    used = np.unique(faces.tails)
    tails, heads, anchors = (np.searchsorted(used, ids) for ids in (faces.tails, faces.heads, faces.anchors))
    return points.taken(used), replace(faces, tails=tails, heads=heads, anchors=anchors)


def noise_of(shape: Shape) -> float:
    """How far rounding may have moved a point off a face that was meant to be flat."""
    diagonal = math.dist(*shape.bounds)
    return min(max(DEFAULT * diagonal, ROUNDINGS * shape.precision), FILE_LIMIT * diagonal)
