"""Lines, arcs, rectangles and circles that cut the plane into regions, of which some are filled."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from larviz.algebra.algebra import arrange_solids
from larviz.arrangement.core.solid import Shape, Solid
from larviz.chain.complex import trace_loops
from larviz.errors import LarvizError
from larviz.exact.affine import Affine, rational
from larviz.shapes import flat

KINDS = ("lines", "arcs", "rectangles", "circles")
_ON_CURVE = 1e-8  # of the radius: a stroke that ends this near to a curve was meant to end on it


class Stroke(NamedTuple):
    kind: str  # one of KINDS
    number: int  # within its kind
    points: np.ndarray  # (n, 2) along it


def sketch(regions: Sequence | None, sides: int, **drawn: Sequence) -> Shape:
    """The regions that hold these points, or else all, of the strokes that are `drawn` under each of KINDS."""
    if regions is not None and not regions:
        return Shape.empty(2)
    found = Regions(strokes(sides, **drawn))
    chosen = set(range(1, found.count + 1) if regions is None else ())
    for point in regions or ():
        if not (region := found.at(point)):
            raise LarvizError(
                f'"regions": The strokes enclose no region at ({float(point[0]):g}, {float(point[1]):g}).'
            )
        chosen.add(region)
    loops = [_exact(loop) for loop in found.loops(chosen)]
    return flat.polygon(loops[0], loops[1:], "evenodd") if loops else Shape.empty(2)


def strokes(sides: int, lines: Sequence, arcs: Sequence, rectangles: Sequence, circles: Sequence) -> list[Stroke]:
    """As runs of points. A curve gets a corner wherever another stroke ends on it, so that the two truly meet."""
    found = [Stroke("lines", index, np.array(line, float)) for index, line in enumerate(lines)]
    for index, ((left, low), (right, high)) in enumerate(rectangles):
        corners = [(left, low), (right, low), (right, high), (left, high), (left, low)]
        found.append(Stroke("rectangles", index, np.array(corners, float)))
    if any(len(arc) != 3 for arc in arcs):
        raise LarvizError('"arcs": An arc is three points: its start, one on the way, and its end.')
    bows = np.array(arcs, float).reshape(-1, 3, 2)
    ends = np.concatenate([bows[:, ::2].reshape(-1, 2), *(stroke.points for stroke in found)])
    found += [Stroke("arcs", index, arc_points(bow, sides, ends)) for index, bow in enumerate(bows)]
    for index, (x, y, radius) in enumerate(np.array(circles, float).reshape(-1, 3)):
        if radius <= 0:
            raise LarvizError('"circles": A radius must be positive.')
        start = np.array([x + radius, y])
        found.append(Stroke("circles", index, _curve(np.array([x, y]), start, start, 2 * math.pi, sides, ends)))
    return found


def arc_centre(bow: np.ndarray) -> np.ndarray | None:
    """Of the circle through (3, 2) points, unless they lie in a line."""
    arms = bow[1:] - bow[0]
    squares = (arms**2).sum(axis=1)
    return bow[0] + np.linalg.solve(2 * arms, squares) if abs(np.linalg.det(arms)) > 1e-9 * squares.max() else None


def arc_points(bow: np.ndarray, sides: int, ends: np.ndarray | None = None) -> np.ndarray:
    """(n, 2) along the arc from the first of (3, 2) points through the second to the third."""
    if (centre := arc_centre(bow)) is None:
        return bow[::2]
    start, _, end = np.arctan2(*(bow - centre).T[::-1])
    way = np.sign(np.linalg.det(bow[1:] - bow[0]))
    sweep = way * (way * (end - start) % (2 * math.pi))
    return _curve(centre, bow[0], bow[2], sweep, sides, np.zeros((0, 2)) if ends is None else ends)


def _curve(
    centre: np.ndarray, start: np.ndarray, end: np.ndarray, sweep: float, sides: int, ends: np.ndarray
) -> np.ndarray:
    radius, first = np.linalg.norm(start - centre), math.atan2(*(start - centre)[::-1])
    count = max(math.ceil(abs(sweep) / (2 * math.pi) * sides - 1e-9), 2)
    ends = np.unique(ends[np.abs(np.linalg.norm(ends - centre, axis=1) - radius) <= _ON_CURVE * radius], axis=0)
    shares = np.sign(sweep) * (np.arctan2(*(ends - centre).T[::-1]) - first) % (2 * math.pi) / abs(sweep)
    within = (shares > _ON_CURVE) & (shares < 1 - _ON_CURVE)
    even = np.arange(1, count) / count
    # A corner of its own so near to one of those would leave a sliver of a side.
    even = even[(np.abs(even[:, None] - shares[within]) > 0.25 / count).all(axis=1)]
    angles = first + sweep * even
    inner = np.vstack([centre + radius * np.round([np.cos(angles), np.sin(angles)], 15).T, ends[within]])
    return np.vstack([start, inner[np.argsort(np.append(even, shares[within]))], end])


class Regions:
    """The atoms that some strokes cut the plane into, numbered from 1. Number 0 is the outside."""

    def __init__(self, strokes: Sequence[Stroke]) -> None:
        pairs = [pair for stroke in strokes for pair in zip(_exact(stroke.points), _exact(stroke.points[1:]))]
        pairs = [pair for pair in pairs if pair[0] != pair[1]]
        self.strokes = strokes
        self._algebra = arrange_solids([Solid("", flat.segments(pairs), Affine.identity())]) if pairs else None
        self.count = self._algebra.atom_count if self._algebra else 0

    def at(self, point: Sequence | np.ndarray) -> int:
        """The region that holds a point; 0 also on a stroke between two."""
        try:
            return self._algebra.locate(tuple(point)) if self._algebra and self.count else 0
        except LarvizError:
            return 0

    def loops(self, regions: Collection[int]) -> list[np.ndarray]:
        """(n, 2) each, around the union of some regions."""
        if not self._algebra or not regions:
            return []
        table = self._algebra.tessellation
        corners = table.triangles[np.isin(table.faces, list(regions))].tolist()
        sides = {side for a, b, c in corners for side in ((a, b), (b, c), (c, a))}
        border = np.array(sorted(side for side in sides if side[::-1] not in sides))
        return [table.points[loop, :2] for loop in trace_loops(border)]

    @cached_property
    def inner_points(self) -> np.ndarray:
        """(count + 1, 2) a point well inside each."""
        return self._algebra.interior_points[:, :2] if self._algebra and self.count else np.zeros((1, 2))


def _exact(points: np.ndarray) -> list[Any]:
    """As the decimals that they spell, which is what the sizes of other nodes mean too."""
    return [(rational(x), rational(y)) for x, y in points.tolist()]
