"""Faces as sets of directed edges, which is all that a concave face with holes needs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from larviz.arrays import distinct, mask_of, offsets, sort_keys
from larviz.loops import HalfEdges, heads_of


@dataclass(frozen=True)
class Polygons(HalfEdges):
    """Each polygon's half-edges are in no set order.

    In the plane, where the facets of a solid are edges, each "polygon" is a single half-edge.
    """

    anchors: np.ndarray  # (3, f) points that span the plane, counter-clockwise from its front; not always corners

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

    def one_edge_each(self, ids: np.ndarray) -> Self:
        """What is known of these polygons, cut short to one half-edge each, as a base to give new edges to."""
        rows = self.starts[ids]
        extra = {name: getattr(self, name)[..., ids] for name in self._polygon_fields()}
        return replace(self, starts=np.arange(len(ids) + 1), tails=self.tails[rows], heads=self.heads[rows], **extra)

    def flipped(self, mask: np.ndarray) -> Self:
        """With the polygons at which (f,) `mask` is true facing the other way."""
        if not mask.any():
            return self
        # Their half-edges are listed backwards too, so that those in order stay so.
        rows = np.flatnonzero(mask[self.owners])
        opposite = (self.starts[:-1] + self.starts[1:] - 1)[self.owners[rows]] - rows
        tails, heads = self.tails.copy(), self.heads.copy()
        tails[rows], heads[rows] = self.heads[opposite], self.tails[opposite]
        return replace(self, tails=tails, heads=heads, anchors=np.where(mask, self.anchors[::-1], self.anchors))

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

    def slit(self) -> np.ndarray:
        """(f,) bool: those that run along some edge twice, where another solid touches them or a needle has gone."""
        owner, heads = self.owners[self.edges.order], mask_of(self.edges.starts, len(self.tails))
        return mask_of(owner[1:][(owner[1:] == owner[:-1]) & ~heads[1:]], len(self))

    def tidied(self, touched: np.ndarray) -> Self:
        """Without the half-edges of the (f,) `touched` polygons that have no length, or that cancel."""
        if not touched.any():
            return self
        rows = touched[self.owners]
        part = self.summed(self.owners[rows], self.tails[rows], self.heads[rows])
        sizes = np.where(touched, part.sizes, self.sizes)
        new = np.repeat(touched, sizes)
        tails, heads = np.empty((2, len(new)), dtype=np.intp)
        tails[new], heads[new] = part.tails, part.heads
        tails[~new], heads[~new] = self.tails[~rows], self.heads[~rows]
        return replace(self, starts=offsets(sizes), tails=tails, heads=heads)

    def boxes(self, xyz: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (d, f) low and high corners of each polygon's box, from (d, points) coordinates."""
        # Nearly all faces are triangles or quads, and gathering four corners beats a reduction over short runs.
        first, last = self.starts[:-1], self.starts[1:] - 1
        corners = [self.tails[np.minimum(first + k, last)] for k in range(3)] + [
            self.heads[np.minimum(first + 2, last)]
        ]
        rest = np.flatnonzero((self.sizes > 4) | ((self.sizes == 4) & (corners[3] != self.tails[last])))
        rest_corners, rest_starts = self.tails[self.rows(rest)[1]], offsets(self.sizes[rest])[:-1]
        low, high = np.empty((2, len(xyz), len(self)))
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
    heads = heads_of(corners, starts)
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
    pane: np.ndarray  # (f,) faces with one label are pieces of what the user sees as one face
    simple: np.ndarray  # (f,) bool: known to cover its area once, counter-clockwise from the front
    void: np.ndarray  # (f,) bool: of no area, so not arranged; kept to close the seam that snapping might open there
    suspect: np.ndarray  # (f,) bool: may meet faces of its own solid elsewhere than in shared edges and vertices

    def by_solid(self, first_points: np.ndarray) -> list["Faces"]:
        """The faces of each solid alone, numbered from zero. Its points start at (solids + 1,) `first_points`."""
        bounds, shift = np.searchsorted(self.solid, np.arange(len(first_points))), first_points[self.solid]
        body, pane = (_numbered_within(self.solid, labels, bounds) for labels in (self.body, self.pane))
        zeros, anchors, edge_shift = np.zeros_like(self.solid), self.anchors - shift, np.repeat(shift, self.sizes)
        tails, heads = self.tails - edge_shift, self.heads - edge_shift
        columns = zeros, self.leaf, zeros, body, self.weight, pane, self.simple, self.void, self.suspect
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
            pane=np.arange(count),
            simple=np.full(count, simple),
            void=np.zeros(count, dtype=bool),
            suspect=np.full(count, suspect),
        )


def _numbered_within(groups: np.ndarray, labels: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Labels that count from zero in each of the ascending groups, which start at `bounds`."""
    first, numbers = distinct(groups, labels)
    return numbers - np.searchsorted(groups[first], np.arange(len(bounds)))[groups]
