"""Move vertices exactly onto the planes that they are close to."""

from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.fitting import spanning_triples
from larviz.arrangement.core.tolerance import LONGEST_MOVE
from larviz.arrays import (
    compact,
    cross,
    distinct,
    dot,
    group_max,
    group_min,
    largest_axis,
    length,
    lookup,
    mask_of,
    runs,
    sort_within,
)
from larviz.exact import homogeneous
from larviz.exact.points import Points

_LONGEST_SLIDE = 256  # tolerances, along the surface: planes at a shallow angle meet far from where they nearly do
_LEAST_SINE = 1e-4  # a plane closer to parallel than this to those already taken adds nothing
_REFITS = 3
_LONGEST_NUMBER = 600  # bits; past this a plane is not refitted again, and its face bends


@dataclass(frozen=True)
class Pins:
    """Rows of a vertex and a plane that it should lie on."""

    vertex: np.ndarray  # (k,)
    plane: np.ndarray  # (k,)
    planes: np.ndarray  # (4, m) exact
    rank: np.ndarray  # (m,) a vertex that cannot be on all its planes keeps those of lowest rank
    tolerance: np.ndarray  # (m,)
    flush: np.ndarray  # (m,) bool: a plane that a vertex may slide far to reach
    required: int  # the planes from this one on are kept if convenient, but are no reason to move


@dataclass(frozen=True)
class Surroundings:
    """A row for each corner of a face at a pinned vertex."""

    vertex: np.ndarray  # (c,)
    normals: np.ndarray  # (3, c) of unit length
    edge_lengths: np.ndarray  # (c,)


def pin_vertices(points: Points, pins: Pins, around: Surroundings) -> np.ndarray:
    """Move `points`, and give the ids of those that moved."""
    first = distinct(pins.vertex, pins.plane)[0]
    first = first[sort_within(pins.vertex[first], pins.rank[pins.plane[first]])]
    pins = replace(pins, vertex=pins.vertex[first], plane=pins.plane[first], planes=pins.planes.copy())
    start, moved = points.copy(), np.zeros(len(points), dtype=bool)
    required = np.flatnonzero(pins.plane < pins.required)
    missed = _missed(points, pins, required)
    for attempt in range(_REFITS + 1):
        rows = np.flatnonzero(mask_of(pins.vertex[missed], len(points))[pins.vertex])
        ids, places = _solve(start, pins, rows, around)
        different = (homogeneous.difference(places, points.exact(ids)) != 0).any(axis=0)
        points.move(ids[different], homogeneous.reduced(places[:, different]))
        moved[ids[different]] = True
        missed = _missed(points, pins, rows[pins.plane[rows] < pins.required])
        # Where a vertex could not come to a plane, the plane comes to it, and its other vertices follow.
        refitted = _refit(points, pins, missed) if len(missed) and attempt < _REFITS else missed[:0]
        if not len(refitted):
            break
        missed = _missed(points, pins, np.flatnonzero(mask_of(refitted, len(pins.rank))[pins.plane]))
    return np.flatnonzero(moved)


def _missed(points: Points, pins: Pins, rows: np.ndarray) -> np.ndarray:
    return rows[dot(points.exact(pins.vertex[rows]), pins.planes[:, pins.plane[rows]]) != 0]


