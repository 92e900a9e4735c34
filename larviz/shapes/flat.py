"""Shapes in the plane z = 0. Points are rationals, or arrays of floats from a drawing."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np

from larviz.arrangement.core.polygons import Faces, lone_edges, loops
from larviz.arrangement.core.solid import HOLE_WEIGHT, Rule, Shape
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.shapes.levels import copies, turns
from larviz.shapes.primitives import float_points

_FEW_CORNERS = 32  # so few are looked at sooner one by one


def rectangle(size: Sequence[Fraction], center: bool = False) -> Shape:
    (left, right), (bottom, top) = ((-side / 2, side / 2) if center else (0 * side, side) for side in size)
    return _convex(Points.of(homogeneous.from_rationals([(left, bottom), (right, bottom), (right, top), (left, top)])))


def circle(radius: Fraction, sides: int) -> Shape:
    rim = homogeneous.from_rationals([(radius, Fraction(0))])
    return _convex(copies(rim, turns(range(sides), sides), np.zeros(1, dtype=bool))[0])


def polygon(points: Any, holes: Any = (), fill: Rule | None = None, precision: float = 0.0) -> Shape:
    """The outline less the holes; or with `fill`, what that rule makes of all loops alike."""
    outlines = [loop for loop in (points, *holes) if len(loop)]
    return polygon_of(_table(outlines), np.array([len(loop) for loop in outlines], dtype=np.intp), fill, precision)


def polygon_of(table: Points, sizes: np.ndarray, fill: Rule | None, precision: float = 0.0) -> Shape:
    """As `polygon`, for loops of these (loops,) sizes that run through a table of points."""
    if len(sizes) == 1:
        # A convex loop holds the same under every rule but "positive", and needs no arrangement to be solved.
        way = _convex_way(table) if len(table) <= _FEW_CORNERS and fill != "positive" else 0
        return Shape(2, table, _ring(len(table), way), "nonzero" if way else fill or "holes", precision)
    rings = loops(np.arange(len(table)), sizes)
    starts, loop, tails, heads = rings.starts, rings.owners, rings.tails, rings.heads
    weight = np.ones(len(table), dtype=int)
    if fill is None:
        x, y, _ = table.xyz - table.xyz[:, starts[loop]]
        clockwise = np.bincount(loop, x * y[heads] - y * x[heads])[loop] < 0
        weight = np.where(loop == 0, 1, np.where(clockwise, -HOLE_WEIGHT, HOLE_WEIGHT))
    faces = Faces.of(lone_edges(tails, heads), weight, simple=True, suspect=True)
    return Shape(2, table, faces, fill or "holes", precision)


def segments(lines: Any, precision: float = 0.0) -> Shape:
    """Lines that cut the plane and hold no area."""
    tails = 2 * np.arange(len(lines))
    return Shape(
        2, _table(lines), Faces.of(lone_edges(tails, tails + 1), 0, simple=True, suspect=True), precision=precision
    )


def _convex(points: Points) -> Shape:
    return Shape(2, points, _ring(len(points), 1))


@lru_cache(maxsize=64)
def _ring(count: int, way: int) -> Faces:
    """Edges about a convex loop that runs this `way`, counter-clockwise. With 0, those of any loop, as it runs."""
    corners = np.arange(count)
    return Faces.of(lone_edges(corners, (corners + (way or 1)) % count), simple=True, suspect=not way)


def _convex_way(loop: Points) -> int:
    """+1 or -1 if floats show that the loop turns left, or right, at every corner and goes round once; else 0."""
    x, y, _ = loop.xyz.tolist()
    steps = [(x[k] - x[k - 1], y[k] - y[k - 1]) for k in range(len(x))]
    ways, laps = set(), 0
    for (a, b), (c, d) in zip(steps, [*steps[1:], steps[0]]):
        turn, doubt = a * d - b * c, 4 * loop.error * (abs(a) + abs(b) + abs(c) + abs(d) + 4 * loop.error)
        ways.add(1 if turn > doubt else -1 if turn < -doubt else 0)
        laps += b <= 0 < d
    return ways.pop() if len(ways) == 1 == laps else 0


def _table(runs: Any) -> Points:
    if len(runs) and isinstance(runs[0], np.ndarray):
        return float_points(np.pad(np.concatenate(list(runs)).astype(float), [(0, 0), (0, 1)]).T)
    return Points.of(homogeneous.from_rationals(chain.from_iterable(runs)))
