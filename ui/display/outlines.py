"""The solids' own edges, before anything cuts them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from larviz.arrangement.core.placing import float_matrices
from larviz.arrays import expand, group_sum

from .creases import FLAT, SHARP, Lines, bends_between, opposite_mates, unit

if TYPE_CHECKING:
    from larviz.arrangement.core.solid import Shape, Solid

# A solid with more creases, or with more edges in all, is outlined by its box: its wires would only hide it.
MOST_CREASES, MOST_EDGES = 12_000, 80_000


@dataclass(frozen=True)
class Outlines:
    """The edges between faces. Those that only cut a flat side into triangles are left out."""

    segments: np.ndarray  # (k, 2, 3)
    solid: np.ndarray  # (k,) ascending: whose edge each segment is
    sharp: np.ndarray  # (k,) bool
    beside: np.ndarray  # (k, 2, 3) the normals of the faces at each, of any length
    boxes: np.ndarray  # (solids, 2, 3); that of an empty solid runs from infinity to minus infinity

    @cached_property
    def bounds(self) -> np.ndarray | None:
        """(2, 3) of all solids, or None if they are empty."""
        return box_of(self.boxes[np.isfinite(self.boxes[:, 0, 0])])

    @cached_property
    def points(self) -> np.ndarray:
        """(2k, 3) what `lines` refers to."""
        return self.segments.reshape(-1, 3)

    @cached_property
    def lines(self) -> Lines:
        ends = np.arange(2 * len(self.segments)).reshape(-1, 2)
        return Lines(ends[self.sharp], ends[~self.sharp], self.beside[~self.sharp])

    def take(self, solids: np.ndarray) -> "Outlines":
        """The edges of some solids, which are numbered afresh."""
        starts, stops = (np.searchsorted(self.solid, solids, side) for side in ("left", "right"))
        solid, rows = expand(starts, stops - starts)
        return Outlines(self.segments[rows], solid, self.sharp[rows], self.beside[rows], self.boxes[solids])

    def joined(self, other: "Outlines") -> "Outlines":
        """With the other's solids after its own."""
        other = replace(other, solid=other.solid + len(self.boxes))
        return Outlines(*(np.concatenate([getattr(part, key.name) for part in (self, other)]) for key in fields(self)))

    def shifted(self, shifts: np.ndarray) -> "Outlines":
        """Each solid moved by its row of (solids, 3)."""
        return replace(self, segments=self.segments + shifts[self.solid, None], boxes=self.boxes + shifts[:, None])

    def carried(self, motions: np.ndarray) -> "Outlines":
        """Each solid under its own of (solids, 4, 4) maps. `boxes` become those of the edges."""
        own = motions[self.solid]
        segments = self.segments @ own[:, :3, :3].transpose(0, 2, 1) + own[:, None, :3, 3]
        boxes = np.tile(_NO_BOX, (len(motions), 1, 1))
        np.minimum.at(boxes[:, 0], self.solid, segments.min(axis=1))
        np.maximum.at(boxes[:, 1], self.solid, segments.max(axis=1))
        beside = self.beside @ _cofactors(motions).transpose(0, 2, 1)[self.solid]
        return Outlines(segments, self.solid, self.sharp, beside, boxes)


_NO_BOX = np.array([[np.inf] * 3, [-np.inf] * 3])
NO_OUTLINES = Outlines(
    np.zeros((0, 2, 3)), np.zeros(0, np.intp), np.zeros(0, bool), np.zeros((0, 2, 3)), np.zeros((0, 2, 3))
)
_own_edges: "WeakKeyDictionary[Shape, tuple[np.ndarray, np.ndarray, np.ndarray]]" = WeakKeyDictionary()


def placed(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """(..., 3) points under a (4, 4) map."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def box_of(points: np.ndarray) -> np.ndarray | None:
    """(2, 3) the low and high corner of (..., 3) points, or None if there are none."""
    rows = points.reshape(-1, 3)
    return np.array([rows.min(axis=0), rows.max(axis=0)]) if len(rows) else None


def box_corners(bounds: np.ndarray) -> np.ndarray:
    """(8, 3)."""
    return np.array([[bounds[k >> axis & 1, axis] for axis in range(3)] for k in range(8)])


def box_lines(bounds: np.ndarray) -> np.ndarray:
    """(12, 2, 3) the edges of a box."""
    return box_corners(bounds)[[(k, k | bit) for k in range(8) for bit in (1, 2, 4) if not k & bit]]


def outline_solids(solids: Sequence["Solid"]) -> Outlines:
    if not solids:
        return NO_OUTLINES
    for solid in solids:
        if solid.shape not in _own_edges:
            _own_edges[solid.shape] = _edges_of(solid.shape)
    parts = [_own_edges[solid.shape] for solid in solids]
    segments, sharp, beside = (np.concatenate(column) for column in zip(*parts))
    owner = np.repeat(np.arange(len(parts)), [len(part[0]) for part in parts])
    motions = np.tile(np.eye(4), (len(solids), 1, 1))
    motions[:, :3] = float_matrices(solids)
    outlines = Outlines(segments, owner, sharp, beside, NO_OUTLINES.boxes).carried(motions)
    for index, solid in enumerate(solids):
        if len(parts[index][0]) == 12 < len(solid.shape.points):  # a box that stands in for it grows as it turns
            outlines.boxes[index] = box_of(placed(solid.shape.points.xyz.T, motions[index]))
    return outlines


def _edges_of(shape: "Shape") -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The segments, `sharp` and `beside` of a shape in its own coordinates."""
    faces, points = shape.faces, shape.points.xyz.T
    if len(faces.tails) <= 2 * MOST_EDGES:
        segments = np.stack([points[faces.tails], points[faces.heads]], axis=1)
        if shape.dimension == 2:
            return segments, np.ones(len(segments), bool), np.zeros_like(segments)
        home = points[faces.tails[faces.starts[faces.owners]]]
        spans = np.cross(segments[:, 0] - home, segments[:, 1] - home)
        normals = unit(group_sum(faces.owners, spans.T, len(faces)).T)[faces.owners]
        mates = opposite_mates(faces.tails, faces.heads)
        bends = np.where(mates < 0, SHARP, bends_between(normals, normals[mates]))
        rows = np.flatnonzero((mates < np.arange(len(mates))) & (bends != FLAT))
        if np.count_nonzero(sharp := bends[rows] == SHARP) <= MOST_CREASES:
            return segments[rows], sharp, np.stack([normals[rows], normals[mates[rows]]], axis=1)
    return box_lines(shape.bounds), np.ones(12, bool), np.zeros((12, 2, 3))


def _cofactors(motions: np.ndarray) -> np.ndarray:
    """(n, 3, 3) what (n, 4, 4) maps do to normals."""
    rows = motions[:, :3, :3]
    return np.cross(rows[:, [1, 2, 0]], rows[:, [2, 0, 1]])
