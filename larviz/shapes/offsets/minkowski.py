"""The Minkowski sum: all sums of a point of each body."""

from collections.abc import Sequence

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.booleans.solve import solve
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError
from larviz.exact import homogeneous
from larviz.limits import LimitError
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.convex_parts import as_convex, convex_parts, dents
from larviz.shapes.offsets.convolution import convolution
from larviz.shapes.offsets.flat_sum import flat_sum
from larviz.shapes.offsets.shifts import sums
from larviz.shapes.offsets.solid_offset import check_faces
from larviz.shapes.offsets.surface import Surface
from larviz.shapes.offsets.winding import unplaced

# Of two concave bodies, one is cut into convex parts, and the other is summed with each.
DENTS = 200
PART_FACES = 20_000
_ALL_PAIRS = 5000  # of vertices: so few go into one hull sooner than the right ones are found


def minkowski(bodies: Sequence[Shape]) -> Shape | Tree:
    """Of solved bodies, all flat or all solid. Empty ones are skipped."""
    present = [body for body in bodies if len(body.faces)]
    if len({body.dimension for body in present}) > 1:
        raise LarvizError("its children must be all flat or all solid: extrude the flat ones")
    if len(present) < 2:
        return next(iter([*present, *bodies]), Shape.empty(3))
    for body in present:
        if body.dimension == 3:
            check_faces(body)
    # Convex bodies go first, since their sum is convex again and costs little.
    present.sort(key=dents)
    total: Shape | Tree = present[0]
    for body in present[1:]:
        total = _pair(body, total if isinstance(total, Shape) else solve(total))
    return total


def _pair(first: Shape, second: Shape) -> Shape | Tree:
    precision = first.precision + second.precision
    first_convex, second_convex = as_convex(first), as_convex(second)
    if first_convex and second_convex:
        return _convex_pair(first_convex, second_convex, precision)
    if tool := first_convex or second_convex:
        return _with_tool(second if first_convex else first, tool, precision)

    cut, whole = sorted([first, second], key=lambda body: (dents(body) + 1) / len(body.faces))
    if dents(cut) > DENTS or dents(cut) * len(whole.faces) > PART_FACES:
        cut, whole = whole, cut
    if (count := dents(cut)) > DENTS or count * len(whole.faces) > PART_FACES:
        kind = "edges" if cut.dimension == 3 else "corners"
        raise LimitError(
            f"both children are concave, and too intricate: one needs at most {DENTS} concave {kind}, and their number "
            f"times the other's faces may be {PART_FACES:,}. Here they have {dents(first):,} and {dents(second):,}: "
            "put one child in a hull, or give them fewer sides"
        )
    return Boolean("union", tuple(_with_tool(whole, part, precision) for part in convex_parts(cut)))


def _convex_pair(first: Shape, second: Shape, precision: float) -> Shape | Tree:
    if first.dimension == 2:
        return flat_sum(first, second, _inner_point(second), precision)
    if (pairs := len(first.points) * len(second.points)) <= _ALL_PAIRS:
        own, other = np.divmod(np.arange(pairs), len(second.points))
        points = sums(first.points, own, second.points, other)
    else:
        points = convolution(Surface.of(first), Surface.of(second), _inner_point(second)).top_points()
    return unplaced("minkowski", convex_shape(points, precision))


def _with_tool(body: Shape, tool: Shape, precision: float) -> Tree:
    if body.dimension == 3:
        return convolution(Surface.of(body), Surface.of(tool), _inner_point(tool)).tree("minkowski", False, precision)
    found = flat_sum(body, tool, _inner_point(tool), precision)
    return unplaced("minkowski", found) if isinstance(found, Shape) else found


def _inner_point(convex: Shape) -> np.ndarray:
    """(4, 1) exact: the mean of the vertices, as a float."""
    return homogeneous.from_floats(convex.points.xyz.mean(axis=1, keepdims=True))
