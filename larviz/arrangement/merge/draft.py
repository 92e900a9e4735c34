"""Chain maps that make a complex coarser: vertices are identified, facets are joined, and what coincides is glued."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from larviz.arrangement.congruence.facets import congruent_facets
from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.merge.traits import Traits
from larviz.arrays import compact, distinct, mask_of, one_of_each, sort_keys
from larviz.chain.complex import ChainComplex, edge_boundary, facet_boundary
from larviz.loops import Edges


@dataclass(frozen=True)
class Draft:
    """Facets with the cells at their sides, made from a fixed list of exact *pieces*."""

    facets: Polygons
    sides: np.ndarray  # (2, f)
    origin: np.ndarray  # (f,) a facet of the exact complex that each one comes from
    of_piece: np.ndarray  # (pieces,) the facet that each piece is part of, or -1

    @staticmethod
    def of(pieces: Polygons, sides: np.ndarray, origin: np.ndarray) -> "Draft":
        return Draft(pieces, sides, origin, np.arange(len(pieces)))

    @staticmethod
    def of_surface(pieces: Polygons) -> "Draft":
        """With cell 1 behind all pieces, and cell 0 in front."""
        return Draft.of(pieces, np.repeat([[1], [0]], len(pieces), axis=1), np.arange(len(pieces)))

    @property
    def edges(self) -> Edges:
        return self.facets.edges

    def where(self, mask: np.ndarray) -> "Draft":
        if mask.all():
            return self
        numbers = np.append(np.where(mask, np.cumsum(mask) - 1, -1), -1)
        return Draft(self.facets.where(mask), self.sides[:, mask], self.origin[mask], numbers[self.of_piece])

    def with_parts(self, source: np.ndarray, parts: Polygons) -> "Draft":
        """A draft of new pieces, in which `parts` stand for the facets that they are cut from, their `source`."""
        whole = ~mask_of(source, len(self.facets))
        source = np.append(np.flatnonzero(whole), source)
        return Draft.of(Polygons.joined([self.facets.where(whole), parts]), self.sides[:, source], self.origin[source])

    def touched_by(self, vertices: np.ndarray) -> np.ndarray:
        """(f,) bool: the facets that have one of the vertices at which (points,) `vertices` is true."""
        facets = self.facets
        return mask_of(facets.owners[vertices[facets.tails] | vertices[facets.heads]], len(facets))

    def vertices_of(self, facets: np.ndarray, count: int) -> np.ndarray:
        """(count,) bool: the vertices of the facets at which (f,) `facets` is true."""
        return mask_of(self.facets.tails[self.facets.rows(np.flatnonzero(facets))[1]], count)

    def contracted(self, vertex_map: np.ndarray) -> "Draft":
        """With each vertex replaced by its image, and without the facets of which nothing is left."""
        if not (moved := vertex_map != np.arange(len(vertex_map))).any():
            return self
        facets = replace(self.facets, tails=vertex_map[self.facets.tails], heads=vertex_map[self.facets.heads])
        facets = facets.tidied(self.touched_by(moved))
        return replace(self, facets=facets).where(facets.sizes > 0)

    def joined(self, count: int, face: np.ndarray) -> "Draft":
        """With the facets that have one label in (f,) `face` made one. They must lie between the same two cells."""
        facets, leaders = self.facets, one_of_each(face, count)
        order, owners = sort_keys(face[facets.owners])
        flip = (self.sides[0] != self.sides[0, leaders[face]])[facets.owners[order]]
        tails, heads = facets.tails[order], facets.heads[order]
        whole = facets.one_edge_each(leaders)
        whole = whole.with_edges(owners, np.where(flip, heads, tails), np.where(flip, tails, heads))
        whole = whole.tidied(np.bincount(face, minlength=count) > 1)
        result = Draft(whole, self.sides[:, leaders], self.origin[leaders], np.append(face, -1)[self.of_piece])
        return result.where(whole.sizes > 0)

    def glued(self) -> "Draft":
        """With each stack of coinciding facets made one, that lies between the outermost cells of the stack."""
        leader, sign = congruent_facets(self.facets)
        rows = np.flatnonzero(np.bincount(leader, minlength=len(leader))[leader] > 1)
        if not len(rows):
            return self
        stack, cell = np.tile(leader[rows], 2), self.sides[:, rows].ravel()
        first, labels = distinct(stack, cell)
        net = np.bincount(labels, np.append(sign[rows], -sign[rows]))
        stack, cell = stack[first], cell[first]
        orderly = np.bincount(stack, np.abs(net), len(leader)) <= 2
        sides = self.sides.copy()
        sides[:, rows[orderly[leader[rows]]]] = 0
        for side, value in enumerate((1, -1)):
            outermost = (net == value) & orderly[stack]
            sides[side, stack[outermost]] = cell[outermost]
        return replace(self, sides=sides).where((sides[0] != sides[1]) | ~mask_of(rows, len(leader)))

    def tolerance_at(self, traits: Traits, vertices: np.ndarray) -> np.ndarray:
        """The tolerance among all the facets at each of these vertices."""
        facets, count = self.facets, len(traits.body)
        wanted = mask_of(vertices, count)
        rows = [np.flatnonzero(wanted[ends]) for ends in (facets.tails, facets.heads)]
        vertex = np.append(facets.tails[rows[0]], facets.heads[rows[1]])
        facet = self.origin[facets.owners[np.concatenate(rows)]]
        largest, limit = np.zeros(count), np.full(count, np.inf)
        np.maximum.at(largest, vertex, traits.tolerance[facet])
        np.minimum.at(limit, vertex, traits.limit[facet])
        return np.minimum(largest, limit)[vertices]

    def slack(self, traits: Traits, vertex_map: np.ndarray) -> np.ndarray:
        """(points,) the tolerance at each vertex that others were contracted to; elsewhere 0."""
        slack = np.zeros(len(vertex_map))
        if len(hubs := np.flatnonzero(np.bincount(vertex_map) > 1)):
            slack[hubs] = self.tolerance_at(traits, hubs)
        return slack

    def to_complex(self, xyz: np.ndarray, dimension: int, cells: int) -> tuple[ChainComplex, np.ndarray]:
        """The complex, and the point that each of its vertices is."""
        facets = self.facets
        ends = np.array([facets.tails, facets.heads]) if dimension == 2 else self.edges.ends
        used, ends = compact(ends.ravel(), xyz.shape[1])
        edges = ends.reshape(2, -1).T
        boundaries = [edge_boundary(edges, len(used)), facet_boundary(self.sides, cells)]
        if dimension == 3:
            signs = np.where(facets.tails < facets.heads, np.int32(1), np.int32(-1))
            columns = signs, self.edges.of_rows, facets.starts.astype(np.int32)
            boundaries.insert(1, sparse.csc_array(columns, shape=(len(edges), len(facets))))
        return ChainComplex(xyz[:dimension].take(used, axis=1).T + 0.0, boundaries), used
