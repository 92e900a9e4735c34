"""Which chain of a changed body is which of the body that it was."""

import numpy as np

from larviz.shapes.blends.chains import SharpEdges

_MOST = 3000  # chains; the table of costs is square
_UNLIKE = 100.0  # the cost of pairing a convex chain with a concave one, or a closed one with an open one
_TURNED = 4.0  # how much more it counts that the faces look another way than that the chain has moved
_MOVED = 2.0  # the cost of moving at all: in most edits most chains stay put


def counterparts(before: SharpEdges, after: SharpEdges) -> dict[int, int]:
    """For each chain that is still there, its new number."""
    from scipy.optimize import linear_sum_assignment

    counts = len(before.chains), len(after.chains)
    if not min(counts) or max(counts) > _MOST:
        return {}
    (kinds, facings, boxes), (new_kinds, new_facings, new_boxes) = _traits(before), _traits(after)
    if counts[0] == counts[1] and (kinds == new_kinds).all() and _built_alike(before, after):
        return {number: number for number in range(counts[0])}
    # Places count as shares of the whole body, so that stretching it moves nothing. Squares keep the order of a row.
    stretched = _squared_distances(_shares(boxes), _shares(new_boxes))
    moved = _squared_distances(boxes, new_boxes) > (100 * before.surface.tolerance) ** 2
    unlike = kinds[:, None] != new_kinds
    costs = _UNLIKE * unlike + _TURNED * _squared_distances(facings, new_facings) + moved * (stretched + _MOVED)
    return {int(old): int(new) for old, new in zip(*linear_sum_assignment(costs)) if not unlike[old, new]}


def _built_alike(before: SharpEdges, after: SharpEdges) -> bool:
    """Whether the chains run through vertices of the same numbers, as they do if only sizes have changed."""
    return all(
        np.array_equal(before.surface.tails[old.edges], after.surface.tails[new.edges])
        and np.array_equal(before.surface.heads[old.edges], after.surface.heads[new.edges])
        for old, new in zip(before.chains, after.chains)
    )


def _traits(edges: SharpEdges) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each chain: its kind, the (3,) mean normal of its faces, and the (2, 3) corners of its box."""
    surface, chains = edges.surface, edges.chains
    normals = np.repeat(surface.normals, 3, axis=0) + surface.normals[surface.twin // 3]
    facings = [np.average(normals[chain.edges], axis=0, weights=surface.lengths[chain.edges]) for chain in chains]
    boxes = [(chain.points.min(axis=0), chain.points.max(axis=0)) for chain in chains]
    return np.array([2 * chain.convex + chain.closed for chain in chains]), np.array(facings), np.array(boxes)


def _shares(boxes: np.ndarray) -> np.ndarray:
    low, high = boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)
    return (boxes - low) / np.maximum(high - low, 1e-6 * (high - low).max() or 1.0)


def _squared_distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    from scipy.spatial.distance import cdist

    return cdist(first.reshape(len(first), -1), second.reshape(len(second), -1), "sqeuclidean")
