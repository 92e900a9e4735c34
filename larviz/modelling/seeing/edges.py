"""Loose segments read as a draughtsman would: corners, straight lines and arcs of circles."""

from dataclasses import dataclass

import numpy as np

from larviz.arrays import compact, components, group_max, group_sum, one_of_each

# Radians. Single precision bends a straight edge by less than the first; a twelve-sided circle turns by the second.
_STRAIGHT, _GENTLE = 5e-4, np.radians(30.5)
# Of the radius: how far the centres of an arc's parts may differ. Six digits in a file move them nearly that much.
_ROUND = 0.01
# Less than this may be the tip of an ellipse, or chance.
_LEAST_CORNERS, _LEAST_TURN = 3, np.radians(40)


@dataclass(frozen=True)
class Edges:
    """A `source` is the row of one segment that the thing was made from."""

    corners: np.ndarray  # (c, 3)
    corner_source: np.ndarray  # (c,)
    lines: np.ndarray  # (l, 2, 3) segments joined where they run straight on
    line_source: np.ndarray  # (l,)
    line_arc: np.ndarray  # (l,) the arc that each is a side of, or -1
    centres: np.ndarray  # (a, 3)
    normals: np.ndarray  # (a, 3) either way
    radii: np.ndarray  # (a,)
    arc_source: np.ndarray  # (a,)


def read_edges(segments: np.ndarray) -> Edges:
    """Of (k, 2, 3) segments, which meet where their ends are equal."""
    points, ends = np.unique(segments.reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    ends = ends.reshape(-1, 2)
    joints, first, second = _joints(ends)
    straight = _turns(points, ends, joints, first, second) < _STRAIGHT
    count, line = components(len(ends), first[straight] // 2, second[straight] // 2)
    # What is left of the segments' ends are those of the lines. A loop too fine to turn anywhere has none.
    tips = np.setdiff1d(np.arange(ends.size), np.append(first[straight], second[straight]))
    tips = tips[np.argsort(line[tips // 2], kind="stable")].reshape(-1, 2)
    ends, source = ends.ravel()[tips], tips[:, 0] // 2

    joints, first, second = _joints(ends)
    turns = _turns(points, ends, joints, first, second)
    joints, first, second, turns = (each[turns <= _GENTLE] for each in (joints, first, second, turns))
    corners = np.setdiff1d(ends, joints)
    corner_source = source[one_of_each(ends.ravel(), len(points))[corners] // 2]

    arc, centres, normals, radii = _arcs(points, ends, joints, first, second, turns)
    line_arc = np.full(len(ends), -1)
    line_arc[first[arc >= 0] // 2] = line_arc[second[arc >= 0] // 2] = arc[arc >= 0]
    arc_source = source[one_of_each(line_arc + 1, len(radii) + 1)[1:]]
    return Edges(points[corners], corner_source, points[ends], source, line_arc, centres, normals, radii, arc_source)


def _joints(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points at which just two of (k, 2) ends meet, and where those two are in the ravelled ends."""
    order = np.argsort(ends.ravel(), kind="stable")
    joints, starts, counts = np.unique(ends.ravel()[order], return_index=True, return_counts=True)
    return joints[counts == 2], order[starts[counts == 2]], order[starts[counts == 2] + 1]


def _arms(points: np.ndarray, ends: np.ndarray, joints: np.ndarray, places: np.ndarray) -> np.ndarray:
    return points[ends.ravel()[places ^ 1]] - points[joints]


def _turns(
    points: np.ndarray, ends: np.ndarray, joints: np.ndarray, first: np.ndarray, second: np.ndarray
) -> np.ndarray:
    a, b = (_arms(points, ends, joints, places) for places in (first, second))
    return np.arctan2(np.linalg.norm(np.cross(a, b), axis=1), -(a * b).sum(axis=1))


def _arcs(
    points: np.ndarray, ends: np.ndarray, joints: np.ndarray, first: np.ndarray, second: np.ndarray, turns: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The arc of each gentle joint, or -1; and the centre, normal and radius of each arc.

    A joint and its two neighbours lie on a circle. Neighbours whose circles agree are on one arc.
    """
    a, b = (_arms(points, ends, joints, places) for places in (first, second))
    normals = np.cross(a, b)
    squares = [(each * each).sum(axis=1, keepdims=True) for each in (a, b, normals)]
    spokes = np.cross(squares[0] * b - squares[1] * a, normals) / np.maximum(2 * squares[2], 1e-300)
    centres, radii = points[joints] + spokes, np.linalg.norm(spokes, axis=1)
    row = np.full(len(points), -1)
    row[joints] = np.arange(len(joints))
    one, other = row[ends[(row[ends] >= 0).all(axis=1)]].T
    agree = np.linalg.norm(centres[one] - centres[other], axis=1) <= _ROUND * radii[one]
    count, arc = components(len(joints), one[agree], other[agree])

    sizes = np.bincount(arc, minlength=count)
    middles = (group_sum(arc, centres.T, count) / sizes).T
    reach = np.bincount(arc, np.linalg.norm(points[joints] - middles[arc], axis=1), count) / sizes
    stray = group_max(arc, np.linalg.norm(centres - middles[arc], axis=1), count)
    true = (sizes >= _LEAST_CORNERS) & (np.bincount(arc, turns, count) >= _LEAST_TURN) & (stray <= _ROUND * reach)
    kept, numbers = compact(arc[true[arc]], count)
    facing = normals[one_of_each(arc, count)[kept]]
    found = np.full(len(joints), -1)
    found[true[arc]] = numbers
    return found, middles[kept], facing / np.linalg.norm(facing, axis=1, keepdims=True), reach[kept]
