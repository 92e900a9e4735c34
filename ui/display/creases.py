"""How the triangles of a surface meet: in one plane, as facets of a round face, or in a crease."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrays import components, distinct, group_min, runs, sort_keys

FLAT, GENTLE, SHARP = range(3)
# Sharp is a turn of over 30°, as for a fillet. The extra half degree keeps a twelve-sided cylinder round.
_SHARP_COSINE = np.cos(np.radians(30.5))
# Single precision tilts the triangles of a flat side by less than this many radians, and a round face turns by more.
_FLAT_COSINE = np.cos(5e-4)
# The height of a needle, as a share of its length. Rounding can turn its normal anywhere.
_NEEDLE = 1e-6


@dataclass(frozen=True)
class Lines:
    """Edges to draw, as pairs of point numbers. A gentle one shows where it is on the silhouette."""

    sharp: np.ndarray  # (m, 2)
    gentle: np.ndarray  # (k, 2)
    beside: np.ndarray  # (k, 2, 3) the normals of the two facets at each gentle edge, to the same side

    @staticmethod
    def plain(ends: np.ndarray) -> "Lines":
        """(m, 2) edges that always show."""
        return Lines(ends, ends[:0], np.zeros((0, 2, 3)))

    @cached_property
    def all(self) -> np.ndarray:
        return np.concatenate([self.sharp, self.gentle]) if len(self.gentle) else self.sharp


NO_LINES = Lines.plain(np.zeros((0, 2), np.int32))


@dataclass(frozen=True)
class Joints:
    """Side 3·t + k runs from corner k of triangle t to the next."""

    normals: np.ndarray  # (t, 3) of unit length
    mates: np.ndarray  # (3t,) the one other side that lies along each and runs against it, or -1
    bends: np.ndarray  # (3t,) FLAT, GENTLE or SHARP; a side without a mate is sharp

    def links(self, most: int) -> tuple[np.ndarray, np.ndarray]:
        """The pairs of sides that bend no more than this, each pair once."""
        sides = np.flatnonzero((self.mates > np.arange(len(self.mates))) & (self.bends <= most))
        return sides, self.mates[sides]

    def regions(self, most: int) -> tuple[int, np.ndarray]:
        """How many regions the triangles form across edges that bend no more than this, and the (t,) one of each."""
        first, second = self.links(most)
        return components(len(self.normals), first // 3, second // 3)


def side_ends(triangles: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """(k, 2) the points at the ends of some sides."""
    return triangles.take(np.column_stack([sides, next_side(sides)]))


def next_side(sides: np.ndarray) -> np.ndarray:
    return sides + np.where(sides % 3 == 2, -2, 1)


def bends_between(first: np.ndarray, second: np.ndarray, one_solid: np.ndarray | bool = True) -> np.ndarray:
    """(k,) from pairs of (k, 3) unit normals. Where two solids cut each other there is a crease, however shallow."""
    cosines = np.einsum("ij,ij->i", first, second)
    rounded = (cosines > _SHARP_COSINE) & one_solid
    return np.where(cosines > _FLAT_COSINE, FLAT, np.where(rounded, GENTLE, SHARP)).astype(np.int8)


def mates_by(keys: np.ndarray) -> np.ndarray:
    """(n,) for each row, the other one with its key. It is -1 unless there is just one other."""
    order, keys = sort_keys(keys)
    starts, counts = runs(keys)
    first, second = order[starts[counts == 2]], order[starts[counts == 2] + 1]
    mates = np.full(len(keys), -1)
    mates[first], mates[second] = second, first
    return mates


def opposite_mates(tails: np.ndarray, heads: np.ndarray, body: np.ndarray | None = None) -> np.ndarray:
    """(h,) as `Joints.mates`, for any half-edges. Those of different (h,) bodies are never mates."""
    tails, heads = tails.astype(np.int64, copy=False), heads.astype(np.int64, copy=False)
    keys = np.minimum(tails, heads) * (tails.max(initial=0) + 1) + np.maximum(tails, heads)
    mates = mates_by(keys if body is None else distinct(body, keys)[1])
    return np.where(tails[mates] == heads, mates, -1)


def unit(vectors: np.ndarray) -> np.ndarray:
    """(n, 3) rows scaled to length 1. A zero stays zero."""
    return vectors / np.maximum(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)), 1e-300)[:, None]


def find_joints(points: np.ndarray, triangles: np.ndarray, solid: np.ndarray, apart: bool = False) -> Joints:
    """Of (t, 3) triangles that face outward, each from its (t,) solid. With `apart`, each solid is a surface alone."""
    owner = np.repeat(solid, 3)
    mates = opposite_mates(triangles.ravel(), triangles[:, [1, 2, 0]].ravel(), owner if apart else None)
    a, b, c = points.take(triangles.T, axis=0)
    spans = np.cross(b - a, c - a)
    squares = np.column_stack([np.einsum("ij,ij->i", step, step) for step in (b - a, c - b, a - c)])
    normals = unit(spans)

    needles = np.flatnonzero(np.einsum("ij,ij->i", spans, normals) <= _NEEDLE * squares.max(axis=1, initial=0))
    across = mates[3 * needles + squares[needles].argmax(axis=1)]
    for _ in range(3):  # the neighbour that a needle lies along may be a needle too
        normals[needles[across >= 0]] = normals[across[across >= 0] // 3]

    sides = np.flatnonzero(mates > np.arange(len(mates)))
    others = mates[sides]
    bends = np.full(len(mates), SHARP, np.int8)
    bends[sides] = bends[others] = bends_between(
        normals.take(sides // 3, axis=0), normals.take(others // 3, axis=0), owner[sides] == owner[others]
    )
    return Joints(normals, mates, bends)


def detail_at_points(points: np.ndarray, triangles: np.ndarray, joints: Joints) -> np.ndarray:
    """(p,) float32: the width of the narrowest smooth patch at each point, such as the stroke of a letter."""
    count, patch = joints.regions(GENTLE)
    a, b, c = points.take(triangles.T, axis=0)
    creases = np.flatnonzero(joints.bends == SHARP)
    tails, heads = points.take(side_ends(triangles, creases).T, axis=0)
    rims = np.bincount(patch[creases // 3], np.linalg.norm(heads - tails, axis=1), count)
    # A strip's area is its width times half its rim, and a cross product is twice the area.
    widths = np.bincount(patch, np.linalg.norm(np.cross(b - a, c - a), axis=1), count) / np.maximum(rims, 1e-150)
    detail = group_min(triangles.ravel(), np.repeat(widths[patch], 3), len(points))
    return np.minimum(detail, np.finfo(np.float32).max).astype(np.float32)
