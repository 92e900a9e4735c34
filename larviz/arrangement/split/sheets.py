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
from larviz.arrays import compact, components, distinct, least_of_each, mask_of, offsets, sort_keys
from larviz.exact.points import Points
from larviz.exact.predicates import Planes


@dataclass(frozen=True)
class Pieces:
    """Facets that meet only in whole edges and vertices."""

    facets: Polygons
    cover: sparse.csr_array  # (facets, input faces): how often each face runs over each facet, signed by direction
    glued: Glued  # the points at which faces met, or may have

    @property
    def first_face(self) -> np.ndarray:
        """(facets,) an input face that each is a piece of."""
        return self.cover.indices[self.cover.indptr[:-1]]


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
    coplanar = contacts.ids[contacts.pairs[:, contacts.coplanar]]
    cut_faces, cutting = contacts.ids[cuts.face], contacts.ids[cuts.other]
    active = mask_of(np.append(coplanar, cut_faces), len(faces)) | ~faces.simple
    active &= ~faces.void
    plain = ~(active | faces.void)
    # A face that cuts has a plane, and so a sheet, even if nothing cuts it in turn.
    known = np.flatnonzero(active | mask_of(cutting, len(faces)))
    count, labels = components(len(known), *np.searchsorted(known, coplanar))
    sheet_of = np.empty(len(faces), dtype=np.intp)
    sheet_of[known] = labels
    leaders = known[least_of_each(labels, -faces.sizes[known], count)]
    planes = Planes(points, faces.anchors[:, leaders])
    planes.borrow(contacts.planes, contacts.ids, leaders)
    axis, sign = planes.facing()

    ids = np.flatnonzero(active)
    row, edge = faces.rows(ids)
    owner = ids[row]
    sheet = np.concatenate([sheet_of[cut_faces], sheet_of[owner]])
    tails, heads = np.append(cuts.ends[0], faces.tails[edge]), np.append(cuts.ends[1], faces.heads[edge])
    ends = np.array([np.minimum(tails, heads), np.maximum(tails, heads)])
    names = planes.names(np.arange(count))
    others = names[np.append(sheet_of[cutting], sheet_of[owner])]
    segments, on_planes = _segments(sheet, ends, names[sheet], others, len(cutting), faces.room[leaders], axis)
    edge_cuts, segments, glued = cut_segments(points, segments, cuts.glued, workers, planes, cuts.hosts, on_planes)

    foreign = segments.take(np.flatnonzero(segments.foreign))
    sheet, source = np.append(foreign.sheet, sheet_of[owner]), np.append(np.full(len(foreign.sheet), -1), owner)
    tails, heads = np.append(foreign.ends[0], faces.tails[edge]), np.append(foreign.ends[1], faces.heads[edge])
    ends, sheet, runs_over = _edges(edge_cuts, sheet, tails, heads, source, len(faces))
    batches, origins = [], []
    for rows in workers.by_sheet(sheet):
        vertices, own = compact(ends[:, rows].ravel(), len(points))
        part = points.subset(vertices)
        batches.append(_Graphs(part, own.reshape(2, -1), sheet[rows], axis[sheet[rows]], runs_over[rows]))
        origins.append(vertices)
    # Regions run counter-clockwise as seen along the axis, which may be from behind the sheet's plane.
    anchors = np.where(sign > 0, planes.anchors, planes.anchors[::-1])
    found = workers.map(_covered_regions, batches)
    split = [
        Polygons(part.starts, ids[part.ends[0]], ids[part.ends[1]], anchors.take(part.sheet, axis=1))
        for part, ids in zip(found, origins)
    ]

    whole = edge_cuts.applied_to(Polygons(faces.starts, faces.tails, faces.heads, faces.anchors).where(plain))
    identity = np.ones(len(whole), dtype=int), np.flatnonzero(plain), np.arange(len(whole) + 1)
    covers = [sparse.csr_array(identity, shape=(len(whole), len(faces))), *(part.cover for part in found)]
    return Pieces(Polygons.joined([whole, *split]), sparse.vstack(covers, format="csr"), glued)


def _covered_regions(graphs: _Graphs) -> _Regions:
    """Wrap the edges of some sheets into regions, and keep those that an input face covers."""
    sides, regions = plane_regions(graphs.points, graphs.ends, graphs.sheet, graphs.axis)
    cover = spread(sides, graphs.runs_over, regions)
    covered = np.diff(cover.indptr) > 0
    rows = np.flatnonzero(covered[sides.ravel()])
    order, region = sort_keys(sides.ravel()[rows])
    rows, starts = rows[order], offsets(np.bincount(region, minlength=regions)[covered])
    ends = np.array([graphs.ends.ravel()[rows], graphs.ends[::-1].ravel()[rows]])
    return _Regions(starts, ends, np.tile(graphs.sheet, 2)[rows[starts[:-1]]], cover[covered])


def split_edges(points: Points, edges: Faces, glued: Glued, workers: Workers) -> Pieces:
    """The same in the plane, where each room is a sheet."""
    sheet = edges.room
    ends = np.array([np.minimum(edges.tails, edges.heads), np.maximum(edges.tails, edges.heads)])
    first = distinct(sheet, *ends)[0]
    zeros = np.zeros(len(first), dtype=np.intp)
    segments = Segments(sheet[first], sheet[first], zeros + 2, ends[:, first], zeros, zeros - 1, zeros > 0)
    edge_cuts, _, glued = cut_segments(points, segments, glued, workers)
    ends, _, cover = _edges(edge_cuts, sheet, edges.tails, edges.heads, np.arange(len(edges)), len(edges))
    return Pieces(lone_edges(*ends), cover, glued)


def _segments(
    sheet: np.ndarray,
    ends: np.ndarray,
    plane: np.ndarray,
    other: np.ndarray,
    cuts: int,
    room: np.ndarray,
    axis: np.ndarray,
) -> tuple[Segments, np.ndarray]:
    """The distinct ones, and (2, k) planes with points on them. Each row lies in its `plane` and in an `other`.

    The first rows are the `cuts`, and the rest the faces' edges. `room` and `axis` are by sheet.
    """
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
