"""What is easy for a convex solid."""

from fractions import Fraction

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.arrays import components, dot, one_of_each
from larviz.exact.points import Points
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.shifts import common_points, shifted_planes, shifts
from larviz.shapes.offsets.surface import LEVEL, Surface


def is_convex(surface: Surface, inverted: bool = False) -> bool:
    """Whether a solid is one convex body. With `inverted`, the surface is that of its outside."""
    return bool((surface.bends * (-1 if inverted else 1) > -LEVEL).all()) and not surface.shells.any()


def shrunk(outside: Surface, distance: Fraction, noise: float, precision: float) -> Shape:
    """The raw shape behind all moved planes of a convex solid, from its inverted surface. It may be empty."""
    from scipy.spatial import ConvexHull, KDTree  # Slow to import.

    middle = outside.points.xyz.mean(axis=1, keepdims=True)
    inward = outside.normals
    gaps = dot(inward, middle - outside.points.floats(outside.faces.anchors[0])) - float(distance)
    centre = np.zeros(3) if gaps.min() > 1e-3 * gaps.max() > 0 else _deepest(inward, gaps)
    gaps = gaps + centre @ inward
    if gaps.min() <= noise:
        return Shape.empty(3)
    # Seen from inside, each plane has a polar point, and each triangle of their hull names three planes that meet.
    triples = ConvexHull((inward / gaps).T).simplices.T
    triples = triples[:, np.abs(np.linalg.det(inward[:, triples].T)) > 1e-12]
    planes = shifted_planes(outside.planes, shifts(inward, distance).all_exact())
    points = Points.of(common_points(*(planes[:, faces] for faces in triples)))
    count, same = components(len(points), *KDTree(points.xyz.T).query_pairs(noise, output_type="ndarray").T)
    return convex_shape(points.taken(one_of_each(same, count)), precision)


def _deepest(inward: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """The (3,) step from a point with these (f,) gaps to the planes, to the one whose least gap is greatest."""
    from scipy.optimize import linprog

    scale = float(np.abs(gaps).max()) or 1.0
    rows = np.column_stack([-inward.T, np.ones(len(gaps))])
    return linprog([0, 0, 0, -1], A_ub=rows, b_ub=gaps / scale, bounds=(None, None)).x[:3] * scale
