"""From trees to the shapes that they stand for."""

import operator
from collections.abc import Sequence
from functools import reduce

import numpy as np

from larviz.arrangement import pipeline
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import ROUNDINGS
from larviz.booleans.boundary import boundary
from larviz.booleans.tree import Tree, leaves

_APPLY = {"union": operator.or_, "intersection": operator.and_, "difference": operator.gt, "xor": operator.xor}


def solve(tree: Tree, tolerance: float | None = None) -> Shape:
    """The solid that a tree stands for, in the coordinates that its solids are placed in.

    The shape is closed, faces outward, and crosses itself nowhere, though it may touch itself. Its faces are exactly
    flat, and may be concave and have holes; neighbours in one plane are one face, and no vertex only splits a straight
    edge. In the plane it is a set of edges with the material on their left.
    """
    return solve_all([tree], tolerance)[0]


def solve_all(trees: Sequence[Tree], tolerance: float | None = None) -> list[Shape]:
    """As `solve` for each tree, but far quicker for many small ones."""
    return [_solved(tree, tolerance) for tree in trees]


def _solved(tree: Tree, tolerance: float | None) -> Shape:
    solids = leaves(tree)
    found = pipeline.arrange(solids, tolerance, lambda stage, done: None, None)
    columns = dict(zip(map(id, solids), found.members.toarray().T))

    def value(part: Tree) -> np.ndarray:
        if isinstance(part, Solid):
            return columns[id(part)]
        nothing = np.zeros(found.members.shape[0], dtype=bool)
        return reduce(_APPLY[part.op], map(value, part.operands)) if part.operands else nothing

    return boundary(found.exact, value(tree)[found.merged.cell_map], found.tolerance / ROUNDINGS)
