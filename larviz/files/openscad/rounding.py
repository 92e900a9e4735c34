"""How far the six digits of a `.csg` file may have moved each solid, where it meets the others.

The errors of a solid's own numbers and of the matrices above it add up. At the far corners of a huge cutter that is
more than a wall is thick, but those corners touch nothing. So it is also bounded by what six digits can have moved
within the part that is kept.
"""

import math
from typing import NamedTuple

from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.files.openscad import extents
from larviz.files.openscad.branches import Box, Branch

_FAR = math.inf


class Drift(NamedTuple):
    """What the matrices above a branch add to its error. Lengths are in the units of the level, but for `span`."""

    least: float  # a smaller error is within the default tolerance anyway
    most: float
    stretch: float = 1.0  # from the branch's units to those of the level
    error: float = 0.0  # at the branch's origin
    skew: float = 0.0  # and how it grows with the distance from there
    span: float = _FAR  # how far from the branch's origin the part that is kept reaches, in the branch's units
    near: float = 0.0  # the error anywhere within that part

    @staticmethod
    def of_level(box: Box | None, most: float = _FAR) -> "Drift":
        """For solids that are arranged together, and whose result lies in this box."""
        size = extents.diagonal(box)
        return Drift(
            DEFAULT * size / ROUNDINGS, min(most, 0.9 * FILE_LIMIT * size / ROUNDINGS), span=extents.reach(box)
        )

    def through(self, branch: Branch) -> tuple["Drift", Branch]:
        """The drift beneath the placement of a branch, and the branch without it."""
        if not branch.base:
            return self, branch
        least, most, stretch, error, skew, span, near = self
        while branch.base:
            if branch.move:
                linear, offset, shift = branch.move
                distance = math.hypot(*offset)
                error, near, span = error + stretch * (shift + skew * distance), near + stretch * shift, span + distance
                if linear and linear.stretch:
                    share = linear.skew / linear.stretch
                    skew, near = skew + share, near + stretch * share * span
                    stretch, span = stretch * linear.stretch, span / linear.stretch
            branch = branch.base
        return Drift(least, most, stretch, error, skew, span, near), branch

    def cutting(self, kept: Box | None) -> "Drift":
        """For the cutters of a difference, or the operands of an intersection, whose result lies in this box."""
        span = extents.reach(kept)
        near = min(self.near, self.error + self.stretch * self.skew * span)
        most = min(self.most, near + self.stretch * extents.most_for_cutters(kept))
        return self._replace(most=most, span=min(span, self.span), near=near)

    def within(self, branch: Branch) -> "Drift":
        """For the children of a branch that makes one solid of them. What is above moves them all alike."""
        return Drift.of_level(extents.united(child.box for child in branch.children), self.most / self.stretch)

    def of_solid(self, branch: Branch) -> float:
        """The rounding of an unplaced branch, to two digits. It is 0 if it is too small to matter."""
        placed = self.error + (self.skew and self.stretch * self.skew * extents.reach(branch.box))
        found = min(min(placed, self.near) + self.stretch * branch.error, self.most)
        return float(f"{found:.2g}") if found > self.least else 0.0
