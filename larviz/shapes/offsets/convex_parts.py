"""Cut a shape into convex parts, each time by the plane of a face at a concave edge."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrays import cross, dot, length
from larviz.booleans.solve import solve, solve_all
from larviz.booleans.tree import Boolean
from larviz.exact import homogeneous
from larviz.exact.affine import Affine
from larviz.shapes.flat import rectangle
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.outline import Outline
from larviz.shapes.offsets.surface import LEVEL, Surface
from larviz.shapes.offsets.winding import noise_of, on_own_points, unplaced
from larviz.shapes.primitives import box


def dents(shape: Shape) -> int:
    """How many concave edges a solid has, or concave corners a flat shape, and one more for each further shell."""
    bends, shells = _bends_and_shells(shape)
    return int((bends < -LEVEL).sum() + shells.max())


def as_convex(shape: Shape) -> Shape | None:
    """The shape if it is convex, or its hull if it is so but for rounding, as a mesh from a file is."""
    bends, shells = _bends_and_shells(shape)
    if shells.any():
        return None
    if bends.min() > -LEVEL:
        return shape
    if _deepest_dent(shape) > noise_of(shape):
        return None
    # Many shallow dents can still add up to a hollow.
    hull = convex_shape(shape.points, shape.precision, shape.dimension)
    (size, area), (hull_size, _) = _measures(shape), _measures(hull)
    return solve(unplaced("minkowski", hull)) if hull_size - size <= noise_of(shape) * area else None


def convex_parts(shape: Shape) -> list[Shape]:
    """Solved convex shapes whose union is the shape."""
    done, waiting = [], [shape]
    while waiting:
        trees = []
        for part in waiting:
            if convex := as_convex(part):
                done.append(convex)
            elif (bodies := _bodies(part)) is not None:
                waiting += bodies
            else:
                operands = unplaced("minkowski", part), _behind(_cutting_plane(part), part)
                trees += [Boolean("intersection", operands), Boolean("difference", operands)]
        # Snapping could move the cut off the concave edge that it is to remove.
        waiting = [replace(part, precision=shape.precision) for part in solve_all(trees, 0.0) if len(part.faces)]
    return done


def _bends_and_shells(shape: Shape) -> tuple[np.ndarray, np.ndarray]:
    if shape.dimension == 2:
        outline = Outline.of(shape)
        return outline.turns, outline.loops
    surface = Surface.of(shape)
    return surface.bends, surface.shells


def _deepest_dent(shape: Shape) -> float:
    """About how far the narrower face at a concave edge rises from the plane of the wider, at most."""
    if shape.dimension == 2:
        outline = Outline.of(shape)
        return float((-outline.turns * np.minimum(outline.lengths, outline.lengths[outline.following])).max())
    surface = Surface.of(shape)
    return float((-surface.bends * surface.widths[surface.sides].min(axis=0)).max())


def _measures(shape: Shape) -> tuple[float, float]:
    """The volume and the area, or in the plane the area and the perimeter."""
    normals = facet_normals(shape.points.xyz, shape.faces, shape.dimension)
    places = shape.points.floats(shape.faces.anchors[0]) - shape.bounds[0][:, None]
    return float(dot(normals, places).sum()) / shape.dimension, float(length(normals).sum())


def _bodies(shape: Shape) -> list[Shape] | None:
    """The shells of a shape that has no concave edge, and so no cavity."""
    bends, shells = _bends_and_shells(shape)
    if bends.min() <= -LEVEL:
        return None
    parts = (on_own_points(shape.points, shape.faces.where(shells == shell)) for shell in range(shells.max() + 1))
    return [Shape(shape.dimension, points, faces, precision=shape.precision) for points, faces in parts]


def _cutting_plane(shape: Shape) -> np.ndarray:
    """(4,) exact: the plane of a face at a concave edge. One near the middle keeps the rounds of cutting few."""
    bends = _bends_and_shells(shape)[0]
    # Dents that are only rounding go last, as the cut at a true one may leave nothing to do for them.
    rows = np.flatnonzero(bends < min(-LEVEL, bends.min() / 100))
    rows = rows if len(rows) else bends.argmin(0, keepdims=True)
    if shape.dimension == 3:
        surface = Surface.of(shape)
        places, faces = shape.points.floats(surface.ends[0, rows]), surface.sides[0, rows]
    else:
        places, faces = shape.points.floats(shape.faces.heads[rows]), rows
    face = faces[length(places - places.mean(axis=1, keepdims=True)).argmin(0, keepdims=True)]
    if shape.dimension == 3:
        return surface.planes[:, face[0]]
    tail, head = (shape.points.exact(ends[face]) for ends in (shape.faces.tails, shape.faces.heads))
    up = np.array([[0], [0], [1]], dtype=object)
    return homogeneous.reduced(homogeneous.plane_with_normal(cross(homogeneous.difference(head, tail), up), tail))[:, 0]


def _behind(plane: np.ndarray, shape: Shape) -> Solid:
    """A sheared box with one face in the plane, that holds all of the shape on one side of it."""
    dimension, size = shape.dimension, Fraction(2) ** int(np.ceil(np.log2(np.abs(shape.bounds).max())) + 1)
    axis = int(np.abs(plane[:3]).argmax())
    rows: list[list[Fraction]] = [[Fraction(0)] * 4 for _ in range(3)]
    rows[2][2] = Fraction(1)
    for other in range(dimension):
        rows[other][other], rows[other][3] = 2 * size, -size
    # Along its own axis the box starts on the plane, whose slopes are at most 1, and is deep enough to pass the shape.
    slopes = [Fraction(-plane[other], plane[axis]) * (other != axis) for other in range(3)]
    rows[axis] = [2 * size * slope for slope in slopes] + [Fraction(-plane[3], plane[axis]) - size * sum(slopes)]
    rows[axis][axis] = 8 * size
    unit = box([Fraction(1)] * 3) if dimension == 3 else rectangle([Fraction(1)] * 2)
    return Solid("minkowski", unit, Affine.from_rows(rows))
