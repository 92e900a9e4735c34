"""Polygons of any size as flat arrays, and their edges."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrays import ranges


@dataclass(frozen=True, eq=False)
class Edges:
    """The undirected edges of some faces. Each corner stands for the side that leaves it."""

    ends: np.ndarray  # (e, 2) the lower and the higher point
    of_corner: np.ndarray  # (k,) the edge of each side
    signs: np.ndarray  # (k,) +1 where the side runs from the lower point to the higher
    order: np.ndarray  # (k,) the sides sorted by edge
    uses: np.ndarray  # (e,)
    excess: np.ndarray  # (e,) the sum of the signs: zero all over on a closed surface

    @property
    def loose(self) -> np.ndarray:
        """(e,) bool: the open edges, but for those that turning one of two faces over would close."""
        return (self.excess != 0) & (self.uses != 2)


@dataclass(frozen=True, eq=False)
class Faces:
    """`corners` (k,) int holds the loops one after another, and `sizes` (f,) int their lengths."""

    corners: np.ndarray
    sizes: np.ndarray

    @classmethod
    def of_triangles(cls, triangles: np.ndarray) -> "Faces":
        corners = triangles.ravel().astype(np.int64)
        return cls(corners, np.full(len(corners) // 3, 3))

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def owners(self) -> np.ndarray:
        """(k,) the face of each corner."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def following(self) -> np.ndarray:
        """(k,) the point that comes after each corner in its loop."""
        following = np.roll(self.corners, -1)
        firsts, sizes = self.starts[self.sizes > 0], self.sizes[self.sizes > 0]
        following[firsts + sizes - 1] = self.corners[firsts]
        return following

    @cached_property
    def edges(self) -> Edges:
        count = self.corners.max(initial=0) + 1
        keys = np.minimum(self.corners, self.following) * count + np.maximum(self.corners, self.following)
        order = np.argsort(keys)
        keys = keys[order]
        new = np.diff(keys, prepend=-1) != 0
        of_corner = np.empty_like(order)
        of_corner[order] = np.cumsum(new) - 1
        signs = np.where(self.corners < self.following, np.int8(1), np.int8(-1))
        excess = np.bincount(of_corner, signs).astype(np.int64)
        return Edges(
            np.column_stack(np.divmod(keys[new], count)), of_corner, signs, order, np.bincount(of_corner), excess
        )

    def chosen(self, keep: np.ndarray) -> "Faces":
        """The faces where `keep` (f,) bool is set."""
        return Faces(self.corners[np.repeat(keep, self.sizes)], self.sizes[keep])

    def reversed(self, turn: np.ndarray) -> "Faces":
        """With the faces where `turn` (f,) bool is set turned over. Each keeps its first corner, and so its fan."""
        if not turn.any():
            return self
        starts, places = self.starts[self.owners], np.arange(len(self.corners))
        backward = starts + (starts - places) % self.sizes[self.owners]
        return Faces(self.corners[np.where(turn[self.owners], backward, places)], self.sizes)

    def renumbered(self, new_index: np.ndarray) -> "Faces":
        """Over the points `new_index` (n,) int, without the sides and faces that collapse."""
        return Faces(new_index[self.corners], self.sizes).tidied()

    def tidied(self) -> "Faces":
        """Without sides of no length, and without faces that then have fewer than three."""
        keep = self.corners != self.following
        if keep.all() and self.sizes.min(initial=3) >= 3:
            return self
        sizes = np.bincount(self.owners[keep], minlength=len(self))
        return Faces(self.corners[keep], sizes).chosen(sizes >= 3)

    def compacted(self, points: np.ndarray) -> tuple[np.ndarray, "Faces"]:
        """The points in use, in their order, and the faces over them."""
        used = np.zeros(len(points), bool)
        used[self.corners] = True
        return points[used], Faces((np.cumsum(used) - 1)[self.corners], self.sizes)

    def fans(self) -> tuple[np.ndarray, np.ndarray]:
        """Triangles (t, 3) that add up, with their signs, to the faces; and the face of each (t,)."""
        middles = ranges(self.starts + 1, self.sizes - 2)
        owners = self.owners[middles]
        return self.corners[np.column_stack([self.starts[owners], middles, middles + 1])], owners
