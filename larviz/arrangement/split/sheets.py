"""Split each face in its own plane by what the others leave there. Faces in one plane are split together."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from larviz.arrangement.cells.classify import spread
from larviz.arrangement.cells.partition import plane_regions
from larviz.arrangement.congruence.edges import EdgeCuts
from larviz.arrangement.congruence.points import Glued
from larviz.arrangement.core.batches import Workers
from larviz.arrangement.core.polygons import Faces, Polygons, lone_edges
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrangement.intersect.sections import Cuts
from larviz.arrangement.split.crossings import cut_segments
from larviz.arrangement.split.lines import Segments
from larviz.arrays import NO_IDS, compact, components, distinct, least_of_each, lookup, mask_of, offsets, sort_keys
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


@dataclass(frozen=True)
class Pieces:
    """Facets that meet only in whole edges and vertices."""

    facets: Polygons
    cover: sparse.csr_array  # (facets, input faces): how often each face runs over each facet, signed by direction
    glued: Glued  # the points at which faces met, or may have
    tips: np.ndarray  # the points that touch the inside of a facet, and so are on none of its edges

    @property
    def first_face(self) -> np.ndarray:
        """(facets,) an input face that each is a piece of."""
        return self.cover.indices[self.cover.indptr[:-1]]


@dataclass(frozen=True)
class _Sheets:
    split: np.ndarray  # the faces that are split
    of_face: np.ndarray  # (f,) the sheet of each of those, and of each face that cuts one
    planes: Planes  # the rest is by sheet
    room: np.ndarray
    axis: np.ndarray  # that it is seen along
    sign: np.ndarray  # of its normal there


@dataclass(frozen=True)
class _Graphs:
    """The edges of some sheets, which meet only at their ends."""

    points: Points
    ends: np.ndarray  # (2, e)
    sheet: np.ndarray  # (e,)
    axis: np.ndarray  # (e,)
    runs_over: sparse.csr_array  # (e, input faces)


@dataclass(frozen=True)
class _Regions:
    starts: np.ndarray  # (r + 1,)
    ends: np.ndarray  # (2, h) the half-edges of each region in turn
    sheet: np.ndarray  # (r,)
    cover: sparse.csr_array  # (r, input faces)


def split_faces(points: Points, faces: Faces, contacts: Contacts, cuts: Cuts, workers: Workers) -> Pieces:
    """Gather the faces in sheets, cut the segments of each sheet by each other, and wrap the edges into regions."""
    sheets = _sheets(points, faces, contacts, cuts)
    rims = faces.take(sheets.split)
    owner = sheets.split[rims.owners]
    segments, on_planes = _segments(sheets, contacts.ids[[cuts.face, cuts.other]], cuts.ends, owner, rims)
    edge_cuts, segments, glued = cut_segments(
        points, segments, cuts.glued, workers, sheets.planes, cuts.hosts, on_planes
    )

    foreign = segments.take(np.flatnonzero(segments.foreign))
    sheet, source = np.append(foreign.sheet, sheets.of_face[owner]), np.append(np.full(len(foreign.sheet), -1), owner)
    tails, heads = np.append(foreign.ends[0], rims.tails), np.append(foreign.ends[1], rims.heads)
    ends, edge_sheet, runs_over = _edges(edge_cuts, sheet, tails, heads, source, len(faces))
    regions, covers = _regions(points, sheets, ends, edge_sheet, runs_over, workers)
    touches = (sheet * len(points) + tails)[tails == heads]
    if len(touches):
        at_tips = (edge_sheet * len(points) + ends)[mask_of(touches % len(points), len(points))[ends]]
        touches = touches[lookup(np.sort(at_tips), touches) < 0]

    # The other faces stay whole, though their neighbours may have put points on their edges.
    plain = ~(mask_of(sheets.split, len(faces)) | faces.void)
    whole = edge_cuts.applied_to(Polygons(faces.starts, faces.tails, faces.heads, faces.anchors).where(plain))
    identity = np.ones(len(whole), dtype=np.int32), np.flatnonzero(plain), np.arange(len(whole) + 1)
    cover = sparse.vstack([sparse.csr_array(identity, shape=(len(whole), len(faces))), *covers], format="csr")
    return Pieces(Polygons.joined([whole, *regions]), cover, glued, touches % max(len(points), 1))


def _sheets(points: Points, faces: Faces, contacts: Contacts, cuts: Cuts) -> _Sheets:
    coplanar = contacts.ids[contacts.pairs[:, contacts.coplanar]]
    split = (mask_of(np.append(coplanar, contacts.ids[cuts.face]), len(faces)) | ~faces.simple) & ~faces.void
    # A face that cuts has a plane, and so a sheet, even if nothing cuts it in turn.
    known = np.flatnonzero(split | mask_of(contacts.ids[cuts.other], len(faces)))
    numbers = np.empty(len(faces), dtype=np.intp)
    numbers[known] = np.arange(len(known))
    count, numbers[known] = components(len(known), *numbers[coplanar])
    leaders = known[least_of_each(numbers[known], -faces.sizes[known], count)]
    planes = Planes(points, faces.anchors[:, leaders])
    planes.borrow(contacts.planes, contacts.ids, leaders)
    return _Sheets(np.flatnonzero(split), numbers, planes, faces.room[leaders], *planes.facing())


def _regions(
    points: Points, sheets: _Sheets, ends: np.ndarray, sheet: np.ndarray, runs_over: sparse.csr_array, workers: Workers
) -> tuple[list[Polygons], list[sparse.csr_array]]:
    """The regions between edges that `_edges` gave, and the faces that cover them, batch by batch."""
    batches, origins = [], []
    for rows in workers.by_sheet(sheet):
        vertices, own = compact(ends[:, rows].ravel(), len(points))
        over = runs_over if rows.stop - rows.start == len(sheet) else runs_over[rows]
        batches.append(
            _Graphs(workers.lend(points, vertices), own.reshape(2, -1), sheet[rows], sheets.axis[sheet[rows]], over)
        )
        origins.append(vertices)
    # Regions run counter-clockwise as seen along the axis, which may be from behind the sheet's plane.
    anchors = np.where(sheets.sign > 0, sheets.planes.anchors, sheets.planes.anchors[::-1])
    found = workers.map(_covered_regions, batches)
    regions = [
        Polygons(part.starts, ids[part.ends[0]], ids[part.ends[1]], anchors.take(part.sheet, axis=1))
        for part, ids in zip(found, origins)
    ]
    return regions, [part.cover for part in found]


def _covered_regions(graphs: _Graphs) -> _Regions:
    """Wrap the edges of some sheets into regions, and keep those that an input face covers."""
    sides, regions = plane_regions(graphs.points, graphs.ends, graphs.sheet, graphs.axis)
    cover = spread(sides, graphs.runs_over, regions)
    covered = np.diff(cover.indptr) > 0
    rows = np.flatnonzero(covered[sides.ravel()])
    order, region = sort_keys(sides.ravel()[rows])
    rows, starts = rows[order], offsets(np.bincount(region, minlength=regions)[covered])
    ends = np.array([graphs.ends.ravel()[rows], graphs.ends[::-1].ravel()[rows]])
    return _Regions(starts, ends, np.tile(graphs.sheet, 2)[rows[starts[:-1]]], _without_empty_rows(cover, covered))


def _without_empty_rows(matrix: sparse.csr_array, filled: np.ndarray) -> sparse.csr_array:
    starts = np.append(matrix.indptr[:-1][filled], matrix.indptr[-1])
    return sparse.csr_array((matrix.data, matrix.indices, starts), shape=(len(starts) - 1, matrix.shape[1]))


def split_edges(points: Points, edges: Faces, glued: Glued, workers: Workers) -> Pieces:
    """The same in the plane, where each room is a sheet."""
    sheet = edges.room
    ends = np.array([np.minimum(edges.tails, edges.heads), np.maximum(edges.tails, edges.heads)])
    first = distinct(sheet, *ends)[0]
    zeros = np.zeros(len(first), dtype=np.intp)
    segments = Segments(sheet[first], sheet[first], zeros + 2, ends[:, first], zeros, zeros - 1, zeros > 0)
    edge_cuts, _, glued = cut_segments(points, segments, glued, workers)
    ends, _, cover = _edges(edge_cuts, sheet, edges.tails, edges.heads, np.arange(len(edges)), len(edges))
    return Pieces(lone_edges(*ends), cover, glued, NO_IDS)


def _segments(
    sheets: _Sheets, pairs: np.ndarray, cut_ends: np.ndarray, owner: np.ndarray, rims: Polygons
) -> tuple[Segments, np.ndarray]:
    """The distinct cuts and edges of each sheet, and (2, k) planes with points that are known to be on them.

    Each cut is on the first of its (2, c) `pairs` of faces, and each half-edge of the `rims` on its `owner`.
    """
    cuts, room, axis = pairs.shape[1], sheets.room, sheets.axis
    sheet, names = sheets.of_face[np.append(pairs[0], owner)], sheets.planes.names(np.arange(len(room)))
    plane, other = names[sheet], names[sheets.of_face[np.append(pairs[1], owner)]]
    tails, heads = np.append(cut_ends[0], rims.tails), np.append(cut_ends[1], rims.heads)
    ends = np.array([np.minimum(tails, heads), np.maximum(tails, heads)])
    sample, same = distinct(*ends)
    # Of all the planes that any sheet knows a segment to be in, the first or the last differs from each one's own.
    low, high = np.full(len(sample), len(room)), np.full(len(sample), -1)
    np.minimum.at(low, same, np.minimum(plane, other))
    np.maximum.at(high, same, np.maximum(plane, other))
    first = distinct(sheet, same)[0]
    own, low, high = plane[first], low[same[first]], high[same[first]]
    wall = np.where(low != own, low, np.where(high != own, high, -1))
    on_planes = np.array(
        [np.concatenate([own, own, other[:cuts], other[:cuts]]), np.append(ends[:, first], ends[:, :cuts])]
    )
    segments = Segments(sheet[first], room[sheet[first]], axis[sheet[first]], ends[:, first], own, wall, first < cuts)
    return segments, on_planes


def _edges(
    edge_cuts: EdgeCuts, sheet: np.ndarray, tails: np.ndarray, heads: np.ndarray, source: np.ndarray, sources: int
) -> tuple[np.ndarray, np.ndarray, sparse.csr_array]:
    """The distinct (2, e) pieces of half-edges, their sheets, and how often each `source` but -1 runs along each."""
    proper = np.flatnonzero(tails != heads)
    row, tails, heads = edge_cuts.apply(tails[proper], heads[proper])
    sheet, source = sheet[proper[row]], source[proper[row]]
    ends = np.array([np.minimum(tails, heads), np.maximum(tails, heads)])
    first, edge = distinct(sheet, *ends)
    rows = np.flatnonzero(source >= 0)
    directions = np.where(tails[rows] < heads[rows], 1, -1)
    return (
        ends[:, first],
        sheet[first],
        sparse.csr_array((directions, (edge[rows], source[rows])), shape=(len(first), sources)),
    )
