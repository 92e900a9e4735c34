"""Faces as runs of half-edges, and the edges that those run along: what the readers and the kernel share."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np

from larviz.arrays import expand, offsets, ranges, runs, sort_keys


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


@dataclass(frozen=True)
class HalfEdges:
    """Face i owns the half-edges `starts[i] : starts[i + 1]`, and lies to their left.

    A subclass may add fields whose last axis runs over the faces; they follow the faces that are picked or joined.
    """

    starts: np.ndarray  # (f + 1,)
    tails: np.ndarray  # (h,) point ids
    heads: np.ndarray  # (h,)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.diff(self.starts)

    @cached_property
    def owners(self) -> np.ndarray:
        """(h,) the face of each half-edge."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.tails, self.heads)

    def rows(self, ids: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """All half-edges of these faces: the position in `ids` of each one's face, and its own number."""
        return expand(self.starts[ids], self.sizes[ids])

    def take(self, ids: np.ndarray) -> Self:
        rows = ranges(self.starts[ids], self.sizes[ids])
        extra = {name: getattr(self, name)[..., ids] for name in self._polygon_fields()}
        return replace(self, starts=offsets(self.sizes[ids]), tails=self.tails[rows], heads=self.heads[rows], **extra)

    def where(self, mask: np.ndarray) -> Self:
        """The faces at which (f,) `mask` is true."""
        if mask.all():
            return self
        rows = np.repeat(mask, self.sizes)
        extra = {name: getattr(self, name).compress(mask, axis=-1) for name in self._polygon_fields()}
        return replace(self, starts=offsets(self.sizes[mask]), tails=self.tails[rows], heads=self.heads[rows], **extra)

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = ["tails", "heads", *cls._polygon_fields()]
        columns = {name: np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in names}
        return cls(starts=offsets(np.concatenate([part.sizes for part in parts])), **columns)

    @classmethod
    def _polygon_fields(cls) -> list[str]:
        return [field.name for field in fields(cls)[3:]]


def heads_of(corners: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """(k,) the point after each of `corners` in its loop. Loop i is `starts[i] : starts[i + 1]`, and may be empty."""
    filled = starts[1:] > starts[:-1]
    heads = np.roll(corners, -1)
    heads[starts[1:][filled] - 1] = corners[starts[:-1][filled]]
    return heads
