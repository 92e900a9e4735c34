"""One frame: the moving solid is cut against the triangles near it, and the pieces that bound the result are kept."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.arrangement.pipeline import cut_faces
from larviz.arrangement.triangulate.polygons import triangulate
from larviz.arrays import components, cross, least_of_each, length, mask_of
from larviz.errors import ArrangementError
from larviz.exact.affine import Affine
from larviz.exact.predicates import Planes
from larviz.preview.walls import Wall

# Of the size of its coordinates: the box of the moving solid grows by this, to take in all that may snap to it.
_MARGIN = 1e-4
OUTSIDE, INSIDE, MOVER = range(3)


@dataclass(frozen=True)
class Mover:
    """The solid that moves: a wall in coordinates of its own, and how it stands in the scene."""

    wall: Wall
    solid: Solid  # its shape is not read


@dataclass(frozen=True)
class Patch:
    """The result is the triangles of the outside wall, but for those that are `replaced`, and these."""

    box: np.ndarray  # (2, 3) about the mover
    replaced: np.ndarray  # ascending
    points: np.ndarray  # (p, 3)
    triangles: np.ndarray  # (t, 3) facing outward
    wall: np.ndarray  # (t,) OUTSIDE, INSIDE or MOVER: which each lies on
    origin: np.ndarray  # (t,) a triangle of that wall, in the same face
    uncut: bool = False  # the triangles are all the mover's own, in their order


def cut_patch(outside: Wall, inside: Wall, mover: Mover, tolerance: float | None) -> Patch:
    """The result that is `inside` within the mover and `outside` elsewhere."""
    walls, matrix = (outside, inside, mover.wall), mover.solid.placement.floats
    if not len(mover.wall.triangles):
        none = np.zeros(0, np.intp)
        return Patch(np.zeros((2, 3)), none, np.zeros((0, 3)), none.reshape(0, 3), none, none)
    places = mover.wall.points @ matrix[:3, :3].T + matrix[:3, 3]
    margin = _MARGIN * np.abs(places).max() + 4 * (mover.solid.tolerance or tolerance or 0)
    box = np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])
    near = [wall.meeting(box) for wall in walls[:MOVER]]
    if not any(map(len, near)):
        return _uncut(outside, inside, mover, box, places)
    shapes = [wall.patch(ids, kind) for kind, (wall, ids) in enumerate(zip(walls, near)) if len(ids)]
    solids = [Solid("", shape, Affine.identity()) for shape in shapes]
    moving = mover.solid
    solids.append(Solid(moving.name, mover.wall.whole(MOVER), moving.placement, moving.tolerance, moving.rounding))
    points, faces, pieces = cut_faces(solids, tolerance)

    facets, cover = pieces.facets, pieces.cover
    # A cut that ends inside a face, where the other surface ends or only touches, leaves a slit.
    whole = facets.tidied(facets.sizes > 4)
    facet, triangles, crossed = triangulate(points, whole, *Planes(points, facets.anchors).facing())
    if len(crossed):
        raise ArrangementError("triangulation failed: a face crosses itself")
    tags, covered = faces.weight[cover.indices], np.repeat(np.arange(len(facets)), np.diff(cover.indptr))
    rises = np.bincount(tags % 3 * len(facets) + covered, cover.data, 3 * len(facets)).reshape(3, -1)
    rises[MOVER] *= np.sign(np.linalg.det(matrix))

    # No wall passes through an edge that has just two facets, so one probe tells for all that hang together by such.
    count, group = components(len(facets), *facets.owners[facets.edges.twins()])
    a, b, c = (points.floats(corner) for corner in triangles)
    # A little off the centre, where in a symmetric model something is apt to touch the triangle.
    probes = (a + (b - a) / np.pi + (c - a) / np.e).T[least_of_each(group[facet], -length(cross(b - a, c - a)), count)]
    held = np.zeros((3, count), bool)
    for kind, wall in enumerate(walls):
        asked = np.flatnonzero(mask_of(group[rises[kind] == 0], count))
        own = np.linalg.solve(matrix[:3, :3], (probes[asked] - matrix[:3, 3]).T).T if kind == MOVER else probes[asked]
        held[kind, asked] = wall.holds(own)
    inverted = np.array([[wall.inverted] for wall in walls])
    behind, front = (np.where(rises == 0, held[:, group], sign * rises > 0) != inverted for sign in (1, -1))
    behind, front = (np.where(side[MOVER], side[INSIDE], side[OUTSIDE]) for side in (behind, front))

    rows = np.flatnonzero((behind != front)[facet])
    triangles, facet = triangles.T[rows], facet[rows]
    tag = tags[cover.indptr[facet]]
    outward = np.where(behind[facet, None], triangles, triangles[:, ::-1])
    return Patch(box, near[OUTSIDE], np.ascontiguousarray(points.xyz.T), outward, tag % 3, tag // 3)


def _uncut(outside: Wall, inside: Wall, mover: Mover, box: np.ndarray, places: np.ndarray) -> Patch:
    """The mover meets no wall, so it is a body of its own, a cavity, or of no effect."""
    around, within = (bool(wall.holds(places[:1])[0]) != wall.inverted for wall in (outside, inside))
    rows = np.arange(len(mover.wall.triangles) if around != within else 0)
    outward = within == (mover.solid.placement.determinant > 0)
    triangles = mover.wall.triangles[rows, :: 1 if outward else -1]
    return Patch(box, rows[:0], places, triangles, np.full(len(rows), MOVER), rows, uncut=len(rows) > 0)
