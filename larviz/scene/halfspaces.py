"""A halfspace has no end, so it is made as a box that reaches past the other solids."""

import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from larviz.arrangement.core.solid import Shape, Solid
from larviz.exact import homogeneous
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.formulas.names import Namespace
from larviz.scene.leaves import Leaf
from larviz.shapes import primitives

# The low and the high corner of a box.
Reach = tuple[tuple[Fraction, ...], tuple[Fraction, ...]]
_MOST_CASES = 12  # halfspaces, whose every combination is tried


def is_endless(leaf: Leaf) -> bool:
    """Whether a sealed group, a pattern or a copy may hold points that are far from all its finite solids."""
    level = leaf.inner
    if level is None or leaf.node.type not in ("group", "pattern", "copy"):
        return False
    names = [part.name for part in level.leaves if part.endless]
    if not 0 < len(names) <= _MOST_CASES:
        return bool(names)
    # Bit k stands for the far points that are in just those halfspaces which the bits of k name.
    cases = range(1 << len(names))
    held = {name: sum(1 << case for case in cases if case >> count & 1) for count, name in enumerate(names)}
    meanings = {**level.definitions, "": level.whole}
    return (
        Namespace(dict.fromkeys(level.by_name, 0) | held, meanings, (1 << len(cases)) - 1, lambda _: 0).lookup("") > 1
    )


def corners(solids: Sequence[Solid]) -> np.ndarray:
    """(n, 3) float: the corners of a box about each solid."""
    placed = (moved(box_corners(solid.shape.bounds), solid.placement) for solid in solids if len(solid.shape.points))
    return np.concatenate([np.empty((0, 3)), *placed])


def box_corners(box: Reach | np.ndarray) -> np.ndarray:
    """(8, 3) float."""
    return np.array(list(itertools.product(*zip(*box))), dtype=float)


def moved(points: np.ndarray, placement: Affine) -> np.ndarray:
    matrix = placement.floats
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def reach(points: np.ndarray) -> Reach:
    """A box with room about (n, 3) points. Its sides lie on a coarse grid, so that small edits leave it as it is."""
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(3), np.zeros(3))
    step = Fraction(2) ** math.floor(math.log2((high - low).max() or 4) - 3)
    return tuple((math.floor(x / step) - 1) * step for x in low), tuple((math.ceil(x / step) + 1) * step for x in high)


@lru_cache(maxsize=64)
def halfspace(within: Reach) -> Shape:
    """What lies below z = 0 of a box, or of its shadow if it is all above."""
    (left, near, bottom), (right, far, top) = within
    sides = (left, right), (near, far), (bottom if bottom < 0 else (bottom - top) / 8, Fraction(0))
    cube = primitives.box((Fraction(1),) * 3)
    return Shape(3, Points.of(homogeneous.from_rationals(itertools.product(*sides))), cube.faces)
