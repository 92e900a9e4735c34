"""The Minkowski sum of any flat shape and a convex one, the tool. It is a round offset with the tool for a circle."""

import numpy as np

from larviz import limits
from larviz.arrangement.core.polygons import Faces, lone_edges
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrays import expand, offsets
from larviz.exact.points import Points
from larviz.shapes.offsets.flat_offset import CORNERS
from larviz.shapes.offsets.outline import Outline
from larviz.shapes.offsets.shifts import sums
from larviz.shapes.offsets.winding import wound

_PARALLEL = 1e-12  # radians


def flat_sum(body: Shape, tool: Shape, inner: np.ndarray, precision: float) -> Shape | Solid:
    """`inner` is a (4, 1) exact point inside the tool."""
    outline, rim = Outline.of(body), Outline.of(tool)
    headings, rim_headings = np.arctan2(*outline.along[::-1]), np.arctan2(*rim.along[::-1])
    order, count = np.argsort(rim_headings), len(rim_headings)
    # Each edge moves by the tool's vertex that is furthest out: the one whose own edges head to either side of it.
    furthest = np.searchsorted(rim_headings[order], headings)
    # The turn is read from the same headings, so that it agrees with them however small it is.
    change = headings[outline.following] - headings
    convex = ((change > 0) & (change < np.pi)) | (change < -np.pi)
    passed = (
        furthest[outline.following] - furthest + count * np.where(change < -np.pi, 1, np.where(change > np.pi, -1, 0))
    )

    # A convex corner runs round the tool, and a concave one goes by way of its inner point.
    counts = np.where(convex, passed + 1, np.where(passed == 0, 1, 3))
    limits.check(int(counts.sum()), CORNERS, "corners in the sum (use fewer sides)")
    corner, place = expand(np.zeros_like(counts), counts)
    step = np.where(convex[corner], place, passed[corner] * place // 2)
    tool_vertex = rim.tails[order[(furthest[corner] + step) % count]]
    tool_vertex[~convex[corner] & (place == 1)] = len(tool.points)
    points = sums(
        body.points, outline.heads[corner], Points.of(np.hstack([tool.points.all_exact(), inner])), tool_vertex
    )

    ids, starts = np.arange(len(corner)), offsets(counts)
    onward = ids + 1
    onward[starts[1:] - 1] = starts[outline.following]
    if not outline.is_one_convex_loop:
        return wound("minkowski", 2, points, lone_edges(ids, onward), precision)

    # Both are convex, so the sum's edges are theirs in the order of their headings, with parallel ones joined.
    last = place == counts[corner] - 1
    leaving = np.where(
        last, headings[outline.following[corner]], rim_headings[order[(furthest[corner] + step) % count]]
    )
    kept = ids[onward[np.abs(np.angle(np.exp(1j * (leaving[onward] - leaving)))) > _PARALLEL]]
    kept = kept[np.argsort(leaving[kept])]
    corners = np.arange(len(kept))
    edges = Faces.of(lone_edges(corners, np.roll(corners, -1)), simple=True, suspect=False)
    return Shape(2, points.taken(kept), edges, precision=precision)
