"""The segments and points that two faces have in common, found on the line in which their planes meet.

Walking along that line, a face's *depth* changes where the face's rim crosses the other plane: it is ±2 inside the
face, ±1 along one of its edges and 0 outside. The faces meet where neither depth is zero.
"""

from dataclasses import dataclass, fields

import numpy as np

from larviz.arrangement.congruence.points import Glued
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrays import cross, distinct, group_max, group_min, largest_axis, mask_of, run_heads, runs
from larviz.exact.homogeneous import segment_meets_plane


@dataclass(frozen=True)
class Cuts:
    """What other faces leave on faces, which count as in `Contacts`. A cut whose ends are equal is a touching point."""

    face: np.ndarray  # (c,)
    other: np.ndarray  # (c,) the face that left it
    ends: np.ndarray  # (2, c) point ids
    hosts: np.ndarray  # (3, k) a point, and the ends of an input edge that it was made on
    glued: Glued  # with the points that were made


@dataclass(frozen=True)
class _Events:
    """The places where the depth of a face changes."""

    pair: np.ndarray
    which: np.ndarray  # the first or the second face of the pair
    step: np.ndarray
    tail: np.ndarray  # the edge that crosses the plane; both ends are the same for a vertex in the plane
    head: np.ndarray
    low: np.ndarray  # bounds on the coordinate along the pair's axis
    high: np.ndarray
    shared: np.ndarray

    def take(self, rows: np.ndarray) -> "_Events":
        return _Events(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class _Stops:
    """The points on each pair's line at which something happens, in order. The rest is by face of the pair."""

    pair: np.ndarray  # (s,)
    vertex: np.ndarray  # (s,)
    depth: np.ndarray  # (2, s) just after the stop
    present: np.ndarray  # (2, s) bool: the stop is a point of the face
    at_corner: np.ndarray  # (2, s) bool


def crossing_pairs(contacts: Contacts) -> np.ndarray:
    """(p,) bool: the pairs in different planes that floats cannot show to be apart."""
    return _overlaps(_events(contacts, _axes(contacts)), contacts.pairs.shape[1])[0]


def find_cuts(contacts: Contacts, glued: Glued) -> Cuts:
    """Walk along the line of each pair, all pairs at once, from one exact point to the next.

    | at a stop | after it | the faces share |
    |---|---|---|
    | anything | neither depth is zero | the segment to the next stop |
    | both faces are there, and the segment before was not shared | a depth is zero | only this point |
    | anything else | | nothing new |
    """
    axes = _axes(contacts)
    events, entering = _in_common_interval(_events(contacts, axes), contacts.pairs.shape[1])
    vertex, hosts, glued = _event_points(contacts, events, glued)
    order = contacts.planes.points.order_along(events.pair, vertex, axes[events.pair])
    stops = _stops(events.take(order), vertex[order], entering)

    shared = (stops.depth != 0).all(axis=0)
    segments = np.flatnonzero(shared)
    touches = np.flatnonzero(stops.present.all(axis=0) & ~shared & ~np.roll(shared, 1))
    left, right = np.concatenate([segments, touches]), np.concatenate([segments + 1, touches])
    parts = []
    for which in (0, 1):
        face, other = contacts.pairs[which][stops.pair[left]], contacts.pairs[1 - which][stops.pair[left]]
        # A face's own vertex, or one whole edge of it, tells it nothing new.
        known = stops.at_corner[which][left] & stops.at_corner[which][right] & contacts.faces.simple[face]
        known &= (left == right) | (np.abs(stops.depth[which][left]) == 1)
        parts.append(np.array([face, other, stops.vertex[left], stops.vertex[right]])[:, ~known])
    table = np.concatenate(parts, axis=1)
    return Cuts(table[0], table[1], table[2:], hosts, glued)


def _in_common_interval(events: _Events, count: int) -> tuple[_Events, np.ndarray]:
    """The events where both faces reach, and (2, pairs) the depths there at the start. Others need no exact point."""
    alive, start, stop = _overlaps(events, count)
    early = events.high < start[events.pair]
    entering = np.bincount((events.which * count + events.pair)[early], events.step[early], 2 * count).reshape(2, -1)
    return events.take(np.flatnonzero(alive[events.pair] & ~early & (events.low <= stop[events.pair]))), entering


def _stops(events: _Events, vertex: np.ndarray, entering: np.ndarray) -> _Stops:
    """From events in their order along each line. Those at one point make one stop."""
    heads = run_heads(events.pair, vertex)
    pair, count = events.pair[heads], int(heads.sum())
    slot, (firsts, lengths) = events.which * count + np.cumsum(heads) - 1, runs(pair)
    steps = np.bincount(slot, events.step, 2 * count).reshape(2, -1)
    total = np.cumsum(steps, axis=1)
    depth = total - np.repeat((total - steps).take(firsts, axis=1), lengths, axis=1) + entering.take(pair, axis=1)
    present = mask_of(slot, 2 * count).reshape(2, -1) | (depth != 0)
    at_corner = mask_of(slot[events.tail == events.head], 2 * count).reshape(2, -1)
    return _Stops(pair, vertex[heads], depth, present, at_corner)


def _axes(contacts: Contacts) -> np.ndarray:
    """An axis to measure each pair's line by. A poor choice costs time only."""
    first, second = (contacts.planes.normals.take(faces, axis=1) for faces in contacts.pairs)
    return largest_axis(cross(first, second))


def _events(contacts: Contacts, axes: np.ndarray) -> _Events:
    """One for each corner in the other plane, and each edge through it. The step is the change of side."""
    points, tails = contacts.planes.points, contacts.faces.tails
    parts = []
    for which, corners in enumerate(contacts.corners):
        following, side = corners.following, corners.side
        after = side[following]
        before = np.empty_like(side)
        before[following] = side
        rows = np.flatnonzero((side * after <= 0) & ((side == 0) | (after != 0)) & ~contacts.coplanar[corners.pair])
        in_plane = side[rows] == 0
        ends = np.where(in_plane, rows, following[rows])
        pair, tail, head = corners.pair[rows], tails[corners.edge[rows]], tails[corners.edge[ends]]
        step = after[rows] - np.where(in_plane, before[rows], side[rows])

        # Where along the axis it is, as far as the errors of the two heights let floats tell.
        begin = points.coordinate(tail, axes[pair])
        run = points.coordinate(head, axes[pair]) - begin
        rise, doubt = np.abs(corners.height[rows]), corners.error[rows] + corners.error[ends]
        whole = np.maximum(rise + np.abs(corners.height[ends]), 2 * doubt + 1e-300)
        middle = begin + run * (rise / whole)
        margin = np.abs(run) * (doubt / (whole - doubt)) + 6 * points.error
        shared = corners.shared[rows] & in_plane
        parts.append((pair, np.full(len(rows), which), step, tail, head, middle - margin, middle + margin, shared))
    return _Events(*(np.concatenate(column) for column in zip(*parts)))


def _overlaps(events: _Events, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which pairs may meet in more than a shared vertex, and bounds on the interval where they do."""
    slot, free = events.which * count + events.pair, ~events.shared
    low = group_min(slot[free], events.low[free], 2 * count).reshape(2, -1)
    high = group_max(slot[free], events.high[free], 2 * count).reshape(2, -1)
    joint = events.pair[events.shared]
    joint_low = group_min(joint, events.low[events.shared], count)
    joint_high = group_max(joint, events.high[events.shared], count)
    start, stop = np.minimum(low, joint_low).max(axis=0), np.maximum(high, joint_high).min(axis=0)
    # Neighbours about one vertex, whose sections leave it in opposite directions.
    opposite = ((high < joint_low) & (low[::-1] > joint_high)).any(axis=0) & (np.bincount(joint, minlength=count) == 2)
    return (start <= stop) & ~opposite, start, stop


def _event_points(contacts: Contacts, events: _Events, glued: Glued) -> tuple[np.ndarray, np.ndarray, Glued]:
    """The point id of each event, and the hosts of the points that had to be made."""
    points = contacts.planes.points
    rows = np.flatnonzero(events.tail != events.head)
    low, high = np.minimum(events.tail, events.head)[rows], np.maximum(events.tail, events.head)[rows]
    plane = contacts.pairs[1 - events.which[rows], events.pair[rows]]
    first, labels = distinct(low, high, contacts.planes.names(plane))
    low, high = low[first], high[first]
    exact = segment_meets_plane(points.exact(low), points.exact(high), contacts.planes.exact(plane[first]))
    made, glued = glued.with_new(points, points.append(exact), contacts.faces.room[plane[first]])
    vertex = events.tail.copy()
    vertex[rows] = made[labels]
    return vertex, np.array([made, low, high]), glued
