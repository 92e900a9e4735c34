"""What the arrangement takes in: shapes in their own coordinates, and solids that place them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from larviz.arrangement.core.polygons import Faces, lone_edges
from larviz.arrays import NO_IDS
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.loops import Edges

# Under the rule "holes" a hole's edges have this weight, so no sum of outlines can be mistaken for one.
HOLE_WEIGHT = 1 << 16

# Under "enclosed", all is inside that the faces cut off from the outer cell, whichever way they run.
Rule = Literal["nonzero", "positive", "evenodd", "holes", "enclosed"]


@dataclass(frozen=True, eq=False)
class Shape:
    """A closed surface, or closed curves in the plane z = 0."""

    dimension: int
    points: Points
    faces: Faces
    rule: Rule = "nonzero"  # which winding numbers are inside
    precision: float = 0.0  # how far a file's rounding may have moved a point
    raw: bool = False  # faces may be bent, degenerate or cross each other, until `prepare` has seen them
    tessellated: bool = False  # planar sides may have been cut into pieces that nobody wants to see
    made: np.ndarray | None = None  # (points,) bool: made by an earlier cutting, so not a vertex that anyone drew
    prepared: list[Faces] = field(default_factory=list, init=False, repr=False)  # the cache of `prepare`

    @staticmethod
    def empty(dimension: int) -> "Shape":
        faces = Faces.of(lone_edges(NO_IDS, NO_IDS), simple=True, suspect=False)
        return Shape(dimension, Points.of(np.empty((4, 0), dtype=object)), faces)

    @cached_property
    def bounds(self) -> np.ndarray:
        """(2, 3) float: the low and the high corner."""
        xyz = self.points.xyz
        return np.array([xyz.min(axis=1), xyz.max(axis=1)]) if len(self.points) else np.zeros((2, 3))

    @cached_property
    def clean(self) -> bool:
        """Whether it is known to be the plain boundary of what it holds, facing outward."""
        faces = self.faces
        if self.raw or self.rule != "nonzero":
            return False
        return bool((faces.simple & ~faces.suspect & (faces.weight == 1) & (faces.body == 0)).all())

    @property
    def encloses(self) -> bool:
        """Whether it is meant to hold something, unlike a set of lines, or an inward offset."""
        return self.rule == "enclosed" or (self.rule != "positive" and bool(self.faces.weight.any()))

    def outline(self) -> tuple[np.ndarray, np.ndarray]:
        """(n, 3) points and (m, 2) edges, to draw the shape as wires."""
        return self.points.xyz.T.copy(), Edges.of(self.faces.tails, self.faces.heads).ends.T


@dataclass(frozen=True)
class Solid:
    name: str
    shape: Shape
    placement: Affine
    tolerance: float | None = None  # as the user chose it
    rounding: float = 0.0  # how far the rounding of its numbers may have moved it, in the units of the scene
