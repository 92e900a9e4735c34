"""The colours of atoms, faces and solids."""

from functools import cached_property

import numpy as np

from larviz.algebra import palette

from .model import Model

NEUTRAL = (176, 182, 190)
SMALL_TO_LARGE = np.array(
    [(68, 57, 131), (49, 104, 142), (33, 145, 140), (53, 183, 121), (144, 215, 67), (253, 231, 37)]
)


class Colors:
    """Tables of (n, 3) uint8, each made when first needed."""

    def __init__(self, model: Model, solids: np.ndarray) -> None:
        self._model = model
        # The last row is for the solid -1: none.
        self.solids = np.vstack([np.reshape(solids, (-1, 3)), NEUTRAL]).astype(np.uint8)

    def atoms(self, coloring: str) -> np.ndarray:
        """A colour for each cell, by "atom", "solid" or "volume"."""
        return self._own if coloring == "atom" else self._blend if coloring == "solid" else self._by_size

    @cached_property
    def faces(self) -> np.ndarray:
        return palette.colors(np.arange(self._model.face.max(initial=0) + 1))

    @cached_property
    def _own(self) -> np.ndarray:
        return palette.colors(np.arange(len(self._model.sizes)))

    @cached_property
    def _blend(self) -> np.ndarray:
        (cell, solid), count = self._model.holders, len(self._model.sizes)
        holders = np.bincount(cell, minlength=count)[:, None]
        sums = np.column_stack([np.bincount(cell, channel, count) for channel in self.solids[solid].T])
        return np.where(holders > 0, sums / np.maximum(holders, 1), NEUTRAL).astype(np.uint8)

    @cached_property
    def _by_size(self) -> np.ndarray:
        sizes = np.log(np.maximum(self._model.sizes[1:], np.finfo(float).tiny))
        span = np.ptp(sizes) if len(sizes) else 0
        shares = np.append(0, (sizes - sizes.min()) / span if span > 1e-9 else np.full(len(sizes), 0.5))
        stops = np.linspace(0, 1, len(SMALL_TO_LARGE))
        return np.column_stack([np.interp(shares, stops, channel) for channel in SMALL_TO_LARGE.T]).astype(np.uint8)
