"""Lengths, areas and volumes in floats. Each is measured from a point close by, so distance costs no digits."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import chunks, cross, dot, group_max, group_sum, length

_NOISE = 2.0**-52


def facet_normals(xyz: np.ndarray, facets: Polygons, dimension: int) -> np.ndarray:
    """(3, f) each facet's normal times its area, or in the plane its length."""
    if dimension == 2:
        x, y, z = xyz.take(facets.heads, axis=1) - xyz.take(facets.tails, axis=1)
        return np.array([y, -x, z])
    normals = np.empty((3, len(facets)))
    for part in chunks(facets.sizes, 1 << 16):
        starts, sizes = facets.starts[part], facets.sizes[part]
        # Two diagonals give the area of a triangle or of a quad whose half-edges are in order.
        third = np.minimum(starts + 2, starts + sizes - 1)
        corners = facets.tails[starts], facets.heads[starts], facets.tails[third], facets.heads[third]
        a, b, c, d = (xyz.take(corner, axis=1) for corner in corners)
        normals[:, part] = cross(c - a, d - b)
        in_order = (sizes <= 4) & (facets.tails[np.minimum(starts + 1, third)] == corners[1])
        in_order &= facets.heads[np.minimum(starts + 1, third)] == corners[2]
        if len(rest := np.flatnonzero(~in_order) + part.start):
            row, edge = facets.rows(rest)
            origin = xyz.take(facets.tails[facets.starts[rest]][row], axis=1)
            tails, heads = (xyz.take(ends[edge], axis=1) - origin for ends in (facets.tails, facets.heads))
            normals[:, rest] = group_sum(row, cross(tails, heads), len(rest))
    normals *= 0.5
    return normals


def signed_sums(sides: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """(count,) for each cell, the sum over the facets that it is behind, less the sum over those it is in front of."""
    return np.bincount(sides[0], values, count) - np.bincount(sides[1], values, count)


def cell_sizes(
    xyz: np.ndarray, facets: Polygons, normals: np.ndarray, sides: np.ndarray, count: int, dimension: int
) -> np.ndarray:
    """(count,) the volume of each cell, or in the plane its area; infinite for the outer cell."""
    corner = facets.tails[facets.starts[:-1]]
    home = np.zeros(count, dtype=np.intp)
    home[sides[0]] = home[sides[1]] = corner
    sizes = np.zeros(count)
    if len(facets):
        places, homes = xyz.take(corner, axis=1), xyz.take(home, axis=1)
        for cells, sign in zip(sides, (1, -1)):
            sizes += sign * np.bincount(cells, dot(places - homes.take(cells, axis=1), normals), count)
    # A cell thinner than the rounding of its corners can come out below zero.
    sizes = np.maximum(sizes / dimension, 0)
    sizes[0] = np.inf
    if dimension == 3 and len(facets) and (small := sizes < _NOISE * (4 * np.abs(homes).max()) ** 3).any():
        # A needle's faces have areas that are all rounding, and so is a volume below the rounding of its length cubed.
        side, facet = np.nonzero(small[sides])
        row, edge = facets.rows(facet)
        cell = sides[side, facet][row]
        reach = group_max(cell, length(xyz.take(facets.tails[edge], axis=1) - xyz.take(home[cell], axis=1)), count)
        sizes[small & (sizes < _NOISE * reach**3)] = 0
    return sizes
