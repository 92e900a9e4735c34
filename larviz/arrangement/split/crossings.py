"""Find where the segments in each plane cross, touch and overlap."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.congruence.edges import EdgeCuts
from larviz.arrangement.congruence.points import Glued
from larviz.arrangement.core import memory
from larviz.arrangement.core.batches import Workers
from larviz.arrangement.core.box_tree import meeting_pairs
from larviz.arrangement.core.boxes import spatial_order
from larviz.arrangement.split.lines import Segments, without_overlaps
from larviz.arrays import compact, cross, distinct, dot, expand, lookup, offsets, one_of_each, run_heads
from larviz.exact import homogeneous
from larviz.exact.homogeneous import signs
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, between, projected_floats, turn_estimate
from larviz.exact.recipes import Recipe

_PAIRS_AT_ONCE = 1 << 14
_CROSSING_BYTES = 700  # a third of a vertex, with its share of edges, faces and atoms


@dataclass(frozen=True)
class _Batch:
    points: Points
    sheet: np.ndarray
    axis: np.ndarray
    ends: np.ndarray
    hosted: np.ndarray  # (points,) a segment's key if the point was made on that segment, else -1
    keys: np.ndarray
    wall: np.ndarray
    on_planes: np.ndarray  # ascending: a point times `planes`, plus the name of a plane that it is known to be on
    planes: int


def cut_segments(
    points: Points,
    segments: Segments,
    glued: Glued,
    workers: Workers,
    planes: Planes | None = None,
    hosts: np.ndarray | None = None,
    on_planes: np.ndarray | None = None,
) -> tuple[EdgeCuts, Segments, Glued]:
    """Add the crossing points, and say how each segment is cut. Also gives the segments with their overlaps joined.

    `planes` has one for each sheet. `on_planes` is (2, k): the name of a plane, and a point that is known to be on it.
    """
    plane, point = np.zeros((2, 0), dtype=np.intp) if on_planes is None else on_planes
    points.round(segments.ends.ravel())
    given, (segments, joined, longer) = segments, without_overlaps(points, segments)
    hosted, keys = np.full(len(points), -1), segments.ends[0] * len(points) + segments.ends[1]
    if hosts is not None:
        hosted[hosts[0]] = hosts[1] * len(points) + hosts[2]
    walls = 0 if planes is None else len(planes)
    on_walls = np.sort(point * walls + plane)
    on_walls = on_walls[run_heads(on_walls)]
    firsts = offsets(np.bincount(on_walls // max(walls, 1), minlength=len(points)))
    batches, origins = [], []
    for rows in workers.by_sheet(segments.sheet):
        ids, ends = compact(segments.ends[:, rows].ravel(), len(points))
        sheet, axis = segments.sheet[rows], segments.axis[rows]
        local, places = expand(firsts[ids], firsts[ids + 1] - firsts[ids])
        known = local * walls + on_walls[places] - ids[local] * walls
        own = ends.reshape(2, -1), hosted[ids], keys[rows], segments.wall[rows]
        batches.append(_Batch(workers.lend(points, ids), sheet, axis, *own, known, walls))
        origins.append((rows.start, ids))
    found, count = [], 0
    for answer in workers.each(_meetings, batches):
        found.append(answer)
        memory.require(count := count + answer[0].shape[1], _CROSSING_BYTES, "crossings")
    crossing = np.hstack([pairs + shift for (pairs, _, _), (shift, _) in zip(found, origins)])
    overlaps = np.hstack([pairs + shift for (_, pairs, _), (shift, _) in zip(found, origins)])
    marks = [np.array([rows + shift, ids[inner]]) for (_, _, (rows, inner)), (shift, ids) in zip(found, origins)]
    made, glued = _crossing_points(points, segments, crossing, glued, planes, workers)
    marks += [np.array([rows, made]) for rows in crossing]
    ends, within = np.hstack([segments.ends, given.ends[:, joined]]), [longer, len(keys) + np.arange(len(joined))]
    return EdgeCuts.along_lines(points, ends, np.hstack(marks), np.hstack([overlaps, within])), segments, glued


def _meetings(batch: _Batch) -> tuple[np.ndarray, ...]:
    """(2, k) each: the segments that cross, those that overlap, and a segment with a point inside it."""
    tails, heads = (projected_floats(batch.points, ends, batch.axis) for ends in batch.ends)
    # Rounding keeps the order of coordinates, so boxes that meet exactly also meet in floats.
    low, high = np.minimum(tails, heads), np.maximum(tails, heads)
    order = spatial_order(low, high, batch.sheet)
    pairs = order[meeting_pairs(*(np.vstack([batch.sheet, side]).take(order, axis=1) for side in (low, high)))]
    starts = range(0, max(pairs.shape[1], 1), _PAIRS_AT_ONCE)
    found = [_classify(batch, tails, heads, pairs[:, start : start + _PAIRS_AT_ONCE]) for start in starts]
    return tuple(np.hstack(column) for column in zip(*found))


def _classify(batch: _Batch, tails: np.ndarray, heads: np.ndarray, pairs: np.ndarray) -> tuple[np.ndarray, ...]:
    marks, overlaps = [], []
    crossing = np.ones(pairs.shape[1], dtype=bool)
    for swap in (False, True):
        line, other = pairs[::-1] if swap else pairs
        origin = tails.take(line, axis=1)
        direction = heads.take(line, axis=1) - origin
        sides, inside = [], []
        for ends, places in zip(batch.ends, (tails, heads)):
            value, doubt = turn_estimate(direction, places.take(other, axis=1) - origin, batch.points.error)
            side, rows = signs(value), np.flatnonzero(doubt)
            side[rows], within = _doubtful_sides(batch, line[rows], ends[other[rows]])
            sides.append(side)
            inside.append(rows[within])
            marks.append(np.array([line[inside[-1]], ends[other[inside[-1]]]]))
        rows = np.concatenate(inside)
        rows = rows[(sides[0][rows] == sides[1][rows]) & np.not_equal(*batch.ends[:, other[rows]])]
        overlaps.append(pairs[:, rows])
        straddle = sides[0] * sides[1]
        rows = np.flatnonzero(straddle <= 0)
        pairs, crossing = pairs.take(rows, axis=1), crossing[rows] & (straddle[rows] < 0)
    return pairs[:, crossing], np.hstack(overlaps), np.hstack(marks)


def _doubtful_sides(batch: _Batch, segment: np.ndarray, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The exact side of each point, and whether it is inside its segment. Most are known by how they were made."""
    tail, head = batch.ends[:, segment]
    side = np.zeros(len(point), dtype=np.int8)
    inside = batch.hosted[point] == batch.keys[segment]
    if len(rows := np.flatnonzero(~inside & (point != tail) & (point != head) & (tail != head))):
        first, labels = distinct(segment[rows], point[rows])
        asked, found = rows[first], np.zeros(len(first), dtype=np.int8)
        # A point of the sheet that is on the segment's wall too is on its line.
        wall = batch.wall[segment[asked]]
        unknown = np.flatnonzero((wall < 0) | (lookup(batch.on_planes, point[asked] * batch.planes + wall) < 0))
        found[unknown] = _exact_sides(batch, segment[asked[unknown]], point[asked[unknown]])
        level, within = asked[found == 0], np.zeros(len(first), dtype=bool)
        within[found == 0] = between(batch.points, tail[level], head[level], point[level])
        side[rows], inside[rows] = found[labels], within[labels]
    return side, inside


