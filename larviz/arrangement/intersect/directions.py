"""Further axes to bound faces along. The box of a long slanted face meets those of all faces that run beside it."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import cross, dot, length

_SAMPLE = 128  # faces that are looked at
_MANY = 400  # slanted faces in one direction: fewer make too few pairs to pay for two more axes
_LOOSE = 6  # a face is slanted if its box is so many times as wide as it is
_ALIKE = 0.999  # the cosine between directions that are one
_MOST = 3  # directions


def slanted_axes(xyz: np.ndarray, faces: Polygons, ids: np.ndarray, extents: np.ndarray) -> np.ndarray:
    """(k, 3) unit vectors, across the directions in which many of the faces `ids` are long. `extents` is (3, ids)."""
    if len(ids) < _MANY:
        return np.zeros((0, 3))
    # Steps by the golden ratio, so that no rhythm in the order of the faces is met.
    rows = (np.arange(_SAMPLE) * 0.6180339887 % 1 * len(ids)).astype(np.intp)
    first = faces.starts[ids[rows]]
    a, b = (xyz[:, faces.heads[first + k]] - xyz[:, faces.tails[first + k]] for k in (0, 1))
    along = np.where(length(a) > length(b), a, b)
    lengths = np.maximum(length(along), 1e-300)
    slanted = (np.sort(extents[:, rows], axis=0)[1] > _LOOSE * length(cross(a, b)) / lengths) & (
        faces.sizes[ids[rows]] <= 4
    )
    units, directions = (along / lengths)[:, slanted], list[np.ndarray]()
    while units.size and len(directions) < _MOST:
        alike = np.abs(units.T @ units) > _ALIKE
        best = alike.sum(axis=1).argmax()
        if alike[best].sum() < max(4, _SAMPLE * _MANY / len(ids)):
            break
        directions.append(units[:, best])
        units = units[:, ~alike[best]]
    axes = []
    for direction in directions:
        # Across two directions at once, the faces of both are narrow.
        others = (*directions, np.eye(3)[np.abs(direction).argmin()])
        across = next(axis for other in others if dot(axis := cross(direction, other), axis) > 1e-4)
        axes += [across / length(across), cross(direction, across / length(across))]
    return np.reshape(axes, (-1, 3))
