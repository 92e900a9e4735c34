"""Each vertex, edge, face and atom of an arrangement as a place, with its orientation and the signs of its boundary."""

from dataclasses import replace

import numpy as np

from larviz.algebra.algebra import Algebra
from larviz.arrays import cross, dot, expand, group_sum, least_of_each, length, offsets, sort_keys
from larviz.inspection.places import Place

Cell = tuple[int, int]  # its dimension and its number

# With more on a cell's boundary, the marks would hide it.
MOST_ARROWS, MOST_LABELS = 64, 12
SIGNS = {1: "+", -1: "\N{MINUS SIGN}", 0: ""}


class Cells:
    def __init__(self, algebra: Algebra) -> None:
        chains, self._tessellation, self.dimension = algebra.complex, algebra.tessellation, algebra.dimension
        self.points = np.pad(chains.points, [(0, 0), (0, 3 - self.dimension)])
        self.edges, self.counts = chains.edges, chains.counts
        # Column j of the k-th holds the boundary of the k-cell j.
        self.boundaries = {k: chains.boundary(k).tocsc() for k in range(1, self.dimension + 1)}
        for matrix in self.boundaries.values():
            matrix.sort_indices()
        self._by_face = sort_keys(self._tessellation.faces)[0]
        self._face_starts = offsets(np.bincount(self._tessellation.faces, minlength=self.counts[2]))

    def name(self, cell: Cell) -> str:
        """Such as v3, e10, f2 or a1. The outer cell is "out"."""
        k, number = cell
        return "vef"[k] + str(number) if k < self.dimension else f"a{number}" if number else "out"

    def boundary(self, cell: Cell) -> tuple[np.ndarray, np.ndarray]:
        """The cells of the dimension below that bound it, and the sign of each."""
        if not cell[0]:
            return np.zeros(0, int), np.zeros(0, int)
        matrix = self.boundaries[cell[0]]
        rows = slice(*matrix.indptr[cell[1] : cell[1] + 2])
        return matrix.indices[rows], matrix.data[rows]

    def sign(self, row: Cell, column: Cell) -> int:
        """The entry of a boundary matrix."""
        ids, signs = self.boundary(column)
        return int(signs[ids == row[1]].sum())

    def place(self, cell: Cell) -> Place:
        """A cell with its own orientation, and each cell of its boundary with its own and its sign."""
        (k, number), (ids, signs) = cell, self.boundary(cell)
        own = self._oriented(k, np.array([number]), np.zeros(1, int))
        return self.body(k, np.array([number])) + own + self._oriented(k - 1, ids, signs)

    def entry(self, row: Cell, column: Cell) -> Place:
        """The two cells of an entry of a boundary matrix, and only their orientations."""
        parts = [(column, 0), (row, self.sign(row, column))]
        marks = (self.body(k, np.array([n])) + self._oriented(k, np.array([n]), np.array([s])) for (k, n), s in parts)
        return sum(marks, Place())

    def chain(self, k: int, coefficients: np.ndarray) -> Place:
        """The k-cells at which a chain is not zero, with their signs."""
        ids = np.flatnonzero(coefficients)
        return self.body(k, ids) + self._oriented(k, ids, coefficients[ids])

    def body(self, k: int, ids: np.ndarray) -> Place:
        """Some k-cells with their edges, and no orientation."""
        if k == 0:
            return Place(points=self.points[ids])
        if k == 1:
            return Place(segments=self.points[self.edges[ids]])
        beneath = self.body(k - 1, np.unique(self.boundaries[k][:, ids].indices))
        return beneath if k == 3 else Place(outline=beneath.segments, triangles=self._triangles(ids)[1])

    def _oriented(self, k: int, ids: np.ndarray, signs: np.ndarray) -> Place:
        """Arrows and labels. Of many cells, only some that are evenly spread through their numbers get an arrow."""
        if k < 0 or k == 3 or not len(ids):
            return Place()
        labelled, step = len(ids) <= MOST_LABELS, -(-len(ids) // MOST_ARROWS)
        ids, signs = ids[::step], signs[::step].astype(int)
        if k == 0:
            marks, anchors = Place(points=self.points[ids]), self.points[ids]
        elif k == 1:
            ends = self.points[self.edges[ids]]
            marks, anchors = Place(arrows=ends, arrow_signs=signs), ends.mean(axis=1)
        else:
            filled = np.diff(self._face_starts)[ids] > 0  # the outside of the plane has no triangles
            ids, signs = ids[filled], signs[filled]
            anchors, normals = self._feet(ids), self._normals(ids)
            marks = Place(normals=np.stack([anchors, normals], axis=1), normal_signs=signs)
        texts = (SIGNS[sign] + self.name((k, number)) for number, sign in zip(ids.tolist(), signs.tolist()))
        return replace(marks, labels=tuple(zip(anchors, texts, signs.tolist()))) if labelled else marks

    def _triangles(self, faces: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The (t,) place in `faces` that each triangle belongs to, and their (t, 3, 3) corners."""
        starts = self._face_starts
        owner, rows = expand(starts[faces], starts[faces + 1] - starts[faces])
        return owner, self._tessellation.points[self._tessellation.triangles[self._by_face[rows]]]

    def _normals(self, faces: np.ndarray) -> np.ndarray:
        """(n, 3) unit vectors, about which the faces' columns of ∂2 run counter-clockwise."""
        entries = self.boundaries[2][:, faces].tocoo()
        home = np.zeros((len(faces), 3))
        home[entries.col] = self.points[self.edges[entries.row, 0]]
        tails, heads = ((self.points[ends] - home[entries.col]).T for ends in self.edges[entries.row].T)
        sums = group_sum(entries.col, cross(tails, heads) * entries.data, len(faces))
        return (sums / np.maximum(length(sums), 1e-300)).T

    def _feet(self, faces: np.ndarray) -> np.ndarray:
        """(n, 3) a point on each face: its centroid, or if that is not on it, that of its largest triangle."""
        owner, corners = self._triangles(faces)
        a, b, c = corners.transpose(1, 2, 0)
        spans, middles = cross(b - a, c - a), (a + b + c) / 3
        areas = length(spans) + 1e-300
        centroids = group_sum(owner, middles * areas, len(faces)) / np.bincount(owner, areas, len(faces))
        a, b, c = (corner - centroids[:, owner] for corner in (a, b, c))
        holds = np.min([dot(cross(*side), spans) for side in ((a, b), (b, c), (c, a))], axis=0) >= -1e-9 * areas**2
        on_face = np.bincount(owner, holds, len(faces)) > 0
        return np.where(on_face, centroids, middles[:, least_of_each(owner, -areas, len(faces))]).T
