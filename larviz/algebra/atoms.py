"""The geometry that all formulas over one arrangement share, worked out when first needed."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from larviz.algebra.strata import Strata, strata
from larviz.algebra.tessellation import Tessellation, tessellate
from larviz.arrangement.pipeline import Arrangement
from larviz.errors import LarvizError
from larviz.exact.affine import rational


class Atoms:
    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement, self.merged = arrangement, arrangement.merged
        self.complex, self.dimension = self.merged.complex, arrangement.exact.dimension
        self.count, self.tolerance = len(self.merged.sizes), arrangement.tolerance
        # A formula made by clicking names many points, and is evaluated again at each click.
        self._located: dict[tuple[tuple[int, int], ...], tuple[int, int]] = {}
        self._named: dict[int, list[float]] = {}
        self.universe = (1 << self.count) - 1
        held = arrangement.members.tocoo()
        packed = np.zeros((held.shape[1], (self.count + 7) // 8), dtype=np.uint8)
        np.bitwise_or.at(packed, (held.col, held.row >> 3), (1 << (held.row & 7)).astype(np.uint8))
        self.solids = [int.from_bytes(row.tobytes(), "little") for row in packed]

    @cached_property
    def membership(self) -> np.ndarray:
        return frozen(self.arrangement.members.toarray())

    @cached_property
    def checks(self) -> dict[str, bool]:
        return self.complex.checks(self.arrangement.moved)

    @cached_property
    def strata(self) -> Strata:
        return strata(self.arrangement)

    @cached_property
    def tessellation(self) -> Tessellation:
        return tessellate(self.arrangement)

    @cached_property
    def centroids(self) -> np.ndarray:
        return frozen(self.tessellation.centroids(self.count))

    @cached_property
    def interior(self) -> tuple[np.ndarray, np.ndarray]:
        places, clearance = self.tessellation.interior_points(self.count)
        return frozen(places[:, : self.dimension]), clearance

    def locate(self, point: Sequence[Any]) -> int:
        first, second = self._beside(checked_point(point, self.dimension))
        if first != second:
            raise on_a_boundary()
        return first

    def short_point(self, cell: int) -> list[float]:
        """A point inside a cell, with no more digits than it needs."""
        if cell in self._named:
            return self._named[cell]
        place, clearance = (column[cell] for column in self.interior)
        least = 1 - math.floor(math.log10(clearance)) if clearance > 0 else 0
        for digits in range(least, least + 18):
            point = [round(float(x), digits) + 0.0 for x in place]
            if self._beside(tuple(map(rational, point))) == (cell, cell):
                return self._named.setdefault(cell, point)
        raise LarvizError(f"atom {cell} is too thin for a point to name it")

    def _beside(self, point: tuple[Fraction, ...]) -> tuple[int, int]:
        key = tuple(x.as_integer_ratio() for x in point)  # a Fraction is slow to hash
        if key not in self._located:
            self._located[key] = self._cast(point)
        return self._located[key]

    def _cast(self, point: tuple[Fraction, ...]) -> tuple[int, int]:
        merged = self.merged
        first, second = merged.cell_map[list(self.arrangement.exact.beside(point))].tolist()
        if first == second and (merged.ancestors == merged.ancestors[first]).sum() > 1:
            return merged.pieces.beside(point)
        return first, second


def checked_point(point: Sequence[Any], dimension: int) -> tuple[Fraction, ...]:
    try:
        place = tuple(rational(x) for x in point)
    except (ValueError, TypeError):
        raise LarvizError("a point is made of finite numbers") from None
    if len(place) != dimension and not (dimension == 2 and place[2:] == (0,)):
        raise LarvizError(f"a point in this scene has {dimension} coordinates, not {len(place)}")
    return place


def on_a_boundary() -> LarvizError:
    return LarvizError("the point lies on the boundary between two atoms; move it into one")


def frozen(array: np.ndarray) -> np.ndarray:
    """The array, made read-only because it is shared."""
    array.flags.writeable = False
    return array
