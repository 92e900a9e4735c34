"""From trees to the shapes that they stand for."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.placing import float_matrices, joined_faces, made_points, placed_points
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import ROUNDINGS, Tolerances
from larviz.arrangement.pipeline import Progress, silent
from larviz.arrangement.prepare.assemble import dimension_of, survey
from larviz.arrangement.prepare.planar import exactly_spanned
from larviz.arrays import NO_IDS, compact, mask_of, offsets
from larviz.booleans.levels import work_out
from larviz.booleans.plan import Planner
from larviz.booleans.steps import Operand, Step, shape_of
from larviz.booleans.tree import Tree, leaves
from larviz.exact.affine import Affine
from larviz.exact.points import Points

_FEW = 512  # points in a shape: so few are likely all to be asked for, and are worked out together


@dataclass(frozen=True)
class Solution:
    """What a tree came to, in the frame of its last step."""

    shape: Shape
    placement: Affine
    leaves: np.ndarray  # for each `leaf` of its faces, that solid's place among `solids`
    solids: list[Solid]  # the tree's leaves
    tolerances: Tolerances  # of those


def solve(tree: Tree, tolerance: float | None = None) -> Shape:
    """The solid that a tree stands for, in the coordinates that its solids are placed in.

    The shape is closed, faces outward, and crosses itself nowhere, though it may touch itself. Its faces are exactly
    planar, and may be concave and have holes; neighbours in one plane are one face, and no vertex only splits a
    straight edge. In the plane it is a set of edges with the material on their left.
    """
    return solve_all([tree], tolerance)[0]


def solve_all(trees: Sequence[Tree], tolerance: float | None = None) -> list[Shape]:
    """As `solve` for each tree, but far quicker for many small ones."""
    return shapes_of(solutions(trees, tolerance))


def solutions(
    trees: Sequence[Tree], tolerance: float | None, progress: Progress = silent, executor: Executor | None = None
) -> list[Solution]:
    """Each tree is a scene of its own, whose setting is `tolerance`."""
    each = [leaves(tree) for tree in trees]
    solids, counts = [solid for own in each for solid in own], np.array([len(own) for own in each], dtype=np.intp)
    dimensions, firsts = [dimension_of(own) for own in each], offsets(counts).tolist()
    _, matrices, boxes, tolerances = survey(solids, np.repeat(np.arange(len(trees)), counts), tolerance)
    planner = Planner(solids, matrices, boxes, tolerances)
    roots = [planner.plan(tree, first, len(own)) for tree, first, own in zip(trees, firsts, each)]
    work_out((root.source for root in roots if root and isinstance(root.source, Step)), progress, executor)
    return [
        Solution(*_outcome(root, dimension, first), own, tolerances.take(slice(first, first + len(own))))
        for root, dimension, first, own in zip(roots, dimensions, firsts, each)
    ]


def _outcome(root: Operand | None, dimension: int, first: int) -> tuple[Shape, Affine, np.ndarray]:
    if root is None:
        return Shape.empty(dimension), Affine.identity(), NO_IDS
    return shape_of(root.source), root.placement, np.array(root.leaves) - first


def placed(found: Sequence[Solution]) -> tuple[Points, Faces]:
    """The solutions in the coordinates of their scenes, facing outward, as a solid each."""
    solids = [Solid("", one.shape, one.placement) for one in found]
    matrices = float_matrices(solids)
    faces = joined_faces(solids, [solid.shape.faces for solid in solids])
    return placed_points(solids, matrices), faces.flipped((np.linalg.slogdet(matrices[:, :, :3])[0] < 0)[faces.solid])


def shapes_of(found: Sequence[Solution]) -> list[Shape]:
    """As `solve` gives them: with no points but their corners."""
    # A leaf that is solved as it stands, such as a convex profile, is its own answer.
    ready = [one.shape.made is None and one.placement == Affine.identity() and len(one.leaves) == 1 for one in found]
    others = iter(_placed_shapes([one for one, own in zip(found, ready) if not own]))
    return [
        _shape(one, one.shape.points, one.shape.faces, None) if own else next(others) for one, own in zip(found, ready)
    ]


def _shape(solution: Solution, points: Points, faces: Faces, made: np.ndarray | None) -> Shape:
    precision = max(solution.tolerances.rough.tolist(), default=0.0) / ROUNDINGS
    tessellated = any(solution.tolerances.tessellated.tolist())
    return Shape(solution.shape.dimension, points, faces, precision=precision, tessellated=tessellated, made=made)


def _placed_shapes(found: Sequence[Solution]) -> list[Shape]:
    if not found:
        return []
    points, faces = placed(found)
    lone = faces.sizes == 1  # the edges of flat shapes
    anchors = exactly_spanned(points, faces, ~lone).anchors
    anchors[:, lone] = (ends := np.array([faces.tails, faces.heads, faces.heads]))[:, faces.starts[:-1][lone]]
    used, numbers = compact(ends[0], len(points))[0], np.empty(len(points), dtype=np.intp)
    numbers[used] = np.arange(len(used))
    firsts = np.searchsorted(used, offsets(np.array([len(one.shape.points) for one in found])))
    parts = replace(faces, anchors=anchors, leaf=0 * faces.leaf).renumbered(numbers).by_solid(firsts)

    few = np.repeat(np.diff(firsts) <= _FEW, np.diff(firsts))
    points.round(used[few])
    exact, xyz, columns = points.exact(used[few]), points.floats(used[few]), offsets(few)[firsts].tolist()
    made = mask_of(made_points([Solid("", one.shape, one.placement) for one in found]), len(points))[used]
    shapes, bounds = [], firsts.tolist()
    for one, part, start, stop, left, right in zip(found, parts, bounds, bounds[1:], columns, columns[1:]):
        if stop - start <= _FEW:
            table = Points.of(exact[:, left:right], np.ascontiguousarray(xyz[:, left:right]))
        else:
            table = points.taken(used[start:stop])
        shapes.append(_shape(one, table, part, made[start:stop]))
    return shapes
