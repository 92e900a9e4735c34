"""The exact partition of space: facets, and the cell on each side of them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from larviz.arrangement.cells.nest import nest_loops, nest_shells
from larviz.arrangement.cells.wrap import wrap_edges, wrap_faces
from larviz.arrangement.core import rays
from larviz.arrangement.core.measure import facet_normals, signed_sums
from larviz.arrangement.core.polygons import Polygons
from larviz.exact import homogeneous
from larviz.exact.points import RELATIVE_ERROR, Points


@dataclass(frozen=True)
class Cells:
    dimension: int
    points: Points
    facets: Polygons
    sides: np.ndarray  # (2, f) the cell behind and in front
    count: int  # the outer cell, 0, included

    @cached_property
    def _boxes(self) -> tuple[np.ndarray, np.ndarray]:
        return self.facets.boxes(self.points.xyz)

    def beside(self, point: tuple[Fraction, ...]) -> tuple[int, int]:
        """The cells an infinitesimal step to either side of a point. They are the same unless it is on a facet."""
        if max(map(abs, point)) > self.points.error / RELATIVE_ERROR:
            return 0, 0
        exact = homogeneous.from_rationals([point])
        (low, high), place, margin = self._boxes, homogeneous.to_floats(exact), 2 * self.points.error
        across = slice(3 - self.dimension, 2)  # the axes that the ray does not run along
        ids = np.flatnonzero(
            ((low[across] <= place[across] + margin) & (high[across] >= place[across] - margin)).all(0)
        )
        points = self.points.copy()
        # Both rays at once: the rows are listed twice, and lean opposite ways.
        rows, lean = np.tile(ids, 2), np.repeat([1, -1], len(ids))
        probes, facets = np.repeat(points.append(exact), len(rows)), self.facets
        if self.dimension == 3:
            hits = rays.face_hits(points, probes, facets, rows, lean)
        else:
            hits = rays.edge_hits(points, probes, facets.tails[rows], facets.heads[rows], np.full(len(rows), 2), lean)
        first, second = (int(signed_sums(self.sides[:, ids], own, self.count).argmax()) for own in hits.reshape(2, -1))
        return first, second


def plane_regions(points: Points, ends: np.ndarray, sheet: np.ndarray, axis: np.ndarray) -> tuple[np.ndarray, int]:
    """The (2, e) regions to the left and right of edges that meet only at their ends, and how many there are."""
    shells = wrap_edges(points, ends, sheet, axis)
    regions = nest_loops(points, ends, sheet, axis, shells)
    return regions[shells.sides], int(regions.max(initial=0)) + 1


def wrap_cells(
    points: Points, facets: Polygons, dimension: int, rooms: np.ndarray | None = None
) -> tuple[Cells, np.ndarray]:
    """The cells between facets that meet only in whole edges and vertices, with the facets' normals.

    The (f,) `rooms` share their outer cell.
    """
    rooms = np.zeros(len(facets), dtype=np.intp) if rooms is None else rooms
    normals = facet_normals(points.xyz, facets, dimension)
    if dimension == 2:
        sides, count = plane_regions(points, np.array([facets.tails, facets.heads]), rooms, 0 * rooms + 2)
    else:
        shells = wrap_faces(points, facets)
        cells = nest_shells(points, facets, normals, shells, rooms)
        sides, count = cells[shells.sides], int(cells.max(initial=0)) + 1
    return Cells(dimension, points, facets, sides, count), normals
