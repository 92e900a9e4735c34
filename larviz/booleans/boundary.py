"""The boundary of some cells as a shape, which can be arranged again."""

import numpy as np

from larviz.arrangement.cells.partition import Cells
from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.shapes import spanned
from larviz.arrays import compact, components, dot, length, mask_of, one_of_each
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, turns


def boundary(cells: Cells, inside: np.ndarray, precision: float) -> Shape:
    """Of the cells at which (cells,) `inside` is true."""
    behind, front = inside[cells.sides]
    facets, points = cells.facets.where(behind != front), cells.points
    if not len(facets):
        return Shape.empty(cells.dimension)
    flip = front[behind != front]
    ends = np.where(flip[facets.owners], [facets.heads, facets.tails], [facets.tails, facets.heads])
    if cells.dimension == 2:
        faces = Faces.of(_straight_outline(points, *ends), simple=True, suspect=False)
    else:
        anchors = np.where(flip, facets.anchors[::-1], facets.anchors)
        joined = _joined(points, Polygons(facets.starts, ends[0], ends[1], anchors))
        faces = spanned(points, Faces.of(_straightened(joined, len(points)), simple=True, suspect=False))
    used = compact(faces.tails, len(points))[0]
    numbers = np.cumsum(mask_of(used, len(points))) - 1
    return Shape(cells.dimension, Points.of(points.exact(used)), faces.renumbered(numbers), precision=precision)


def _joined(points: Points, facets: Polygons) -> Polygons:
    planes = Planes(points, facets.anchors)
    units = planes.normals / np.maximum(length(planes.normals), 1e-300)
    links = facets.owners[facets.edges.twins()]
    links = links[:, dot(units[:, links[0]], units[:, links[1]]) > 0.999]
    links = links[
        :, ~planes.sides(np.tile(links[0], 3), facets.anchors[:, links[1]].ravel()).reshape(3, -1).any(axis=0)
    ]
    count, face = components(len(facets), *links)
    return facets.one_edge_each(one_of_each(face, count)).summed(face[facets.owners], facets.tails, facets.heads)


def _straightened(faces: Polygons, count: int) -> Polygons:
    passed = (np.bincount(faces.tails, minlength=count) == 2)[faces.tails]
    onward = np.where(passed[faces.following], faces.following, np.arange(len(passed)))
    for _ in range(len(passed).bit_length()):
        onward = onward[onward]
    return faces.with_edges(faces.owners[~passed], faces.tails[~passed], faces.heads[onward[~passed]])


def _straight_outline(points: Points, tails: np.ndarray, heads: np.ndarray) -> Polygons:
    before = np.empty(len(points), dtype=np.intp)
    before[heads] = tails
    passed = (np.bincount(tails)[tails] == 1) & (
        turns(points, before[tails], tails, heads, np.full(len(tails), 2)) == 0
    )
    onward = np.arange(len(points))
    onward[tails[passed]] = heads[passed]
    for _ in range(len(tails).bit_length()):
        onward = onward[onward]
    return lone_edges(tails[~passed], onward[heads[~passed]])
