"""The edges that half-edges run along."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from larviz.arrangement.polygons import Polygons
from larviz.arrays import distinct, runs, sort_keys

AnyPolygons = TypeVar("AnyPolygons", bound=Polygons)


@dataclass(frozen=True)
class Edges:
    ends: np.ndarray  # (2, e) the lower id first
    order: np.ndarray  # (h,) the half-edges, edge by edge
    starts: np.ndarray  # (e,) where each edge's run starts in `order`
    counts: np.ndarray  # (e,)

    @staticmethod
    def of(polygons: Polygons) -> "Edges":
        bits = int(max(polygons.tails.max(initial=0), polygons.heads.max(initial=0))).bit_length()
        keys = np.minimum(polygons.tails, polygons.heads)
        keys <<= bits
        keys |= np.maximum(polygons.tails, polygons.heads)
        order, keys = sort_keys(keys)
        starts, counts = runs(keys)
        keys = keys[starts]
        return Edges(np.array([keys >> bits, keys & ((1 << bits) - 1)]), order, starts, counts)

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def of_rows(self) -> np.ndarray:
        """(h,) the edge of each half-edge."""
        edge = np.empty(len(self.order), dtype=np.int32)
        edge[self.order] = np.repeat(np.arange(len(self), dtype=np.int32), self.counts)
        return edge

    def twins(self) -> np.ndarray:
        """(2, k) the half-edges of each edge that has just two."""
        starts = self.starts[self.counts == 2]
        return np.array([self.order[starts], self.order[starts + 1]])


def summed(polygons: AnyPolygons, owners: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> AnyPolygons:
    """`polygons` bounded by these half-edges, less those of no length and those that cancel. Some may end up empty."""
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    first, labels = distinct(owners, low, high)
    net = np.bincount(labels, np.sign(heads - tails), len(first)).astype(np.intp)
    rows, forward = np.repeat(first, np.abs(net)), np.repeat(net > 0, np.abs(net))
    low, high = low[rows], high[rows]
    return polygons.with_edges(owners[rows], np.where(forward, low, high), np.where(forward, high, low))
