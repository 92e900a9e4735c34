"""Triangles for a format without indices, where a reader can pair them up only by their rounded coordinates.

Where a solid touches itself along an edge, or rounding brings two edges together, four triangles meet there, and a
slicer pairs them at random. So each further pair gets a point of its own on the edge, after which no edge is shared.
"""

from itertools import count

import numpy as np

from larviz.arrays import runs, sort_keys
from larviz.formats.face_list import FaceList
from larviz.formats.part import single_precision
from larviz.formats.repair.repeats import equal_faces
from larviz.formats.repair.rows import equal_rows

_GOLDEN = (5**0.5 - 1) / 2
_TRIES_ON_THE_EDGE = 4


def unambiguous(points: np.ndarray, triangles: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """(t, 3, 3) float32 corners, such that within a part just two triangles have the ends of an edge in common.

    By their indices the triangles must be so already. `owners` (t,) ascends, and gives each one's part. Parts stay
    in that order: slicers pair an edge with the first that they meet, which is then of the same part.
    """
    points = single_precision(points)
    parts = np.zeros(len(points), np.uint32)
    parts[triangles] = owners[:, None]
    target = _first_equal(np.column_stack([points.view("<u4"), parts]))
    merged = np.bincount(target, minlength=len(points))[target] > 1
    if not merged.any():
        return points[triangles]
    touched = merged[triangles].any(axis=1)
    before = _lasting(triangles[touched], target)
    middles, extra = _own_points(points, before, target)
    mended = _split(target[before], middles.copy())
    parts = np.append(parts, np.zeros(len(extra), np.uint32))
    parts[middles[middles >= 0]] = parts[before[middles >= 0]]
    order = sort_keys(np.append(owners[~touched], parts[mended[:, 0]]))[0]
    return np.vstack([points, extra])[np.vstack([triangles[~touched], mended])[order]]


def _first_equal(rows: np.ndarray) -> np.ndarray:
    """As `equal_rows` for (n, 4) uint32, but quick where few are equal: only rows that share a hash are compared."""
    hashes = rows.astype(np.uint64) @ np.array(
        [0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9, 1], np.uint64
    )
    ordered, first = np.sort(hashes), np.arange(len(rows))
    suspects = np.flatnonzero(np.isin(hashes, ordered[1:][ordered[1:] == ordered[:-1]]))
    first[suspects] = suspects[equal_rows(rows[suspects])]
    return first


def _lasting(triangles: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Those that neither collapse nor come to lie back to back when welded. The rest stays closed without them."""
    welded = target[triangles]
    triangles = triangles[(welded != np.roll(welded, 1, axis=1)).all(axis=1)]
    original, sense = equal_faces(FaceList.of_triangles(target[triangles]))
    return triangles[_ranks(2 * original + (sense > 0)) < np.bincount(original, sense)[original] * sense]


def _ranks(keys: np.ndarray) -> np.ndarray:
    """(n,) how many rows before each have the same key."""
    order, ordered = sort_keys(keys)
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(keys)) - np.repeat(*runs(ordered))
    return ranks


def _own_points(points: np.ndarray, triangles: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(t, 3) the new point within each half-edge, or -1; and those points (k, 3), numbered on from `points`."""
    faces = FaceList.of_triangles(target[triangles])
    edges = faces.edges
    # In the order of the edges as they were, the two half-edges that belonged together get the same rank.
    rows = FaceList.of_triangles(triangles).edges.order
    rows = rows[((edges.counts > 2) & (faces.excess == 0))[edges.of_rows[rows]]]
    edge = edges.of_rows[rows].astype(np.int64)
    rank = _ranks(2 * edge + (faces.signs[rows] > 0))
    rows, edge, rank = rows[rank > 0], edge[rank > 0], rank[rank > 0]
    _, first, pair = np.unique(edge * len(faces) + rank, return_index=True, return_inverse=True)
    middles = np.full(triangles.size, -1)
    middles[rows] = len(points) + pair
    ends = points[edges.ends[:, edge[first]]].astype(float)
    return middles.reshape(-1, 3), _free_places(points, ends, rank[first] / (edges.counts[edge[first]] // 2))


def _free_places(points: np.ndarray, ends: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """(k, 3) float32: a point on each edge with (2, k, 3) `ends`, near its share of the way, and unlike all."""
    places, todo = np.empty((len(shares), 3), "<f4"), np.arange(len(shares))
    grains = np.spacing(np.abs(ends).max(axis=(0, 2), initial=0).astype(np.float32))[:, None]
    random = np.random.default_rng(0)
    for attempt in count():
        if not len(todo):
            break
        share = (shares[todo, None] + attempt * _GOLDEN) % 1
        # An edge of a few last places has no room, so its point steps aside by as little.
        reach = attempt // _TRIES_ON_THE_EDGE
        aside = grains[todo] * random.integers(-reach, reach + 1, (len(todo), 3))
        places[todo] = single_precision(ends[0, todo] + share * (ends[1, todo] - ends[0, todo]) + aside)
        first = _first_equal(np.pad(np.vstack([points, places]).view("<u4"), [(0, 0), (0, 1)]))
        todo = np.flatnonzero(first[len(points) :] != len(points) + np.arange(len(places)))
    return places


def _split(triangles: np.ndarray, middles: np.ndarray) -> np.ndarray:
    """The (t, 3) triangles, cut from the point within each half-edge to the far corner."""
    for corner in range(3):
        rows, after, before = np.flatnonzero(middles[:, corner] >= 0), (corner + 1) % 3, (corner + 2) % 3
        halves, their_middles = triangles[rows], middles[rows]
        triangles[rows, after] = halves[:, corner] = middles[rows, corner]
        middles[rows, after] = their_middles[:, before] = -1
        triangles, middles = np.vstack([triangles, halves]), np.vstack([middles, their_middles])
    return triangles
