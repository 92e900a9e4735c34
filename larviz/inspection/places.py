"""A place in a model, as plain geometry to draw."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np


@dataclass(frozen=True, eq=False)
class Place:
    points: np.ndarray = field(default_factory=partial(np.zeros, (0, 3)))  # (p, 3)
    segments: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (e, 2, 3)
    triangles: np.ndarray = field(default_factory=partial(np.zeros, (0, 3, 3)))  # (t, 3, 3)
    # Orientation. A sign is that of an entry of a boundary matrix, or 0 for the lit cell's own direction.
    arrows: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (a, 2, 3) edges, from tail to head
    arrow_signs: np.ndarray = field(default_factory=partial(np.zeros, 0, int))
    normals: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (n, 2, 3) a foot and a unit vector
    normal_signs: np.ndarray = field(default_factory=partial(np.zeros, 0, int))
    labels: tuple[tuple[np.ndarray, str, int], ...] = ()  # a (3,) point, a text and a sign
    caption: str = ""

    @property
    def corners(self) -> np.ndarray:
        """(n, 3) all that it is made of."""
        return np.vstack([self.points, self.segments.reshape(-1, 3), self.triangles.reshape(-1, 3)])
