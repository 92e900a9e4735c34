"""Triangles for every face, made once. A formula then only picks some and flips some."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.pipeline import Arrangement
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import compact, cross, dot, group_min, group_sum, least_of_each, length, offsets, sort_keys
from larviz.errors import ArrangementError
from larviz.exact.predicates import Planes


@dataclass(frozen=True)
class Tessellation:
    """In the plane, z is 0, the triangles fill the atoms, and each has its atom behind it and cell 0 in front."""

    dimension: int
    points: np.ndarray  # (p, 3) float
    triangles: np.ndarray  # (t, 3)
    faces: np.ndarray  # (t,) the 2-cell that each lies in
    cells: np.ndarray  # (t, 2) the cell behind and in front
    slack: np.ndarray  # (p,) the tolerance at a point that edges were contracted to; elsewhere 0

    def bounding(self, bits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (k,) rows that bound the cells in `bits` (or in the plane, fill them), and (k, 3) facing outward."""
        behind, front = self._sides
        inside = bits.take(behind)
        rows = np.flatnonzero(inside if self.dimension == 2 else inside != bits.take(front))
        return rows, self._both_ways.take(2 * rows + inside.take(rows), axis=0)

    @cached_property
    def _sides(self) -> np.ndarray:
        return np.ascontiguousarray(self.cells.T)

    @cached_property
    def _both_ways(self) -> np.ndarray:
        return np.hstack([self.triangles[:, ::-1], self.triangles]).reshape(-1, 3)

    def by_cell(self) -> tuple[np.ndarray, np.ndarray]:
        """For all bounded cells at once: the (k,) cell, ascending, and (k, 3) its triangles facing outward."""
        order, cell = sort_keys(self.cells[:, ::-1].ravel())
        return cell[cell > 0], self._both_ways[order[cell > 0]]

    def centroids(self, count: int) -> np.ndarray:
        """(count, 3) the centre of mass of each cell; zeros for the outer one."""
        cell, (a, b, c) = self._corners()
        home = np.zeros((3, count))
        home[:, cell] = a
        a, b, c = (corner - home[:, cell] for corner in (a, b, c))
        mass = dot(a, cross(b, c)) if self.dimension == 3 else cross(b - a, c - a)[2]
        total = np.bincount(cell, mass, count)
        moments = group_sum(cell, (a + b + c) * mass, count) / (self.dimension + 1)
        return (home + moments / np.where(total > 0, total, np.inf)).T

    def interior_points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """(count, 3) a point well inside each cell, and (count,) a rough measure of the clearance around it."""
        cell, (a, b, c) = self._corners()
        normals = cross(b - a, c - a)
        areas = length(normals)
        radii = areas / np.maximum(length(b - a) + length(c - b) + length(a - c), 1e-300)
        best = least_of_each(cell, -radii, count)[1:]
        places, clearance = np.zeros((3, count)), np.ones(count)
        # A little off the centre, where in a symmetric model something is apt to touch the triangle.
        places[:, 1:], clearance[1:] = (a + (b - a) / np.pi + (c - a) / np.e)[:, best], radii[best]
        if self.dimension == 3:
            # Halfway from the widest triangle, straight inward, to the first wall.
            inward = np.zeros((3, count))
            inward[:, 1:] = -normals[:, best] / np.maximum(areas[best], 1e-300)
            ray, (a, b, c) = inward[:, cell], (corner - places[:, cell] for corner in (a, b, c))
            facing = dot(ray, normals)
            hit = facing > 0
            for tail, head in ((a, b), (b, c), (c, a)):
                hit &= dot(ray, cross(tail, head)) >= -1e-9 * facing
            depths = dot(a, normals)[hit] / facing[hit]
            depth = group_min(cell[hit][depths > 0], depths[depths > 0], count)
            depth[~np.isfinite(depth)] = 0
            places, clearance = places + inward * depth / 2, np.minimum(clearance, depth / 2)
        if len(self.points):
            places[:, 0] = self.points.max(axis=0) + np.ptp(self.points, axis=0)
        return places.T, clearance

    def _corners(self) -> tuple[np.ndarray, list[np.ndarray]]:
        cell, triangles = self.by_cell()
        xyz = np.ascontiguousarray(self.points.T)
        return cell, [xyz.take(corner, axis=1) for corner in triangles.T]


def tessellate(arrangement: Arrangement) -> Tessellation:
    exact, merged = arrangement.exact, arrangement.merged
    if exact.dimension == 3:
        polygons, faces, cells = merged.pieces.facets, merged.piece_facet, merged.pieces.sides
        axis, sign = Planes(exact.points, polygons.anchors).facing()
    else:
        sides, ends = exact.sides, np.array([exact.facets.tails, exact.facets.heads])
        rows = np.flatnonzero(((merged.cell_map[sides] > 0) & (sides[0] != sides[1])).ravel())
        order, cell = sort_keys(sides.ravel()[rows])
        used, cell = compact(cell, exact.count)
        tails, heads = ends.ravel()[rows[order]], ends[::-1].ravel()[rows[order]]
        polygons = Polygons(offsets(np.bincount(cell)), tails, heads, np.zeros((3, len(used)), dtype=np.intp))
        faces = merged.cell_map[used]
        cells, axis, sign = np.array([faces, 0 * faces]), np.full(len(used), 2), np.ones(len(used), dtype=np.int8)
    # Edges below the rounding send a face the slow, exact way, so it is tried without them first.
    contracted = Draft.of_surface(polygons).contracted(merged.vertex_map)
    owner, triangles, crossed = triangulate(
        exact.points, contracted.facets, axis[contracted.origin], sign[contracted.origin]
    )
    sound, owner, again = ~np.isin(owner, crossed), contracted.origin[owner], contracted.origin[crossed]
    if len(again):
        rest_owner, rest, crossed = triangulate(exact.points, polygons.take(again), axis[again], sign[again])
        if len(crossed):
            raise ArrangementError("triangulation failed: a face crosses itself")
        owner, triangles = np.append(owner[sound], again[rest_owner]), np.hstack([triangles[:, sound], rest])
    a, b, c = triangles = merged.vertex_map[triangles]
    proper = (a != b) & (b != c) & (c != a)
    used, triangles = compact(triangles.T[proper].ravel(), len(exact.points))
    owner, points = owner[proper], np.ascontiguousarray(exact.points.floats(used).T) + 0.0
    return Tessellation(
        exact.dimension, points, triangles.reshape(-1, 3), faces[owner], cells.T[owner], merged.slack[used]
    )
