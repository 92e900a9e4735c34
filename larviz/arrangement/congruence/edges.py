"""Cut each edge at every point that any face has found on it, so that all faces get the same pieces of it."""

from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import compact, components, distinct, expand, largest_axis, lookup, mask_of, offsets, one_of_each
from larviz.exact.points import Points


@dataclass(frozen=True)
class EdgeCuts:
    """The segments that have points inside them, each as a range of `chain`."""

    width: int  # above every point id
    keys: np.ndarray  # (s,) ascending: the lower end times `width`, plus the higher
    places: np.ndarray  # (2, s) where in `chain` the lower and the higher end are
    chain: np.ndarray  # the points of each line in order, line after line

    @staticmethod
    def along_lines(points: Points, ends: np.ndarray, marks: np.ndarray, overlaps: np.ndarray) -> "EdgeCuts":
        """From (2, n) `ends`, lower first; (2, k) `marks`, a segment and a point inside it; (2, m) `overlaps`.

        The same segment may be listed many times. Segments that overlap share a line, and so all their points.
        """
        used, rows = compact(np.concatenate([marks[0], overlaps.ravel()]), ends.shape[1])
        first, labels = distinct(*ends[:, used])
        ends, rows = ends[:, used[first]], labels[rows]
        count, line = components(len(first), *rows[marks.shape[1] :].reshape(2, -1))
        sample = ends[:, one_of_each(line, count)]
        axis = largest_axis(points.floats(sample[1]) - points.floats(sample[0]))

        lines, vertices = np.concatenate([line, line, line[rows[: marks.shape[1]]]]), np.append(ends, marks[1])
        first, labels = distinct(lines, vertices)
        order = points.order_along(lines[first], vertices[first], axis[lines[first]])
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        places = place[labels[: ends.size]].reshape(2, -1)
        return EdgeCuts(len(points), ends[0] * len(points) + ends[1], places, vertices[first[order]])

    def apply(self, tails: np.ndarray, heads: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Cut half-edges. Gives, for each piece in order, the half-edge that it comes from, its tail and its head."""
        on_line = mask_of(self.chain, self.width)
        rows = np.flatnonzero(on_line[tails])
        rows = rows[on_line[heads[rows]]]
        low, high = np.minimum(tails[rows], heads[rows]), np.maximum(tails[rows], heads[rows])
        segment = lookup(self.keys, low * self.width + high)
        rows, segment = rows[segment >= 0], segment[segment >= 0]
        if not len(rows):
            return np.arange(len(tails)), tails, heads
        backward = (tails[rows] > heads[rows]).astype(np.intp)
        start, stop = self.places[backward, segment], self.places[1 - backward, segment]
        pieces = np.abs(stop - start)
        counts = np.ones(len(tails), dtype=np.intp)
        counts[rows] = pieces
        source = np.repeat(np.arange(len(tails)), counts)
        tails, heads = tails[source], heads[source]
        cut, index = expand(np.zeros_like(pieces), pieces)
        target = (rows + np.cumsum(pieces - 1) - (pieces - 1))[cut] + index
        step = np.sign(stop - start)[cut]
        place = start[cut] + step * index
        tails[target], heads[target] = self.chain[place], self.chain[place + step]
        return source, tails, heads

    def applied_to(self, polygons: Polygons) -> Polygons:
        source, tails, heads = self.apply(polygons.tails, polygons.heads)
        if len(source) == len(polygons.tails):
            return polygons
        return replace(polygons, starts=offsets(np.bincount(source))[polygons.starts], tails=tails, heads=heads)
