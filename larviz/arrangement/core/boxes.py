"""Which boxes meet each other, or hold some points, in any order."""

import numpy as np

from larviz.arrangement.core.box_tree import TOP, meeting_pairs
from larviz.arrays import NO_IDS, chunks, dot, expand, length, sort_keys


def spatial_order(low: np.ndarray, high: np.ndarray, groups: np.ndarray, always: bool = False) -> np.ndarray:
    """The order of (d, n) boxes by group, then along a Z-shaped curve through their centres.

    A few boxes need no tree, and stay as they are unless `always`.
    """
    dimension, count = low.shape
    if count <= (0 if always else TOP):
        return np.arange(count)
    bits = 30 // dimension if count > 4096 else 8
    spread = np.zeros(1, dtype=np.int64)
    for bit in range(bits):
        spread = np.concatenate([spread, spread + (1 << dimension * bit)])
    centres = low + high
    centres -= centres.min(axis=1, keepdims=True)
    cells = (centres * ((len(spread) - 1) / (float(centres.max()) or 1.0))).astype(np.intp)
    keys = groups << dimension * bits
    for axis, row in enumerate(cells):
        keys |= spread.take(row) << axis
    return sort_keys(keys)[0]


def pairs_among(
    low: np.ndarray,
    high: np.ndarray,
    owners: np.ndarray | None = None,
    groups: np.ndarray | None = None,
    rooms: np.ndarray | None = None,
) -> np.ndarray:
    """As `meeting_pairs`, for boxes in any order. Only boxes in one of the `rooms` can meet.

    The boxes of each of the `groups` are kept together in the tree. The groups of a room have consecutive numbers.
    """
    if groups is None:
        groups = np.zeros(low.shape[1], dtype=np.intp) if rooms is None else rooms
    order = spatial_order(low[:3], high[:3], groups)
    if rooms is not None and rooms.any():
        low, high = np.vstack([rooms, low]), np.vstack([rooms, high])
    ordered_owners = None if owners is None else owners[order]
    return order[meeting_pairs(low.take(order, axis=1), high.take(order, axis=1), ordered_owners)]


def points_in_boxes(
    xyz: np.ndarray, point_groups: np.ndarray, low: np.ndarray, high: np.ndarray, box_groups: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Which of a few (d, k) points lie in which (d, n) boxes of their own group. Boxes are finite on the first axis."""
    if not xyz.shape[1] or not low.shape[1]:
        return NO_IDS, NO_IDS
    # One ascending key for group and coordinate; its rounding can only let more candidates through.
    start = min(low[0].min(), xyz[0].min())
    scale = 0.5 / (max(high[0].max(), xyz[0].max()) - start or 1.0)
    keys = point_groups + (xyz[0] - start) * scale
    order = np.argsort(keys)
    first = np.searchsorted(keys[order], box_groups + (low[0] - start) * scale, "left")
    counts = np.searchsorted(keys[order], box_groups + (high[0] - start) * scale, "right") - first
    candidates = np.flatnonzero(counts)
    found = []
    for part in chunks(counts[candidates], 1 << 20):
        boxes = candidates[part]
        row, position = expand(first[boxes], counts[boxes])
        point, box = order[position], boxes[row]
        for values, lows, highs in zip(xyz[1:], low[1:], high[1:]):
            inside = (lows[box] <= values[point]) & (values[point] <= highs[box])
            point, box = point[inside], box[inside]
        found.append((point, box))
    return np.concatenate([point for point, _ in found]), np.concatenate([box for _, box in found])


def near_segments(
    places: np.ndarray, tails: np.ndarray, heads: np.ndarray, reach: float, rooms: np.ndarray | None = None
) -> tuple[np.ndarray, ...]:
    """For (d, n) floats: each place within `reach` of a segment, the segment, the share along it, and the distance.

    `rooms` has those of the places, then those of the segments.
    """
    count = places.shape[1]
    low, high = (
        np.hstack([places - reach, np.minimum(tails, heads)]),
        np.hstack([places + reach, np.maximum(tails, heads)]),
    )
    kind = np.repeat([0, 1], [count, tails.shape[1]])
    pairs = pairs_among(low, high, kind, kind if rooms is None else 2 * rooms + kind, rooms)
    place, segment = pairs.min(axis=0), pairs.max(axis=0) - count
    direction, offset = (heads - tails).take(segment, axis=1), places.take(place, axis=1) - tails.take(segment, axis=1)
    share = dot(offset, direction) / np.maximum(dot(direction, direction), 1e-200)
    distance = length(offset - share * direction)
    rows = np.flatnonzero((distance <= reach) & (share > 0) & (share < 1))
    return place[rows], segment[rows], share[rows], distance[rows]
