"""The corners of a flat shape: which edge follows which, and how far the outline turns there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.arrays import components, dot, group_max, group_min
from larviz.exact.points import Points
from larviz.shapes.offsets.shifts import directions
from larviz.shapes.offsets.wedges import wedge_starts


@dataclass(frozen=True)
class Outline:
    """Edges with the material on their left. Corner i is at the head of edge i."""

    points: Points
    tails: np.ndarray  # (e,)
    heads: np.ndarray  # (e,)
    along: np.ndarray  # (2, e) unit directions

    @staticmethod
    def of(shape: Shape, inverted: bool = False) -> "Outline":
        """If `inverted`, the outline of all that is outside the shape."""
        tails, heads = (shape.faces.heads, shape.faces.tails) if inverted else (shape.faces.tails, shape.faces.heads)
        return Outline(shape.points, tails, heads, directions(shape.points, tails, heads)[:2])

    def where(self, kept: np.ndarray) -> "Outline":
        """The edges at which (e,) `kept` is true, which must be whole loops."""
        return self if kept.all() else Outline(self.points, self.tails[kept], self.heads[kept], self.along[:, kept])

    @cached_property
    def following(self) -> np.ndarray:
        """(e,) the next edge. Where the shape touches itself, it is the one that bounds the same wedge of material."""
        return wedge_starts(self.tails, np.arctan2(*self.along[::-1]), self.heads, np.arctan2(*-self.along[::-1]))

    @cached_property
    def turns(self) -> np.ndarray:
        """(e,) the angle at each corner, positive where it is convex."""
        before, after = self.along, self.along[:, self.following]
        return np.arctan2(before[0] * after[1] - before[1] * after[0], dot(before, after))

    @cached_property
    def lengths(self) -> np.ndarray:
        return dot((self.points.floats(self.heads) - self.points.floats(self.tails))[:2], self.along)

    @cached_property
    def loops(self) -> np.ndarray:
        """(e,) the loop that each edge is in."""
        if self.is_one_convex_loop:
            return np.zeros(len(self.tails), dtype=np.intp)
        return components(len(self.tails), np.arange(len(self.tails)), self.following)[1]

    @cached_property
    def is_one_convex_loop(self) -> bool:
        """Whichever way it runs. A dent that is only rounding does not count."""
        return bool(np.abs(self.turns).sum() < 2 * np.pi + 1e-11)

    def hole_widths(self) -> np.ndarray:
        """(e,) for an edge of a hole, the shorter side of that hole's box; for others, infinity."""
        count = int(self.loops.max()) + 1
        extents = [
            group_max(self.loops, row, count) - group_min(self.loops, row, count)
            for row in self.points.floats(self.tails)[:2]
        ]
        return np.where(np.bincount(self.loops, self.turns) < 0, np.minimum(*extents), np.inf)[self.loops]
