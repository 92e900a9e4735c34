"""Find the loops among open curves, which a drawing lists in any order and either direction.

Points are complex numbers. Curve k has the ends 2k and 2k + 1, and an end also stands for the walk that leaves by it.
"""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from larviz.arrays import components, expand, least_of_each, offsets
from larviz.formats.meeting import Stroke

_EXACT = 1e-4  # of the reach: ends so near differ by the noise of arithmetic alone
_COPY = 0.1  # of the reach: curves so near are one, while a slit between two may be narrower than a gap in one
_NEIGHBOURS = 256  # the most that a point is compared with, so that a heap of points cannot fill the memory


class Joined(NamedTuple):
    """`branch` is a place where curves fork so that the loops were a matter of choice, if there is one."""

    loops: list[Stroke]
    rest: list[Stroke]
    branch: complex | None = None


def without_copies(curves: Sequence[Stroke], reach: float) -> list[Stroke]:
    """Each curve once. Drawings often have one on top of another, and filled even-odd the two would cancel."""
    if not curves:
        return []
    rows = [points[:-1] if points[0] == points[-1] else points for points, _ in curves]
    near, copies = _COPY * reach, set[int]()
    # Copies have one middle and one size, so only such curves need be compared.
    sizes, points = np.array([len(row) for row in rows]), np.concatenate(rows)
    middles = np.add.reduceat(points, starts := offsets(sizes)[:-1]) / sizes
    marks = middles + np.add.reduceat(np.abs(points - middles.repeat(sizes)), starts) / sizes
    for first, second in np.sort(_pairs(marks, 3 * near), axis=0).T.tolist():
        if second not in copies and _is_copy(rows[first], rows[second], near):
            copies.add(second)
    return [curve for k, curve in enumerate(curves) if k not in copies]


def _is_copy(points: np.ndarray, others: np.ndarray, near: float) -> bool:
    """Whether two runs of points are the same, from whichever start and in whichever direction."""
    if len(points) != len(others):
        return False
    others = np.roll(others, -int(np.abs(others - points[0]).argmin()))
    near = min(near, np.abs(points - points[0]).max() / 20)  # or each of a run of very short lines would be a copy
    return any(np.abs(points - way).max() <= near for way in (others, np.roll(others[::-1], 1)))


