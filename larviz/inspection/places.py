"""A place in a model, as plain geometry to draw."""

from dataclasses import dataclass, field, fields, replace
from functools import partial

import numpy as np


@dataclass(frozen=True, eq=False)
class Place:
    points: np.ndarray = field(default_factory=partial(np.zeros, (0, 3)))  # (p, 3)
    segments: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (e, 2, 3)
    triangles: np.ndarray = field(default_factory=partial(np.zeros, (0, 3, 3)))  # (t, 3, 3)
    outline: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # the edges of their faces
    # Orientation. A sign is that of an entry of a boundary matrix, or 0 for the lit cell's own direction.
    arrows: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (a, 2, 3) edges, from tail to head
    arrow_signs: np.ndarray = field(default_factory=partial(np.zeros, 0, int))
    normals: np.ndarray = field(default_factory=partial(np.zeros, (0, 2, 3)))  # (n, 2, 3) a foot and a unit vector
    normal_signs: np.ndarray = field(default_factory=partial(np.zeros, 0, int))
    labels: tuple[tuple[np.ndarray, str, int], ...] = ()  # a (3,) point, a text and a sign
    caption: str = ""

    def __add__(self, other: "Place") -> "Place":
        names = [each.name for each in fields(self) if isinstance(getattr(self, each.name), np.ndarray)]
        arrays: dict = {name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in names}
        return Place(**arrays, labels=self.labels + other.labels, caption=self.caption or other.caption)

    def moved(self, step: np.ndarray) -> "Place":
        """By a (3,) vector."""
        arrays: dict = {
            name: getattr(self, name) + step for name in ("points", "segments", "triangles", "outline", "arrows")
        }
        labels = tuple((point + step, text, sign) for point, text, sign in self.labels)
        return replace(self, **arrays, normals=self.normals + [step, 0 * step], labels=labels)

    @property
    def corners(self) -> np.ndarray:
        """(n, 3) all that it is made of."""
        return np.vstack([part.reshape(-1, 3) for part in (self.points, self.segments, self.triangles, self.outline)])
