"""Floats in rows: in this package a point is (3,) and many are (n, 3), as most of its work is one corner at a time."""

import numpy as np

_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("...i,...i", a, b)


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a.take(_NEXT, axis=-1) * b.take(_LAST, axis=-1) - a.take(_LAST, axis=-1) * b.take(_NEXT, axis=-1)


def norm(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(dot(vectors, vectors))


def unit(vectors: np.ndarray) -> np.ndarray:
    """A vector of no length stays as it is."""
    return vectors / np.maximum(norm(vectors), 1e-300)[..., None]


def angle(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.arctan2(norm(cross(a, b)), dot(a, b))


def along(vectors: np.ndarray, directions: np.ndarray) -> np.ndarray:
    """The part of each vector along a unit direction."""
    return directions * dot(vectors, directions)[..., None]


def nearest_on_segments(points: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The share of the way from tail to head at which each point is nearest, and that place."""
    steps = heads - tails
    share = np.clip(dot(points - tails, steps) / np.maximum(dot(steps, steps), 1e-300), 0, 1)
    return share, tails + share[..., None] * steps


def distances_along(polyline: np.ndarray) -> np.ndarray:
    """(n,) how far each of (n, 3) points is from the first, along the line."""
    return np.append(0, np.cumsum(norm(np.diff(polyline, axis=0))))


def at_distances(polyline: np.ndarray, distances: np.ndarray | float) -> np.ndarray:
    reached = distances_along(polyline)
    return np.stack([np.interp(distances, reached, column) for column in polyline.T], axis=-1)
