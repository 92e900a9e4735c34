"""A growing table of points: floats for all of them, and integers for those that are asked about."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from larviz.arrays import NO_IDS, compact, run_heads, runs, sort_within
from larviz.exact import homogeneous
from larviz.exact.recipes import Recipe

# Sixteen roundings: enough for a product of two rounded numbers sent through a rounded matrix.
RELATIVE_ERROR = 2.0**-49

Source = Callable[[np.ndarray], np.ndarray]


class Points:
    """Points by id.

    `xyz` is (3, n) float and never further than `error` from the truth in any coordinate. A point is *settled* once
    its exact value has been worked out; from then on its floats are correctly rounded. Those of a point from a recipe
    always are.
    """

    def __init__(self, xyz: np.ndarray, source: Source, magnitude: float | None = None) -> None:
        """`source` gives the (4, k) exact points for ids. `magnitude` bounds every term that went into `xyz`."""
        self.xyz = xyz
        self.error = RELATIVE_ERROR * (float(np.abs(xyz).max(initial=0)) if magnitude is None else magnitude)
        self.glued = NO_IDS  # ascending ids of points that are known to differ from each other
        self._source = source
        self._recipes: list[tuple[int, Recipe]] = []  # each with the id of its first point
        self._slots = np.full(xyz.shape[1], -1)
        self._exact = np.empty((4, 0), dtype=object)

    @staticmethod
    def of(exact: np.ndarray) -> "Points":
        """A table of (4, n) exact points."""
        points = Points(homogeneous.to_floats(exact), homogeneous.from_floats)
        points._slots, points._exact = np.arange(exact.shape[1]), exact
        return points

    def __len__(self) -> int:
        return self.xyz.shape[1]

    def floats(self, ids: np.ndarray) -> np.ndarray:
        """(3, k) float."""
        return self.xyz.take(ids, axis=1)

    def coordinate(self, ids: np.ndarray, axis: np.ndarray | int) -> np.ndarray:
        """(k,) float: each point's coordinate along its own axis."""
        return self.xyz.ravel()[ids + axis * len(self)]

    def exact(self, ids: np.ndarray) -> np.ndarray:
        """(4, k) Python integers."""
        self.settle(ids)
        return self._exact.take(self._slots[ids], axis=1)

    def projected(self, ids: np.ndarray, axis: np.ndarray | int) -> np.ndarray:
        """(3, k) Python integers: u, v and w as seen from the positive end of each axis."""
        self.settle(ids)
        slots = self._slots[ids]
        return np.array([self._exact[row, slots] for row in ((axis + 1) % 3, (axis + 2) % 3, 3)], dtype=object)

    def settle(self, ids: np.ndarray) -> None:
        missing = ids[self._slots[ids] < 0]
        if not len(missing):
            return
        missing = compact(missing, len(self))[0]
        for start, recipe in self._recipes:
            if len(own := missing[slice(*np.searchsorted(missing, [start, start + len(recipe)]))]):
                self._keep(own, recipe.exact(own - start))
        if len(missing := missing[self._slots[missing] < 0]):
            self.move(missing, self._source(missing))

    def move(self, ids: np.ndarray, exact: np.ndarray) -> None:
        """Put distinct points at (4, k) exact places."""
        self.xyz[:, ids] = homogeneous.to_floats(exact)
        self._keep(ids, exact)

    def append(self, exact: np.ndarray) -> np.ndarray:
        """Add (4, k) exact points, and give their ids."""
        ids = self._grow(homogeneous.to_floats(exact))
        self._keep(ids, exact)
        return ids

    def append_recipe(self, recipe: Recipe, xyz: np.ndarray) -> np.ndarray:
        """Add the points of a recipe, whose floats are at hand, and give their ids."""
        self._recipes.append((len(self), recipe))
        return self._grow(xyz)

    def subset(self, ids: np.ndarray) -> "Points":
        """A small table of its own for ascending ids, numbered from zero, that can be sent to another process."""
        plain = np.flatnonzero(~self._from_recipe(ids))
        exact = self.exact(ids[plain])
        part = Points(self.floats(ids), homogeneous.from_floats)
        part._keep(plain, exact)
        for start, recipe in self._recipes:
            first, last = np.searchsorted(ids, [start, start + len(recipe)])
            part._recipes.append((int(first), recipe.take(ids[first:last] - start)))
        return part

    def _from_recipe(self, ids: np.ndarray) -> np.ndarray:
        found = np.zeros(len(ids), dtype=bool)
        for start, recipe in self._recipes:
            found |= (ids >= start) & (ids < start + len(recipe))
        return found

    def _keep(self, ids: np.ndarray, exact: np.ndarray) -> None:
        if len(ids):
            self._slots[ids] = self._exact.shape[1] + np.arange(len(ids))
            self._exact = np.concatenate([self._exact, exact], axis=1)

    def _grow(self, xyz: np.ndarray) -> np.ndarray:
        ids = len(self) + np.arange(xyz.shape[1])
        if len(ids):
            self.xyz = np.concatenate([self.xyz, xyz], axis=1)
            self._slots = np.concatenate([self._slots, np.full(len(ids), -1)])
        return ids

    def copy(self) -> "Points":
        twin = Points(self.xyz.copy(), self._source, self.error / RELATIVE_ERROR)
        twin._slots, twin._exact, twin._recipes = self._slots.copy(), self._exact, list(self._recipes)
        return twin

    def first_equal(self, ids: np.ndarray) -> np.ndarray:
        """For distinct ids in ascending order, the first of them at exactly the same place."""
        self.settle(ids[~self._from_recipe(ids)])
        bits = (self.floats(ids) + 0.0).view(np.uint64)
        mixed = bits[0]
        for row in bits[1:]:
            mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + row
        order = np.argsort(mixed)
        starts, counts = runs(mixed[order])
        crowded = np.repeat(counts > 1, counts)
        rows, groups = order[crowded], np.repeat(starts, counts)[crowded]
        first = ids.copy()
        while len(rows):
            # Different points can round alike; those that differ from their group's first try again among themselves.
            starts, counts = runs(groups)
            leaders = np.repeat(np.minimum.reduceat(rows, starts), counts)
            rows, groups, leaders = (column[rows != leaders] for column in (rows, groups, leaders))
            same = (homogeneous.difference(self.exact(ids[rows]), self.exact(ids[leaders])) == 0).all(axis=0)
            first[rows[same]] = ids[leaders[same]]
            rows, groups = rows[~same], groups[~same]
        return first

    def order_along(self, lines: np.ndarray, ids: np.ndarray, axis: np.ndarray) -> np.ndarray:
        """The order of rows by line, then along it. Points are rounded and glued; each line has one axis."""
        values = self.coordinate(ids, axis)
        order = sort_within(lines, values)
        ties = np.cumsum(run_heads(lines[order], values[order]))
        unclear = np.flatnonzero(np.isin(ties, ties[1:][(np.diff(ties) == 0) & (np.diff(ids[order]) != 0)]))
        if len(unclear):
            rows = order[unclear]
            keys = [
                (tie, *(Fraction(point[k], point[3]) for k in (along, 0, 1, 2)))
                for tie, along, point in zip(ties[unclear].tolist(), axis[rows].tolist(), self.exact(ids[rows]).T)
            ]
            order[unclear] = rows[sorted(range(len(rows)), key=keys.__getitem__)]
        return order
