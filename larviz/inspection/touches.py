"""Where the shells of a mesh touch each other. They never cross, so they share only points and segments."""

import numpy as np

from larviz.arrangement.core.boxes import near_segments, pairs_among
from larviz.arrays import components, cross, dot, group_max, group_min, least_of_each, length, mask_of, one_of_each

_BATCH = 1 << 15  # pairs of triangles tested at once


def touching_segments(points: np.ndarray, triangles: np.ndarray, shell: np.ndarray, reach: float) -> np.ndarray:
    """(k, 2, 3) the parts of edges within `reach` of a triangle of another shell. `shell` is (p,), by point.

    Two triangles that touch always do so on an edge of one of them. A segment may have next to no length.
    """
    count, xyz = int(shell.max(initial=0)) + 1, points.T
    low, high = (np.array([bound(shell, row, count) for row in xyz]) for bound in (group_min, group_max))
    crowded = mask_of(pairs_among(low - reach, high + reach).ravel(), count)
    triangles = triangles[crowded[shell[triangles[:, 0]]]]
    corners, owner = xyz[:, triangles.T], shell[triangles[:, 0]]
    low, high = _tight_boxes(corners)
    pairs = pairs_among(low - reach, high + reach, owner, owner)
    found = [np.zeros((0, 2, 3))]
    for start in range(0, pairs.shape[1], _BATCH):
        first, second = (corners[:, :, ids] for ids in pairs[:, start : start + _BATCH])
        found += [_edges_on(first, second, reach), _edges_on(second, first, reach)]
    return np.concatenate(found)


def _tight_boxes(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Along the axes or along the longest edges, whichever is smaller. Upright, a slanted tube's boxes all meet."""
    sides = (corners - np.roll(corners, 1, axis=1)).reshape(3, -1)
    frames = np.eye(3), np.linalg.eigh(sides @ sides.T)[1].T
    boxes = [
        (turned.min(axis=1), turned.max(axis=1)) for turned in (np.tensordot(frame, corners, 1) for frame in frames)
    ]
    return min(boxes, key=lambda box: float(((box[1] - box[0]) * np.roll(box[1] - box[0], 1, axis=0)).sum()))


def _edges_on(guests: np.ndarray, hosts: np.ndarray, reach: float) -> np.ndarray:
    """What is left of each guest's edges in the thin prism about its host. Both are (3 axes, 3 corners, n)."""
    normal = _unit(cross(hosts[:, 1] - hosts[:, 0], hosts[:, 2] - hosts[:, 0]))
    heights = dot(guests - hosts[:, :1], normal[:, None])
    near = (heights.min(axis=0) <= reach) & (heights.max(axis=0) >= -reach) & normal.any(axis=0)
    guests, hosts, normal, heights = guests[..., near], hosts[..., near], normal[:, near], heights[:, near]
    outward = (_unit(cross(hosts[:, k - 2] - hosts[:, k], normal)) for k in range(3))
    beyond = [dot(guests - hosts[:, k, None], side[:, None]) for k, side in enumerate(outward)]
    at_tail = np.array([heights, -heights, *beyond]) - reach  # (5 walls, 3 edges, n), positive outside
    at_head = np.roll(at_tail, -1, axis=1)
    crossing = at_tail / np.where(at_tail == at_head, 1, at_tail - at_head)
    enters, leaves = np.where(at_tail > 0, crossing, 0).max(axis=0), np.where(at_head > 0, crossing, 1).min(axis=0)
    kept = (enters <= leaves) & ~((at_tail > 0) & (at_head > 0)).any(axis=0)
    tails, heads = guests[:, kept], np.roll(guests, -1, axis=1)[:, kept]
    return np.stack([(tails + share[kept] * (heads - tails)).T for share in (enters, leaves)], axis=1)


def gathered(segments: np.ndarray, blur: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sort (k, 2, 3) segments, which repeat each other, into places. One shorter than `blur` is a point.

    Gives the (p, 3) lone points, the (e, 2, 3) segments, and (c, 3) a point on each connected set of segments.
    """
    if not len(segments):
        return segments[:, 0], segments, segments[:, 0]
    from scipy.spatial import KDTree

    ends = segments.reshape(-1, 3)
    _, first, end = np.unique(np.rint((ends - ends[0]) * (4 / blur)), axis=0, return_index=True, return_inverse=True)
    places, links = ends[first], np.unique(np.sort(end.reshape(-1, 2), axis=1), axis=0)
    long = links[length((places[links[:, 1]] - places[links[:, 0]]).T) > blur]
    place, segment, *_ = near_segments(places.T, places[long[:, 0]].T, places[long[:, 1]].T, blur)
    close = KDTree(places).query_pairs(blur, output_type="ndarray")
    count, group = components(len(places), *np.vstack([links, close, np.column_stack([place, long[segment, 0]])]).T)
    lone = one_of_each(group, count)[~mask_of(group[long[:, 0]], count)]
    return places[lone], places[long], _middles(places[long], group[long[:, 0]], count)


def _middles(segments: np.ndarray, group: np.ndarray, count: int) -> np.ndarray:
    """For each group that has segments, the point on them that is nearest to the centre of their box."""
    tails, heads = segments[:, 0].T, segments[:, 1].T
    low = np.array([group_min(group, row, count)[group] for row in np.minimum(tails, heads)])
    high = np.array([group_max(group, row, count)[group] for row in np.maximum(tails, heads)])
    centres, along = (low + high) / 2, heads - tails
    nearest = tails + along * np.clip(dot(centres - tails, along) / dot(along, along), 0, 1)
    best = least_of_each(group, length(nearest - centres), count)
    return nearest.T[best[best >= 0]]


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(length(vectors), 1e-300)
