"""Pair the faces whose boxes meet. This is what the paper's interval trees are for."""

import numpy as np

from larviz.arrangement.core.boxes import pairs_among, spatial_order
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.intersect.directions import slanted_axes
from larviz.arrays import group_max, group_min, runs
from larviz.exact.points import Points


def candidate_pairs(
    points: Points, faces: Faces, reach: np.ndarray | float, settled: np.ndarray | None = None
) -> np.ndarray:
    """(2, p) the faces of one room whose boxes meet when grown by their (f,) `reach`. Faces ascend by solid.

    Pairs of two (f,) `settled` faces are left out. All others must then be suspect.
    """
    if not len(faces):
        return np.zeros((2, 0), dtype=np.intp)
    low, high = faces.boxes(points.xyz)
    low -= reach + 2 * points.error
    high += reach + 2 * points.error
    starts, counts = runs(faces.solid)
    boxes = np.minimum.reduceat(low, starts, axis=1), np.maximum.reduceat(high, starts, axis=1)
    unclean = np.logical_or.reduceat(faces.suspect | (faces.body != np.repeat(faces.body[starts], counts)), starts)
    around_low, around_high = _around_others(*boxes, faces.room[starts], unclean)
    near = ~faces.void
    for axis in range(3):
        near &= high[axis] >= np.repeat(around_low[axis], counts)
        near &= low[axis] <= np.repeat(around_high[axis], counts)
    ids = np.flatnonzero(near)
    # Keeping each solid together lets the walk skip all pairs within a clean one.
    ranks = np.repeat(np.argsort(spatial_order(*boxes, faces.room[starts])), counts)[ids]
    owners = np.where(faces.suspect, -1, faces.body)[ids] if settled is None else np.where(settled[ids], 0, -1)
    low, high = low.take(ids, axis=1), high.take(ids, axis=1)
    if len(axes := slanted_axes(points.xyz, faces, ids, high - low)):
        # Along a unit vector the errors of three coordinates add up, and so do three roundings.
        margin = np.broadcast_to(reach + 4 * points.error, len(faces))[ids]
        more_low, more_high = faces.take(ids).boxes(axes @ points.xyz)
        low, high = np.vstack([low, more_low - margin]), np.vstack([high, more_high + margin])
    return ids[pairs_among(low, high, owners, ranks, faces.room[ids])]


def _around_others(
    low: np.ndarray, high: np.ndarray, rooms: np.ndarray, unclean: np.ndarray
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """For the (3, s) box of each solid, the box around all that it meets. An `unclean` solid meets itself."""
    pairs, own = pairs_among(low, high, rooms=rooms), np.flatnonzero(unclean)
    solid, other = np.concatenate([pairs, pairs[::-1], [own, own]], axis=1)
    count = len(rooms)
    return [group_min(solid, row[other], count) for row in low], [group_max(solid, row[other], count) for row in high]
