"""The surface of the result as a user sees it: faces, the edges between them, and the solids that made them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .creases import FLAT, GENTLE, SHARP, Joints, find_joints, side_ends


@dataclass(frozen=True)
class Surface:
    """In the plane, the triangles fill the result, and the edges are its outline."""

    points: np.ndarray  # (p, 3); not all need be used
    triangles: np.ndarray  # (t, 3) facing outward
    solid: np.ndarray  # (t,) the solid on whose surface each lies, or -1
    rows: np.ndarray  # (t,) ascending: each triangle's row in the model's tessellation

    @cached_property
    def joints(self) -> Joints:
        return find_joints(self.points, self.triangles, self.solid)

    @property
    def normals(self) -> np.ndarray:
        """(t, 3) of unit length."""
        return self.joints.normals

    @cached_property
    def face(self) -> np.ndarray:
        """(t,) neighbours in one plane are one face, whatever else cuts them."""
        return self.joints.regions(FLAT)[1]

    @cached_property
    def patch(self) -> np.ndarray:
        """(t,) faces that run on smoothly are one patch, such as the wall of a bore."""
        return self.joints.regions(GENTLE)[1]

    @cached_property
    def edges(self) -> np.ndarray:
        """(e, 2) the points at the ends of each edge between two faces."""
        return side_ends(self.triangles, self._sides)

    @cached_property
    def edge_triangles(self) -> np.ndarray:
        """(e, 2) the triangles to its left and right. Where there are not just two, the left one stands for both."""
        mates = self.joints.mates[self._sides]
        return np.column_stack([self._sides, np.where(mates < 0, self._sides, mates)]) // 3

    @cached_property
    def sharp(self) -> np.ndarray:
        """(e,) bool: the creases."""
        return self.joints.bends[self._sides] == SHARP

    @cached_property
    def _sides(self) -> np.ndarray:
        joints = self.joints
        return np.flatnonzero((joints.mates < np.arange(len(joints.mates))) & (joints.bends != FLAT))
