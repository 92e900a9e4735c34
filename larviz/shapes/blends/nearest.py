"""Searches on a surface, in floats."""

from collections.abc import Sequence

import numpy as np

from larviz.arrangement.core.boxes import pairs_among
from larviz.arrays import chunks, least_of_each
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, cross, dot, nearest_on_segments, norm

_FEW = 50_000  # pairs of boxes; so many are quicker to try all than through a tree


def boxes_meeting(
    first: Sequence[np.ndarray], second: Sequence[np.ndarray], rooms: tuple[np.ndarray, np.ndarray] | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The rows of two sets of boxes that meet. Each is (n, 3) low and high corners; with `rooms`, a label for each."""
    count, other = len(first[0]), len(second[0])
    own, others = rooms or (np.zeros(count, dtype=np.intp), np.zeros(other, dtype=np.intp))
    if count * other <= _FEW:
        meet = ((first[0][:, None] <= second[1]) & (second[0] <= first[1][:, None])).all(axis=2)
        rows, columns = np.nonzero(meet & (own[:, None] == others))
        return rows, columns
    kind, room = np.repeat([0, 1], [count, other]), np.append(own, others)
    low, high = (np.ascontiguousarray(np.vstack(corners).T) for corners in zip(first, second))
    pairs = pairs_among(low, high, owners=kind, groups=2 * room + kind, rooms=room)
    return pairs.min(axis=0), pairs.max(axis=0) - count


def nearest_on_side(
    surface: Surface, targets: np.ndarray, hints: np.ndarray, reach: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For (n, 3) targets, the nearest triangle within (n,) `reach`, or -1, and the nearest place in it.

    Only triangles count that are in the region of the target's hint, a triangle, and face about the same way.
    """
    among = np.flatnonzero(np.isin(surface.region, surface.region[hints]))
    boxes, near = [corners[among] for corners in surface.boxes], [targets - reach[:, None], targets + reach[:, None]]
    row, triangle = boxes_meeting(near, boxes, (surface.region[hints], surface.region[among]))
    alike = dot(surface.normals[among[triangle]], surface.normals[hints[row]])
    row, triangle, alike = row[alike > 0.2], among[triangle[alike > 0.2]], alike[alike > 0.2]

    places = np.empty((len(row), 3))
    for part in chunks(np.ones(len(row), dtype=np.intp), _FEW):
        places[part] = _nearest_in(surface.corners[triangle[part]], surface.normals[triangle[part]], targets[row[part]])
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
