"""The common primitives as stretched copies of one of size 1, whose faces they share.

The points are exactly those that `primitives` and `flat` would give, at a fraction of the cost: a design may have
thousands that differ only in size.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.exact.points import Points
from larviz.shapes import flat, primitives

_ONE = Fraction(1)
_FEW = 8  # points; so few are worked out at once
_MOST_KEPT = 20_000  # faces of a shape of size 1 that is worth keeping


def box(size: Sequence[Fraction], center: bool) -> Shape:
    return _stretched(_unit(primitives.box, (1, 1, 1), center), *size)


def rectangle(size: Sequence[Fraction], center: bool) -> Shape:
    return _stretched(_unit(flat.rectangle, (1, 1), center), *size, _ONE)


def circle(radius: Fraction, sides: int) -> Shape:
    if sides > _MOST_KEPT:
        return flat.circle(radius, sides)
    return _stretched(_unit(flat.circle, (1,), sides), radius, radius, _ONE)


def sphere(radius: Fraction, sides: int, rings: int, poles: bool) -> Shape:
    if sides * rings > _MOST_KEPT:
        return primitives.sphere(radius, sides, rings, poles)
    return _stretched(_unit(primitives.sphere, (1,), sides, rings, poles), radius, radius, radius)


def cylinder(radius: Fraction, top_radius: Fraction, height: Fraction, sides: int, center: bool) -> Shape:
    if sides > _MOST_KEPT or (radius and top_radius and radius != top_radius):
        return primitives.cylinder(radius, top_radius, height, sides, center)
    unit = _unit(primitives.cylinder, (int(radius != 0), int(top_radius != 0), 1), sides, center)
    return _stretched(unit, radius or top_radius, radius or top_radius, height)


@lru_cache(maxsize=64)
def _unit(make: Callable[..., Shape], lengths: tuple[int, ...], *rest: Any) -> Shape:
    exact = tuple(map(Fraction, lengths))
    return make(exact, *rest) if make in (primitives.box, flat.rectangle) else make(*exact, *rest)


@dataclass(frozen=True)
class _Stretched:
    unit: Points
    factors: np.ndarray  # (4, 1) Python integers

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        return self.unit.exact(ids) * self.factors


def _stretched(unit: Shape, *factors: Fraction) -> Shape:
    ratios = [factor.as_integer_ratio() for factor in factors]
    under = math.lcm(*[bottom for _, bottom in ratios])
    integers = np.array([*[top * (under // bottom) for top, bottom in ratios], under], dtype=object)[:, None]
    xyz = unit.points.xyz * np.array([[top / bottom] for top, bottom in ratios])
    source = _Stretched(unit.points, integers)
    points = Points.of(source(np.arange(len(unit.points)))) if len(unit.points) <= _FEW else Points(xyz, source)
    return Shape(unit.dimension, points, unit.faces)
