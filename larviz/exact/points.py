"""A growing table of points: floats for all of them, and integers for those that are asked about.

What may change in a table, and when:

| call | changes | who may call it |
|---|---|---|
| `exact`, `projected`, `all_exact` | nothing that can be seen: integers are worked out once, and kept | anyone |
| `round` | floats, by less than `error` | the arrangement, on its own table, before it compares floats for equality |
| `append`, `append_recipe` | adds points; no id changes its meaning | a stage, on the arrangement's own table |
| `move` | the places of points | snapping, on a copy that it gives back |

So the table of a shape never changes, and shapes can be shared and kept.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from larviz.arrays import compact, mask_of, run_heads, runs, sort_keys, sort_within
from larviz.exact import homogeneous
from larviz.exact.recipes import Recipe

# Sixteen roundings: enough for a product of two rounded numbers sent through a rounded matrix.
RELATIVE_ERROR = 2.0**-49
_FEW = 128  # points; so few are worked out at once, since each call has a cost of its own
_FILLING = threading.RLock()  # Two threads that read one algebra must not fill the same columns.

Source = Callable[[np.ndarray], np.ndarray]


class Points:
    """Points by id. `xyz` is (3, n) float, and never further than `error` from the truth in any coordinate."""

    def __init__(self, xyz: np.ndarray, source: Source, magnitude: float | None = None) -> None:
        """`source` gives the (4, k) exact points for ids. `magnitude` bounds every term that went into `xyz`."""
        self.xyz = xyz
        self.magnitude = float(np.abs(xyz).max(initial=0)) if magnitude is None else magnitude
        self.error = RELATIVE_ERROR * self.magnitude
        self.base: tuple[Points, int] | None = None  # of a window: the table, and where in it this one starts
        self._source = source
        self._recipes: list[tuple[int, Recipe]] = []  # each with the id of its first point
        self._rounded = np.zeros(xyz.shape[1], dtype=bool)
        self._slots = np.full(xyz.shape[1], -1)  # where each point is in `_exact`, if it is
        self._exact, self._filled = np.empty((4, 0), dtype=object), 0

    @staticmethod
    def of(exact: np.ndarray, xyz: np.ndarray | None = None) -> "Points":
        """A table of (4, n) exact points. `xyz` are their correctly rounded floats, if those are at hand."""
        points = Points(homogeneous.to_floats(exact) if xyz is None else xyz, homogeneous.from_floats)
        points._slots, points._exact, points._filled = np.arange(exact.shape[1]), exact, exact.shape[1]
        points._rounded[:] = True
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
        slots = self._slots_of(ids)
        return self._exact.take(slots, axis=1)

    def all_exact(self) -> np.ndarray:
        """(4, n) Python integers."""
        return self.exact(np.arange(len(self)))

    def projected(self, ids: np.ndarray, axis: np.ndarray | int) -> np.ndarray:
        """(3, k) Python integers: u, v and w as seen from the positive end of each axis."""
        slots = self._slots_of(ids)
        return np.array([self._exact[row, slots] for row in ((axis + 1) % 3, (axis + 2) % 3, 3)], dtype=object)

    def round(self, ids: np.ndarray) -> None:
        """Round these points' floats correctly. Then equal points have equal floats, and no order is reversed."""
        if len(ids := ids[~self._rounded[ids]]):
            ids = compact(ids, len(self))[0]
            self.xyz[:, ids], self._rounded[ids] = homogeneous.to_floats(self.exact(ids)), True

    def move(self, ids: np.ndarray, exact: np.ndarray) -> None:
        """Put distinct points at (4, k) exact places."""
        self.xyz[:, ids], self._rounded[ids] = homogeneous.to_floats(exact), True
        self._keep(ids, exact)

    def append(self, exact: np.ndarray) -> np.ndarray:
        """Add (4, k) exact points, and give their ids."""
        ids = self._grow(homogeneous.to_floats(exact))
        self._keep(ids, exact)
        return ids

    def append_recipe(self, recipe: Recipe, xyz: np.ndarray) -> np.ndarray:
        """Add the points of a recipe, whose correctly rounded floats are at hand, and give their ids."""
        self._recipes.append((len(self), recipe))
        return self._grow(xyz)

    def view(self, ids: np.ndarray) -> "Points":
        """A table of some of the points, numbered from zero, that draws on this one as needed."""
        part = Points(self.floats(ids), _Taken(self, ids), self.magnitude)
        part._rounded = self._rounded[ids]
        return part

    def taken(self, ids: np.ndarray) -> "Points":
        """As `view`, but a few points are worked out at once."""
        return Points.of(self.exact(ids)) if len(ids) <= _FEW else self.view(ids)

    def window(self, start: int, stop: int) -> "Points":
        """As `view` for a range. Whoever holds many windows on one table can ask it for all of them at once."""
        part = self.view(np.arange(start, stop))
        part.base = self, start
        return part

    def subset(self, ids: np.ndarray) -> "Points":
        """As `view` for ascending ids, but it stands alone, and so can be sent to another process."""
        plain = np.flatnonzero(~self._from_recipe(ids))
        part = Points(self.floats(ids), homogeneous.from_floats, self.magnitude)
        part._keep(plain, self.exact(ids[plain]))
        part._rounded = self._rounded[ids]
        for start, recipe in self._recipes:
            first, last = np.searchsorted(ids, [start, start + len(recipe)])
            part._recipes.append((int(first), recipe.take(ids[first:last] - start)))
        return part

    def copy(self) -> "Points":
        other = Points(self.xyz.copy(), self._source, self.magnitude)
        other._slots, other._rounded, other._recipes = self._slots.copy(), self._rounded.copy(), list(self._recipes)
        other._exact, other._filled = self._exact[:, : self._filled].copy(), self._filled
        return other

    def first_equal(self, ids: np.ndarray, labels: np.ndarray | None = None) -> np.ndarray:
        """For distinct ids in ascending order, the first of them at exactly the same place and with the same label.

        It rounds them.
        """
        self.round(ids)
        labels = np.zeros(len(ids), dtype=np.intp) if labels is None else labels
        mixed = labels.astype(np.uint64)
        for row in (self.floats(ids) + 0.0).view(np.uint64):
            mixed = (mixed ^ (mixed >> np.uint64(29))) * np.uint64(0x9E3779B97F4A7C15) + row
        # The top bits of the product depend on all bits, and leave room for the quick way of sorting.
        mixed = mixed * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(len(ids).bit_length() + 2)
        order, keys = sort_keys(mixed.view(np.int64))
        starts, counts = runs(keys)
        crowded = np.repeat(counts > 1, counts)
        rows, groups = order[crowded], np.repeat(starts, counts)[crowded]
        first = ids.copy()
        while len(rows):
            # Different points can round alike; those that differ from their group's first try again among themselves.
            starts, counts = runs(groups)
            leaders = np.repeat(np.minimum.reduceat(rows, starts), counts)
            rows, groups, leaders = (column[rows != leaders] for column in (rows, groups, leaders))
            same = homogeneous.same_points(self.exact(ids[rows]), self.exact(ids[leaders]))
            same &= labels[rows] == labels[leaders]
            first[rows[same]] = ids[leaders[same]]
            rows, groups = rows[~same], groups[~same]
        return first

    def order_along(self, lines: np.ndarray, ids: np.ndarray, axis: np.ndarray) -> np.ndarray:
        """The order of rows by line, then along it. Points are rounded and glued; each line has one axis."""
        values = self.coordinate(ids, axis)
        order = sort_within(lines, values)
        heads, listed = run_heads(lines[order], values[order]), ids[order]
        if (clashes := ~heads[1:] & (listed[1:] != listed[:-1])).any():
            ties = np.cumsum(heads)
            unclear = np.flatnonzero(mask_of(ties[1:][clashes], len(ties) + 1)[ties])
            rows = order[unclear]
            keys = [
                (tie, *(Fraction(point[k], point[3]) for k in (along, 0, 1, 2)))
                for tie, along, point in zip(ties[unclear].tolist(), axis[rows].tolist(), self.exact(ids[rows]).T)
            ]
            order[unclear] = rows[sorted(range(len(rows)), key=keys.__getitem__)]
        return order

    def _slots_of(self, ids: np.ndarray) -> np.ndarray:
        slots = self._slots[ids]
        if not len(missing := ids[slots < 0]):
            return slots
        with _FILLING:
            missing = compact(missing[self._slots[missing] < 0], len(self))[0]
            for start, recipe in self._recipes:
                if len(own := missing[slice(*np.searchsorted(missing, [start, start + len(recipe)]))]):
                    self._keep(own, recipe.exact(own - start))
            if len(missing := missing[self._slots[missing] < 0]):
                self._keep(missing, self._source(missing))
        return self._slots[ids]

    def _from_recipe(self, ids: np.ndarray) -> np.ndarray:
        found = np.zeros(len(ids), dtype=bool)
        for start, recipe in self._recipes:
            found |= (ids >= start) & (ids < start + len(recipe))
        return found

    def _keep(self, ids: np.ndarray, exact: np.ndarray) -> None:
        start, stop = self._filled, self._filled + len(ids)
        if stop > self._exact.shape[1]:
            # Doubling the width keeps many small additions from copying the whole table each time.
            wider = np.empty((4, max(stop, 2 * start)), dtype=object)
            wider[:, :start] = self._exact[:, :start]
            self._exact = wider
        self._exact[:, start:stop], self._slots[ids], self._filled = exact, np.arange(start, stop), stop

    def _grow(self, xyz: np.ndarray) -> np.ndarray:
        ids = len(self) + np.arange(xyz.shape[1])
        if len(ids):
            self.xyz = np.concatenate([self.xyz, xyz], axis=1)
            self._slots = np.concatenate([self._slots, np.full(len(ids), -1)])
            self._rounded = np.concatenate([self._rounded, np.ones(len(ids), dtype=bool)])
        return ids


@dataclass(frozen=True)
class _Taken:
    points: Points
    ids: np.ndarray

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        return self.points.exact(self.ids[ids])
