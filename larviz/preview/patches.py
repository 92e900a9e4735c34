"""One frame: the moving solid is cut against the triangles near it, and the pieces that bound the result are kept."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.core.solid import Solid
from larviz.arrangement.core.tolerance import LONGEST_MOVE
from larviz.arrangement.pipeline import cut_faces
from larviz.arrangement.split.sheets import Pieces
from larviz.arrays import NO_IDS, components, cross, least_of_each, length, mask_of
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.preview.walls import Wall, triangles_of

# Of the size of its coordinates: the box of the moving solid grows by this, to take in all that may snap to it.
_MARGIN = 1e-4
OUTSIDE, INSIDE, MOVER = range(3)


@dataclass(frozen=True)
class Mover:
    """The solid that moves: a wall in coordinates of its own, and how it stands in the scene."""

    wall: Wall
    solid: Solid  # its shape is not read

    @cached_property
    def matrix(self) -> np.ndarray:
        """(4, 4) float."""
        return self.solid.placement.floats

    @cached_property
    def inverse(self) -> np.ndarray:
        return np.linalg.inv(self.matrix)

    @property
    def mirrored(self) -> bool:
        return bool(np.linalg.det(self.matrix) < 0)

    def within(self, points: np.ndarray) -> np.ndarray:
        """(..., 3) points of the scene, in the wall's coordinates."""
        return points @ self.inverse[:3, :3].T + self.inverse[:3, 3]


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
    if not len(mover.wall.triangles):
        return Patch(np.zeros((2, 3)), NO_IDS, np.zeros((0, 3)), NO_IDS.reshape(0, 3), NO_IDS, NO_IDS)
    places = mover.wall.points @ mover.matrix[:3, :3].T + mover.matrix[:3, 3]
    margin = _MARGIN * np.abs(places).max() + LONGEST_MOVE * (mover.solid.tolerance or tolerance or 0)
    box = np.array([places.min(axis=0) - margin, places.max(axis=0) + margin])
    near = [_near(wall, mover, box, margin) for wall in (outside, inside)]
    if not any(map(len, near)):
        return _uncut(outside, inside, mover, box, places)

    shapes = [wall.patch(ids, kind) for kind, (wall, ids) in enumerate(zip((outside, inside), near)) if len(ids)]
    solids = [Solid("", shape, Affine.identity()) for shape in shapes]
    points, faces, pieces = cut_faces([*solids, replace(mover.solid, shape=mover.wall.whole(MOVER))], tolerance)
    # A cut that ends inside a face, where the other surface ends or only touches, leaves a slit.
    facet, triangles = triangles_of(points, pieces.facets.tidied(pieces.facets.sizes > 4))
    tags = faces.weight[pieces.cover.indices]

    group, probes = _probes(points, pieces.facets, facet, triangles)
    behind, front = _sides((outside, inside, mover.wall), mover, _rises(pieces, tags % 3, mover), group, probes)
    rows = np.flatnonzero((behind != front)[facet])
    triangles, facet = triangles[rows], facet[rows]
    tag, outward = tags[pieces.cover.indptr[facet]], np.where(behind[facet, None], triangles, triangles[:, ::-1])
    return Patch(box, near[OUTSIDE], np.ascontiguousarray(points.xyz.T), outward, tag % 3, tag // 3)


def _near(wall: Wall, mover: Mover, box: np.ndarray, margin: float) -> np.ndarray:
    """The triangles that meet both the mover's box in the scene and its own, which is far smaller if it is slanted."""
    ids = wall.meeting(box)
    a, b, c = mover.within(wall.points.take(wall.triangles.take(ids, axis=0).T, axis=0))
    (low, high), slack = mover.wall.shape.bounds, margin * np.linalg.norm(mover.inverse[:3, :3], axis=1)
    apart = (np.minimum(np.minimum(a, b), c) > high + slack) | (np.maximum(np.maximum(a, b), c) < low - slack)
    return ids[~apart.any(axis=1)]


def _rises(pieces: Pieces, kinds: np.ndarray, mover: Mover) -> np.ndarray:
    """(3, facets) for each wall: 1 where its shape lies behind a facet on it, -1 where in front, else 0."""
    cover, count = pieces.cover, len(pieces.facets)
    facet = np.repeat(np.arange(count), np.diff(cover.indptr))
    rises = np.bincount(kinds * count + facet, cover.data, 3 * count).reshape(3, -1)
    rises[MOVER] *= -1 if mover.mirrored else 1
    return rises


def _probes(
    points: Points, facets: Polygons, facet: np.ndarray, triangles: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The (facets,) group of each facet, and a (groups, 3) point on each group.

    No wall passes through an edge that has just two facets, so one point tells for all that hang together by such.
    """
    count, group = components(len(facets), *facets.owners[facets.edges.twins()])
    a, b, c = (points.floats(corner) for corner in triangles.T)
    largest = least_of_each(group[facet], -length(cross(b - a, c - a)), count)
    # A little off the centre, where in a symmetric model something is apt to touch the triangle.
    return group, (a + (b - a) / np.pi + (c - a) / np.e).T[largest]


def _sides(
    walls: Sequence[Wall], mover: Mover, rises: np.ndarray, group: np.ndarray, probes: np.ndarray
) -> list[np.ndarray]:
    """Twice (facets,) bool: whether the result is behind each facet, and whether it is in front."""
    held = np.zeros((3, len(probes)), bool)
    for kind, wall in enumerate(walls):
        asked = np.flatnonzero(mask_of(group[rises[kind] == 0], len(probes)))
        held[kind, asked] = wall.holds(mover.within(probes[asked]) if kind == MOVER else probes[asked])
    inverted = np.array([[wall.inverted] for wall in walls])
    sides = (np.where(rises == 0, held[:, group], sign * rises > 0) != inverted for sign in (1, -1))
    return [np.where(side[MOVER], side[INSIDE], side[OUTSIDE]) for side in sides]


def _uncut(outside: Wall, inside: Wall, mover: Mover, box: np.ndarray, places: np.ndarray) -> Patch:
    """The mover meets no wall, so it is a body of its own, a cavity, or of no effect."""
    around, within = (bool(wall.holds(places[:1])[0]) != wall.inverted for wall in (outside, inside))
    rows = np.arange(len(mover.wall.triangles) if around != within else 0)
    outward = within != mover.mirrored
    triangles = mover.wall.triangles[rows, :: 1 if outward else -1]
    return Patch(box, rows[:0], places, triangles, np.full(len(rows), MOVER), rows, uncut=len(rows) > 0)