def _exact_sides(batch: _Batch, segment: np.ndarray, point: np.ndarray) -> np.ndarray:
    """Each segment's line is worked out once, since most are held against many points."""
    if not len(segment):
        return np.zeros(0, dtype=np.int8)
    used, line = compact(segment, len(batch.axis))
    lines = cross(*(batch.points.projected(ends[used], batch.axis[used]) for ends in batch.ends))
    return signs(dot(lines.take(line, axis=1), batch.points.projected(point, batch.axis[segment])))


def _crossing_points(
    points: Points, segments: Segments, pairs: np.ndarray, glued: Glued, planes: Planes | None, workers: Workers
) -> tuple[np.ndarray, Glued]:
    """The point id for each pair of segments that cross."""
    made, rooms = np.empty(pairs.shape[1], dtype=np.intp), segments.room[pairs[0]]
    walls = segments.wall[pairs]
    by_planes = (walls >= 0).all(axis=0)
    if planes is not None and by_planes.any():
        # Each of three planes finds their common point, which is worked out once.
        triples = np.sort(np.vstack([segments.plane[pairs[0]], walls])[:, by_planes], axis=0)
        first, labels = distinct(rooms[by_planes], *triples)
        made[by_planes] = _made(points, _three_planes(planes, triples[:, first]), workers)[labels]
    if not by_planes.all():
        made[~by_planes] = _made(points, _two_segments(points, segments, pairs[:, ~by_planes]), workers)
    new, row = compact(made, len(points))
    ids, glued = glued.with_new(points, new, rooms[one_of_each(row, len(new))])
    return ids[row], glued


def _three_planes(planes: Planes, triples: np.ndarray) -> Recipe:
    first, line = distinct(*triples[:2])
    lines = homogeneous.common_line(*(planes.exact(row[first]) for row in triples[:2]))
    used, third = compact(triples[2], len(planes))
    return Recipe(homogeneous.line_meets_plane, (lines, planes.exact(used)), np.array([line, third]))


def _two_segments(points: Points, segments: Segments, pairs: np.ndarray) -> Recipe:
    """Where the first segment meets a wall that stands on the second."""
    used, columns = compact(pairs.ravel(), len(segments.sheet))
    tails, heads = (points.exact(ends) for ends in segments.ends[:, used])
    view = (np.arange(3)[:, None] == segments.axis[used]).astype(int).astype(object)
    walls = homogeneous.reduced(homogeneous.plane_with_normal(cross(homogeneous.difference(heads, tails), view), tails))
    return Recipe(homogeneous.segment_meets_plane, (tails, heads, walls), columns.reshape(2, -1)[[0, 0, 1]])


def _made(points: Points, recipe: Recipe, workers: Workers) -> np.ndarray:
    size = len(recipe) // workers.count(len(recipe)) + 1
    parts = [recipe.take(slice(start, start + size)) for start in range(0, len(recipe), size)]
    xyz = np.hstack(workers.map(Recipe.floats, parts))
    return points.append_recipe(recipe, xyz)
