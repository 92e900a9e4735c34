"""Two stages of the arrangement, to run on a complex of one's own."""

import math

import numpy as np
from scipy import sparse

from larviz.arrangement import pipeline
from larviz.arrangement.cells.partition import wrap_cells
from larviz.arrangement.congruence.facets import congruent_facets
from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.merge.draft import Draft
from larviz.arrangement.prepare.planar import spanned
from larviz.arrangement.snap.space import close_clusters
from larviz.arrays import compact, lookup
from larviz.chain.complex import ChainComplex, edge_boundary, facet_boundary
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.shapes.primitives import float_points


def congruence(cells: ChainComplex, epsilon: float) -> ChainComplex:
    """Glue vertices within `epsilon` of each other, then the edges and faces that coincide, and drop what vanishes."""
    if not (math.isfinite(epsilon) and epsilon >= 0):
        raise LarvizError("epsilon is a finite length, 0 or more")
    if cells.dimension > 2:
        raise LarvizError("congruence takes vertices, edges and faces; gift_wrap finds the 3-cells afterwards")
    points, ids = _points(cells), np.arange(len(cells.points))
    tolerances = Tolerances(np.array([epsilon]), np.array([np.inf]), np.array([False]), np.array([epsilon]))
    kept, vertex_map = compact(close_clusters(points, ids, 0 * ids, ids, tolerances)[1], len(ids))
    edges = _glued(lone_edges(*cells.edges.T), vertex_map)
    ends = np.array([edges.tails, edges.heads])
    boundaries = [edge_boundary(ends.T, len(kept))]
    if cells.dimension == 2:
        faces, keys = _glued(_faces(cells), vertex_map), ends.min(axis=0) * len(ids) + ends.max(axis=0)
        order = np.argsort(keys)
        low, high = np.minimum(faces.tails, faces.heads), np.maximum(faces.tails, faces.heads)
        edge = order[lookup(keys[order], low * len(ids) + high)]
        columns = np.where(ends[0, edge] == faces.tails, 1, -1), edge, faces.starts
        boundaries.append(sparse.csc_array(columns, shape=(len(edges), len(faces))))
    return ChainComplex(cells.points[kept], boundaries)


def gift_wrap(skeleton: ChainComplex) -> ChainComplex:
    """Add the cells between the edges of a plane graph, or between faces in space. Cell 0 is the outer one.

    All else keeps its numbers. A facet with the same cell on both sides gets an empty row.
    """
    dimension = skeleton.points.shape[1]
    if skeleton.dimension < dimension - 1:
        raise LarvizError("to wrap in space, the skeleton needs faces")
    points = _points(skeleton)
    polygons = lone_edges(*skeleton.edges.T) if dimension == 2 else _faces(skeleton)
    facets = Faces.of(polygons, 0, simple=dimension == 2, suspect=True)
    facets = facets if dimension == 2 else spanned(points, facets)
    _require_embedded(Shape(dimension, points, facets, raw=dimension == 3))
    cells = wrap_cells(points.copy(), facets, dimension)[0]
    top = facet_boundary(cells.sides, cells.count)
    top.sum_duplicates()
    top.eliminate_zeros()
    return ChainComplex(skeleton.points, [*(skeleton.boundary(k) for k in range(1, dimension)), top])


def _require_embedded(shape: Shape) -> None:
    """Wrapping takes on trust that facets meet only in shared cells. Arranging them shows whether they do."""
    facets, width = shape.faces, len(shape.points)
    used = compact(facets.edges.ends.ravel(), width)[0]
    if (shape.points.first_equal(used) != used).any() or len(np.unique(congruent_facets(facets)[0])) < len(facets):
        raise LarvizError("the skeleton has the same vertex or facet twice; take its congruence first")
    cut = pipeline.arrange([Solid("skeleton", shape, Affine.identity())], 0, lambda stage, done: None, None).exact
    given, found = (ends[0] * len(cut.points) + ends[1] for ends in (facets.edges.ends, cut.facets.edges.ends))
    # The only new edges allowed are the diagonals of faces that are not quite planar.
    if not np.isin(given, found).all() or (cut.facets.edges.counts[~np.isin(found, given)] != 2).any():
        raise LarvizError("the skeleton's facets cut each other; arrange it as a node instead")


def _points(cells: ChainComplex) -> Points:
    return float_points(np.pad(cells.points, [(0, 0), (0, 3 - cells.points.shape[1])]).T)


def _faces(cells: ChainComplex) -> Polygons:
    columns = cells.boundary(2).tocsc()
    if not np.diff(columns.indptr).all():
        raise LarvizError("a face of the complex has no edges")
    ends = cells.edges[columns.indices].T
    tails, heads = np.where(columns.data > 0, ends, ends[::-1])
    starts = columns.indptr.astype(np.intp)
    return Polygons(starts, tails, heads, np.tile(tails[starts[:-1]], (3, 1)))


def _glued(polygons: Polygons, vertex_map: np.ndarray) -> Polygons:
    draft = Draft.of(polygons, np.zeros((2, len(polygons))), np.arange(len(polygons))).contracted(vertex_map)
    return draft.facets.where(congruent_facets(draft.facets)[0] == np.arange(len(draft.facets)))
