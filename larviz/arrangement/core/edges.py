"""The edges that half-edges run along."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrays import runs, sort_keys


@dataclass(frozen=True)
class Edges:
    ends: np.ndarray  # (2, e) the lower id first
    order: np.ndarray  # (h,) the half-edges, edge by edge
    starts: np.ndarray  # (e,) where each edge's run starts in `order`
    counts: np.ndarray  # (e,)

    @staticmethod
    def of(tails: np.ndarray, heads: np.ndarray) -> "Edges":
        bits = int(max(tails.max(initial=0), heads.max(initial=0))).bit_length()
        keys = np.minimum(tails, heads)
        keys <<= bits
        keys |= np.maximum(tails, heads)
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
