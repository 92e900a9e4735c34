"""A result that follows the mouse, as it is drawn: a large part that stays still, and a small one that moves."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .section import Caps, Plane, cap
from .skins import Skin


@dataclass(frozen=True)
class Live:
    """The two skins together are closed."""

    still: Skin
    moving: Skin
    table: np.ndarray  # (solids + 1, 3) uint8 colours; the last is for no solid
    still_colors: np.ndarray  # (t, 3) uint8; the same array for as long as `still` is

    @cached_property
    def moving_colors(self) -> np.ndarray:
        return self.table.take(self.moving.solid, axis=0)

    @property
    def cap_color(self) -> np.ndarray:
        """(3,) that of the solid with the most surface."""
        larger = max(self.still, self.moving, key=lambda skin: skin.areas.sum())
        return self.table[larger.areas.argmax() - 1]

    def caps(self, plane: Plane) -> Caps:
        points = np.concatenate([self.still.points, self.moving.points])
        triangles = np.concatenate([self.still.triangles, self.moving.triangles + len(self.still.points)])
        return cap(points, triangles, np.zeros(len(triangles), np.intp), plane)
