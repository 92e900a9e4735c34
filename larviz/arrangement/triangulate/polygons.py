"""Cut polygons into triangles, adding no points."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.triangulate import cdt
from larviz.arrangement.triangulate.ears import clip_ears
from larviz.arrays import distinct, mask_of
from larviz.exact.points import Points
from larviz.exact.predicates import projected_floats, turn_estimate

_QUADS_AT_ONCE = 1 << 14  # so many stay in the cache


def triangulate(
    points: Points, polygons: Polygons, axis: np.ndarray, sign: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Polygons are seen along their `axis`, where they run counter-clockwise if `sign` is positive.

    Gives the (t,) polygon of each triangle, the (3, t) triangles, and the polygons that cross themselves. Those get
    a fan, which has the right boundary but folds over.
    """
    owner, triangles, done = _small(points, polygons, axis, sign)
    if not len(rest := np.flatnonzero(~done)):
        return owner, triangles, rest
    rest_owner, more, crossed = _large(points, polygons.take(rest), axis[rest], sign[rest])
    return np.append(owner, rest[rest_owner]), np.hstack([triangles, more]), rest[crossed]


def _small(points: Points, polygons: Polygons, axis: np.ndarray, sign: np.ndarray) -> tuple[np.ndarray, ...]:
    """Triangles and quads, which are most of any mesh: owners and triangles as above, and (f,) which are done."""
    tails, heads, done = polygons.tails, polygons.heads, polygons.sizes == 3
    first = polygons.starts[:-1][done]
    owners, found = (
        [np.flatnonzero(done)],
        [np.array([tails[first], heads[first], tails[first + 1] + tails[first + 2] - heads[first]])],
    )
    quads = np.flatnonzero(polygons.sizes == 4)
    for ids in (quads[start : start + _QUADS_AT_ONCE] for start in range(0, len(quads), _QUADS_AT_ONCE)):
        first = polygons.starts[ids]
        corners = np.array([tails[first], heads[first], heads[first + 1], heads[first + 2]])
        if len(loose := np.flatnonzero((corners[1] != tails[first + 1]) | (corners[2] != tails[first + 2]))):
            second = polygons.following[first[loose]]
            corners[2:, loose] = heads[second], heads[polygons.following[second]]
        a, b, c, d = (projected_floats(points, corner, axis[ids]) for corner in corners)
        left = []
        for before, after in ((a - d, b - a), (b - a, c - b), (c - b, d - c), (d - c, a - d)):
            value, doubt = turn_estimate(before, after, points.error)
            left.append((value * sign[ids] > 0) & ~doubt)
        # A diagonal will do if the quad turns left at both other corners.
        first_will_do, fit = left[1] & left[3], (left[1] & left[3]) | (left[0] & left[2])
        corners = np.where(first_will_do, corners, corners[[1, 2, 3, 0]])[:, fit]
        done[ids[fit]] = True
        owners += [ids[fit]] * 2
        found += [corners[:3], corners[[0, 2, 3]]]
    return np.concatenate(owners), np.hstack(found), done


def _large(points: Points, polygons: Polygons, axis: np.ndarray, sign: np.ndarray) -> tuple[np.ndarray, ...]:
    """As `triangulate`: a fan for a convex polygon, Delaunay triangles for others, and exact ears where that fails."""
    easy = strictly_convex(points, polygons, axis, sign)
    hard = np.flatnonzero(~easy)
    parts, crossed = [], []
    if len(hard):
        row, edge = polygons.rows(hard)
        backward = sign[hard[row]] < 0
        ids = np.where(
            backward, [polygons.heads[edge], polygons.tails[edge]], [polygons.tails[edge], polygons.heads[edge]]
        )
        first, ends = distinct(np.tile(row, 2), ids.ravel())
        vertices, owners, ends = ids.ravel()[first], np.tile(row, 2)[first], ends.reshape(2, -1)
        triangles, spoilt = cdt.delaunay(
            owners, projected_floats(points, vertices, axis[hard[owners]]), ends, len(hard)
        )
        found = [triangles]
        points.exact(vertices[spoilt[owners]])  # in one call, not in one for each polygon
        for index in np.flatnonzero(spoilt):
            rows, own = (
                slice(*np.searchsorted(row, [index, index + 1])),
                slice(*np.searchsorted(owners, [index, index + 1])),
            )
            places = points.projected(vertices[own], axis[hard[index]]).T.tolist()
            ears = clip_ears(places, (ends[:, rows] - own.start).T.tolist())
            if ears is None:
                crossed.append(hard[index])
            else:
                found.append(np.array(ears, dtype=np.intp).reshape(-1, 3).T + own.start)
        triangles = np.hstack(found)
        owner = hard[owners[triangles[0]]]
        parts.append((owner, vertices[np.where(sign[owner] < 0, triangles[::-1], triangles)]))
    easy[crossed] = True
    apex = polygons.tails[polygons.starts[:-1]][polygons.owners]
    fan = np.flatnonzero(easy[polygons.owners] & (polygons.tails != apex) & (polygons.heads != apex))
    parts.append((polygons.owners[fan], np.array([apex[fan], polygons.tails[fan], polygons.heads[fan]])))
    owners, triangles = (np.concatenate(column, axis=-1) for column in zip(*parts[::-1]))
    return owners, triangles, np.array(crossed, dtype=np.intp)


def strictly_convex(points: Points, polygons: Polygons, axis: np.ndarray, sign: np.ndarray) -> np.ndarray:
    """(f,) bool: the triangles, and the polygons that floats show to turn left at every corner and go round once."""
    owners = polygons.owners
    view = axis[owners]
    tails = projected_floats(points, polygons.tails, view)
    steps = tails.take(polygons.following, axis=1) - tails
    after = steps.take(polygons.following, axis=1)
    value, doubt = turn_estimate(steps, after, points.error)
    dented = mask_of(owners[doubt | (value * sign[owners] < 0)], len(polygons))
    laps = np.bincount(owners[(steps[1] <= 0) & (after[1] > 0)], minlength=len(polygons))
    return (~dented & (laps == 1)) | (polygons.sizes == 3)