def join(curves: Sequence[Stroke], reach: float, choose: bool) -> Joined:
    """The loops that curves make whose ends are within `reach`.

    Where an odd number of curves meet, no set of loops uses them all. With `choose`, the outermost outline of such a
    figure is taken for its loop; without, the figure is left whole among the rest.
    """
    if not curves:
        return Joined([], [])
    curves, nodes = _welded(curves, reach)
    in_loop, branch = ~_in_odd_figure(nodes, np.ones(len(curves), bool)), None
    if not in_loop.all():
        # A curve with one face on both sides is a loose end, or only links two figures.
        faces = _faces(curves, nodes, ~in_loop)
        live = ~in_loop & (faces[::2] != faces[1::2])
        odd = _in_odd_figure(nodes, live)
        in_loop |= live & ~odd
        if choose and odd.any():
            in_loop |= _outermost(curves, nodes, odd)
            end = np.flatnonzero(np.repeat(odd, 2) & (_degrees(nodes, odd)[nodes] > 2))[0]
            branch = complex(curves[end // 2].points[-(end % 2)])
    loops = _trails(curves, nodes, np.flatnonzero(in_loop).tolist())
    return Joined(loops, [curves[k] for k in np.flatnonzero(~in_loop)], branch)


def close_all(curves: Sequence[Stroke], reach: float) -> Joined:
    """As OpenSCAD does it: walk from each loose end as far as the curves lead, and close that too."""
    if not curves:
        return Joined([], [])
    curves, nodes = _welded(curves, reach)
    trails = _trails(curves, nodes, range(len(curves)))
    loops = [Stroke(np.append(points, points[0]), np.append(sags, 0)).without_repeats() for points, sags in trails]
    return Joined(loops, [trail for trail in trails if trail.points[0] != trail.points[-1]])


def _welded(curves: Sequence[Stroke], reach: float) -> tuple[list[Stroke], np.ndarray]:
    """The curves with their ends made equal where they meet, and the (2k,) node of each end."""
    ends = np.array([curve.points[[0, -1]] for curve in curves]).ravel()
    places, nodes = np.unique(ends, return_inverse=True)
    nodes = components(len(places), *_pairs(places, _EXACT * reach))[1][nodes]
    # Only an end that lacks a mate reaches further, or a run of very short lines would shrink to a point.
    leaders = np.unique(nodes, return_index=True)[1]
    lone = np.flatnonzero(np.bincount(nodes) % 2)
    first, second = lone[_pairs(ends[leaders[lone]], reach)]
    mate, taken = np.arange(len(leaders)), set[int]()
    for k in np.argsort(np.abs(ends[leaders[first]] - ends[leaders[second]]), kind="stable"):
        a, b = leaders[first[k]], leaders[second[k]]
        is_one_short_curve = a // 2 == b // 2 and np.abs(curves[a // 2].points - ends[a]).max() <= reach
        if not is_one_short_curve and taken.isdisjoint((a, b)):
            taken |= {a, b}
            mate[second[k]] = first[k]
    nodes = mate[nodes]
    moved = ends[leaders[nodes]].reshape(-1, 2)
    return [Stroke(np.concatenate([[a], p[1:-1], [b]]), sags) for (p, sags), (a, b) in zip(curves, moved)], nodes


def _pairs(points: np.ndarray, radius: float) -> np.ndarray:
    """(2, k) indices of points within `radius`. They are swept at a slant, along which drawings seldom line up."""
    along = (points * np.exp(0.5j)).real
    order = np.argsort(along)
    starts = np.arange(1, len(points) + 1)
    counts = along[order].searchsorted(along[order] + radius, "right") - starts
    pairs = order[np.array(expand(starts, counts.clip(0, _NEIGHBOURS)))]
    return pairs[:, np.abs(points[pairs[0]] - points[pairs[1]]) <= radius]


def _degrees(nodes: np.ndarray, live: np.ndarray) -> np.ndarray:
    return np.bincount(nodes[np.repeat(live, 2)], minlength=nodes.max() + 1)


def _figures(nodes: np.ndarray, live: np.ndarray) -> np.ndarray:
    """The connected set of `live` curves that each node is in."""
    return components(nodes.max() + 1, nodes[::2][live], nodes[1::2][live])[1]


def _in_odd_figure(nodes: np.ndarray, live: np.ndarray) -> np.ndarray:
    """(k,) bool: the `live` curves that are connected to a node where an odd number of them end."""
    figures = _figures(nodes, live)
    return live & np.isin(figures[nodes[::2]], figures[_degrees(nodes, live) % 2 == 1])


def _faces(curves: Sequence[Stroke], nodes: np.ndarray, live: np.ndarray) -> np.ndarray:
    """(2k,) the face to the left of the walk that leaves by each end, among the `live` curves."""
    ends = np.flatnonzero(np.repeat(live, 2))
    headings = np.array([curve.points[[1, -2]] - curve.points[[0, -1]] for curve in curves]).ravel()
    ring = ends[np.lexsort((np.angle(headings[ends]), nodes[ends]))]
    first, stop = (nodes[ring].searchsorted(nodes[ring], side) for side in ("left", "right"))
    # A walk that arrives by an end goes on by the next end clockwise.
    clockwise = ring[first + (np.arange(len(ring)) - first - 1) % (stop - first)]
    return components(len(nodes), ring ^ 1, clockwise)[1]


def _outermost(curves: Sequence[Stroke], nodes: np.ndarray, live: np.ndarray) -> np.ndarray:
    """(k,) bool: the curves around each figure, whose outer face is the one of least signed area."""
    faces, ends = _faces(curves, nodes, live), np.flatnonzero(np.repeat(live, 2))
    origin = curves[0].points[0]
    swept = np.array([((p[:-1] - origin).conj() * (p[1:] - origin)).imag.sum() for p, _ in curves])
    areas = np.bincount(faces, np.outer(swept, [1, -1]).ravel())
    figures = _figures(nodes, live)[nodes[ends]]
    rows = least_of_each(figures, areas[faces[ends]], figures.max() + 1)
    outer = np.isin(faces, faces[ends[rows[rows >= 0]]])
    return outer[::2] != outer[1::2]


def _trails(curves: Sequence[Stroke], nodes: np.ndarray, ids: Iterable[int]) -> list[Stroke]:
    """These curves, strung together as far as they go, from loose ends first. With no such ends all trails close."""
    node_of, unused = nodes.tolist(), dict.fromkeys(ids)
    ends = [end for k in unused for end in (2 * k, 2 * k + 1)]
    leaving: dict[int, dict[int, None]] = {}
    for end in ends:
        leaving.setdefault(node_of[end], {})[end] = None
    loose, others, trails = [end for end in ends if len(leaving[node_of[end]]) == 1], iter(ends), []
    while unused:
        end, pieces = heappop(loose) if loose else next(others), []
        while end // 2 in unused:
            del unused[end // 2], leaving[node_of[end]][end], leaving[node_of[end ^ 1]][end ^ 1]
            if len(left := leaving[node_of[end]]) == 1:  # the trail has passed a fork, and left a new loose end
                heappush(loose, next(iter(left)))
            points, sags = curves[end // 2]
            pieces.append((points[::-1] if end % 2 else points, sags))
            end = next(iter(leaving[node_of[end ^ 1]]), end)
        if pieces:
            trails.append(Stroke(*(np.concatenate(column) for column in zip(*pieces))).without_repeats())
    return trails
