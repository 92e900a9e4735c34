"""Searches on a surface, in floats."""

import numpy as np

from larviz.arrangement.core.boxes import pairs_among
from larviz.arrays import least_of_each
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, cross, dot, nearest_on_segments, norm

_FEW = 50_000  # pairs of boxes; so many are quicker to try all than through a tree


def boxes_meeting(low: np.ndarray, high: np.ndarray, other_low: np.ndarray, other_high: np.ndarray) -> tuple:
    """The rows of one set of (n, 3) boxes and of another that meet."""
    count = len(low)
    if count * len(other_low) <= _FEW:
        return np.nonzero(((low[:, None] <= other_high) & (other_low <= high[:, None])).all(axis=2))
    kind = np.repeat([0, 1], [count, len(other_low)])
    lows, highs = (np.ascontiguousarray(np.vstack(rows).T) for rows in ((low, other_low), (high, other_high)))
    pairs = pairs_among(lows, highs, owners=kind, groups=kind)
    return pairs.min(axis=0), pairs.max(axis=0) - count


def nearest_on_side(
    surface: Surface, targets: np.ndarray, hints: np.ndarray, reach: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For (n, 3) targets, the nearest triangle within (n,) `reach`, or -1, and the nearest place in it.

    Only triangles count that are in the region of the target's hint, a triangle, and face about the same way.
    """
    among = np.flatnonzero(np.isin(surface.region, surface.region[hints]))
    low, high = targets - reach[:, None], targets + reach[:, None]
    row, triangle = boxes_meeting(low, high, *(corners[among] for corners in surface.boxes))
    triangle = among[triangle]
    alike = dot(surface.normals[triangle], surface.normals[hints[row]])
    kept = (surface.region[triangle] == surface.region[hints[row]]) & (alike > 0.2)
    row, triangle, alike = row[kept], triangle[kept], alike[kept]

    places = _nearest_in(surface.corners[triangle], surface.normals[triangle], targets[row])
    distance = norm(places - targets[row])
    # On a crease, the facet that is more like the hint wins.
    score = np.where(distance <= reach[row], distance + surface.tolerance * np.sqrt(np.abs(1 - alike)), np.inf)
    best = least_of_each(row, score, len(targets))
    found = np.append(np.isfinite(score), False)[best]
    return np.where(found, np.append(triangle, -1)[best], -1), np.vstack([places, np.zeros(3)])[best]


def piercings(corners: np.ndarray, starts: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether lines pass through triangles with (..., 3, 3) corners, their rims included, and after how many steps."""
    rays = corners - starts[..., None, :]
    weights = dot(cross(rays, np.roll(rays, -1, axis=-2)), steps[..., None, :])
    total = weights.sum(axis=-1)
    safe = np.where(total == 0, 1, total)
    inside = (weights / safe[..., None] >= -1e-9).all(axis=-1) & (total != 0)
    return inside, dot(cross(rays[..., 0, :], rays[..., 1, :]), rays[..., 2, :]) / safe


def _nearest_in(corners: np.ndarray, normals: np.ndarray, points: np.ndarray) -> np.ndarray:
    heads = np.roll(corners, -1, axis=1)
    on_rim = nearest_on_segments(points[:, None], corners, heads)[1]
    on_rim = on_rim[np.arange(len(points)), norm(on_rim - points[:, None]).argmin(axis=1)]
    inside = dot(cross(heads - corners, points[:, None] - corners), normals[:, None]).min(axis=1) > 0
    return np.where(inside[:, None], points - along(points - corners[:, 0], normals), on_rim)
