"""Faces as sets of directed edges, which is all that a concave face with holes needs."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from larviz.arrangement.core.edges import Edges
from larviz.arrays import distinct, expand, offsets, ranges, sort_keys


@dataclass(frozen=True)
class Polygons:
    """Polygon i owns the half-edges `starts[i] : starts[i + 1]`, in no set order, and lies to their left.

    In the plane, where the facets of a solid are edges, each "polygon" is a single half-edge.
    """

    starts: np.ndarray  # (f + 1,)
    tails: np.ndarray  # (h,) point ids
    heads: np.ndarray  # (h,)
    anchors: np.ndarray  # (3, f) points that span the plane, counter-clockwise from its front; not always corners

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def owners(self) -> np.ndarray:
        """(h,) the polygon of each half-edge."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.tails, self.heads)

    @cached_property
    def following(self) -> np.ndarray:
        """(h,) a half-edge of the same polygon that starts where this one ends; a permutation."""
        following = np.arange(1, len(self.tails) + 1)
        following[self.starts[1:] - 1] = self.starts[:-1]
        if len(loose := np.flatnonzero(self.tails[following] != self.heads)):
            width, targets = int(self.tails.max()) + 1, following[loose]
            arrivals = sort_keys(self.owners[loose] * width + self.heads[loose])[0]
            departures = sort_keys(self.owners[targets] * width + self.tails[targets])[0]
            following[loose[arrivals]] = targets[departures]
        return following

    def rows(self, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """All half-edges of these polygons: the position in `ids` of each one's polygon, and its own number."""
        return expand(self.starts[ids], self.sizes[ids])

    def take(self, ids: np.ndarray) -> Self:
        rows = ranges(self.starts[ids], self.sizes[ids])
        extra = {name: getattr(self, name)[..., ids] for name in self._polygon_fields()}
        return replace(self, starts=offsets(self.sizes[ids]), tails=self.tails[rows], heads=self.heads[rows], **extra)

    def one_edge_each(self, ids: np.ndarray) -> Self:
        """What is known of these polygons, cut short to one half-edge each, as a base to give new edges to."""
        rows = self.starts[ids]
        extra = {name: getattr(self, name)[..., ids] for name in self._polygon_fields()}
        return replace(self, starts=np.arange(len(ids) + 1), tails=self.tails[rows], heads=self.heads[rows], **extra)

    def where(self, mask: np.ndarray) -> Self:
        """The polygons at which (f,) `mask` is true."""
        if mask.all():
            return self
        rows = np.repeat(mask, self.sizes)
        extra = {name: getattr(self, name).compress(mask, axis=-1) for name in self._polygon_fields()}
        return replace(self, starts=offsets(self.sizes[mask]), tails=self.tails[rows], heads=self.heads[rows], **extra)

    def renumbered(self, vertices: np.ndarray) -> Self:
        """With each point id i replaced by `vertices[i]`."""
        return replace(self, tails=vertices[self.tails], heads=vertices[self.heads], anchors=vertices[self.anchors])

    def with_edges(self, owners: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> Self:
        """The same polygons bounded by other half-edges, whose `owners` ascend."""
        return replace(self, starts=offsets(np.bincount(owners, minlength=len(self))), tails=tails, heads=heads)

    def summed(self, owners: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> Self:
        """The same polygons bounded by these half-edges, less those that cancel. Some may end up empty."""
        low, high = np.minimum(tails, heads), np.maximum(tails, heads)
        first, labels = distinct(owners, low, high)
        net = np.bincount(labels, np.sign(heads - tails), len(first)).astype(np.intp)
        rows, forward = np.repeat(first, np.abs(net)), np.repeat(net > 0, np.abs(net))
        low, high = low[rows], high[rows]
        return self.with_edges(owners[rows], np.where(forward, low, high), np.where(forward, high, low))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = ["tails", "heads", *cls._polygon_fields()]
        columns = {name: np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names}
        return cls(starts=offsets(np.concatenate([part.sizes for part in parts])), **columns)

    @classmethod
    def _polygon_fields(cls) -> list[str]:
        return [field.name for field in fields(cls)[3:]]

    def boxes(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (3, f) low and high corners of each polygon's box."""
        # Nearly all faces are triangles or quads, and gathering four corners beats a reduction over short runs.
        first, last = self.starts[:-1], self.starts[1:] - 1
        corners = [self.tails[np.minimum(first + k, last)] for k in range(3)] + [
            self.heads[np.minimum(first + 2, last)]
        ]
        rest = np.flatnonzero((self.sizes > 4) | ((self.sizes == 4) & (corners[3] != self.tails[last])))
        rest_corners, rest_starts = self.tails[self.rows(rest)[1]], offsets(self.sizes[rest])[:-1]
        low, high = np.empty((2, 3, len(self)))
        for axis, values in enumerate(xyz):
            a, b, c, d = (values[corner] for corner in corners)
            np.minimum(np.minimum(a, b), np.minimum(c, d), out=low[axis])
            np.maximum(np.maximum(a, b, out=a), np.maximum(c, d, out=c), out=high[axis])
            if len(rest):
                low[axis, rest] = np.minimum.reduceat(values[rest_corners], rest_starts)
                high[axis, rest] = np.maximum.reduceat(values[rest_corners], rest_starts)
        return low, high


def loops(corners: np.ndarray, sizes: np.ndarray) -> Polygons:
    """Polygons of one loop each, from their (k,) corners in order. The anchors suit strictly convex ones."""
    starts = offsets(sizes)
    heads = np.roll(corners, -1)
    heads[starts[1:] - 1] = corners[starts[:-1]]
    return Polygons(starts, corners, heads, corners[starts[:-1] + np.arange(3)[:, None] * sizes // 3])


def lone_edges(tails: np.ndarray, heads: np.ndarray) -> Polygons:
    """The facets of a plane figure."""
    return Polygons(np.arange(len(tails) + 1), tails, heads, np.array([tails, heads, heads]))


@dataclass(frozen=True)
class Faces(Polygons):
    """The input faces of solids."""

    solid: np.ndarray  # (f,)
    leaf: np.ndarray  # (f,) the solid of the scene that it lies on: `solid`, unless that is a Boolean of several
    room: np.ndarray  # (f,) solids in different rooms never meet, so one run serves many small arrangements
    body: np.ndarray  # (f,) a connected part of a solid; the bodies of one file snap to each other as solids do
    weight: np.ndarray  # (f,) how much the solid's winding number rises from front to back; 0 for an inner wall
    flat: np.ndarray  # (f,) faces with one label are pieces of what the user sees as one face
    simple: np.ndarray  # (f,) bool: known to cover its area once, counter-clockwise from the front
    void: np.ndarray  # (f,) bool: of no area, so not arranged; kept to close the seam that snapping might open there
    suspect: np.ndarray  # (f,) bool: may meet faces of its own solid elsewhere than in shared edges and vertices

    def by_solid(self, first_points: np.ndarray) -> list["Faces"]:
        """The faces of each solid alone, numbered from zero. Its points start at (solids + 1,) `first_points`."""
        bounds, shift = np.searchsorted(self.solid, np.arange(len(first_points))), first_points[self.solid]
        body, flat = (_numbered_within(self.solid, labels, bounds) for labels in (self.body, self.flat))
        zeros, anchors, edge_shift = np.zeros_like(self.solid), self.anchors - shift, np.repeat(shift, self.sizes)
        tails, heads = self.tails - edge_shift, self.heads - edge_shift
        columns = zeros, self.leaf, zeros, body, self.weight, flat, self.simple, self.void, self.suspect
        faces, edges = bounds.tolist(), self.starts[bounds].tolist()
        return [
            Faces(self.starts[a : b + 1] - c, tails[c:d], heads[c:d], anchors[:, a:b], *[row[a:b] for row in columns])
            for a, b, c, d in zip(faces, faces[1:], edges, edges[1:])
        ]

    @staticmethod
    def of(polygons: Polygons, weight: np.ndarray | int = 1, *, simple: bool, suspect: bool) -> "Faces":
        """The faces of one solid."""
        count = len(polygons)
        return Faces(
            *(polygons.starts, polygons.tails, polygons.heads, polygons.anchors),
            solid=np.zeros(count, dtype=np.intp),
            leaf=np.zeros(count, dtype=np.intp),
            room=np.zeros(count, dtype=np.intp),
            body=np.zeros(count, dtype=np.intp),
            weight=np.full(count, weight, dtype=np.int32),
            flat=np.arange(count),
            simple=np.full(count, simple),
            void=np.zeros(count, dtype=bool),
            suspect=np.full(count, suspect),
        )


def _numbered_within(groups: np.ndarray, labels: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Labels that count from zero in each of the ascending groups, which start at `bounds`."""
    first, numbers = distinct(groups, labels)
    return numbers - np.searchsorted(groups[first], np.arange(len(bounds)))[groups]
