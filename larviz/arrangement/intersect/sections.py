"""The segments and points that two faces have in common, found on the line in which their planes meet.

Walking along that line, a face's *cover* changes where the face's boundary crosses the other plane: it is ±2 inside
the face, ±1 along one of its edges and 0 outside. The faces meet where both covers are not zero.
"""

from dataclasses import dataclass, fields

import numpy as np

from larviz.arrangement.congruence.points import Glued
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrays import cross, distinct, group_max, group_min, largest_axis, run_heads, runs
from larviz.exact.homogeneous import segment_meets_plane


@dataclass(frozen=True)
class Cuts:
    """What other faces leave on faces, which count as in `Contacts`. A cut whose ends are equal is a touching point."""

    face: np.ndarray  # (c,)
    knife: np.ndarray  # (c,) the face that left it
    ends: np.ndarray  # (2, c) point ids
    hosts: np.ndarray  # (3, k) a point, and the ends of an input edge that it was made on
    glued: Glued  # with the points that were made


@dataclass(frozen=True)
class _Events:
    """The places where the cover of a face changes."""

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


def crossing_pairs(contacts: Contacts) -> np.ndarray:
    """(p,) bool: the pairs in different planes that floats cannot show to be apart."""
    return _overlaps(_events(contacts, _axes(contacts)), contacts.pairs.shape[1])[0]


def find_cuts(contacts: Contacts, glued: Glued) -> Cuts:
    count, points, axes = contacts.pairs.shape[1], contacts.planes.points, _axes(contacts)
    events = _events(contacts, axes)
    alive, start, stop = _overlaps(events, count)
    # Events outside the stretch that both faces reach need no exact point: only their effect on the cover matters.
    early = events.high < start[events.pair]
    entering = np.bincount((2 * events.pair + events.which)[early], events.step[early], 2 * count).reshape(-1, 2)
    events = events.take(np.flatnonzero(alive[events.pair] & ~early & (events.low <= stop[events.pair])))
    vertex, hosts, glued = _event_points(contacts, events, glued)
    order = points.order_along(events.pair, vertex, axes[events.pair])
    events, vertex = events.take(order), vertex[order]

    heads = run_heads(events.pair, vertex)
    place = np.cumsum(heads) - 1
    pair, vertex = events.pair[heads], vertex[heads]
    firsts, lengths = runs(pair)
    covers, touched, cornered = [], [], []
    for which in (0, 1):
        own = events.which == which
        steps = np.bincount(place[own], events.step[own], len(pair))
        total = np.cumsum(steps)
        covers.append(total - np.repeat((total - steps)[firsts], lengths) + entering[pair, which])
        touched.append((np.bincount(place[own], minlength=len(pair)) > 0) | (covers[-1] != 0))
        cornered.append(np.bincount(place[own & (events.tail == events.head)], minlength=len(pair)) > 0)

    opens = (covers[0] != 0) & (covers[1] != 0)
    spans = np.flatnonzero(opens)
    touches = np.flatnonzero(touched[0] & touched[1] & ~opens & ~np.roll(opens, 1))
    left, right = np.concatenate([spans, touches]), np.concatenate([spans + 1, touches])
    parts = []
    for which in (0, 1):
        face, knife = contacts.pairs[which, pair[left]], contacts.pairs[1 - which, pair[left]]
        # A face's own vertex, or one whole edge of it, tells it nothing new.
        known = cornered[which][left] & cornered[which][right] & contacts.faces.simple[face]
        known &= (left == right) | (np.abs(covers[which][left]) == 1)
        parts.append(np.array([face, knife, vertex[left], vertex[right]])[:, ~known])
    table = np.concatenate(parts, axis=1)
    return Cuts(table[0], table[1], table[2:], hosts, glued)


def _axes(contacts: Contacts) -> np.ndarray:
    """An axis to measure each pair's line by. A poor choice costs time only."""
    first, second = (contacts.planes.normals.take(faces, axis=1) for faces in contacts.pairs)
    return largest_axis(cross(first, second))


def _events(contacts: Contacts, axes: np.ndarray) -> _Events:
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
    """Which pairs may meet in more than a shared vertex, and bounds on the stretch where they do."""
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
