"""How close two solids must come to be taken as flush."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.arrays import length, runs

DEFAULT = 1e-9  # of the scene's diagonal
FILE_LIMIT = 1e-5  # of the scene's diagonal: the most that a file's rounding can raise it to
# Four rounded points span a plane and lie off it: each can add its own rounding to the distance.
ROUNDINGS = 4
# In tolerances: three planes, each one tolerance away, and a margin for their not being square to each other.
LONGEST_MOVE = 4
# A default is at most this share of a solid's diagonal. Any derived tolerance is at most the next two, of its diagonal
# and of its thinnest extent, so that no solid is swallowed.
_DEFAULT_OF_SIZE, _OF_SIZE, _OF_THINNEST = 1e-6, 1e-3, 0.1
_NOISE = 2.0**-48  # of the largest coordinate: 32 roundings of a double


@dataclass(frozen=True)
class Tolerances:
    own: np.ndarray  # (solids,)
    limit: np.ndarray  # (solids,) keeps a small solid from drowning in the tolerance of a large one
    tessellated: np.ndarray  # (solids,) bool
    rough: np.ndarray  # (solids,) the part of `own` that was chosen or comes from rounding, and is no mere default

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

    def take(self, ids: Sequence[int] | slice, scale: float = 1.0) -> "Tolerances":
        """Those of some solids, in coordinates that are `scale` times as large."""
        rows = ids if isinstance(ids, slice) else np.array(ids)
        return Tolerances(
            self.own[rows] * scale, self.limit[rows] * scale, self.tessellated[rows], self.rough[rows] * scale
        )

    @staticmethod
    def joined(parts: Sequence["Tolerances"]) -> "Tolerances":
        return Tolerances(
            *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Tolerances))
        )

    @staticmethod
    def of(
        solids: Sequence[Solid],
        matrices: np.ndarray,
        bounds: np.ndarray,
        boxes: np.ndarray,
        rooms: np.ndarray,
        given: float | None,
    ) -> "Tolerances":
        """From the (s, 3, 4) placements, the shapes' own (s, 2, 3) bounds, and their (2, 3, s) boxes as placed.

        Each of the (s,) ascending `rooms` is a scene of its own. `given` is the scene's own setting.
        """
        tessellated = np.array([solid.shape.tessellated for solid in solids], dtype=bool)
        if not solids:
            return Tolerances(np.zeros(0), np.zeros(0), tessellated, np.zeros(0))
        starts, counts = runs(rooms)
        low, high = np.minimum.reduceat(boxes[0], starts, axis=1), np.maximum.reduceat(boxes[1], starts, axis=1)
        low, high = (np.repeat(np.nan_to_num(corner, posinf=0, neginf=0), counts, axis=1) for corner in (low, high))
        diagonal, scales = length(high - low), np.linalg.norm(matrices[:, :, :3], axis=1)
        extents = (bounds[:, 1] - bounds[:, 0]) * scales
        size = np.linalg.norm(extents, axis=1)
        limit = np.minimum(_OF_SIZE * size, _OF_THINNEST * np.where(extents > 0, extents, np.inf).min(axis=1))
        # Far from the origin, the doubles that a user placed things with are themselves coarse.
        noise = _NOISE * np.maximum(-low, high).max(axis=0)
        # Huge cutters make the scene large, but its smallest solid shows how fine a wall may be meant.
        smallest = np.repeat(np.minimum.reduceat(np.where(size > 0, size, np.inf), starts), counts)
        default = np.minimum(DEFAULT * diagonal, np.maximum(_DEFAULT_OF_SIZE * smallest, 16 * noise))
        default = np.minimum(np.maximum(default, noise), _DEFAULT_OF_SIZE * size)
        precision = np.array([solid.shape.precision for solid in solids]) * scales.max(axis=1)
        rounding = ROUNDINGS * np.maximum(precision, [solid.rounding for solid in solids])
        chosen = np.array([given if solid.tolerance is None else solid.tolerance for solid in solids], dtype=float)
        automatic, chosen = np.isnan(chosen), np.nan_to_num(chosen)
        rough = np.where(automatic, np.minimum(np.minimum(rounding, FILE_LIMIT * diagonal), limit), chosen)
        roughest, asked = (np.repeat(np.maximum.reduceat(row, starts), counts) for row in (rough, chosen))
        # The default of a huge solid does not hold against a small one. What a user asks for holds against any.
        limit = np.maximum(np.minimum(limit, np.maximum(_DEFAULT_OF_SIZE * size, np.maximum(roughest, noise))), asked)
        own = np.where(automatic, np.minimum(np.maximum(default, rough), limit), chosen)
        return Tolerances(own, np.where(automatic, limit, np.inf), tessellated, rough)
