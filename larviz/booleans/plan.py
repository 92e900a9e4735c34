"""Decide which parts of Boolean trees are arranged together, and which are worked out first and sealed.

One arrangement of a whole tree is the cheapest way unless it cuts much that the result does not show. So a subtree is
sealed only for one of these reasons:

| reason | example | what is sealed |
|---|---|---|
| its solids crowd each other | 40 cubes about one centre | the operands, then groups of close ones, level by level |
| it comes again, up to placement | a stud on each of 50 places | each, and all share one step |
| it is half of a large union | a frame of 800 struts; a plate of gears | both halves, which two cores then share |
| the tree names it twice | a formula used in two others | it, once |
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.arrangement.core.tolerance import LONGEST_MOVE, Tolerances
from larviz.booleans import crowding
from larviz.booleans.pending import Pending, combined
from larviz.booleans.repeats import repeated
from larviz.booleans.steps import Expression, Operand, StepMaker
from larviz.booleans.tree import Boolean, Tree

_FEW = 5  # operands: so few are never crowded


class Planner:
    def __init__(
        self, solids: Sequence[Solid], matrices: np.ndarray, boxes: np.ndarray, tolerances: Tolerances
    ) -> None:
        """For the leaves of all trees in turn: (s, 3, 4) placements and (2, 3, s) boxes."""
        reach = LONGEST_MOVE * tolerances.own + 2.0**-46 * np.abs(np.nan_to_num(boxes, posinf=0, neginf=0)).max((0, 1))
        self._boxes = np.vstack([boxes[0] - reach, boxes[1] + reach]).T.tolist()
        self._solids, self._matrices, self._steps = solids, matrices, StepMaker(solids, matrices, tolerances)

    def plan(self, tree: Tree, first: int, count: int) -> Operand | None:
        """What stands for a tree whose leaves are `count` of the solids, from `first`. None if it is empty."""
        if count == 1 and (isinstance(tree, Solid) or tree.operands == (self._solids[first],)):
            return self._finished(self._leaf(first))
        numbers = {id(self._solids[leaf]): leaf for leaf in range(first, first + count)}
        order, uses = _bottom_up(tree)
        again = repeated(order, numbers, self._solids, self._matrices) if count > 2 * _FEW else set()
        planned: dict[int, Pending | Operand | None] = {key: self._leaf(leaf) for key, leaf in numbers.items()}
        for node in order:
            pending = combined(node.op, [planned[id(operand)] for operand in node.operands])
            if isinstance(pending, Pending) and (uses[id(node)] > 1 or id(node) in again):
                pending = self._sealed(self._thinned(pending), again=id(node) in again)
            elif isinstance(pending, Pending) and pending.op != "union":
                pending = self._thinned(pending)
            planned[id(node)] = pending
        whole = planned[id(tree)]
        return self._sealed(self._halved(self._thinned(whole))) if isinstance(whole, Pending) else self._finished(whole)

    def _leaf(self, leaf: int) -> Operand | None:
        solid = self._solids[leaf]
        faces = len(solid.shape.faces)
        return Operand(solid.shape, solid.placement, [leaf], self._boxes[leaf], faces) if faces else None

    def _finished(self, operand: Operand | None) -> Operand | None:
        """A lone leaf needs a step too, unless it is a solved shape already."""
        if operand is None or operand.solved:
            return operand
        return self._steps.make([operand], Expression(("union",), (-1,), ((0, 0),), (1,)), operand.box, True)

    def _thinned(self, pending: Pending) -> Pending:
        """The same, with as much of it sealed as it takes to leave it uncrowded."""
        # A long chain of operations is looked at again only when it has grown by a third.
        if pending.count <= _FEW or 3 * pending.count < 4 * pending.checked:
            return pending
        if not _crowded(list(pending.operands())):
            return replace(pending, checked=pending.count)
        parts = [self._sealed_part(part, pending) if isinstance(part, Pending) else part for part in pending.parts]
        # What a difference takes away is a union, so that can be grouped too.
        kept, op = (1, "union") if pending.op == "difference" else (0, pending.op)
        while len(parts) > _FEW + kept and _crowded(parts[kept:]):
            grouped = self._grouped(op, parts[kept:])
            if len(grouped) == len(parts) - kept:
                break
            parts[kept:] = grouped
        return Pending(pending.op, list(parts), pending.box, len(parts), len(parts))

    def _sealed_part(self, part: Pending, whole: Pending) -> Pending | Operand:
        """A part that is most of the whole has no sibling to keep the other core busy, so it may go in as halves."""
        most, part = 4 * part.count > 3 * whole.count, self._thinned(part)
        halved = self._halved(part) if most and part.op == "union" else part
        return self._sealed(part) if halved is part else halved

    def _halved(self, pending: Pending) -> Pending:
        """The same, with a large union at its top in two sealed halves. One step can use only one core."""
        first, *rest = parts = pending.parts
        if pending.op != "union" and isinstance(first, Pending) and first.op == "union":
            return replace(pending, parts=[self._halved(first), *rest])
        if pending.op != "union" or len(parts) < 2:
            return pending
        boxes, faces = np.array([part.box for part in parts]), np.array([part.faces for part in parts])
        order = crowding.widest_order(boxes)
        middle = int(np.abs(np.cumsum(faces[order])[:-1] - faces.sum() / 2).argmin()) + 1
        inner = np.array([part.faces if isinstance(part, Pending) else 0 for part in parts])
        if not (crowding.worth_halving(boxes, faces) or crowding.worth_parting(boxes[order], inner[order], middle)):
            return pending
        halves = (combined("union", [parts[row] for row in np.sort(rows)]) for rows in np.split(order, [middle]))
        return replace(
            pending, parts=[self._sealed(half) if isinstance(half, Pending) else half for half in halves if half]
        )

    def _grouped(self, op: str, operands: list[Pending | Operand]) -> list[Pending | Operand]:
        grouped: list[Pending | Operand] = []
        for rows in crowding.groups(np.array([operand.box for operand in operands])):
            members = [operands[row] for row in rows]
            pending = combined(op, list(members))
            # An intersection that is empty by its boxes is left for the step to find.
            grouped += [self._sealed(pending)] if isinstance(pending, Pending) else members
        return grouped

    def _sealed(self, pending: Pending, again: bool = False) -> Operand:
        return self._steps.make(*pending.written_out(), pending.box, again)


def _bottom_up(tree: Tree) -> tuple[list[Boolean], Counter[int]]:
    """The operations of a tree, each once and after its operands, and how often each is an operand."""
    order: list[Boolean] = []
    uses: Counter[int] = Counter()
    seen: set[int] = set()
    stack = [(tree, False)]
    while stack:
        node, ready = stack.pop()
        if isinstance(node, Boolean) and ready:
            order.append(node)
        elif isinstance(node, Boolean):
            uses[id(node)] += 1
            if id(node) not in seen:
                seen.add(id(node))
                stack += [
                    (node, True),
                    *[(part, False) for part in reversed(node.operands) if isinstance(part, Boolean)],
                ]
    return order, uses


def _crowded(operands: Sequence[Pending | Operand]) -> bool:
    return crowding.crowded(np.array([one.box for one in operands]), np.array([one.faces for one in operands]))
