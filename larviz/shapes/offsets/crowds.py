"""Find where many walls of a sweep cross each other: at the tip of a cone, or in a hole that closes.

All this is in floats. It chooses how the work is shared out, and the solid is the same whatever it chooses.
"""

import numpy as np

from larviz.arrangement.core.boxes import pairs_among
from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import NO_IDS, cross, dot, group_sum

_PROBES = 1500  # walls that are tried, at most
_CROWD = 12  # crossings of one probe
# The squares of all walls' crossings add up to about the number of points that they make. So many are cheap.
_HARMLESS = 150_000
_CLUSTER = 80  # walls


def crowded_walls(xyz: np.ndarray, walls: np.ndarray) -> np.ndarray:
    """Which of the walls, by their (4, w) corners with the upper two first, are in a crowd."""
    count = walls.shape[1]
    if count * count * count <= _HARMLESS:
        return NO_IDS
    corners = xyz[:, walls]
    # The sample is at random, as walls come in patterns, but always the same.
    tried = np.random.default_rng(0).permutation(count)[:_PROBES]
    head, tail, tail_foot, head_foot = corners[:, :, tried].transpose(1, 0, 2)
    # A wall's upper edge finds the walls about a tip, and its middle line finds those across a hole.
    starts, stops = np.hstack([tail, (tail_foot + head_foot) / 2]), np.hstack([head, (tail + head) / 2])
    low = np.hstack([corners.min(axis=1), np.minimum(starts, stops)])
    high = np.hstack([corners.max(axis=1), np.maximum(starts, stops)])
    kind = np.repeat([0, 1], [count, starts.shape[1]])
    pairs = pairs_among(low, high, owners=kind, groups=kind)
    wall, probe = pairs.min(axis=0), pairs.max(axis=0) - count
    hits = _pierced(corners, wall, starts, stops, probe)
    wall, probe = wall[hits], probe[hits] % len(tried)
    crossings = np.bincount(probe, minlength=len(tried))
    dense = crossings > _CROWD
    if (crossings[dense] ** 2).sum() * count / len(tried) <= _HARMLESS:
        return NO_IDS
    return np.append(tried[dense], wall[dense[probe]])


def _pierced(
    corners: np.ndarray, wall: np.ndarray, starts: np.ndarray, stops: np.ndarray, probe: np.ndarray
) -> np.ndarray:
    """The pairs of a wall and a segment in which the segment passes through the wall."""
    normals = cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    levels = dot(normals, corners[:, 0])
    before, after = (dot(normals[:, wall], ends[:, probe]) - levels[wall] for ends in (starts, stops))
    rows = np.flatnonzero((before * after < 0) & (np.abs(before + after) < 0.999999 * np.abs(before - after)))
    wall, probe = wall[rows], probe[rows]
    place = starts[:, probe] + (stops - starts)[:, probe] * (before[rows] / (before - after)[rows])
    inside = np.ones(len(rows), dtype=bool)
    for side in range(4):
        inward = cross(normals, corners[:, (side + 1) % 4] - corners[:, side])
        inside &= dot(inward[:, wall], place - corners[:, side, wall]) >= 0
    return rows[inside]


def clusters(places: np.ndarray, tops: Polygons, costs: np.ndarray) -> list[np.ndarray]:
    """Small groups of tops, by the (3, h) feet of their corners and their (tops,) walls. Close groups are adjacent."""
    centres = group_sum(tops.owners, places, len(tops)) / tops.sizes
    found, waiting = [], [np.arange(len(tops))]
    while waiting:
        ids = waiting.pop()
        if len(ids) == 1 or costs[ids].sum() <= _CLUSTER:
            found.append(ids)
        else:
            ids = ids[np.argsort(centres[np.ptp(centres[:, ids], axis=1).argmax(), ids], kind="stable")]
            waiting += np.array_split(ids, 2)
    return found
