"""The edges of a solid: which two faces meet at each, and how far the surface bends there."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrangement.core.fitting import coplanar_groups
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.core.solid import Shape
from larviz.arrays import components, cross, distinct, dot, group_sum, least_of_each, length
from larviz.exact.points import Points
from larviz.exact.predicates import Planes
from larviz.shapes.offsets.shifts import directions, planes_across, units
from larviz.shapes.offsets.wedges import wedge_starts

# In radians: a bend this small is the rounding of the normals.
LEVEL = 1e-14


@dataclass(frozen=True)
class Surface:
    """Faces with the material behind them. An edge here is one wedge of material, so it always has two faces."""

    points: Points
    faces: Polygons
    planes: np.ndarray  # (4, f) exact
    normals: np.ndarray  # (3, f) unit

    @staticmethod
    def of(shape: Shape, inverted: bool = False) -> "Surface":
        """Of a solved shape, or if `inverted`, of all that is outside it."""
        faces = Polygons(shape.faces.starts, shape.faces.tails, shape.faces.heads, shape.faces.anchors)
        faces = reversed_faces(faces) if inverted else faces
        planes = Planes(shape.points, faces.anchors).exact(np.arange(len(faces)))
        return Surface(shape.points, faces, planes, units(planes[:3]))

    @cached_property
    def forward(self) -> np.ndarray:
        """(e,) for each edge, the half-edge that runs its way: from the lower id to the higher."""
        return np.flatnonzero(self.faces.tails < self.faces.heads)

    @cached_property
    def ends(self) -> np.ndarray:
        """(2, e) point ids."""
        return np.array([self.faces.tails[self.forward], self.faces.heads[self.forward]])

    @cached_property
    def along(self) -> np.ndarray:
        """(3, e) unit directions."""
        return directions(self.points, *self.ends)

    @cached_property
    def backward(self) -> np.ndarray:
        """(e,) the other half-edge of each edge."""
        faces, others = self.faces, np.flatnonzero(self.faces.tails > self.faces.heads)
        edge, normals = faces.edges.of_rows, self.normals[:, faces.owners]
        angles = np.zeros(len(edge))
        if len(rows := np.flatnonzero(faces.edges.counts[edge] > 2)):
            # Each face's angle about the edge, from the first face there. It reaches out square to its normal.
            axis, first = np.empty((2, 3, len(faces.edges)))
            axis[:, edge[self.forward]], first[:, edge[self.forward]] = self.along, normals[:, self.forward]
            axis, first = axis[:, edge[rows]], first[:, edge[rows]]
            reach = cross(normals[:, rows], axis) * np.sign(faces.heads[rows] - faces.tails[rows])
            angles[rows] = np.arctan2(dot(reach, cross(axis, first)), dot(reach, first))
        return others[wedge_starts(edge[others], angles[others], edge[self.forward], angles[self.forward])]

    @cached_property
    def sides(self) -> np.ndarray:
        """(2, e) the face to the left of each edge, and the one to its right."""
        return self.faces.owners[np.array([self.forward, self.backward])]

    @cached_property
    def bends(self) -> np.ndarray:
        """(e,) the angle between the normals at each edge, positive where it is convex."""
        left, right = (self.normals[:, faces] for faces in self.sides)
        return np.arctan2(dot(cross(left, right), self.along), dot(left, right))

    @cached_property
    def edge_of(self) -> np.ndarray:
        """(h,) the edge of each half-edge."""
        edge = np.empty(len(self.faces.tails), dtype=np.intp)
        edge[self.forward] = edge[self.backward] = np.arange(len(self.forward))
        return edge

    @cached_property
    def steps(self) -> np.ndarray:
        """(3, h) the unit direction of each half-edge."""
        return self.along[:, self.edge_of] * np.sign(self.faces.heads - self.faces.tails)

    @cached_property
    def following(self) -> np.ndarray:
        """(h,) the next half-edge. Where a face touches itself, it is the one that bounds the same corner."""
        faces, normals = self.faces, self.normals[:, self.faces.owners]
        first = self.steps[:, faces.starts[faces.owners]]
        x, y = dot(self.steps, first), dot(self.steps, cross(normals, first))
        hubs = faces.owners * len(self.points)
        return wedge_starts(hubs + faces.tails, np.arctan2(y, x), hubs + faces.heads, np.arctan2(-y, -x))

    @cached_property
    def turns(self) -> np.ndarray:
        """(h,) how far a face's outline turns left at the head of each half-edge."""
        after = self.steps[:, self.following]
        return np.arctan2(dot(cross(self.steps, after), self.normals[:, self.faces.owners]), dot(self.steps, after))

    @cached_property
    def lengths(self) -> np.ndarray:
        return length(self.points.floats(self.ends[1]) - self.points.floats(self.ends[0]))

    @cached_property
    def areas(self) -> np.ndarray:
        return length(facet_normals(self.points.xyz, self.faces, 3))

    @cached_property
    def widths(self) -> np.ndarray:
        """(f,) twice the area over the perimeter: about the width of a narrow face."""
        return 2 * self.areas / np.maximum(np.bincount(self.faces.owners, self.lengths[self.edge_of]), 1e-300)

    @cached_property
    def shells(self) -> np.ndarray:
        """(f,) the connected part of the surface that each face is in."""
        return components(len(self.faces), *self.sides)[1]

    def levelled(self, noise: float) -> "Surface":
        """With each side that is flat but for rounding as one face. Its vertices are then only near its plane."""
        links = self.sides[:, np.abs(self.bends) * self.widths[self.sides].min(axis=0) <= noise]
        if not links.shape[1]:
            return self
        faces, tolerances = self.faces, np.full(len(self.faces), noise)
        side = distinct(coplanar_groups(self.points.floats(faces.tails), faces.owners, links, tolerances, self.areas))[
            1
        ]
        count = int(side.max()) + 1
        largest, joined = least_of_each(side, -self.areas, count), np.flatnonzero(np.bincount(side) > 1)
        normals = group_sum(side, self.normals * self.areas, count)[:, joined]
        planes = self.planes[:, largest]
        planes[:, joined] = planes_across(
            normals / length(normals), self.points.exact(faces.anchors[0, largest[joined]])
        )
        merged = faces.one_edge_each(largest).summed(side[faces.owners], faces.tails, faces.heads)
        planes = planes[:, merged.sizes > 0]
        return Surface(self.points, merged.where(merged.sizes > 0), planes, units(planes[:3]))


def reversed_faces(faces: Polygons) -> Polygons:
    return Polygons(faces.starts, faces.heads, faces.tails, faces.anchors[::-1])
