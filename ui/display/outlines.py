"""The solids' own edges, before anything cuts them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from larviz.arrangement.core.solid import Solid

# A solid with more edges is outlined by its box: its wires would only hide it.
MOST_EDGES = 12_000


@dataclass(frozen=True)
class Outlines:
    segments: np.ndarray  # (k, 2, 3)
    solid: np.ndarray  # (k,) whose edge each segment is


def placed(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """(..., 3) points under a (4, 4) map."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def box_of(points: np.ndarray) -> np.ndarray | None:
    """(2, 3) the low and high corner of (..., 3) points, or None if there are none."""
    rows = points.reshape(-1, 3)
    return np.array([rows.min(axis=0), rows.max(axis=0)]) if len(rows) else None


def box_lines(bounds: np.ndarray) -> np.ndarray:
    """(12, 2, 3) the edges of a box."""
    corners = np.array([[bounds[k >> axis & 1, axis] for axis in range(3)] for k in range(8)])
    return corners[[(k, k | bit) for k in range(8) for bit in (1, 2, 4) if not k & bit]]


def outline_solids(solids: Sequence["Solid"]) -> Outlines:
    own: dict[int, np.ndarray] = {}
    parts = []
    for solid in solids:
        if id(solid.shape) not in own:
            dense = len(solid.shape.points) > MOST_EDGES
            points, edges = (None, ()) if dense else solid.shape.outline()
            own[id(solid.shape)] = (
                box_lines(solid.shape.bounds) if points is None or len(edges) > MOST_EDGES else points[edges]
            )
        parts.append(placed(own[id(solid.shape)], solid.placement.floats))
    owners = np.repeat(np.arange(len(parts)), np.array([len(part) for part in parts], int))
    return Outlines(np.concatenate([np.zeros((0, 2, 3)), *parts]), owners)
