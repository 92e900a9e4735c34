"""Mitred offsets in space: each face moves by the distance, and grows until it meets its neighbours.

Most often the planes about each vertex have a common point, no edge shrinks to nothing and nothing collides. The faces
then simply run from corner to corner. Otherwise only convex corners are kept. At the others a face falls back on its
own moved vertex, as in the plane, so that it sweeps at least a square prism, and the convex edges there end as follows:

| the corner lies | the edge ends |
|---|---|
| along the edge | square to it at the vertex; the rest is inside the neighbours' prisms |
| beyond the vertex | at the corner |
| nowhere, or very far | square to it at the point that suits all planes best, with two triangles on to that point |
"""

from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Polygons, loops
from larviz.arrays import components, cross, dot, group_sum, mask_of, offsets, one_of_each
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.shapes.levels import polygons_of
from larviz.shapes.offsets.corners import Corners
from larviz.shapes.offsets.shifts import common_points, planes_across, shifted_planes, shifts, sums
from larviz.shapes.offsets.surface import Surface
from larviz.shapes.offsets.sweep import Sweep

_FURTHEST = 10  # distances: how far a convex edge is drawn out to a corner that is not convex


class Mitre:
    def __init__(self, surface: Surface, distance: Fraction, noise: float) -> None:
        """`distance` is positive, and `noise` is how far rounding may have moved a vertex."""
        self.surface, self.distance, self.noise = surface.levelled(noise), distance, noise
        self.corners = Corners(self.surface, float(distance), noise)
        self.moves = shifts(self.surface.normals, distance)
        self.planes = shifted_planes(self.surface.planes, self.moves.all_exact())
        # Blocks of exact points, and the vertex that each point comes from. The first are the vertices themselves.
        self._points, self._feet = [surface.points.all_exact()], [np.arange(len(surface.points))]

        corners, lengths = self.corners, self.corners.lengths()
        between = corners.convex[corners.corner] & corners.convex[corners.corner[corners.twin]]
        self.regular = bool(corners.common.all() and (between | (lengths > noise)).all())
        self._vanished = np.flatnonzero(between & (np.abs(lengths) <= noise))
        # Then three exact planes make each corner, and a convex solid's offset is finished as it stands.
        self.exactly_flat = bool((np.bincount(corners.corner) == 3).all() and (lengths > noise).all())

    def direct(self) -> Sweep:
        """Each face from corner to corner, which needs the mitre to be `regular`."""
        corners = self.corners
        starts = self._corner_points(np.ones(len(corners.vertex), dtype=bool))[corners.corner]
        return self._sweep(self._faces(corners.face, starts, starts[corners.twin]))

    def by_prisms(self) -> Sweep:
        """Each face by way of its own moved vertices, wherever a corner is not convex."""
        return self._sweep(self._with_detours())

    def _sweep(self, tops: Polygons) -> Sweep:
        corners = self.corners
        rooted = mask_of(np.flatnonzero(corners.flipped), len(tops))
        rooted[corners.face[self._vanished]] = True
        points, present = Points.of(np.hstack(self._points)), tops.sizes > 0
        return Sweep(points, tops.where(present), np.concatenate(self._feet), raw=True, rooted=rooted[present])

    def _with_detours(self) -> Polygons:
        corners, surface = self.corners, self.surface
        rows = np.flatnonzero(~corners.convex[corners.corner])  # all among the surface's own half-edges
        corner, vertex, steps = corners.corner[rows], surface.faces.tails[rows], surface.steps[:, rows]
        ridge = surface.bends[surface.edge_of[rows]] > 0
        origins = surface.points.floats(vertex)

        far = ridge & (dot(corners.place[:, corner] - origins, steps) < -_FURTHEST * corners.reach)
        common = corners.common & ~mask_of(corner[far], len(corners.vertex))
        places = np.where(common | corners.convex, corners.place, self._compromises())
        along = dot(places[:, corner] - origins, steps)
        # A convex corner at the far end may have come all the way along the edge, which must not then run backward.
        other = corners.corner[corners.twin[rows]]
        room = np.where(corners.convex[other], dot(places[:, other] - origins, steps) - 1e-3 * corners.reach, np.inf)
        reaches = ridge & common[corner] & (along < np.minimum(room, self.noise))
        square = ridge & ~reaches

        starts = self._corner_points(corners.convex | mask_of(corner[reaches], len(common)))[corners.corner]
        inner = starts.copy()
        inner[rows] = self._moved_vertices(rows)
        starts[rows[square]] = self._square_ends(rows[square], np.minimum(np.minimum(along, room), 0)[square])

        # Each face runs through its `inner` points, and a strip in its plane goes on from there to each convex edge.
        following = np.empty_like(inner)
        following[corners.twin[corners.around]] = np.arange(len(inner))
        edges = np.unique(np.append(rows[ridge], corners.twin[rows[ridge]]))
        strips = np.array([inner[edges], starts[edges], starts[corners.twin[edges]], inner[following[edges]]])
        short = rows[square & ~common[corner] & (along < -1e-4 * corners.reach)]
        faces = self._faces(corners.face, inner, inner[following])
        return Polygons.joined([faces, polygons_of(strips.T), self._bevels(short, starts, inner, places)])

    def _compromises(self) -> np.ndarray:
        """(3, corners) the points nearest to all planes, held near the mean normal where those leave them free."""
        corners, count = self.corners, len(self.corners.vertex)
        normals = self.surface.normals[:, corners.face]
        total = group_sum(corners.corner, normals, count)
        moments = group_sum(corners.corner, (normals[:, None] * normals).reshape(9, -1), count).T.reshape(-1, 3, 3)
        hold = 0.003 * np.bincount(corners.corner)
        target = total + hold * total / np.maximum(np.sqrt(dot(total, total)), 1e-300)
        best = np.linalg.solve(moments + hold[:, None, None] * np.eye(3), target.T[..., None])[..., 0].T
        return self.surface.points.floats(corners.vertex) + corners.reach * best

    def _bevels(self, rows: np.ndarray, starts: np.ndarray, moved: np.ndarray, places: np.ndarray) -> Polygons:
        """The triangles from the ends of these half-edges to their corners' `places`."""
        corners = self.corners
        used, corner = np.unique(corners.corner[rows], return_inverse=True)
        apex = self._add(homogeneous.from_floats(places[:, used]), corners.vertex[used])[corner]
        right = moved[np.argsort(corners.around)[rows]]
        triangles = np.hstack([[starts[rows], moved[rows], apex], [right, starts[rows], apex]])
        vertices = np.tile(corners.vertex[corners.corner[rows]], 2)
        xyz = homogeneous.to_floats(np.hstack(self._points))
        a, b, c = (xyz[:, ids] - xyz[:, vertices] for ids in triangles)
        # One that looks back at its vertex would take material away.
        triangles = triangles[:, dot(cross(a, b), c) > 1e-12 * corners.reach**3]
        return loops(triangles.T.ravel(), np.full(triangles.shape[1], 3))

    def _faces(self, owners: np.ndarray, tails: np.ndarray, heads: np.ndarray) -> Polygons:
        """The moved faces from their half-edges. Their anchors are yet to be found."""
        count = len(self.surface.faces)
        blank = Polygons(offsets(np.zeros(count, dtype=np.intp)), tails[:0], heads[:0], np.zeros((3, count), np.intp))
        faces = blank.summed(owners, tails, heads)
        some = np.append(faces.tails, 0)[faces.starts[:-1]]
        return Polygons(faces.starts, faces.tails, faces.heads, np.tile(some, (3, 1)))

    def _corner_points(self, wanted: np.ndarray) -> np.ndarray:
        """(corners,) the point of each that is wanted. The two ends of an edge that has just vanished share one."""
        corners = self.corners
        count, group = components(
            len(wanted), *corners.corner[np.array([self._vanished, corners.twin[self._vanished]])]
        )
        leaders = one_of_each(group, count)
        leaders = leaders[wanted[leaders]]
        first, second, third = corners.planes[:, leaders]
        thirds, straight = self.planes[:, third], third < 0
        line = cross(self.surface.normals[:, first[straight]], self.surface.normals[:, second[straight]])
        through = self.surface.points.exact(corners.vertex[leaders[straight]])
        thirds[:, straight] = planes_across(line / np.sqrt(dot(line, line)), through)
        ids = np.full(count, -1)
        exact = common_points(self.planes[:, first], self.planes[:, second], thirds)
        ids[group[leaders]] = self._add(exact, corners.vertex[leaders])
        return ids[group]

    def _moved_vertices(self, rows: np.ndarray) -> np.ndarray:
        """The point at the tail of each half-edge, moved square to its face on to the moved plane."""
        vertex, face = self.surface.faces.tails[rows], self.corners.face[rows]
        exact = sums(self.surface.points, vertex, self.moves, face).all_exact()
        # A vertex of a levelled side is a little off its plane, and goes on in the same direction until it is there.
        misses = dot(exact, self.planes[:, face])
        off = np.flatnonzero(misses != 0)
        way = self.moves.exact(face[off])[:3]
        rate = dot(way, self.planes[:3, face[off]])
        exact[:, off] *= rate
        exact[:3, off] -= way * misses[off]
        return self._add(homogeneous.reduced(exact), vertex)

    def _square_ends(self, rows: np.ndarray, along: np.ndarray) -> np.ndarray:
        """The points on the moved edges that are abreast of a place so far `along` each half-edge."""
        surface, corners = self.surface, self.corners
        vertex, steps = surface.faces.tails[rows], surface.steps[:, rows]
        moves = shifts(steps * along / corners.reach, self.distance)
        across = planes_across(steps, sums(surface.points, vertex, moves, np.arange(len(rows))).all_exact())
        left, right = (self.planes[:, corners.face[edges]] for edges in (rows, corners.twin[rows]))
        return self._add(common_points(left, right, across), vertex)

    def _add(self, exact: np.ndarray, feet: np.ndarray) -> np.ndarray:
        start = sum(map(len, self._feet))
        self._points.append(exact)
        self._feet.append(feet)
        return start + np.arange(len(feet))
