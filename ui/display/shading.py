"""Normals that shade the facets of a round face as one smooth surface, and leave flat faces flat."""

from dataclasses import dataclass

import numpy as np

from larviz.arrays import components, distinct, group_max, group_sum, mask_of

from .creases import FLAT, GENTLE, Joints, next_side, unit

# A normal that leans further from its own facet is no use: it is the axis at the tip of a cone.
LEAST_COSINE = np.cos(np.radians(35))
# Angles that add up to within this of a half or a full turn make no corner.
_STRAIGHT = 1e-4
# The facets of one round face differ in width by up to this factor, as at the pole of a sphere.
_ALIKE = 3


@dataclass(frozen=True)
class Shading:
    """A point has one copy for each normal that it is drawn with."""

    source: np.ndarray  # (p,) the point that each copy is of
    normals: np.ndarray  # (p, 3) float32
    triangles: np.ndarray  # (t, 3) into the copies


def shade(points: np.ndarray, triangles: np.ndarray, joints: Joints) -> Shading:
    """A facet is a region in one plane. A corner is 3·t + k. A wedge is the corners of one facet at one point."""
    facets, facet = joints.regions(FLAT)
    wedges, wedge = _corners_joined(joints, FLAT)
    corner = np.empty(wedges, np.intp)
    corner[wedge] = np.arange(len(wedge))
    source, own = triangles.take(corner), joints.normals.take(corner // 3, axis=0)
    sides, mates = (column[joints.bends[column] == GENTLE] for column in joints.links(GENTLE))
    fans, fan = components(wedges, wedge[np.append(sides, mates)], wedge[next_side(np.append(mates, sides))])

    angles, widths = _angles_and_widths(points, triangles, joints, facet, facets)
    angles, facet = np.bincount(wedge, angles.ravel(), wedges), facet[corner // 3]
    # A facet far wider than the rest has all the say, so that a flat face stays flat beside its fillet.
    shares = widths[facet] / np.maximum(group_max(fan, widths[facet], fans)[fan], 1e-300)
    normals = unit(group_sum(fan, own.T * (angles * np.minimum(_ALIKE * shares, 1) ** 2), fans).T)[fan]

    # Where another solid only cuts across a facet, its neighbours know nothing of the normal. It is read from the
    # facet's true corners instead, or the cut would show as a seam.
    turned = np.abs(np.sin(angles)) > _STRAIGHT
    known = turned & (np.bincount(fan, minlength=fans)[fan] > 1)
    known &= np.einsum("ij,ij->i", normals, own) > LEAST_COSINE
    normals[~known] = own[~known]
    open_facets = mask_of(facet[~known], facets) & mask_of(facet[known], facets)
    if len(rows := np.flatnonzero(open_facets[facet])):
        leans = _fitted(points[source[rows]], (normals - own)[rows], known[rows], distinct(facet[rows])[1])
        normals[rows] = np.where(known[rows, None], normals[rows], unit(own[rows] + leans))

    first, copy = distinct(np.where(known, fan, fans + np.arange(wedges)))
    return Shading(source[first], normals[first].astype(np.float32), copy[wedge].reshape(-1, 3))


def _corners_joined(joints: Joints, most: int) -> tuple[int, np.ndarray]:
    sides, mates = joints.links(most)
    return components(len(joints.mates), np.append(sides, mates), next_side(np.append(mates, sides)))


def _angles_and_widths(
    points: np.ndarray, triangles: np.ndarray, joints: Joints, facet: np.ndarray, facets: int
) -> tuple[np.ndarray, np.ndarray]:
    """(t, 3) the angle at each corner, and (facets,) area over perimeter: for a strip, half its width."""
    corners = points.take(triangles, axis=0)
    steps = corners[:, [1, 2, 0]] - corners
    spans = np.linalg.norm(np.cross(steps[:, 0], steps[:, 1]), axis=1)
    angles = np.arctan2(spans[:, None], -np.einsum("ijk,ijk->ij", steps, steps[:, [2, 0, 1]]))
    rims = (np.sqrt(np.einsum("ijk,ijk->ij", steps, steps)) * (joints.bends != FLAT).reshape(-1, 3)).sum(axis=1)
    return angles, np.bincount(facet, spans / 2, facets) / np.maximum(np.bincount(facet, rims, facets), 1e-300)


def _fitted(places: np.ndarray, values: np.ndarray, known: np.ndarray, group: np.ndarray) -> np.ndarray:
    """(n, 3) the values at (n, 3) places, of the affine map that best fits each group's known ones."""
    count = int(group.max()) + 1
    weights = known / np.bincount(group, known, count)[group]

    def mean(rows: np.ndarray) -> np.ndarray:
        return group_sum(group, rows.reshape(len(rows), -1).T * weights, count).T.reshape(count, *rows.shape[1:])

    places = places - mean(places)[group]
    # A little damping settles the directions in which the known places do not spread.
    damping = 1e-4 * np.bincount(group, np.einsum("ij,ij->i", places, places), count) / np.bincount(group) + 1e-300
    spread = mean(places[:, :, None] * places[:, None]) + damping[:, None, None] * np.eye(3)
    slopes = np.linalg.solve(spread, mean(places[:, :, None] * values[:, None]))
    fitted = mean(values)[group] + np.einsum("ij,ijk->ik", places, slopes[group])
    # Far from the known places the map runs wild, so it may lean no further than they do.
    most = np.zeros(count)
    np.maximum.at(most, group, np.linalg.norm(values, axis=1) * known)
    return fitted * np.minimum(most[group] / np.maximum(np.linalg.norm(fitted, axis=1), 1e-300), 1)[:, None]
