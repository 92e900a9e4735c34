"""The polyhedral ball whose Minkowski sum with a solid is that solid's round offset.

It has a vertex along each face's normal, so each face moves by exactly the radius. It has vertices along the arc of
each sharp edge too, so that the edge's strips are even. A grid of latitudes and meridians fills the rest.
"""

from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape
from larviz.arrays import cross, distinct, expand, mask_of
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.shifts import shifts
from larviz.shapes.offsets.surface import Surface

# Directions this close are one. A face then falls short by under 1e-8 of the radius, and floats can find the hull.
_APART = 1e-4
_SHARP = np.radians(30)
# Each vertex of the ball shows once for each tooth, boss or letter. So on a part with many of those, and finely curved
# sides too, small faces share the vertex of a larger one that is nearly parallel, and short edges get no arc.
_NORMAL_USES = 2500  # for each thousand faces
_LEAST_NORMALS = 140


def ball(surface: Surface, radius: Fraction, sides: int) -> Shape:
    from scipy.spatial import KDTree  # Slow to import.

    step, uses = 2 * np.pi / sides, _uses(surface)
    normals, apart = _spaced(surface.normals[:, np.argsort(-surface.areas, kind="stable")]), 0.004
    while uses * (normals.shape[1] - _LEAST_NORMALS) > _NORMAL_USES * max(1.0, len(surface.faces) / 1000):
        normals, apart = _spaced(normals, apart), 1.4 * apart
    needed = _spaced(np.hstack([normals, _arcs(surface, step)]))[:, : normals.shape[1] + round(2 * sides**2 / uses)]
    grid = _grid(sides)
    gaps = KDTree(needed.T).query(grid.T)[0]
    found = convex_shape(shifts(np.hstack([needed, grid[:, gaps > 0.6 * step]]), radius))
    return Shape(3, found.points, Faces.of(found.faces, simple=True, suspect=False))


def _uses(surface: Surface) -> float:
    """About how often each vertex of the ball shows in the offset: the convex corners' angle defects, in spheres."""
    defects = 2 * np.pi - np.bincount(surface.faces.heads, np.pi - surface.turns)
    return max(float(defects[np.unique(surface.faces.heads)].clip(0).sum()) / (4 * np.pi), 1.0)


def _arcs(surface: Surface, step: float) -> np.ndarray:
    """(3, n) the inner points of equal steps between the normals at each sharp convex edge, the longest edge first."""
    edges = np.flatnonzero(surface.bends > _SHARP)
    edges = edges[np.argsort(-surface.lengths[edges], kind="stable")]
    steps = np.ceil(surface.bends[edges] / step - 1e-6).astype(np.intp)
    row, place = expand(np.ones_like(steps), steps - 1)
    edge = edges[row]
    start, angle = surface.normals[:, surface.sides[0, edge]], surface.bends[edge] * place / steps[row]
    return start * np.cos(angle) + cross(surface.along[:, edge], start) * np.sin(angle)


def _grid(sides: int) -> np.ndarray:
    rings = max(sides // 2, 2)
    latitude, meridian = (
        angles.ravel()
        for angles in np.meshgrid(np.pi * np.arange(1, rings) / rings, 2 * np.pi * np.arange(sides) / sides)
    )
    between = [np.sin(latitude) * np.cos(meridian), np.sin(latitude) * np.sin(meridian), np.cos(latitude)]
    return np.hstack([between, [[0, 0], [0, 0], [1, -1]]])


def _spaced(vectors: np.ndarray, apart: float = _APART) -> np.ndarray:
    """(3, n) unit vectors in their order, less each that is close to an earlier one."""
    from scipy.spatial import KDTree

    # One from each cell of a lattice goes first, or a thousand equal vectors would make a million pairs.
    vectors = vectors[:, np.sort(distinct(*np.round((vectors + 1) * (2 / apart)).astype(np.intp))[0])]
    later = KDTree(vectors.T).query_pairs(apart / 2, output_type="ndarray")[:, 1]
    return vectors[:, ~mask_of(later, vectors.shape[1])]
