"""Faces as a file lists them: each is one loop of corners, in order."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrays import compact, cross, group_sum, offsets, ranges
from larviz.loops import HalfEdges, heads_of


@dataclass(frozen=True)
class FaceList(HalfEdges):
    """`tails` holds the corners of one face after another. Until it is tidied, a face may have fewer than three."""

    @classmethod
    def of(cls, corners: np.ndarray, sizes: np.ndarray) -> "FaceList":
        starts = offsets(sizes)
        return cls(starts, corners, heads_of(corners, starts))

    @classmethod
    def of_triangles(cls, triangles: np.ndarray) -> "FaceList":
        corners = triangles.astype(np.int64).reshape(-1, 3)
        return cls(np.arange(0, corners.size + 1, 3), corners.ravel(), corners.take([1, 2, 0], axis=1).ravel())

    @cached_property
    def signs(self) -> np.ndarray:
        """(h,) +1 where the half-edge runs from the lower point to the higher, else -1."""
        return np.where(self.tails < self.heads, np.int8(1), np.int8(-1))

    @cached_property
    def excess(self) -> np.ndarray:
        """(e,) the sum of the signs on each edge: zero all over on a closed surface."""
        return np.bincount(self.edges.of_rows, self.signs).astype(np.int64)

    @property
    def loose(self) -> np.ndarray:
        """(e,) bool: the open edges, but for those that turning one of two faces over would close."""
        return (self.excess != 0) & (self.edges.counts != 2)

    def reversed(self, turn: np.ndarray) -> "FaceList":
        """With the faces where `turn` (f,) bool is set turned over. Each keeps its first corner, and so its fan."""
        if not turn.any():
            return self
        starts, places = self.starts[self.owners], np.arange(len(self.tails))
        backward = starts + (starts - places) % self.sizes[self.owners]
        return FaceList.of(self.tails[np.where(turn[self.owners], backward, places)], self.sizes)

    def welded(self, target: np.ndarray) -> "FaceList":
        """With each point i replaced by `target[i]`, and tidied."""
        return FaceList(self.starts, target[self.tails], target[self.heads]).tidied()

    def tidied(self) -> "FaceList":
        """Without half-edges of no length, and without faces that then have fewer than three."""
        keep = self.tails != self.heads
        if keep.all() and self.sizes.min(initial=3) >= 3:
            return self
        sizes = np.bincount(self.owners[keep], minlength=len(self))
        return FaceList.of(self.tails[keep], sizes).where(sizes >= 3)

    def compacted(self, points: np.ndarray) -> tuple[np.ndarray, "FaceList"]:
        """The points in use, in their order, and the faces over them."""
        # One of a file's many objects must not cost as much as all its points do.
        few = 16 * len(self.tails) < len(points)
        used, corners = np.unique(self.tails, return_inverse=True) if few else compact(self.tails, len(points))
        return points[used], FaceList.of(corners, self.sizes)

    def fans(self) -> tuple[np.ndarray, np.ndarray]:
        """Triangles (t, 3) that add up, with their signs, to the faces; and the face of each (t,)."""
        if len(self.tails) == 3 * len(self) and (self.sizes == 3).all():
            return self.tails.reshape(-1, 3), np.arange(len(self))
        middles = ranges(self.starts[:-1] + 1, self.sizes - 2)
        owners = self.owners[middles]
        return self.tails[np.column_stack([self.starts[owners], middles, middles + 1])], owners

    def normals(self, points: np.ndarray) -> np.ndarray:
        """(3, f) each face's normal, as long as its area, over (n, 3) `points`."""
        triangles, owners = self.fans()
        first, second, third = (points[corner].T for corner in triangles.T)
        return group_sum(owners, cross(second - first, third - first), len(self)) / 2