def _distances(points: np.ndarray, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Unit normals and signed distances in floats, from exact points and planes."""
    scale = np.abs(planes[:3]).max(axis=0, initial=1)
    normals = (planes[:3] / scale).astype(float)
    size = np.maximum(length(normals), 1e-300)
    return normals / size, (dot(points, planes) / (scale * points[3])).astype(float) / size


def _solve(start: Points, pins: Pins, rows: np.ndarray, around: Surroundings) -> tuple[np.ndarray, np.ndarray]:
    """For the vertices of these rows, the exact place on up to three of their planes that is a short move away."""
    vertex, plane = pins.vertex[rows], pins.plane[rows]
    starts, counts = runs(vertex)
    ids, count = vertex[starts], len(starts)
    normals, heights = _distances(start.exact(vertex), pins.planes[:, plane])
    tolerance = group_max(np.repeat(np.arange(count), counts), pins.tolerance[plane], count)
    owner = lookup(ids, around.vertex)
    corners, owner = np.flatnonzero(owner >= 0), owner[owner >= 0]
    short = LONGEST_MOVE * tolerance
    bound = np.clip(group_min(owner, around.edge_lengths[corners], count) / 4, short, _LONGEST_SLIDE * tolerance)
    short_rows = np.repeat(short, counts)
    bound = np.where(pins.flush[plane], np.repeat(bound, counts), short_rows)
    taken, chosen, basis, move = _choose(normals, heights, starts, counts, bound)
    # A long move is allowed only if it lifts none of the faces at the vertex.
    lifts = group_max(owner, np.abs(dot(around.normals[:, corners], move[:, owner])), count) > short / np.sqrt(3)
    if lifts.any():
        bound = np.where(np.repeat(lifts, counts), short_rows, bound)
        taken, chosen, basis, _ = _choose(normals, heights, starts, counts, bound)

    # Where fewer than three planes hold a vertex, it keeps some of its coordinates, which keeps numbers short.
    free = np.where(taken == 2, largest_axis(cross(basis[0], basis[1])), (largest_axis(basis[0]) + 2) % 3)
    origin, equations = start.exact(ids), []
    for slot in range(3):
        axis = (np.arange(3)[:, None] == (free + slot + 1) % 3).astype(int).astype(object)
        equations.append(
            np.where(slot < taken, pins.planes[:, plane[chosen[slot]]], homogeneous.plane_with_normal(axis, origin))
        )
    return ids, homogeneous.line_meets_plane(homogeneous.common_line(*equations[:2]), equations[2])


def _choose(
    normals: np.ndarray, heights: np.ndarray, starts: np.ndarray, counts: np.ndarray, bound: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Take each vertex's planes in turn, if they are independent and each adds little to the move: `bound` is by row.

    Gives how many were taken, their (3, n) rows, a (3, 3, n) orthonormal basis of their normals, and the (3, n) move.
    """
    count = len(starts)
    basis, move = np.zeros((3, 3, count)), np.zeros((3, count))
    taken, chosen = np.zeros(count, dtype=np.intp), np.zeros((3, count), dtype=np.intp)
    for turn in range(int(counts.max(initial=0))):
        asking = np.flatnonzero((counts > turn) & (taken < 3))
        if not len(asking):
            break
        row = starts[asking] + turn
        normal = normals[:, row]
        rest = normal - sum(axis[:, asking] * dot(axis[:, asking], normal) for axis in basis[:2])
        sine = np.maximum(length(rest), 1e-50)
        tried = move[:, asking] - rest * ((heights[row] + dot(normal, move[:, asking])) / sine**2)
        good = (sine >= _LEAST_SINE) & (length(tried - move[:, asking]) <= bound[row] / 3)
        asking = asking[good]
        move[:, asking], basis[taken[asking], :, asking] = tried[:, good], (rest / sine)[:, good].T
        chosen[taken[asking], asking] = row[good]
        taken[asking] += 1
    return taken, chosen, basis, move


def _refit(points: Points, pins: Pins, missed: np.ndarray) -> np.ndarray:
    """Lay the missed planes through the vertices that missed them, if that keeps all close. Gives those changed."""
    rows = np.flatnonzero(mask_of(pins.plane[missed], len(pins.rank))[pins.plane])
    rows = rows[np.bincount(pins.plane[rows])[pins.plane[rows]] > 3]
    if not len(rows):
        return rows
    ids, group = compact(pins.plane[rows], len(pins.rank))
    triples = spanning_triples(points.xyz, group, pins.vertex[rows], len(ids), mask_of(missed, len(pins.plane))[rows])
    planes = homogeneous.plane_through(*(points.exact(row) for row in triples))
    distances = np.abs(_distances(points.exact(pins.vertex[rows]), planes[:, group])[1])
    size = np.abs(planes[:3]).max(axis=0)
    good = (group_max(group, distances, len(ids)) <= pins.tolerance[ids]) & (size > 0) & (size < 1 << _LONGEST_NUMBER)
    pins.planes[:, ids[good]] = planes[:, good]
    return ids[good]
