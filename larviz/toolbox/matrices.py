"""From lists of cells by their vertices to matrices."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from larviz.arrays import offsets
from larviz.chain.complex import ChainComplex, area_vector, edge_boundary, trace_loops
from larviz.errors import LarvizError

CellList = Sequence[Sequence[int]]


def characteristic_matrix(cells: CellList, vertices: int | None = None) -> sparse.csr_array:
    """Cells × vertices, with 1 where a cell has a vertex."""
    columns = np.array(list(chain.from_iterable(cells)))
    if columns.size and (columns.dtype.kind not in "iu" or columns.min() < 0):
        raise LarvizError("vertices are whole numbers from 0")
    columns = columns.astype(np.intp)
    needed = int(columns.max(initial=-1)) + 1
    if vertices is not None and needed > vertices:
        raise LarvizError(f"a cell has vertex {needed - 1}, but the {vertices} vertices are numbered from 0")
    starts = offsets(np.array([len(cell) for cell in cells], dtype=np.intp))
    shape = len(cells), needed if vertices is None else vertices
    matrix = sparse.csr_array((np.ones(len(columns), dtype=np.int32), columns, starts), shape=shape)
    matrix.sum_duplicates()
    matrix.data[:] = 1
    return matrix


def unsigned_boundary(facets: CellList, cells: CellList) -> sparse.csr_array:
    """Facets × cells, with 1 where a cell has all of a facet's vertices. Times a chain, modulo 2, it is the boundary.

    That is so for convex cells. A concave one can have all vertices of a facet that does not bound it.
    """
    vertices = max(characteristic_matrix(rows).shape[1] for rows in (facets, cells))
    lower = characteristic_matrix(facets, vertices)
    common = sparse.csr_array(lower @ characteristic_matrix(cells, vertices).T)
    common.data[:] = common.data == np.repeat(np.diff(lower.indptr), np.diff(common.indptr))
    common.eliminate_zeros()
    return common


def complex_from_cells(points: Any, edges: CellList, faces: CellList | None = None) -> ChainComplex:
    """The signed complex of (n, 2) or (n, 3) points, edges as pairs, and faces as sets of vertices in any order."""
    points = np.array(points, dtype=float)
    if points.ndim != 2 or points.shape[1] not in (2, 3) or not np.isfinite(points).all():
        raise LarvizError("points are rows of two or three finite numbers")
    if (np.diff(characteristic_matrix(edges, len(points)).indptr) != 2).any() or any(len(edge) != 2 for edge in edges):
        raise LarvizError("an edge is a pair of different vertices")
    ends = np.array(edges, dtype=np.intp).reshape(-1, 2)
    boundaries = [edge_boundary(ends, len(points))]
    if faces is not None:
        characteristic_matrix(faces, len(points))
        columns = unsigned_boundary(edges, faces).tocsc()
        for face in range(len(faces)):
            rows = slice(columns.indptr[face], columns.indptr[face + 1])
            columns.data[rows] = _orientation(points, ends[columns.indices[rows]], face)
        columns.eliminate_zeros()
        boundaries.append(columns)
    return ChainComplex(points, boundaries)


def _orientation(points: np.ndarray, ends: np.ndarray, face: int) -> np.ndarray:
    """The sign of each of the (k, 2) edges in a face; 0 for one that only spans a hollow of it."""
    ids, ends = np.unique(ends, return_inverse=True)
    ends = ends.reshape(-1, 2)
    chord = (np.bincount(ends.ravel()) % 2 == 1)[ends].all(axis=1)
    degrees = np.bincount(ends[~chord].ravel(), minlength=len(ids))
    if not len(ids) or (degrees % 2).any() or not degrees.all():
        raise LarvizError(f"face {face}: the edges between its vertices do not make closed loops")
    loops = trace_loops(ends[~chord], directed=False)
    areas = np.array([area_vector(points[ids[loop]]) for loop in loops])
    outer = np.linalg.norm(areas, axis=1).argmax()
    up = np.array([0, 0, 1]) if points.shape[1] == 2 else areas[outer]
    steps = set()
    for index, (loop, area) in enumerate(zip(loops, areas)):
        path = loop if (area @ up > 0) == (index == outer) else loop[::-1]
        steps |= set(zip(path.tolist(), np.roll(path, -1).tolist()))
    return np.array([((a, b) in steps) - ((b, a) in steps) for a, b in ends.tolist()])
