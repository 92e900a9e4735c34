"""Shapes made of copies of one profile, each under its own map: all that is turned about an axis or extruded."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Polygons, loops
from larviz.arrays import offsets
from larviz.exact import homogeneous
from larviz.exact.affine import UNIT, cos_sin_units
from larviz.exact.points import Points


@dataclass(frozen=True)
class _Copies:
    profile: np.ndarray  # (4, m) exact
    matrices: np.ndarray  # (4, 4, levels) Python integers
    vertex: np.ndarray  # (n,) the profile's vertex that each point is a copy of
    level: np.ndarray  # (n,)

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        return homogeneous.transformed(self.matrices, self.level[ids], self.profile[:, self.vertex[ids]])


def copies(profile: np.ndarray, matrices: np.ndarray, fixed: np.ndarray) -> tuple[Points, np.ndarray]:
    """The points, and their (m, levels) ids. A `fixed` vertex is the same point at all levels."""
    count, levels = profile.shape[1], matrices.shape[2]
    made = ~fixed[:, None] | (np.arange(levels) == 0)
    ids = np.cumsum(made).reshape(count, levels) - 1
    maps = (matrices[:3] / matrices[3, 3]).astype(float)
    xyz = np.einsum("ijl,jm->iml", maps[:, :3], homogeneous.to_floats(profile)) + maps[:, 3, None]
    return Points(np.ascontiguousarray(xyz[:, made]), _Copies(profile, matrices, *np.nonzero(made))), ids


def turns(steps: Sequence[int], whole: Fraction | int) -> np.ndarray:
    """(4, 4, k) maps from a profile's x and y to a radius and z, turned by `step / whole` of a full turn."""
    cos, sin = zip(*(cos_sin_units(step * whole.denominator, whole.numerator) for step in steps))
    matrices = np.zeros((4, 4, len(steps)), dtype=object)
    matrices[0, 0], matrices[1, 0], matrices[2, 1], matrices[3, 3] = cos, sin, UNIT, UNIT
    return matrices


def band(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """(k, 4) quads between rows of ids that have one more column than there are quads."""
    return np.stack([lower[:, :-1], lower[:, 1:], upper[:, 1:], upper[:, :-1]], axis=-1).reshape(-1, 4)


def polygons_of(*blocks: np.ndarray) -> Polygons:
    """Loops from (k, corners) arrays of ids."""
    sizes = np.concatenate([np.full(len(block), block.shape[1]) for block in blocks])
    return without_repeats(np.concatenate([block.ravel() for block in blocks]), sizes)


def without_repeats(corners: np.ndarray, sizes: np.ndarray) -> Polygons:
    """Loops, less each corner that repeats the one before, and less the loops that then have under three."""
    corners, sizes = corners[np.repeat(sizes >= 3, sizes)], sizes[sizes >= 3]
    polygons = loops(corners, sizes)
    kept = polygons.tails != polygons.heads
    if kept.all():
        return polygons
    sizes = np.diff(offsets(kept)[polygons.starts])
    return without_repeats(corners[kept], sizes)
