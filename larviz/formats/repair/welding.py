"""Join the points, and the edges, that a file keeps apart."""

from itertools import chain

import numpy as np

from larviz.arrays import components, ranges
from larviz.formats.face_list import FaceList
from larviz.formats.repair.rows import equal_rows

_NEIGHBOURS = 8
_MOST_CANDIDATES = 20_000_000  # far more than seams have: such a mesh is simply open


def weld_near(points: np.ndarray, faces: FaceList, radius: float) -> np.ndarray:
    """(n,) the point that each becomes when the ends of open edges within `radius` are joined."""
    from scipy.spatial import KDTree

    target = np.arange(len(points))
    loose = np.unique(faces.edges.ends[:, faces.loose])
    if not len(loose):
        return target
    _, near = KDTree(points[loose]).query(points[loose], _NEIGHBOURS, distance_upper_bound=radius)
    rows, columns = np.nonzero(near < len(loose))
    labels = components(len(loose), rows, near[rows, columns])[1]
    leaders = loose[np.unique(labels, return_index=True)[1][labels]]
    # Nearness is not transitive: a chain of near points must not carry one far.
    within = np.linalg.norm(points[leaders] - points[loose], axis=1) <= 2 * radius
    target[loose[within]] = leaders[within]
    return target


def sew(points: np.ndarray, faces: FaceList, radius: float) -> tuple[FaceList, float]:
    """Close T-junctions: give each open edge the ends of other open edges that lie on it, within `radius`.

    Returns the faces, which are the same object if nothing changed, and the widest gap that was closed.
    """
    edges = faces.edges
    edge, point, along, gaps = _points_on_edges(points, edges.ends.T, np.flatnonzero(faces.loose), radius)
    if not len(edge):
        return faces, 0.0
    point = point[np.lexsort((along, edge))]
    per_edge = np.bincount(edge, minlength=len(edges))
    firsts, added = (np.cumsum(per_edge) - per_edge)[edges.of_rows], per_edge[edges.of_rows]
    sides = np.repeat(np.arange(len(added)), added)
    step = ranges(np.zeros_like(added), added)
    inserted = point[firsts[sides] + np.where(faces.signs[sides] > 0, step, added[sides] - 1 - step)]
    sizes = faces.sizes + np.bincount(faces.owners[sides], minlength=len(faces))
    return _without_folded(FaceList.of(np.insert(faces.tails, sides + 1, inserted), sizes).tidied()), float(gaps.max())


def _points_on_edges(points: np.ndarray, ends: np.ndarray, loose: np.ndarray, radius: float) -> tuple[np.ndarray, ...]:
    """For each end of a loose edge inside another: that edge, the point, its place from 0 to 1, and its distance."""
    from scipy.spatial import KDTree

    nothing = (np.empty(0, np.int64),) * 4
    if not len(loose):
        return nothing
    tips = np.unique(ends[loose])
    tails, spans = points[ends[loose, 0]], points[ends[loose, 1]] - points[ends[loose, 0]]
    tree, middles, reach = KDTree(points[tips]), tails + spans / 2, np.linalg.norm(spans, axis=1) / 2
    counts = tree.query_ball_point(middles, reach, return_length=True)
    if counts.sum() > _MOST_CANDIDATES:
        return nothing
    rows = np.repeat(np.arange(len(loose)), counts)
    found = tips[np.fromiter(chain.from_iterable(tree.query_ball_point(middles, reach)), np.int64)]
    offsets, spans = points[found] - tails[rows], spans[rows]
    along = np.einsum("ij,ij->i", offsets, spans) / np.maximum((2 * reach[rows]) ** 2, np.finfo(float).tiny)
    gaps = np.linalg.norm(offsets - along[:, None] * spans, axis=1)
    inside = (gaps <= radius) & (along > 0) & (along < 1) & (found[:, None] != ends[loose[rows]]).all(axis=1)
    return loose[rows[inside]], found[inside], along[inside], gaps[inside]


def _without_folded(faces: FaceList) -> FaceList:
    """Without the faces that only run along some edges and back, as a sewn triangle of no area does."""
    pairs = equal_rows(np.column_stack([faces.owners, faces.edges.of_rows]))
    uncancelled = np.bincount(pairs, faces.signs)[pairs] != 0
    return faces.where(np.bincount(faces.owners[uncancelled], minlength=len(faces)) > 0)
