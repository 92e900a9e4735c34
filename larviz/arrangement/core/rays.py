"""Exact ray casting: the facets that a ray from a point crosses on its way to infinity.

Each ray starts an infinitesimal step from its point, so it never grazes anything. `lean` is the sign of that step.
"""

import numpy as np

from larviz.arrangement.core.boxes import points_in_boxes
from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import compact, distinct
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, compare, projected_floats, turns

# The probe, the facet, and +1 where the ray goes from the facet's back to its front, -1 the other way.
Hits = tuple[np.ndarray, np.ndarray, np.ndarray]


def midpoints(points: Points, tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """New points in the middle of edges. Components touch at vertices only, so these are clear of all others."""
    tail, head = points.exact(tails), points.exact(heads)
    return points.append(tail * head[3] + head * tail[3])


def surrounding(sides: np.ndarray, hits: Hits) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a probe and a shell that winds around it, given the (2, f) shells at the sides of the facets."""
    probe, facet, sign = (column[hits[2] != 0] for column in hits)
    probe, shell = np.tile(probe, 2), sides[:, facet].ravel()
    first, labels = distinct(probe, shell)
    around = first[np.bincount(labels, np.concatenate([sign, -sign])) != 0]
    return probe[around], shell[around]


def edge_candidates(
    points: Points, probes: np.ndarray, probe_edges: np.ndarray, ends: np.ndarray, sheet: np.ndarray, axis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The edges that each probe's ray may cross. A probe is in the sheet of its edge in `probe_edges`."""
    tails, heads = (projected_floats(points, ids, axis)[::-1] for ids in ends)
    low, high = np.minimum(tails, heads) - 2 * points.error, np.maximum(tails, heads) + 2 * points.error
    low[1] = -np.inf
    return points_in_boxes(
        projected_floats(points, probes, axis[probe_edges])[::-1], sheet[probe_edges], low, high, sheet
    )


def edge_hits(
    points: Points,
    probes: np.ndarray,
    tails: np.ndarray,
    heads: np.ndarray,
    axis: np.ndarray,
    lean: np.ndarray | int = 1,
) -> np.ndarray:
    """Row by row: +1 where the ray along the first coordinate leaves the edge's left, -1 where it enters, else 0."""
    lean = np.broadcast_to(lean, len(probes))
    up = (axis + 2) % 3
    tail_above, head_above = (2 * compare(points, ends, probes, up) > lean for ends in (tails, heads))
    result = head_above.view(np.int8) - tail_above.view(np.int8)
    rows = np.flatnonzero(result)
    side = turns(points, tails[rows], heads[rows], probes[rows], axis[rows])
    result[rows[2 * side * result[rows] < lean[rows]]] = 0
    return result


def face_candidates(
    points: Points,
    probes: np.ndarray,
    boxes: tuple[np.ndarray, np.ndarray],
    probe_rooms: np.ndarray | int = 0,
    face_rooms: np.ndarray | int = 0,
) -> tuple[np.ndarray, np.ndarray]:
    """The faces, by their (3, f) `boxes`, that each probe's ray along z may cross."""
    low, high = boxes[0] - 2 * points.error, boxes[1] + 2 * points.error
    low[2] = -np.inf
    groups = np.zeros(len(probes)) + probe_rooms, np.zeros(low.shape[1]) + face_rooms
    return points_in_boxes(points.floats(probes), groups[0], low, high, groups[1])


def face_hits(
    points: Points, probes: np.ndarray, faces: Polygons, ids: np.ndarray, lean: np.ndarray | int = 1
) -> np.ndarray:
    """Row by row: +1 where the ray along z goes from the face's back to its front, -1 the other way, else 0."""
    (row, edge), lean = faces.rows(ids), np.broadcast_to(lean, len(ids))
    crossings = edge_hits(points, probes[row], faces.tails[edge], faces.heads[edge], np.full(len(row), 2), lean[row])
    result = np.bincount(row, crossings, len(ids)).astype(np.int8)
    rows = np.flatnonzero(result)
    used, plane = compact(ids[rows], len(faces))
    side = Planes(points, faces.anchors[:, used]).sides(plane, probes[rows])
    result[rows[-2 * side * result[rows] < lean[rows]]] = 0
    return result
