"""The points of a skin among those of the body: where on the surface each lies, and at last its exact value."""

import math

import numpy as np

from larviz.arrangement.core.fitting import spanning_triples
from larviz.arrangement.core.solid import Shape
from larviz.arrays import components, largest_axis, least_of_each
from larviz.exact import homogeneous
from larviz.exact.predicates import Planes
from larviz.shapes.blends.nearest import nearest_on_side
from larviz.shapes.blends.profile import Misfit
from larviz.shapes.blends.skin import Skin
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, cross, nearest_on_segments, norm

# In sizes of the blend: a point this close to a crease of a curved side goes onto it, to leave no needle.
_NEAR_CREASE = 2e-3
_DIGITS = 12  # new coordinates are decimals of this length, so that a blend along an axis is exactly straight


class Spots:
    """The body's vertices come first, then the skin's points, then those where its rim crosses an edge."""

    def __init__(self, surface: Surface, skin: Skin, size: float) -> None:
        self.surface, self.size, self.first = surface, size, len(surface.xyz)
        self.xyz = np.vstack([surface.xyz, *skin.xyz])
        # For each spot, or -1: a triangle that holds it, a face whose plane does, and the half-edge to blame.
        self.triangle, self.plane, self.owner = np.vstack([np.full((self.first, 3), -1), *skin.traits]).T.copy()
        self.edge = np.full(len(self.xyz), -1)  # the half-edge that it is on, or leaves a vertex by
        self.at_vertex = np.zeros(len(self.xyz), dtype=bool)
        self.loose = {self.first + point: edge for point, edge in skin.loose.items()}
        laid = np.flatnonzero(self.triangle >= 0)
        lost = self._lay(laid)
        # A flat side grows to a loose point. How a curved one would go on is unknown, so there it goes to its corner.
        for spot in lost.tolist():
            if spot not in self.loose:
                raise Misfit(self.owner[spot])
        if len(lost := lost[surface.curved[self.triangle[lost]]]):
            self.xyz[lost] = surface.xyz[surface.tails[[self.loose[spot] for spot in lost.tolist()]]]
            self._lay(lost)

    def add(self, xyz: np.ndarray, edges: np.ndarray, at_vertex: np.ndarray, owners: np.ndarray) -> None:
        self.xyz, self.edge = np.vstack([self.xyz, xyz]), np.append(self.edge, edges)
        self.triangle, self.plane = np.append(self.triangle, edges // 3), np.append(self.plane, np.full(len(xyz), -1))
        self.at_vertex, self.owner = np.append(self.at_vertex, at_vertex), np.append(self.owner, owners)

    def triangles(self, spot: int) -> list[int]:
        """All that hold a spot of the skin."""
        edge = int(self.edge[spot])
        if self.at_vertex[spot]:
            return [int(self.triangle[spot]), *(other // 3 for other in self.surface.fan(edge))]
        return [int(self.triangle[spot])] + [int(self.surface.twin[edge]) // 3] * (edge >= 0)

    def shared_face(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """(k,) a face that both spots of each pair lie in, or -1 if none is plain to see."""
        surface = self.surface
        across = np.where((self.edge >= 0) & ~self.at_vertex, surface.twin[self.edge] // 3, self.triangle)
        faces = np.where(self.triangle >= 0, surface.face[np.array([self.triangle, across])], -1)
        own, other = np.where((faces[:, None, first] == faces[:, second]).any(axis=1), faces[:, first], -1)
        return np.where(own >= 0, own, other)

    def owner_near(self, place: np.ndarray) -> int:
        return int(self.owner[self.first + norm(self.xyz[self.first :] - place).argmin()])

    def welded(self) -> np.ndarray:
        """(n,) for each spot, the one of the skin in the same place that is most firmly tied to the body."""
        from scipy.spatial import KDTree

        surface, links = self.surface, []
        # Off the surface, points are only as far apart as the facets are wide, which may be less than the tolerance.
        fine = min(4 * surface.tolerance, 1e-4 * self.size)
        for chosen, reach in ((self.triangle >= 0, 2 * surface.tolerance), (self.owner >= 0, fine)):
            ids = np.flatnonzero(chosen)
            links.append(ids[KDTree(self.xyz[ids]).query_pairs(reach, output_type="ndarray")])
        count, cluster = components(len(self.xyz), *np.vstack(links).T)
        ties = np.sum([self.at_vertex, self.edge >= 0, self.triangle >= 0], axis=0) + (self.plane >= 0) / 2
        return least_of_each(cluster, -ties, count)[cluster]

    def named(self, ids: np.ndarray) -> np.ndarray:
        """The same spots, but for those at a vertex of the body, which go by its number."""
        return np.where(self.at_vertex[ids], self.surface.tails[self.edge[ids]], ids)

    def exact(self, ids: np.ndarray, body: Shape) -> np.ndarray:
        """(4, k) integers. A spot is rounded only along the edge or the planes that it must lie on exactly."""
        surface = self.surface
        power = _DIGITS - math.ceil(math.log10(np.abs(surface.xyz).max()))
        whole = np.rint(self.xyz[ids].T * 10.0**power).astype(np.int64).astype(object)
        exact = np.vstack([whole * 10 ** max(-power, 0), np.full(len(ids), 10 ** max(power, 0), dtype=object)])
        exact[:, ids < self.first] = body.points.exact(ids[ids < self.first])

        rows = np.flatnonzero(self.edge[ids] >= 0)
        ends = surface.tails[self.edge[ids[rows]]], surface.heads[self.edge[ids[rows]]]
        level = _level(exact[:, rows], largest_axis((surface.xyz[ends[1]] - surface.xyz[ends[0]]).T))
        exact[:, rows] = homogeneous.segment_meets_plane(body.points.exact(ends[0]), body.points.exact(ends[1]), level)

        own = np.where(self.triangle[ids] >= 0, surface.face[self.triangle[ids]], self.plane[ids])
        rows = np.flatnonzero((self.edge[ids] < 0) & (own >= 0))
        anchors = spanning_triples(body.points.xyz, np.repeat(surface.face, 3), surface.tails, surface.face_count)
        planes, extra = Planes(body.points, anchors), self.plane[ids[rows]]
        first, axis = planes.exact(own[rows]), largest_axis(planes.normals[:, own[rows]])
        second = _level(exact[:, rows], (axis + 1) % 3)
        both = np.flatnonzero((extra >= 0) & (extra != own[rows]))
        second[:, both], axis = planes.exact(extra[both]), (axis + 2) % 3
        axis[both] = largest_axis(cross(planes.normals.T[own[rows[both]]], planes.normals.T[extra[both]]).T)
        line = homogeneous.common_line(first, second)
        exact[:, rows] = homogeneous.line_meets_plane(line, _level(exact[:, rows], axis))
        return homogeneous.reduced(exact)

    def _lay(self, ids: np.ndarray) -> np.ndarray:
        """Bring spots down on the surface, and give those that are past the end of their side."""
        surface, targets, hints = self.surface, self.xyz[ids], self.triangle[ids]
        slack, curved = 4 * surface.tolerance, surface.curved[hints]
        triangles, places = nearest_on_side(surface, targets, hints, np.where(curved, self.size / 3, slack))
        edges, _, gaps = _rims(surface, triangles, places)
        past = norm(targets - places - along(targets - places, surface.normals[triangles]))
        over = (surface.sharp[edges] & (gaps <= slack)).any(axis=1) & (past > slack + curved * self.size / 50)
        lost = (triangles < 0) | over
        self._settle(ids[~lost], triangles[~lost], places[~lost])
        return ids[lost]

    def _settle(self, ids: np.ndarray, triangles: np.ndarray, places: np.ndarray) -> None:
        """Put spots at these places, or on a crease or a vertex that is close."""
        surface, size, slack = self.surface, self.size, 4 * self.surface.tolerance
        edges, on_edges, gaps = _rims(surface, triangles, places)
        corners = surface.corners[triangles]
        gentle = surface.crease[edges] & ~surface.sharp[edges] & (self.plane[ids] < 0)[:, None]
        reach = np.where(gentle, max(_NEAR_CREASE * size, slack), slack / 2)
        rows, best = np.arange(len(ids)), np.where(surface.crease[edges], gaps / reach, np.inf)
        # An edge of the body goes before a crease, whose reach is longer.
        near, best = best.min(axis=1) <= 1, np.where(best <= 1, best - 2 * surface.sharp[edges], best).argmin(axis=1)
        places = np.where(near[:, None], on_edges[rows, best], places)
        to_corners = norm(corners - places[:, None])
        corner = to_corners.argmin(axis=1)
        cornered = to_corners[rows, corner] <= np.where(near, reach[rows, best], slack / 2)
        cornered &= np.isin(surface.tails[edges[rows, corner]], surface.tails[surface.crease])
        self.xyz[ids] = np.where(cornered[:, None], corners[rows, corner], places)
        self.edge[ids] = np.where(cornered, edges[rows, corner], np.where(near, edges[rows, best], -1))
        self.triangle[ids], self.at_vertex[ids] = triangles, cornered


def _rims(surface: Surface, triangles: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The (k, 3) half-edges of the triangle that each place is in, the nearest point of each, and how far that is."""
    edges = 3 * triangles[:, None] + np.arange(3)
    ends = surface.xyz[surface.tails[edges]], surface.xyz[surface.heads[edges]]
    nearest = nearest_on_segments(places[:, None], *ends)[1]
    return edges, nearest, norm(nearest - places[:, None])


def _level(points: np.ndarray, axis: np.ndarray) -> np.ndarray:
    """(4, k) the plane through each exact point that is square to its axis."""
    planes, columns = np.zeros_like(points), np.arange(len(axis))
    planes[axis, columns], planes[3] = points[3], -points[axis, columns]
    return planes
