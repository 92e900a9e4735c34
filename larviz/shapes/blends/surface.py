"""A closed surface as triangles that know their neighbours, their face and their sharp edges."""

import copy
import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from larviz.arrangement.core.fitting import coplanar_groups
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import loops
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.core.tolerance import DEFAULT, FILE_LIMIT, ROUNDINGS
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import components, distinct, group_sum, largest_axis, mask_of
from larviz.shapes.blends.vectors import angle, cross, dot, norm, unit

# A prism of twelve sides turns by just 30°, and must count as round even after a file has rounded its corners.
SHARP = math.radians(30.05)
_WRINKLE = 0.05  # of the diagonal


class Surface:
    """Half-edge 3t + k leaves corner k of triangle t, which lies to its left.

    A *face* is one or more of the body's polygons that are plane within the tolerance, as the side of an imported mesh
    is. A *crease* is an edge between two faces. A *region* is all the faces that are joined without a sharp edge.
    """

    def __init__(self, xyz: np.ndarray, triangles: np.ndarray, polygon: np.ndarray, precision: float) -> None:
        """From (n, 3) points, (t, 3) corners and the (t,) polygon of each triangle."""
        self.xyz, self.triangles, self.polygon = xyz, triangles, polygon
        self.diagonal = float(norm(np.ptp(xyz, axis=0))) if len(xyz) else 0.0
        self.tolerance = max(DEFAULT * self.diagonal, min(ROUNDINGS * precision, FILE_LIMIT * self.diagonal))
        self.tails, self.heads = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
        self.corners = xyz[triangles]  # (t, 3, 3)
        self.twin = self._twins()
        own, other = np.arange(len(self.tails)) // 3, self.twin // 3

        areas = cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0])
        self.face = distinct(self._panes(areas)[polygon])[1]  # (t,)
        self.face_count = int(self.face.max(initial=-1)) + 1
        # A thin triangle tilts with the rounding of its corners, so each takes the normal of its whole face.
        self.normals = unit(group_sum(self.face, areas.T, self.face_count).T)[self.face]  # (t, 3)
        self.crease = self.face[own] != self.face[other]  # (h,)
        self.turn = angle(self.normals[own], self.normals[other])  # (h,)
        self.sharp = self.turn > SHARP  # (h,)
        self.convex = dot(cross(self.normals[own], self.normals[other]), xyz[self.heads] - xyz[self.tails]) > 0
        self.region = components(len(triangles), own[~self.sharp], other[~self.sharp])[1]  # (t,)
        self.curved = np.isin(self.region, self.region[own[self.crease & ~self.sharp]])  # (t,)

    @staticmethod
    def of(body: Shape) -> "Surface":
        normals = facet_normals(body.points.xyz, body.faces, 3)
        axis = largest_axis(normals)
        sign = np.where(normals[axis, np.arange(len(axis))] < 0, -1, 1)
        polygon, triangles, _ = triangulate(body.points, body.faces, axis, sign)
        return Surface(body.points.xyz.T.copy(), triangles.T.copy(), polygon, body.precision)

    def with_sharp(self, sharp: np.ndarray) -> "Surface":
        """The same surface and regions, on which the half-edges in this (h,) mask count as the sharp ones."""
        other = copy.copy(self)
        other.sharp = sharp
        for cached in ("next_sharp", "last_sharp"):
            vars(other).pop(cached, None)
        return other

    def direction(self, edge: int) -> np.ndarray:
        return unit(self.xyz[self.heads[edge]] - self.xyz[self.tails[edge]])

    def fan(self, edge: int) -> Iterator[int]:
        """The half-edges that leave the same corner, counter-clockwise from this one."""
        other = edge
        while True:
            yield other
            if (other := self.next_around[other]) == edge:
                return

    @cached_property
    def next_around(self) -> list[int]:
        return self.twin.reshape(-1, 3)[:, [2, 0, 1]].ravel().tolist()

    @cached_property
    def corner(self) -> np.ndarray:
        """(h,) a number for the tail of each half-edge. Where bodies touch in one point, each has its own there."""
        return components(len(self.tails), np.arange(len(self.tails)), np.array(self.next_around, dtype=np.intp))[1]

    @cached_property
    def next_crease(self) -> np.ndarray:
        """(h,) for a crease, the one after it around its face."""
        return self._next_among(self.crease)

    @cached_property
    def next_sharp(self) -> np.ndarray:
        """(h,) for a sharp half-edge, the one after it around its region."""
        return self._next_among(self.sharp)

    @cached_property
    def last_sharp(self) -> np.ndarray:
        """(h,) for a sharp half-edge, the one before it around its region."""
        last = np.zeros_like(self.twin)
        last[self.next_sharp[self.sharp]] = np.flatnonzero(self.sharp)
        return last

    @cached_property
    def wrinkle(self) -> np.ndarray:
        """(h,) bool: sharp, but blunt and short, and within one region. A scan has many, and blends go over them."""
        edges = np.flatnonzero(self.sharp & (self.turn < 2 * SHARP))
        edges = edges[self.region[edges // 3] == self.region[self.twin[edges] // 3]]
        group = components(len(self.xyz), self.tails[edges], self.heads[edges])[1][self.tails[edges]]
        short = np.bincount(group, self.lengths[edges])[group] / 2 < _WRINKLE * self.diagonal
        return mask_of(edges[short], len(self.twin))

    @cached_property
    def lengths(self) -> np.ndarray:
        """(h,)"""
        return norm(self.xyz[self.heads] - self.xyz[self.tails])

    @cached_property
    def boxes(self) -> tuple[np.ndarray, np.ndarray]:
        """The (t, 3) low and high corners of each triangle's box."""
        return self.corners.min(axis=1), self.corners.max(axis=1)

    def _next_among(self, marked: np.ndarray) -> np.ndarray:
        ids = np.arange(len(marked))
        following = np.roll(ids.reshape(-1, 3), -1, axis=1).ravel()
        onward = np.where(marked, ids, following[self.twin])
        for _ in range(int(np.bincount(self.tails).max(initial=0)).bit_length()):
            onward = onward[onward]
        return onward[following]

    def _twins(self) -> np.ndarray:
        edges = loops(self.tails, np.full(len(self.triangles), 3)).edges
        twin = np.arange(len(self.tails))
        first, second = edges.twins()
        twin[first], twin[second] = second, first
        # Where the solid touches itself along an edge, the two faces of each wedge of material are neighbours.
        for edge in np.flatnonzero(edges.counts > 2):
            rows = edges.order[edges.starts[edge] : edges.starts[edge] + edges.counts[edge]]
            low, high = self.xyz[edges.ends[:, edge]]
            normals = unit(cross(high - low, self.corners[rows // 3, (rows + 2) % 3] - low))
            rows = rows[np.argsort(np.arctan2(normals @ cross(unit(high - low), normals[0]), normals @ normals[0]))]
            forward = np.flatnonzero(self.tails[rows] < self.heads[rows])
            twin[rows[forward]], twin[rows[forward - 1]] = rows[forward - 1], rows[forward]
        return twin

    def _panes(self, areas: np.ndarray) -> np.ndarray:
        """(polygons,) a label that those of one face share."""
        count = int(self.polygon.max(initial=-1)) + 1
        normals = group_sum(self.polygon, areas.T, count).T
        sizes = norm(normals)
        edges = np.flatnonzero(np.repeat(self.polygon, 3) != self.polygon[self.twin // 3])
        edges = edges[sizes[self.polygon[edges // 3]] >= sizes[self.polygon[self.twin[edges] // 3]]]
        large, twins = self.polygon[edges // 3], self.twin[edges]
        start = self.xyz[self.tails[edges]]
        far = self.corners[twins // 3, (twins + 2) % 3] - start
        # The larger polygon's own rounding tilts it too, which tells the more the further its plane is carried.
        near = np.abs(dot(far, unit(normals)[large])) <= 16 * self.tolerance
        small = self.polygon[twins // 3]
        thin = sizes[small] <= self.tolerance * np.maximum(norm(far), norm(self.xyz[self.heads[edges]] - start))
        near &= thin | (dot(unit(normals)[large], unit(normals)[small]) > 0.9)
        links, units = np.array([large[near], small[near]]), np.repeat(self.polygon, 3)
        return coplanar_groups(self.xyz[self.tails].T, units, links, np.full(count, self.tolerance), sizes)
