"""Offsets in the plane.

The shape, a rectangle on each edge and a join on each convex corner all wind positively, and together they are the
offset. Their shared sides cancel, which leaves one outline: the moved edges, the joins, and at each concave corner a
detour through the corner itself. To shrink a shape, its outside is grown.
"""

from fractions import Fraction

import numpy as np

from larviz import limits
from larviz.arrangement.core.polygons import Faces, lone_edges
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import DEFAULT
from larviz.arrays import expand, offsets, one_of_each
from larviz.shapes.offsets.outline import Outline
from larviz.shapes.offsets.shifts import shifts, sums
from larviz.shapes.offsets.winding import wound

CORNERS = 1_000_000
# A corner that turns less gets one point under any join. That is off by under 1e-7 of the distance, and two would
# make a sliver.
_STRAIGHT = 8e-4
# A mitre longer than a million distances is cut square, as in OpenSCAD.
_SHARPEST = np.pi - 2e-6


def flat_offset(body: Shape, distance: Fraction, join: str, sides: int) -> Shape | Solid:
    inward, reach = distance < 0, float(abs(distance))
    outline = Outline.of(body, inverted=inward)
    convex = outline.is_one_convex_loop
    if inward or not convex:
        # A hole that is sure to close would only cross itself, up to once for each pair of its edges.
        outline = outline.where(outline.hole_widths() > 2 * reach)
        if not len(outline.tails):
            return Shape.empty(2)

    # A convex outline is its own offset's, moved, unless an edge shrinks to nothing.
    finished = convex and _lengths_left(outline, reach).min() > DEFAULT * (reach + outline.lengths.max())
    pointed = np.abs(outline.turns) < _STRAIGHT if join != "miter" else np.abs(outline.turns) < _SHARPEST
    pointed = np.where(outline.turns > 0, pointed, finished or _safe_to_trim(outline, reach))
    corner, vectors = _joins(outline, pointed, join, sides, backward=inward)

    ids, starts = np.arange(len(corner)), offsets(np.bincount(corner))
    onward = ids + 1
    onward[starts[1:] - 1] = starts[outline.following]
    points = sums(body.points, outline.heads[corner], shifts(vectors, abs(distance)), ids)
    edges = lone_edges(onward, ids) if inward else lone_edges(ids, onward)
    if finished:
        return Shape(2, points, Faces.of(edges, simple=True, suspect=False), precision=body.precision)
    return wound("offset", 2, points, edges, body.precision)


def _lengths_left(outline: Outline, reach: float) -> np.ndarray:
    """(e,) what is left of each moved edge when those at concave corners are trimmed to where they cross."""
    return _less_both_ends(outline, reach * np.tan(np.maximum(-outline.turns, 0) / 2))


def _less_both_ends(outline: Outline, amounts: np.ndarray) -> np.ndarray:
    """(e,) each edge's length less the (e,) `amounts` of its two corners."""
    left = outline.lengths - amounts
    left[outline.following] -= amounts
    return left


def _safe_to_trim(outline: Outline, reach: float) -> np.ndarray:
    """(e,) bool: the concave corners that need no detour, so that the arrangement has less to cut.

    Trimming takes away a kite. If both rectangles cover it, a run of k kites lies in k + 1 rectangles, and the winding
    stays positive. Only a whole loop of kites with a common point would undo that.
    """
    angles = np.maximum(-outline.turns, 0)
    kites = reach * np.maximum(np.sin(angles), np.tan(angles / 2))
    safe = (outline.turns <= 0) & (kites < 0.999 * np.minimum(outline.lengths, outline.lengths[outline.following]))
    broken = np.bincount(outline.loops, ~safe | (_less_both_ends(outline, kites) > 0)) > 0
    safe[one_of_each(outline.loops, len(broken))[~broken]] = False
    return safe


def _joins(
    outline: Outline, pointed: np.ndarray, join: str, sides: int, backward: bool
) -> tuple[np.ndarray, np.ndarray]:
    """For each new point in order, its (n,) corner and its (3, n) shift from there, for a distance of 1.

    | corner  | points |
    |---------|--------|
    | pointed | where the moved edges meet |
    | concave | the end of one moved edge, the corner itself, the start of the next |
    | round   | an arc in equal steps |
    | stepped | an arc in steps of a full turn over `sides`, the last one taking up the rest |
    | square  | where the moved edges meet a cut across the corner, at the distance |
    """
    turns = outline.turns
    if join == "round":
        steps = np.ceil(turns * sides / (2 * np.pi) - 1e-6)
    elif join == "stepped":
        # Clipper keeps a chord within a quarter of the radius of its arc.
        step = min(2 * np.pi / sides, 2 * np.arccos(0.75))
        steps = np.floor(turns / step + 0.5 - 1e-9)
    else:
        steps = np.ones(len(turns))
    counts = np.where(pointed, 1, np.where(turns > 0, np.maximum(steps, 1) + 1, 3)).astype(np.intp)
    limits.check(int(counts.sum()), CORNERS, "corners in the offset (use fewer sides)")
    corner, place = expand(np.zeros_like(counts), counts)

    turn, last = turns[corner], counts[corner] - 1
    angle, radius = turn * place / np.maximum(last, 1), np.ones(len(corner))
    if join == "stepped":
        # The steps start from the edge that comes first in the shape's own direction.
        stepped = turn - step * (last - place) if backward else step * place
        angle = np.where((place > 0) & (place < last), stepped, angle)
    elif join != "round":
        angle = np.where(turn > 0, turn * (1 + 2 * place) / 4, angle)
        radius = np.where(turn > 0, 1 / np.cos(turn / 4), radius)
    radius[(turn <= 0) & (place == 1)] = 0
    single = pointed[corner]
    angle[single], radius[single] = turn[single] / 2, 1 / np.cos(turn[single] / 2)

    x, y = outline.along[:, corner]
    cos, sin = radius * np.cos(angle), radius * np.sin(angle)
    return corner, np.array([y * cos + x * sin, y * sin - x * cos, np.zeros(len(corner))])
