"""Exact signs. Each runs on all rows in floats with an error bound, then in integers on the undecided rows only.

The bounds start from `Points.error`, which is at least sixteen roundings of the largest coordinate, so the rounding
of a difference or a product is covered by raising a constant.
"""

import numpy as np

from larviz.arrays import compact, cross, distinct, dot, largest_axis, lookup, mask_of
from larviz.exact import homogeneous
from larviz.exact.homogeneous import difference, signs
from larviz.exact.points import Points


def projected_floats(points: Points, ids: np.ndarray, axis: np.ndarray | int) -> np.ndarray:
    """(2, k) float: the points as seen from the positive end of each axis."""
    return np.array([points.coordinate(ids, (axis + 1) % 3), points.coordinate(ids, (axis + 2) % 3)])


def turn_estimate(first: np.ndarray, second: np.ndarray, error: float) -> tuple[np.ndarray, np.ndarray]:
    """The cross product of (2, k) differences of points, and whether its sign is in doubt."""
    value = first[0] * second[1] - first[1] * second[0]
    size = np.abs(first[0]) + np.abs(first[1]) + np.abs(second[0]) + np.abs(second[1])
    return value, np.abs(value) <= 4 * error * (size + 4 * error)


def exact_turns(points: Points, a: np.ndarray, b: np.ndarray, c: np.ndarray, axis: np.ndarray) -> np.ndarray:
    origin = points.projected(a, axis)
    first, second = difference(points.projected(b, axis), origin), difference(points.projected(c, axis), origin)
    return signs(first[0] * second[1] - first[1] * second[0])


