"""The corners of a mitred offset: where the moved planes about each vertex meet.

Three planes always meet in a point. More need not, and then a convex vertex splits into corners of three. And where two
convex corners pass each other, the edge between them gives way to one across it, as the ridge of a hipped roof does.
Both are flips in the weighted Delaunay triangulation of the normals, done here on the surface itself.

All this is in floats. It chooses which planes meet; the points are then made exactly.
"""

import numpy as np

from larviz.arrays import components, cross, dot, group_min, least_of_each, length, mask_of, one_of_each
from larviz.shapes.offsets.surface import Surface

_ROUNDS = 500  # of splitting and flipping, which end long before unless rounding makes them go round in circles
_MOST_TILT = 1e-4  # in radians: the most that a face's normal is put down to rounding


class Corners:
    """Half-edges, of which the first are the surface's own, and the corners that they start from.

    By half-edge: `face`, `twin`, `corner`, and `around`, the next one anticlockwise from the same corner.
    By corner:

    | array | meaning |
    |---|---|
    | `vertex` | the vertex that it comes from |
    | `planes` (3, c) | the faces that it is made from; the last is -1 if all of them run along one line |
    | `place` (3, c) | where those meet |
    | `common` | all its other faces pass through there too |
    | `convex` | all its edges are convex |
    """

    def __init__(self, surface: Surface, reach: float, noise: float) -> None:
        self.surface, self.reach, self.noise = surface, reach, noise
        self.face = surface.faces.owners.copy()
        ids = np.arange(len(self.face))
        self.twin = (surface.forward + surface.backward)[surface.edge_of] - ids
        self.around = np.empty_like(ids)
        self.around[surface.following] = self.twin
        self.flipped = np.zeros(len(surface.faces), dtype=bool)  # faces that have gained or lost an edge
        # A vertex at which the solid touches itself has a corner for each fan of faces.
        count, self.corner = components(len(ids), ids, self.around)
        self.vertex = surface.faces.tails[one_of_each(self.corner, count)]
        self.convex = ~mask_of(self.corner[surface.bends[surface.edge_of] <= 0], count)
        self.planes, shifts, self.common = self._best_planes(count)
        self.place = surface.points.floats(self.vertex) + reach * shifts
        self._untangle()

    def lengths(self) -> np.ndarray:
        """(h,) how long each edge is between its corners: negative if they have passed each other."""
        steps = cross(*(self.surface.normals[:, faces] for faces in (self.face, self.face[self.twin])))
        steps /= np.maximum(length(steps), 1e-300)
        own = np.flatnonzero(~self.convex[self.corner] | ~self.convex[self.corner[self.twin]])
        steps[:, own] = self.surface.steps[:, own]
        return dot(self.place[:, self.corner[self.twin]] - self.place[:, self.corner], steps)

    def _best_planes(self, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`planes`, the shift to their common point for a distance of 1, and `common`."""
        corner, normals = self.corner, self.surface.normals[:, self.face]
        # Rounding tilts a narrow face more than a wide one, so the wide ones are trusted first.
        tilts = (self.noise / np.maximum(self.surface.widths, self.noise / _MOST_TILT))[self.face]
        first = least_of_each(corner, tilts, count)
        lines = cross(normals[:, first[corner]], normals)
        second = least_of_each(corner, -length(lines) / tilts, count)
        sines = length(lines[:, second])
        line = lines[:, second] / np.maximum(sines, 1e-300)
        slopes = dot(normals, line[:, corner])
        third = least_of_each(corner, -np.abs(slopes) / tilts, count)

        # The point on the first two planes that is square to their line, and from there along the line to the third.
        middle = normals[:, first] + normals[:, second]
        shifts = 2 * middle / np.maximum(dot(middle, middle), 1e-24)
        pointed = np.abs(slopes[third]) > 4 * tilts[third]
        shifts += line * np.where(pointed, 1 - dot(normals[:, third], shifts), 0) / np.where(pointed, slopes[third], 1)
        misses = np.abs(dot(normals, shifts[:, corner]) - 1) > 4 * tilts * length(shifts)[corner]
        common = ~mask_of(corner[misses], count) & (sines > 1e-9)
        self.convex &= (sines > 1e-9) & (pointed | common)
        return np.array([self.face[first], self.face[second], np.where(pointed, self.face[third], -1)]), shifts, common

    def _untangle(self) -> None:
        for _ in range(_ROUNDS):
            movable = self.convex & (self.planes[2] >= 0)
            passed = movable[self.corner] & movable[self.corner[self.twin]] & (self.lengths() < -self.noise)
            troubled = ~self.common | mask_of(self.corner[passed], len(movable))
            crowded = movable & troubled & (np.bincount(self.corner) > 3)
            if crowded.any():
                self._split(np.flatnonzero(crowded))
            elif not self._flip(np.flatnonzero(passed & (self.corner < self.corner[self.twin]))):
                return

    def _split(self, corners: np.ndarray) -> None:
        """Move two neighbouring edges of each corner to a new one, and join the two by a new edge."""
        count, before = len(corners), one_of_each(self.corner, len(self.vertex))[corners]
        first = self.around[before]
        second = self.around[first]
        new, back = len(self.vertex) + np.arange(count), len(self.face) + np.arange(count)
        out = back + count
        self.face = np.concatenate([self.face, self.face[before], self.face[second]])
        self.twin = np.concatenate([self.twin, out, back])
        self.corner = np.concatenate([self.corner, new, corners])
        self.around = np.concatenate([self.around, first, self.around[second]])
        self.around[before], self.around[second] = out, back
        self.corner[first] = self.corner[second] = new
        self.vertex, self.planes, self.place, self.common, self.convex = (
            np.concatenate([column, column[..., corners]], axis=-1)
            for column in (self.vertex, self.planes, self.place, self.common, self.convex)
        )
        self._settle(np.append(back, out))

    def _flip(self, edges: np.ndarray) -> bool:
        """Turn some of these half-edges, between corners of three, to lie across. False if none can be."""
        twins = self.twin[edges]
        left, right = self.face[edges], self.face[twins]
        behind, ahead = self.face[self.around[edges]], self.face[self.around[twins]]
        across = cross(self.surface.normals[:, behind], self.surface.normals[:, ahead])
        rows = (dot(across, self.surface.normals[:, left]) > 1e-12) & (
            dot(across, self.surface.normals[:, right]) < -1e-12
        )
        # No corner may take part in two flips at once. Random ranks let a fixed share of a long chain go each round.
        ends = self.corner[np.array([edges, twins])[:, rows]]
        ranks = np.random.default_rng(0).permutation(ends.shape[1])
        winners = (group_min(ends.ravel(), np.tile(ranks, 2), len(self.vertex))[ends] == ranks).all(axis=0)
        rows = np.flatnonzero(rows)[winners]
        edges, twins = edges[rows], twins[rows]

        self.flipped[np.array([left, right, behind, ahead])[:, rows]] = True
        self.face[edges], self.face[twins] = ahead[rows], behind[rows]
        own, other = np.append(edges, twins), np.append(twins, edges)
        # Each corner keeps the edge after the flipped one, and swaps its last for that of the other corner.
        kept, taken = self.around[own], self.around[self.around[other]]
        self.around[own], self.around[taken], self.around[kept] = taken, kept, own
        self.corner[taken] = self.corner[own]
        self._settle(own)
        return bool(len(edges))

    def _settle(self, edges: np.ndarray) -> None:
        """Place the corners at these half-edges on their first three faces."""
        corners, surface = self.corner[edges], self.surface
        ring = np.array([edges, self.around[edges], self.around[self.around[edges]]])
        self.planes[:, corners] = planes = self.face[ring]
        self.common[corners] = self.around[ring[2]] == edges
        origin, normals = surface.points.floats(self.vertex[corners]), surface.normals[:, planes].transpose(1, 0, 2)
        spans = [cross(normals[(k + 1) % 3], normals[(k + 2) % 3]) for k in range(3)]
        heights = [dot(n, surface.points.floats(surface.faces.anchors[0, f]) - origin) for n, f in zip(normals, planes)]
        shifts = sum(span * (height + self.reach) for span, height in zip(spans, heights))
        self.place[:, corners] = origin + shifts / np.maximum(dot(normals[0], spans[0]), 1e-30)
