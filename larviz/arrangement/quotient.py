"""Chain maps that make a complex coarser: vertices are identified, and whatever then coincides is glued."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from larviz.arrangement.edges import Edges, summed
from larviz.arrangement.polygons import Polygons
from larviz.arrays import compact, distinct, mask_of, sort_keys
from larviz.chain.complex import ChainComplex, edge_boundary, facet_boundary


@dataclass(frozen=True)
class Skeleton:
    """Facets with the cells at their sides."""

    facets: Polygons
    sides: np.ndarray  # (2, f)
    origin: np.ndarray  # (f,) which facet of the exact complex each one is, or was the first piece of

    @cached_property
    def edges(self) -> Edges:
        return Edges.of(self.facets)

    def where(self, mask: np.ndarray) -> "Skeleton":
        return self if mask.all() else Skeleton(self.facets.where(mask), self.sides[:, mask], self.origin[mask])

    def contracted(self, vertex_map: np.ndarray) -> "Skeleton":
        """With each vertex replaced by its image, and without the facets of which nothing is left."""
        facets = self.facets
        touched = mask_of(
            facets.owners[
                (vertex_map != np.arange(len(vertex_map)))[facets.tails] | (vertex_map[facets.heads] != facets.heads)
            ],
            len(facets),
        )
        facets = tidied(replace(facets, tails=vertex_map[facets.tails], heads=vertex_map[facets.heads]), touched)
        return Skeleton(facets, self.sides, self.origin).where(facets.sizes > 0)

    def twins(self) -> tuple[np.ndarray, np.ndarray]:
        """For each facet, the first that has the same edges, and +1 or -1 as it runs the same way or not."""
        facets = self.facets
        if not len(facets):
            return self.origin, self.origin
        # Sums of random numbers tell sets of edges apart; ∂∂ = 0 is checked afterwards all the same.
        codes = np.random.default_rng(0).integers(-(2**63), 2**63 - 1, len(self.edges))[self.edges.of_rows]
        totals = np.add.reduceat(np.where(facets.tails < facets.heads, codes, -codes), facets.starts[:-1])
        first, labels = distinct(np.abs(totals))
        return first[labels], np.where(totals == totals[first[labels]], 1, -1)

    def glued(self) -> "Skeleton":
        """With each stack of coinciding facets made one, that lies between the outermost cells of the stack."""
        leader, sign = self.twins()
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
        return Skeleton(self.facets, sides, self.origin).where(sides[0] != sides[1])

    def to_complex(self, xyz: np.ndarray, dimension: int, cells: int) -> tuple[ChainComplex, np.ndarray]:
        """The complex, and the point that each of its vertices is."""
        facets, top = self.facets, facet_boundary(self.sides, cells)
        ends = np.array([facets.tails, facets.heads]) if dimension == 2 else self.edges.ends
        used, ends = compact(ends.ravel(), xyz.shape[1])
        edges = ends.reshape(2, -1).T
        boundaries = [edge_boundary(edges, len(used)), top]
        if dimension == 3:
            signs = np.where(facets.tails < facets.heads, np.int32(1), np.int32(-1))
            columns = signs, self.edges.of_rows, facets.starts.astype(np.int32)
            boundaries.insert(1, sparse.csc_array(columns, shape=(len(edges), len(facets))))
        return ChainComplex(xyz[:dimension].take(used, axis=1).T + 0.0, boundaries), used


def tidied(polygons: Polygons, touched: np.ndarray) -> Polygons:
    """Without the half-edges of the `touched` polygons that have no length, or that cancel."""
    if not touched.any():
        return polygons
    rows = touched[polygons.owners]
    part = summed(polygons, polygons.owners[rows], polygons.tails[rows], polygons.heads[rows])
    order, owners = sort_keys(np.append(polygons.owners[~rows], part.owners))
    tails, heads = np.append(polygons.tails[~rows], part.tails), np.append(polygons.heads[~rows], part.heads)
    return polygons.with_edges(owners, tails[order], heads[order])
