"""The colours of atoms, faces and solids."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from larviz.algebra import palette
from larviz.arrays import mask_of
from larviz.errors import LarvizError
from larviz.scene.leaves import Leaf, Terms, operands

from .model import Model

NEUTRAL = (176, 182, 190)
SMALL_TO_LARGE = np.array(
    [(68, 57, 131), (49, 104, 142), (33, 145, 140), (53, 183, 121), (144, 215, 67), (253, 231, 37)]
)


class Colors:
    """Tables of (n, 3) uint8, each made when first needed."""

    def __init__(self, model: Model, solids: np.ndarray, hues: np.ndarray | None = None) -> None:
        """`hues` is (cells,): each one's place in the palette, by default its number."""
        self._model, self._hues = model, np.arange(len(model.sizes)) if hues is None else hues
        self._blends: dict[bytes, np.ndarray] = {}
        # The last row is for the solid -1: none.
        self.solids = np.vstack([np.reshape(solids, (-1, 3)), NEUTRAL]).astype(np.uint8)

    def atoms(self, coloring: str) -> np.ndarray:
        """A colour for each cell, by "atom", "solid" or "volume"."""
        return self._own if coloring == "atom" else self.blend() if coloring == "solid" else self._by_size

    def blend(self, named: np.ndarray | None = None) -> np.ndarray:
        """For each cell, the mean of the solids that hold it. If any of those is `named`, only such count."""
        key = b"" if named is None or named.all() else named.tobytes()
        if key not in self._blends:
            (cell, solid), count = self._model.holders, len(self._model.sizes)
            if named is not None and key:
                kept = named[solid] | ~mask_of(cell[named[solid]], count)[cell]
                cell, solid = cell[kept], solid[kept]
            holders = np.bincount(cell, minlength=count)[:, None]
            sums = np.column_stack([np.bincount(cell, channel, count) for channel in self.solids[solid].T])
            self._blends[key] = np.where(holders > 0, sums / np.maximum(holders, 1), NEUTRAL).astype(np.uint8)
        return self._blends[key]

    @cached_property
    def faces(self) -> np.ndarray:
        return palette.colors(np.arange(self._model.face.max(initial=0) + 1))

    @cached_property
    def _own(self) -> np.ndarray:
        return palette.colors(self._hues)

    @cached_property
    def _by_size(self) -> np.ndarray:
        sizes = np.log(np.maximum(self._model.sizes[1:], np.finfo(float).tiny))
        span = np.ptp(sizes) if len(sizes) else 0
        shares = np.append(0, (sizes - sizes.min()) / span if span > 1e-9 else np.full(len(sizes), 0.5))
        stops = np.linspace(0, 1, len(SMALL_TO_LARGE))
        return np.column_stack([np.interp(shares, stops, channel) for channel in SMALL_TO_LARGE.T]).astype(np.uint8)


def named_solids(formula: str, level: Terms, leaves: Sequence[Leaf]) -> np.ndarray | None:
    """(solids,) bool: which of the `leaves` a formula's text uses. None if it cannot be read."""
    try:
        names = level.reached(operands(formula))
    except LarvizError:
        return None
    return np.array([leaf.name in names for leaf in leaves], bool)