def turns(points: Points, a: np.ndarray, b: np.ndarray, c: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """+1 where a, b, c run counter-clockwise as seen from the positive end of the axis, 0 where in a line."""
    origin = projected_floats(points, a, axis)
    first, second = projected_floats(points, b, axis) - origin, projected_floats(points, c, axis) - origin
    value, doubt = turn_estimate(first, second, points.error)
    result = signs(value)
    if len(rows := np.flatnonzero(doubt)):
        result[rows] = exact_turns(points, a[rows], b[rows], c[rows], axis[rows])
    return result


def compare(points: Points, a: np.ndarray, b: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """The sign of a's coordinate minus b's."""
    value = points.coordinate(a, axis) - points.coordinate(b, axis)
    result = signs(value)
    if len(rows := np.flatnonzero(np.abs(value) <= 3 * points.error)):
        first, second, picked = points.exact(a[rows]), points.exact(b[rows]), (axis[rows], np.arange(len(rows)))
        result[rows] = signs(first[picked] * second[3] - second[picked] * first[3])
    return result


def leading_axis(points: Points, tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For edges, an axis along which each surely moves, and the sign of that move."""
    vectors = points.floats(heads) - points.floats(tails)
    axis = largest_axis(vectors)
    value = vectors[axis, np.arange(len(axis))]
    sign = signs(value)
    if len(rows := np.flatnonzero(np.abs(value) <= 3 * points.error)):
        axis[rows], sign[rows] = _exact_largest(difference(points.exact(heads[rows]), points.exact(tails[rows])))
    return axis, sign


def between(points: Points, tails: np.ndarray, heads: np.ndarray, inner: np.ndarray) -> np.ndarray:
    """Whether each point, known to be on the line of its edge, is strictly inside the edge."""
    axis = largest_axis(points.floats(heads) - points.floats(tails))
    before, after = compare(points, inner, tails, axis), compare(points, heads, inner, axis)
    if len(rows := np.flatnonzero((before == 0) & (after == 0))):
        axis = leading_axis(points, tails[rows], heads[rows])[0]
        before[rows] = compare(points, inner[rows], tails[rows], axis)
        after[rows] = compare(points, heads[rows], inner[rows], axis)
    return before * after > 0


def _exact_largest(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    axis = largest_axis(vectors)
    return axis, signs(vectors[axis, np.arange(len(axis))])


class Planes:
    """Oriented planes, each through three points: floats for all, integers for those that are asked about.

    `normals` is (3, n) float and not of unit length; `errors` (n,) bounds each of its coordinates.
    """

    def __init__(self, points: Points, anchors: np.ndarray) -> None:
        """`anchors` is (3, n) point ids."""
        self.points, self.anchors = points, anchors
        self.origins = points.floats(anchors[0])
        first, second = points.floats(anchors[1]) - self.origins, points.floats(anchors[2]) - self.origins
        self.normals = cross(first, second)
        self.extents = np.abs(first).max(axis=0) + np.abs(second).max(axis=0) + 3 * points.error
        self.errors = 6 * points.error * self.extents
        self._floors = points.error * (3 * np.abs(self.normals).sum(axis=0) + 7 * self.errors)
        self._names, self._named = np.full(len(self), -1), dict[tuple, int]()
        self._known = np.zeros(len(self), dtype=bool)
        self._exact = np.empty((4, len(self)), dtype=object)

    def __len__(self) -> int:
        return self.anchors.shape[1]

    def exact(self, ids: np.ndarray) -> np.ndarray:
        """(4, k) Python integers in lowest terms."""
        if len(missing := ids[~self._known[ids]]):
            missing = compact(missing, len(self))[0]
            corners = self.points.exact(self.anchors[:, missing].ravel()).reshape(4, 3, -1)
            self._exact[:, missing] = homogeneous.plane_through(*corners.transpose(1, 0, 2))
            self._known[missing] = True
        return self._exact.take(ids, axis=1)

    def borrow(self, other: "Planes", other_names: np.ndarray, names: np.ndarray) -> None:
        """Take over what `other` has worked out. Planes with equal names are equal, and `other_names` ascend."""
        found = lookup(other_names, names)
        rows = np.flatnonzero(found >= 0)
        rows = rows[other._known[found[rows]]]
        self._exact[:, rows], self._known[rows] = other._exact[:, found[rows]], True

    def heights(self, ids: np.ndarray, vertices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far each vertex is in front of its plane, times the normal's length, and a bound on the error."""
        return self.heights_at(ids, self.points.floats(vertices))

    def heights_at(self, ids: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The same for (3, k) floats, which are overwritten."""
        reach -= self.origins.take(ids, axis=1)
        value = dot(reach, self.normals.take(ids, axis=1))
        np.abs(reach, out=reach)
        return value, self.errors[ids] * (reach[0] + reach[1] + reach[2]) + self._floors[ids]

    def equations(self, ids: np.ndarray | slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(3, k) normals, and (k,) levels and errors: the height of any point is its dot product less the level.

        The error is coarser than that of `heights`, which is for the points that this leaves in doubt.
        """
        normals = self.normals[:, ids]
        return (
            normals,
            dot(normals, self.origins[:, ids]),
            6 * self.points.magnitude * self.errors[ids] + 2 * self._floors[ids],
        )

    def names(self, ids: np.ndarray) -> np.ndarray:
        """(k,) for each plane, the first that was named and is the same, whichever way it faces."""
        if len(missing := ids[self._names[ids] < 0]):
            missing = compact(missing, len(self))[0]
            exact = self.exact(missing)
            # Lowest terms leave only the sign free, which the first coefficient that is not zero settles.
            leading = np.where(exact[0] != 0, exact[0], np.where(exact[1] != 0, exact[1], exact[2]))
            np.negative(exact, out=exact, where=leading < 0)
            self._names[missing] = list(map(self._named.setdefault, zip(*exact.tolist()), missing.tolist()))
        return self._names[ids]

    def exact_sides(self, ids: np.ndarray, vertices: np.ndarray) -> np.ndarray:
        first, labels = distinct(ids, vertices)
        return signs(dot(self.exact(ids[first]), self.points.exact(vertices[first])))[labels]

    def sides(self, ids: np.ndarray, vertices: np.ndarray) -> np.ndarray:
        """+1 where the vertex is in front of its plane, 0 on it, -1 behind."""
        value, error = self.heights(ids, vertices)
        result = signs(value)
        doubt = np.flatnonzero(np.abs(value) <= error)
        result[doubt] = 0
        if len(rows := doubt[(self.anchors[:, ids[doubt]] != vertices[doubt]).all(axis=0)]):
            result[rows] = self.exact_sides(ids[rows], vertices[rows])
        return result

    def same(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """(k,) bool: the two planes are one, and face the same way."""
        # Most pairs are told apart by their normals, whose cross product is then larger than its error.
        a, b = self.normals.take(first, axis=1), self.normals.take(second, axis=1)
        sizes, errors = np.abs(self.normals).max(axis=0) + self.errors, self.errors
        rows = np.flatnonzero(
            np.abs(cross(a, b)).max(axis=0) <= 3 * (errors[first] * sizes[second] + errors[second] * sizes[first])
        )
        same = np.zeros(len(first), dtype=bool)
        same[rows] = (self.anchors[:, first[rows]] == self.anchors[:, second[rows]]).all(axis=0)
        rows = rows[~same[rows]]
        # Planes that nothing else has asked for are not worth bringing to lowest terms: a determinant is cheaper.
        clear = (
            np.abs(cosines := dot(a[:, rows], b[:, rows]))
            > 8 * (errors[first] * sizes[second] + errors[second] * sizes[first])[rows]
        )
        clear &= ~(self._known[first[rows]] & self._known[second[rows]])
        if len(alike := rows[clear & (cosines > 0)]):
            same[alike] = self._coplanar(first[alike], second[alike])
        if len(rows := rows[~clear]):
            # In lowest terms, a plane has one spelling.
            same[rows] = (self.exact(first[rows]) == self.exact(second[rows])).all(axis=0)
        return same

    def _coplanar(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        own, corners = self.anchors[:, first], self.anchors[:, second]
        slot, row = np.nonzero((corners[:, None] != own).all(axis=1))
        a, b, c = self.points.exact(own.ravel()).reshape(4, 3, -1).transpose(1, 0, 2)
        normals, reach = (
            cross(difference(b, a), difference(c, a)),
            difference(self.points.exact(corners[slot, row]), a[:, row]),
        )
        return ~mask_of(row[dot(normals[:, row], reach) != 0], len(first))

    def facing(self) -> tuple[np.ndarray, np.ndarray]:
        """The axis that each plane faces most, and the sign of its normal there: 0 if the anchors are in a line."""
        axis = largest_axis(self.normals)
        value = self.normals[axis, np.arange(len(self))]
        sign = signs(value)
        if len(rows := np.flatnonzero(np.abs(value) <= 4 * self.errors)):
            axis[rows], sign[rows] = _exact_largest(self.exact(rows)[:3])
        return axis, sign
