"""One result on its own, without atoms."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from larviz.algebra.clean import clean_surface, plane_surface
from larviz.algebra.meshed import Meshed
from larviz.algebra.surface import Surface
from larviz.arrangement.core.measure import facet_normals
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.merge.slivers import contract, short_edges
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import length
from larviz.booleans.solve import Solution, placed, shapes_of
from larviz.chain.complex import trace_loops
from larviz.errors import ArrangementError
from larviz.exact.points import Points


class Part(Meshed):
    """The solid that one formula stands for, as `larviz.build` gives it. It has no atoms."""

    def __init__(self, solution: Solution, bounded: bool = True) -> None:
        """If not `bounded`, it is all but the solution."""
        self._solution, self._bounded = solution, bounded
        self._solids = tuple(solid.name for solid in solution.solids)

    def __repr__(self) -> str:
        size = (
            f"volume {self.volume:.6g}" if self.volume is not None else f"area {self.area:.6g}" if self.bounded else ""
        )
        return f"<Part of {size}>" if size else "<Part, unbounded>"

    @property
    def dimension(self) -> int:
        """2 for a flat shape, else 3."""
        return self._solution.shape.dimension

    @property
    def bounded(self) -> bool:
        """False if it reaches to infinity, as `~A` does. Its sizes are then None."""
        return self._bounded

    @cached_property
    def bodies(self) -> int:
        """How many pieces it has. Those that touch only along edges or at points are apart."""
        if self.dimension == 2 and self.bounded:
            return self._surface.shells()[0]
        if self.dimension == 2:
            return 1 + self._surface.shells()[0] - self._surface.euler
        # Each piece has one shell that faces away from it; the others are around cavities.
        return int((self._surface.shell_volumes() > 0).sum()) + (not self.bounded)

    @property
    def bounds(self) -> np.ndarray | None:
        """(2, 3) the low and the high corner of its box; None if it is empty or unbounded."""
        points = self._surface.points
        return np.array([points.min(axis=0), points.max(axis=0)]) if self.bounded and len(points) else None

    @cached_property
    def _placed(self) -> tuple[Points, Faces]:
        points, faces = placed([self._solution])
        if len(points) <= 256:  # as a small scene's arrangement does: 0.1 + 0.2 is then written as 0.3
            points.round(np.arange(len(points)))
        return points, replace(faces, leaf=self._solution.leaves[faces.leaf])

    @cached_property
    def _shape(self) -> Shape:
        return shapes_of([self._solution])[0]

    @property
    def _face_solids(self) -> np.ndarray:
        """(f,) for each face of `_shape`, the one of `_solids` that it lies on."""
        return self._placed[1].leaf

    @property
    def _triangle_solids(self) -> np.ndarray:
        """(t,) for each triangle of the mesh, the one of `_solids` that it lies on."""
        return self._face_solids[self._surface.origin]

    @property
    def _size(self) -> float | None:
        if not self.bounded:
            return None
        return float(self._surface.shell_volumes().sum()) if self.dimension == 3 else self._surface.area

    @property
    def _boundary_size(self) -> float | None:
        if not self.bounded:
            return None
        points, faces = self._placed
        return self._surface.area if self.dimension == 3 else float(length(facet_normals(points.xyz, faces, 2)).sum())

    @cached_property
    def _surface(self) -> Surface:
        points, faces = self._placed
        if self.dimension == 2:
            if not (surface := plane_surface(points, faces)):
                raise ArrangementError("triangulation failed: an outline crosses itself")
            return surface
        faces, tolerances = faces.flipped(np.full(len(faces), not self.bounded)), self._solution.tolerances
        body, nowhere = np.full(len(points), -1), np.zeros(len(points), dtype=bool)
        body[faces.tails] = faces.leaf[faces.owners]
        if self._solution.shape.made is not None:
            body[self._solution.shape.made] = -1
        traits = Traits(
            tolerances.own[faces.leaf], tolerances.limit[faces.leaf], faces.pane, body, nowhere, nowhere, faces.void
        )
        draft = Draft.of_surface(faces)
        vertex_map = contract(points.xyz, draft, traits, *short_edges(points.xyz, draft, traits))[0]
        return clean_surface(points, faces, traits, vertex_map, draft.slack(traits, vertex_map))

    def _outlines(self) -> list[np.ndarray] | None:
        points, edges = self._placed
        ends = np.array([edges.tails, edges.heads]).T
        return [points.xyz[:2, loop].T for loop in trace_loops(ends)] if self.dimension == 2 else None
