"""Find the pairs of faces that may meet, and the side of each one's plane that the other's corners are on."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, reduce

import numpy as np

from larviz.arrangement.core import memory
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.intersect.outline_boxes import OutlineBoxes
from larviz.arrays import compact, length, lookup, offsets, sort_keys
from larviz.exact.homogeneous import signs
from larviz.exact.points import Points
from larviz.exact.predicates import Planes

_AT_ONCE = 1 << 14  # pairs: their rows then stay in the cache
_MANY_CORNERS = 16
_CONTACT_BYTES = 1500  # its corners, its events and its two cuts


@dataclass(frozen=True)
class Corners:
    """A row for each corner of one face of each pair, against the plane of the other face. Rows ascend by pair."""

    pair: np.ndarray
    edge: np.ndarray  # the half-edge that starts at the corner
    onward: np.ndarray  # how many rows on the corner at its head is; 0 if that is left out, being clear of the plane
    side: np.ndarray  # exact
    height: np.ndarray  # in floats, times the length of the plane's normal
    error: np.ndarray
    shared: np.ndarray  # the corner is a vertex of the other face too
    close: np.ndarray  # within the tolerance of a plane of another body

    def where(self, kept: np.ndarray) -> "Corners":
        """The rows of the pairs at which `kept` is true, with the pairs numbered anew."""
        if kept.all():
            return self
        rows = np.flatnonzero(kept[self.pair])
        columns = [getattr(self, field.name)[rows] for field in fields(self)[1:]]
        return Corners((np.cumsum(kept) - 1)[self.pair[rows]], *columns)

    @property
    def following(self) -> np.ndarray:
        return np.arange(len(self.edge)) + self.onward

    def count(self, flags: np.ndarray, pairs: int) -> np.ndarray:
        """(pairs,) how many rows of each pair are flagged."""
        return np.bincount(self.pair[flags], minlength=pairs)


@dataclass(frozen=True)
class Contacts:
    ids: np.ndarray  # (t,) the input faces whose boxes meet another's
    faces: Faces  # those faces; all else here counts among them
    planes: Planes
    pairs: np.ndarray  # (2, p)
    corners: tuple[Corners, Corners]  # of `pairs[0]` against the planes of `pairs[1]`, and the other way round

    @cached_property
    def coplanar(self) -> np.ndarray:
        """(p,) bool."""
        return self.corners[0].count(self.corners[0].side != 0, self.pairs.shape[1]) == 0

    def where(self, kept: np.ndarray) -> "Contacts":
        """The pairs at which (p,) `kept` is true."""
        first, second = (corners.where(kept) for corners in self.corners)
        return Contacts(self.ids, self.faces, self.planes, self.pairs[:, kept], (first, second))


def find_contacts(
    points: Points,
    faces: Faces,
    pairs: np.ndarray,
    crossing: Callable[[Contacts], np.ndarray],
    tolerances: Tolerances | None = None,
) -> Contacts:
    """Drop the `pairs` that a plane keeps apart, or that only share a vertex or an edge.

    Equal points should have one id by now. With `tolerances`, pairs that come that close are kept. `crossing` is a
    finer test, used as it goes when the pairs are too many to hold.
    """
    ids, local = compact(pairs.ravel(), len(faces))
    faces, pairs = faces.take(ids), local.reshape(2, -1)
    sifter = _Sifter(faces, Planes(points, faces.anchors), tolerances)
    # The face with fewer corners goes first, as most pairs are dropped by it alone.
    pairs = np.where(faces.sizes[pairs[0]] <= faces.sizes[pairs[1]], pairs, pairs[::-1])
    pairs = np.hstack(
        [sifter.near(pairs[:, start : start + _AT_ONCE]) for start in range(0, pairs.shape[1] + 1, _AT_ONCE)]
    )
    parts, held, kept = [], 0, 0
    for start in range(0, max(pairs.shape[1], 1), _AT_ONCE):
        left, first, second = sifter.sift(pairs[:, start : start + _AT_ONCE])
        part = Contacts(ids, faces, sifter.planes, left, (first, second))
        held += len(first.pair) + len(second.pair)
        if held > 1 << 20:
            close = first.count(first.close, left.shape[1]) + second.count(second.close, left.shape[1])
            part = part.where(part.coplanar | (close > 0) | crossing(part))
        parts.append(part)
        memory.require(kept := kept + part.pairs.shape[1], _CONTACT_BYTES, "pairs of faces that meet")
    shifts = offsets(np.array([part.pairs.shape[1] for part in parts]))
    first, second = (_joined([part.corners[which] for part in parts], shifts) for which in (0, 1))
    return Contacts(ids, faces, sifter.planes, np.hstack([part.pairs for part in parts]), (first, second))


def _joined(parts: list[Corners], shifts: np.ndarray) -> Corners:
    columns = [np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Corners)[1:]]
    return Corners(np.concatenate([part.pair + shift for part, shift in zip(parts, shifts)]), *columns)


class _Sifter:
    def __init__(self, faces: Faces, planes: Planes, tolerances: Tolerances | None) -> None:
        self.faces, self.planes, self.tolerances = faces, planes, tolerances
        self.scales = length(planes.normals)
        self.outlines = OutlineBoxes(faces, planes)
        self._reach = tolerances.own[faces.leaf] if tolerances else np.zeros(len(faces))
        self.width = len(planes.points)

    def near(self, pairs: np.ndarray) -> np.ndarray:
        """A first, cheap test: the pairs in which no triangle or quad is clear of the other face's plane."""
        normals, levels, slack = self._equations
        for turn in (0, 1):
            own, other = pairs[turn], pairs[1 - turn]
            (a, b, c), level, bound = normals.take(other, axis=1), levels[other], slack[other]
            heights = [a * x.take(own) + b * y.take(own) + c * z.take(own) for x, y, z in self._quads]
            low, high = reduce(np.minimum, heights), reduce(np.maximum, heights)
            if self.tolerances is not None:
                bound += np.maximum(self._reach[own], self._reach[other]) * self.scales[other]
            pairs = pairs.compress(
                ((low - level <= bound) & (level - high <= bound)) | (self.faces.sizes[own] > 4), axis=1
            )
        return pairs

    @cached_property
    def _equations(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        return self.planes.equations(slice(None))

    @cached_property
    def _few_corners(self) -> np.ndarray:
        """(4, f) the first four corners of each face; a triangle's last comes twice."""
        first, last = self.faces.starts[:-1], self.faces.starts[1:] - 1
        return self.faces.tails[np.minimum(first + np.arange(4)[:, None], last)]

    @cached_property
    def _quads(self) -> list[np.ndarray]:
        return [self.planes.points.floats(corners) for corners in self._few_corners]

    def sift(self, pairs: np.ndarray) -> tuple[np.ndarray, Corners, Corners]:
        first, kept = self._corners(pairs[0], pairs[1])
        pairs, first = pairs[:, kept], first.where(kept)
        # A face in the plane of a large one tells all that there is to know, and spares a row for each large corner.
        told = (first.count(first.side != 0, pairs.shape[1]) == 0) & (self.faces.sizes[pairs[1]] > _MANY_CORNERS)
        asked = np.flatnonzero(~told)
        second, told[asked] = self._corners(pairs[1, asked], pairs[0, asked])
        return pairs[:, told], first.where(told), replace(second, pair=asked[second.pair]).where(told)

    def _corners(self, own: np.ndarray, other: np.ndarray) -> tuple[Corners, np.ndarray]:
        faces, count = self.faces, len(own)
        allowed = np.zeros(count)
        if self.tolerances is not None:
            allowed = self.tolerances.between(faces.leaf[own], faces.leaf[other]) * self.scales[other]
            allowed[faces.body[own] == faces.body[other]] = 0
        pair, edge, onward = self.outlines.rows(own, other, allowed)
        vertex, plane = faces.tails[edge], other[pair]
        height, error = self.planes.heights(plane, vertex)
        side, size = signs(height), np.abs(height)
        doubt = np.flatnonzero(size <= error)
        side[doubt] = 0
        shared = np.zeros(len(pair), dtype=bool)
        shared[doubt] = self._has_vertex(plane[doubt], vertex[doubt])
        if len(doubt := doubt[~shared[doubt]]):
            side[doubt] = self.planes.exact_sides(plane[doubt], vertex[doubt])
        close = ((size <= allowed[pair]) | (side == 0)) & (allowed > 0)[pair]
        corners = Corners(pair, edge, onward, side, height, error, shared, close)

        common = corners.count(shared, count)
        one_sided = np.abs(np.bincount(pair, side, count)) + common == np.bincount(pair, minlength=count)
        apart = one_sided & (common <= 2)
        if len(pinned := np.flatnonzero(apart & (common == 2) & (faces.sizes[own] + faces.sizes[other] > 6))):
            ends = vertex[shared][offsets(common)[pinned] + np.arange(2)[:, None]]
            apart[pinned] = self._has_edge(own[pinned], *ends) & self._has_edge(other[pinned], *ends)
        return corners, ~apart | (corners.count(close & ~shared, count) > 0)

    def _has_vertex(self, face: np.ndarray, vertex: np.ndarray) -> np.ndarray:
        found = (self._few_corners.take(face, axis=1) == vertex).any(axis=0)
        if len(rows := np.flatnonzero(~found & (self.faces.sizes[face] > 4) & self._is_shared[vertex])):
            found[rows] = self._edge_from(face[rows], vertex[rows]) >= 0
        return found

    def _has_edge(self, face: np.ndarray, a: np.ndarray, b: np.ndarray) -> np.ndarray:
        heads = self.faces.heads
        return (heads[self._edge_from(face, a)] == b) | (heads[self._edge_from(face, b)] == a)

    def _edge_from(self, face: np.ndarray, vertex: np.ndarray) -> np.ndarray:
        """A half-edge of each face that starts at the vertex, or -1."""
        among_few = self._few_corners.take(face, axis=1) == vertex
        edge = np.where(among_few.any(axis=0), self.faces.starts[face] + among_few.argmax(axis=0), -1)
        if len(rows := np.flatnonzero((edge < 0) & (self.faces.sizes[face] > 4))):
            order, keys = self._corner_keys
            position = lookup(keys, face[rows] * self.width + vertex[rows])
            edge[rows] = np.where(position < 0, -1, order[position])
        return edge

    @cached_property
    def _corner_keys(self) -> tuple[np.ndarray, np.ndarray]:
        return sort_keys(self.faces.owners * self.width + self.faces.tails)

    @cached_property
    def _is_shared(self) -> np.ndarray:
        """The vertices that can be in both faces of a pair: those of two solids, or of a suspect face."""
        faces = self.faces
        solid = np.where(faces.suspect, -1, faces.body)[faces.owners]
        some = np.zeros(self.width, dtype=np.intp)
        some[faces.tails] = solid
        shared = np.zeros(self.width, dtype=bool)
        shared[faces.tails[(some[faces.tails] != solid) | (solid < 0)]] = True
        return shared
