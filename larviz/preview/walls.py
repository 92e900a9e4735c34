"""The surface of a solved tree as triangles, of which a frame takes a few."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import chunks, compact, cross, dot, least_of_each, length
from larviz.booleans.solve import Solution, shapes_of
from larviz.errors import ArrangementError
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_PAIRS = 1 << 20  # of a probe and a triangle, tried at a time


@dataclass(frozen=True, eq=False)
class Wall:
    """Closed, and facing away from the shape. If `inverted`, it stands for all but the shape."""

    shape: Shape
    triangles: np.ndarray  # (t, 3) into the shape's points
    face: np.ndarray  # (t,) of the shape
    solid: np.ndarray  # (t,) which of `names` each lies on
    names: tuple[str, ...]
    inverted: bool = False

    @staticmethod
    def of(solution: Solution, inverted: bool = False) -> "Wall":
        shape = shapes_of([solution])[0]
        face, triangles = triangles_of(shape.points, shape.faces)
        solid = solution.leaves[solution.shape.faces.leaf[face]]
        names = tuple(solid.name for solid in solution.solids)
        return Wall(shape, triangles, face, solid, names, inverted)

    @cached_property
    def points(self) -> np.ndarray:
        """(p, 3) float."""
        return np.ascontiguousarray(self.shape.points.xyz.T)

    @cached_property
    def boxes(self) -> tuple[np.ndarray, np.ndarray]:
        """The (3, t) low and high corners of each triangle's box."""
        a, b, c = self._corners(slice(None))
        return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)

    @cached_property
    def largest(self) -> np.ndarray:
        """(f,) the largest triangle of each face."""
        a, b, c = self._corners(slice(None))
        return least_of_each(self.face, -length(cross(b - a, c - a)), len(self.shape.faces))

    def meeting(self, box: np.ndarray, axes: int = 3) -> np.ndarray:
        """The triangles whose boxes meet a (2, 3) box, as seen in the first so many axes."""
        low, high = self.boxes
        ids = np.flatnonzero((low[0] <= box[1, 0]) & (high[0] >= box[0, 0]))
        for axis in range(1, axes):
            ids = ids[(low[axis, ids] <= box[1, axis]) & (high[axis, ids] >= box[0, axis])]
        return ids

    def patch(self, ids: np.ndarray, kind: int) -> Shape:
        """An open surface of some triangles, with those of one face joined again: diagonals would only add cuts.

        Cutting carries a face's weight along without reading it. So it holds a tag: `kind`, plus three times
        the face's largest triangle.
        """
        used, owner = compact(self.face[ids], len(self.shape.faces))
        corners = self.triangles.take(ids, axis=0)
        faces = self.shape.faces.one_edge_each(used).summed(
            np.repeat(owner, 3), corners.ravel(), corners[:, [1, 2, 0]].ravel()
        )
        vertices, numbers = compact(np.concatenate([faces.tails, faces.heads, faces.anchors.ravel()]), len(self.points))
        tails, heads, anchors = np.split(numbers, [len(faces.tails), 2 * len(faces.tails)])
        faces = replace(faces, tails=tails, heads=heads, anchors=anchors.reshape(3, -1))
        faces = replace(faces, pane=np.unique(faces.pane, return_inverse=True)[1], body=0 * faces.body)
        return replace(self.shape, points=self.shape.points.taken(vertices), faces=self._tagged(faces, used, kind))

    def whole(self, kind: int) -> Shape:
        """As `patch`, of all triangles."""
        return replace(self.shape, faces=self._tagged(self.shape.faces, slice(None), kind))

    def holds(self, probes: np.ndarray) -> np.ndarray:
        """(k,) bool: whether each of (k, 3) points lies in the shape, by the triangles that a ray up from it crosses.

        Floats serve, since a probe lies well inside a piece that the exact stages found clear of this wall.
        """
        windings = np.zeros(len(probes))
        if (
            len(probes)
            and len(self.triangles)
            and len(column := self.meeting(np.array([probes.min(axis=0), probes.max(axis=0)]), 2))
        ):
            low, high = (corner[:, column] for corner in self.boxes)
            for some in chunks(np.full(len(probes), len(column)), _PAIRS):
                x, y, z = probes[some].T[:, :, None]
                probe, row = np.nonzero(
                    (low[0] <= x) & (high[0] >= x) & (low[1] <= y) & (high[1] >= y) & (high[2] >= z)
                )
                a, b, c = (corner - probes[some].T[:, probe] for corner in self._corners(column[row]))
                turns = _crossings(a, b) + _crossings(b, c) + _crossings(c, a)
                windings[some] = np.bincount(probe, turns * (turns * dot(a, cross(b - a, c - a)) > 0), len(x))
        return windings > 0

    def _corners(self, ids: np.ndarray | slice) -> list[np.ndarray]:
        return [self.shape.points.xyz.take(corner, axis=1) for corner in self.triangles[ids].T]

    def _tagged(self, faces: Faces, ids: np.ndarray | slice, kind: int) -> Faces:
        return replace(faces, weight=(3 * self.largest[ids] + kind).astype(np.int32))


def triangles_of(points: Points, polygons: Polygons) -> tuple[np.ndarray, np.ndarray]:
    """The (t,) polygon of each triangle, and the (t, 3) triangles."""
    owner, triangles, crossed = triangulate(points, polygons, *Planes(points, polygons.anchors).facing())
    if len(crossed):
        raise ArrangementError("triangulation failed: a face crosses itself")
    return owner, np.ascontiguousarray(triangles.T)


def _crossings(tails: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """How (3, n) edges cross the positive x axis, seen from above. Both triangles of an edge get the same answer."""
    rise = (heads[1] > 0).astype(np.int8) - (tails[1] > 0)
    return rise * (rise * (tails[0] * heads[1] - tails[1] * heads[0]) > 0)
