"""How close two solids must come to be taken as flush."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.solid import Solid

DEFAULT = 1e-9  # of the scene's diagonal
FILE_LIMIT = 1e-5  # of the scene's diagonal: the most that a file's rounding can raise it to
# Four rounded points span a plane and lie off it: each can add its own rounding to the distance.
ROUNDINGS = 4
# In tolerances: three planes, each one tolerance away, and room for their not being square to each other.
LONGEST_MOVE = 4


@dataclass(frozen=True)
class Tolerances:
    own: np.ndarray  # (solids,)
    limit: np.ndarray  # (solids,) keeps a small solid from drowning in the tolerance of a large one
    tessellated: np.ndarray  # (solids,) bool

    def between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The tolerance of pairs of solids."""
        return np.minimum(
            np.maximum(self.own[first], self.own[second]), np.minimum(self.limit[first], self.limit[second])
        )

    def trust(self) -> np.ndarray:
        """(solids,) a rank. Of two that are close, the lower stays put: the finer, or a primitive before a mesh."""
        return np.argsort(np.lexsort([self.tessellated, self.own]))

    @property
    def largest(self) -> float:
        return float(self.own.max(initial=0))

    @staticmethod
    def of(solids: Sequence[Solid], matrices: np.ndarray, xyz: np.ndarray, given: float | None) -> "Tolerances":
        """From the (solids, 4, 4) placements and the (3, n) placed points. `given` is the scene's own setting."""
        tessellated = np.array([solid.shape.tessellated for solid in solids], dtype=bool)
        if not xyz.shape[1]:
            return Tolerances(np.zeros(len(solids)), np.zeros(len(solids)), tessellated)
        low, high = xyz.min(axis=1), xyz.max(axis=1)
        diagonal = float(np.linalg.norm(high - low))
        stretch = np.linalg.norm(matrices[:, :3, :3], axis=1)
        bounds = np.array([solid.shape.bounds for solid in solids])
        extents = (bounds[:, 1] - bounds[:, 0]) * stretch
        size = np.linalg.norm(extents, axis=1)
        limit = np.minimum(1e-3 * size, 0.1 * np.where(extents > 0, extents, np.inf).min(axis=1))
        # Far from the origin, the doubles that a user placed things with are themselves coarse.
        floor = max(DEFAULT * diagonal, 2.0**-48 * float(np.abs([low, high]).max()))
        precision = np.array([solid.shape.precision for solid in solids]) * stretch.max(axis=1)
        rounding = ROUNDINGS * np.maximum(precision, [solid.rounding for solid in solids])
        own = np.maximum(np.minimum(floor, 1e-6 * size), np.minimum(rounding, FILE_LIMIT * diagonal))
        chosen = np.array([given if solid.tolerance is None else solid.tolerance for solid in solids], dtype=float)
        automatic = np.isnan(chosen)
        # What a user asks for holds against any solid.
        limit = np.maximum(limit, chosen[~automatic].max(initial=0))
        return Tolerances(
            np.where(automatic, np.minimum(own, limit), chosen), np.where(automatic, limit, np.inf), tessellated
        )
