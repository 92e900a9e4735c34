"""Skip most corners of a large polygon when it is held against a plane, by boxes around stretches of its outline."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import distinct, dot, expand, lookup, offsets
from larviz.exact.predicates import Planes

LARGE = 48  # half-edges


class Stretches:
    def __init__(self, polygons: Polygons, planes: Planes) -> None:
        self._polygons, self._planes = polygons, planes
        span = np.sqrt(polygons.sizes).astype(np.intp)
        self._counts = np.where(polygons.sizes > LARGE, -(-polygons.sizes // np.maximum(span, 1)), 0)
        self._firsts = offsets(self._counts)
        # About how many rows a polygon takes, against one plane.
        self.costs = np.where(self._counts > 0, 4 * span, polygons.sizes)
        if not self._counts.any():
            return
        owner, index = expand(0 * self._counts, self._counts)
        self._starts = polygons.starts[owner] + index * span[owner]
        self._sizes = np.minimum(span[owner], polygons.starts[owner + 1] - self._starts)
        edge, starts = expand(self._starts, self._sizes)[1], offsets(self._sizes)[:-1]
        tails, heads = planes.points.floats(polygons.tails[edge]), planes.points.floats(polygons.heads[edge])
        low = np.minimum.reduceat(np.minimum(tails, heads), starts, axis=1)
        high = np.maximum.reduceat(np.maximum(tails, heads), starts, axis=1)
        self._centres, self._radii = (low + high) / 2, (high - low) / 2 + 2 * planes.points.error

    def rows(self, own: np.ndarray, other: np.ndarray, allowed: np.ndarray) -> tuple[np.ndarray, ...]:
        """The half-edges of each `own` polygon that may come within the `allowed` height of the `other` plane.

        Gives each one's pair, ascending; the half-edge; and how many rows on its successor is. A half-edge that is
        listed only as a successor is clear of the plane, and has 0 there.
        """
        polygons, large = self._polygons, self._counts[own] > 0
        pair, edge = expand(polygons.starts[own], np.where(large, 0, polygons.sizes[own]))
        if not large.any():
            return pair, edge, polygons.following[edge] - edge
        near_pair, near_edge = self._near(np.flatnonzero(large), own, other, allowed)
        pair = np.concatenate([pair, near_pair, near_pair])
        edge = np.concatenate([edge, near_edge, polygons.following[near_edge]])
        first = distinct(pair, edge)[0]
        pair, edge, width = pair[first], edge[first], len(polygons.tails)
        successor = lookup(pair * width + edge, pair * width + polygons.following[edge])
        return pair, edge, np.where(successor < 0, 0, successor - np.arange(len(pair)))

    def _near(
        self, pairs: np.ndarray, own: np.ndarray, other: np.ndarray, allowed: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        row, stretch = expand(self._firsts[own[pairs]], self._counts[own[pairs]])
        plane, radii = other[pairs[row]], self._radii.take(stretch, axis=1)
        height, error = self._planes.heights_at(plane, self._centres.take(stretch, axis=1))
        slopes = np.abs(self._planes.normals.take(plane, axis=1)) + self._planes.errors[plane]
        near = np.flatnonzero(np.abs(height) <= dot(slopes, radii) + 2 * error + allowed[pairs[row]])
        kept, edge = expand(self._starts[stretch[near]], self._sizes[stretch[near]])
        return pairs[row[near]][kept], edge
