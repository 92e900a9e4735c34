"""Gift wrapping, the same in the plane and in space.

*Facets* (edges in the plane, faces in space) are sorted about their *hinges* (vertices, edges). Two sides of facets
that look at each other across a wedge belong to one *shell*. Side 0 of a facet is its back: the left of an edge, or
where a face's normal comes from.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import compact, components, expand, one_of_each, runs, sort_keys, sort_within
from larviz.exact.homogeneous import difference, signs
from larviz.exact.points import Points
from larviz.exact.predicates import Planes, leading_axis, projected_floats

# For rows: (2, k) float directions, a bound on their error, and a function that gives some of them in integers.
Directions = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray | float, Callable[[np.ndarray], np.ndarray]]]


@dataclass(frozen=True)
class Shells:
    sides: np.ndarray  # (2, f) the shell behind and in front of each facet
    component: np.ndarray  # (s,) the connected set of facets that each shell runs along
    components: int


def wrap_edges(points: Points, ends: np.ndarray, sheet: np.ndarray, axis: np.ndarray) -> Shells:
    """Wrap (2, e) edges that meet only at their ends, each in its own sheet."""
    count = ends.shape[1]
    tails, heads = ends.ravel(), ends[::-1].ravel()

    def directions(rows: np.ndarray) -> tuple:
        tail, head, view = tails[rows], heads[rows], axis[rows % count]

        def exact(some: np.ndarray) -> np.ndarray:
            return difference(points.projected(head[some], view[some]), points.projected(tail[some], view[some]))

        return projected_floats(points, head, view) - projected_floats(points, tail, view), 3 * points.error, exact

    order, hinges = sort_keys(np.tile(sheet, 2) * len(points) + tails)
    return _wrap(order, *runs(hinges), np.tile(np.arange(count), 2), np.arange(2 * count) >= count, directions, count)


def wrap_faces(points: Points, faces: Polygons) -> Shells:
    """Wrap faces that meet only in whole edges."""
    forward = faces.tails < faces.heads

    def directions(rows: np.ndarray) -> tuple:
        # A face's normal is its direction from the edge turned by a right angle, so the two sort alike.
        axis, sign = leading_axis(points, faces.tails[rows], faces.heads[rows])
        used, plane = compact(faces.owners[rows], len(faces))
        planes = Planes(points, faces.anchors[:, used])
        u, v, flip = (axis + 1) % 3, (axis + 2) % 3, np.where(forward[rows], 1, -1)

        def exact(some: np.ndarray) -> np.ndarray:
            normals, column = planes.exact(plane[some]), np.arange(len(some))
            parts = [
                normals[u[some], column] * flip[some].astype(object),
                normals[v[some], column] * sign[some].astype(object),
            ]
            return np.array(parts, dtype=object)

        return np.array([planes.normals[u, plane] * flip, planes.normals[v, plane] * sign]), planes.errors[plane], exact

    return _wrap(
        faces.edges.order, faces.edges.starts, faces.edges.counts, faces.owners, forward, directions, len(faces)
    )


def _wrap(
    order: np.ndarray,
    starts: np.ndarray,
    counts: np.ndarray,
    facet: np.ndarray,
    ahead: np.ndarray,
    directions: Directions,
    facets: int,
) -> Shells:
    """Each row is a `facet` at a hinge; `ahead` is its side that looks counter-clockwise."""
    # Most hinges join two facets that face alike. These form patches, whose sides are wrapped as one.
    first, second = order[starts], order[starts + counts - 1]
    smooth = (counts == 2) & (ahead[first] != ahead[second])
    patches, patch = components(facets, facet[first[smooth]], facet[second[smooth]])

    starts, counts = starts[~smooth], counts[~smooth]
    hinge, places = expand(starts, counts)
    rows = order[places]
    if len(crowded := np.flatnonzero(counts[hinge] > 2)):
        rows[crowded] = rows[crowded[cyclic_order(hinge[crowded], *directions(rows[crowded]))]]
    ends = np.cumsum(counts)
    following = np.roll(rows, -1)
    following[ends - 1] = rows[ends - counts]
    looking, looked_at = 2 * patch[facet[rows]] + ahead[rows], 2 * patch[facet[following]] + ~ahead[following]
    count, shell = components(2 * patches, looking, looked_at)
    total, component = components(count, shell[::2], shell[1::2])
    return Shells(np.array([shell[::2][patch], shell[1::2][patch]]), component, total)


def cyclic_order(
    hinge: np.ndarray, vectors: np.ndarray, error: np.ndarray | float, exact: Callable[[np.ndarray], np.ndarray]
) -> np.ndarray:
    """The order of rows by ascending `hinge`, then counter-clockwise by their (2, k) `vectors`."""
    angle = np.arctan2(vectors[1], vectors[0])
    size = np.maximum(np.abs(vectors[0]), np.abs(vectors[1]))
    slack = np.where(size > 4 * error, 3 * error / np.maximum(size, 1e-300) + 1e-14, 7.0)
    # The key is nearly sorted already. Should its rounding swap two angles, their gap comes out negative below.
    order = np.argsort(8.0 * hinge + angle, kind="stable")
    starts, counts = runs(hinge)
    last = starts + counts - 1
    angle, slack = angle[order], slack[order]
    gaps, needed = np.roll(angle, -1) - angle, np.roll(slack, -1) + slack
    gaps[last], needed[last] = angle[starts] + 2 * np.pi - angle[last], slack[starts] + slack[last]
    unclear = np.logical_or.reduceat(gaps <= needed, starts)
    if unclear.any():
        group, rows = expand(starts[unclear], counts[unclear])
        order[rows] = rows[_exact_order(group, counts[unclear], exact(rows))]
    return order


def _exact_order(group: np.ndarray, counts: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Rank each vector by how many of its group come before it, counter-clockwise from the positive x axis."""
    x, y = vectors
    lower = np.where(y == 0, x < 0, y < 0)
    rows = np.arange(len(group))
    first, second = expand(rows + 1, (one_of_each(group, len(counts)) + counts)[group] - rows - 1)
    first_leads = lower[second].copy()
    alike = np.flatnonzero(lower[first] == lower[second])
    a, b = first[alike], second[alike]
    first_leads[alike] = signs(x[a] * y[b] - y[a] * x[b]) > 0
    return sort_within(group, np.bincount(np.where(first_leads, second, first), minlength=len(group)))
