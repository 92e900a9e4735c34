"""Work out the expressions of many steps at once, on the cells that their operands hold."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from larviz.arrays import distinct, expand, mask_of, offsets, sort_keys
from larviz.booleans.steps import Expression

_CODES = {"union": 0, "intersection": 1, "difference": 2, "xor": 3}


def inside(members: sparse.csr_array, expressions: Sequence[Expression], first_solids: Sequence[int]) -> np.ndarray:
    """(cells,) bool, from the (cells, solids) that hold each. A cell is in one room, and so under one expression.

    No operation makes something of nothing, so it is enough to follow the pairs of a cell and a part that holds it,
    from the deepest parts up to the roots.
    """
    ops: list[int] = []
    depths: list[int] = []
    parents, firsts, uses = [], [], []
    for expression, first_solid in zip(expressions, first_solids):
        root, count = len(ops), len(expression.uses)
        ops += [_CODES[op] for op in expression.ops]
        for parent in expression.parents:
            parents.append(parent + root if parent >= 0 else -1)
            depths.append(depths[parent + root] + 1 if parent >= 0 else 0)
        firsts += [1, *expression.firsts[count:]]
        uses += [
            (solid + first_solid, op + root, first) for (solid, op), first in zip(expression.uses, expression.firsts)
        ]
    code, above, depth, leading = map(np.array, (ops, parents, depths, firsts))
    solid, taker, first = np.array(uses).T
    parts = np.bincount(np.append(taker, above[above >= 0]), minlength=len(ops))

    held, (order, _), counts = members.tocoo(), sort_keys(solid), np.bincount(solid, minlength=members.shape[1])
    entry, use = expand(offsets(counts)[held.col], counts[held.col])
    pairs = np.array([held.row[entry], taker[order[use]], first[order[use]]], dtype=np.intp)
    order, levels = sort_keys(depth[pairs[1]])
    pairs, bounds = pairs[:, order], np.searchsorted(levels, np.arange(depth.max() + 2))
    risen = pairs[:, :0]
    for level in range(depth.max(), -1, -1):
        cell, op, is_first = np.hstack([pairs[:, bounds[level] : bounds[level + 1]], risen])
        rows, labels = distinct(cell, op)
        held_by, in_first, cell, op = np.bincount(labels), np.bincount(labels, is_first) > 0, cell[rows], op[rows]
        holds = np.choose(code[op], [held_by > 0, held_by == parts[op], in_first & (held_by == 1), held_by % 2 == 1])
        risen = np.array([cell, above[op], leading[op]])[:, holds]
    return mask_of(risen[0], members.shape[0])
