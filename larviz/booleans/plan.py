"""Decide which parts of Boolean trees are arranged together, and which are worked out first and sealed.

One arrangement of a whole tree is the cheapest way unless it cuts much that the result does not show. So a subtree is
sealed only for one of these reasons:

| reason | example | what is sealed |
|---|---|---|
| its solids crowd each other | 40 cubes about one centre | the operands, then groups of close ones, level by level |
| it comes again, up to placement | a stud on each of 50 places | each, and all share one step |
| it is half of a large union | a frame of 800 struts | both halves, which two cores then share |
| the tree names it twice | a formula used in two others | it, once |
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.solid import Solid
from larviz.arrangement.core.tolerance import LONGEST_MOVE, Tolerances
from larviz.booleans import crowding
from larviz.booleans.steps import Expression, Operand, StepMaker
from larviz.booleans.tree import Boolean, Tree

Box = list[float]  # the low corner, then the high one
_FEW = 5  # operands: so few are never crowded
_REPEATED_FACES = 1500  # fewer than this, saved by sharing a step, do not pay for one more level


@dataclass(eq=False)
class _Term:
    """An operation that is not sealed yet. `checked` is how many operands it had when it was last found uncrowded."""

    op: str
    parts: list["_Term | Operand"]
    box: Box
    count: int
    checked: int = _FEW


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
        again = self._repeated(order, numbers) if count > 2 * _FEW else set()
        planned: dict[int, _Term | Operand | None] = {key: self._leaf(leaf) for key, leaf in numbers.items()}
        for node in order:
            term = _combined(node.op, [planned[id(operand)] for operand in node.operands])
            if isinstance(term, _Term) and (uses[id(node)] > 1 or id(node) in again):
                term = self._sealed(self._thinned(term), again=id(node) in again)
            elif isinstance(term, _Term) and term.op != "union":
                term = self._thinned(term)
            planned[id(node)] = term
        whole = planned[id(tree)]
        return self._sealed(self._halved(self._thinned(whole))) if isinstance(whole, _Term) else self._finished(whole)

    def _leaf(self, leaf: int) -> Operand | None:
        solid = self._solids[leaf]
        faces = len(solid.shape.faces)
        return Operand(solid.shape, solid.placement, [leaf], self._boxes[leaf], faces) if faces else None

    def _finished(self, operand: Operand | None) -> Operand | None:
        """A lone leaf needs a step too, unless it is a solved shape already."""
        if operand is None or operand.solved:
            return operand
        return self._steps.make([operand], Expression(("union",), (-1,), ((0, 0),), (1,)), operand.box, True)

    def _repeated(self, order: Sequence[Boolean], numbers: dict[int, int]) -> set[int]:
        """The ids of the subtrees that come again up to placement, by floats. The steps have the last word."""
        kinds: dict[tuple, int] = {}
        kind = {key: id(self._solids[leaf].shape) for key, leaf in numbers.items()}
        for node in order:
            kind[id(node)] = kinds.setdefault((node.op, *[kind[id(part)] for part in node.operands]), len(kinds))
        alike = Counter(kind[id(node)] for node in order if len(node.operands) > 1)
        # A repeated subtree holds only repeated ones, so the leaves of all others are never gathered.
        leaves = {key: [leaf] for key, leaf in numbers.items()}
        groups: dict[int, list[Boolean]] = {}
        for node in order:
            if len(node.operands) < 2 or alike[kind[id(node)]] > 1:
                leaves[id(node)] = [leaf for part in node.operands for leaf in leaves.get(id(part), ())]
                if len(node.operands) > 1 and len(leaves[id(node)]) > 1:
                    groups.setdefault(kind[id(node)], []).append(node)
        found: set[int] = set()
        for nodes in groups.values():
            table = np.array([leaves[id(node)] for node in nodes])
            faces = sum(len(self._solids[leaf].shape.faces) for leaf in table[0].tolist())
            if faces * (len(nodes) - 1) >= _REPEATED_FACES:
                copies = crowding.congruent_counts(self._matrices[table])
                found.update(id(node) for node, n in zip(nodes, copies.tolist()) if faces * (n - 1) >= _REPEATED_FACES)
        return found

    def _thinned(self, term: _Term) -> _Term:
        """The same term, with as much of it sealed as it takes to leave it uncrowded."""
        # A long chain of operations is looked at again only when it has grown by a third.
        if 3 * term.count < 4 * term.checked or not _crowded(list(_operands(term))):
            term.checked = max(term.checked, term.count if 3 * term.count >= 4 * term.checked else 0)
            return term
        parts = [self._sealed(self._thinned(part)) if isinstance(part, _Term) else part for part in term.parts]
        # What a difference takes away is a union, so that can be grouped too.
        kept, op = (1, "union") if term.op == "difference" else (0, term.op)
        while len(parts) > _FEW + kept and _crowded(parts[kept:]):
            grouped = self._grouped(op, parts[kept:])
            if len(grouped) == len(parts) - kept:
                break
            parts[kept:] = grouped
        return _Term(term.op, list(parts), term.box, len(parts), max(len(parts), _FEW))

    def _halved(self, term: _Term) -> _Term:
        """The same term, with a large union at its top in two sealed halves. One step can use only one core."""
        if term.op != "union":
            first = term.parts[0]
            return (
                replace(term, parts=[self._halved(first), *term.parts[1:]])
                if isinstance(first, _Term) and first.op == "union"
                else term
            )
        if len(term.parts) <= _FEW:
            return term
        boxes = np.array([part.box for part in term.parts])
        faces = np.array(
            [
                part.faces if isinstance(part, Operand) else sum(one.faces for one in _operands(part))
                for part in term.parts
            ]
        )
        if not crowding.worth_halving(boxes, faces):
            return term
        order = crowding.widest_order(boxes)
        middle = np.searchsorted(np.cumsum(faces[order]), faces.sum() / 2)
        halves = (_combined("union", [term.parts[row] for row in np.sort(rows)]) for rows in np.split(order, [middle]))
        return _Term(
            "union", [self._sealed(half) if isinstance(half, _Term) else half for half in halves if half], term.box, 2
        )

    def _grouped(self, op: str, operands: list[Operand]) -> list[Operand]:
        grouped = []
        for rows in crowding.groups(np.array([operand.box for operand in operands])):
            members = [operands[row] for row in rows]
            term = _combined(op, list(members))
            # An intersection that is empty by its boxes is left for the step to find.
            grouped += [self._sealed(term)] if isinstance(term, _Term) else members
        return grouped

    def _sealed(self, term: _Term, again: bool = False) -> Operand:
        operands: dict[Operand, int] = {}
        ops: list[str] = []
        parents, uses, places, firsts = [], [], [], []
        stack: list[tuple[_Term | Operand, int, int]] = [(term, -1, 1)]
        while stack:
            part, parent, first = stack.pop()
            if isinstance(part, Operand):
                uses.append((operands.setdefault(part, len(operands)), parent))
                places.append(first)
                continue
            stack += [(inner, len(ops), int(k == 0)) for k, inner in reversed(list(enumerate(part.parts)))]
            ops.append(part.op)
            parents.append(parent)
            firsts.append(first)
        expression = Expression(tuple(ops), tuple(parents), tuple(uses), (*places, *firsts[1:]))
        return self._steps.make(list(operands), expression, term.box, again)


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


def _combined(op: str, given: list[_Term | Operand | None]) -> _Term | Operand | None:
    """One operation, less what cannot matter by its boxes, and flattened where that means the same."""
    parts = [part for part in given if part is not None]
    if not parts or (op == "difference" and given[0] is None) or (op == "intersection" and len(parts) < len(given)):
        return None
    if len(parts) == 1:
        return parts[0]
    if op == "difference":
        box = parts[0].box
        cutters = [part for part in _flattened("union", parts[1:]) if _meet(part.box, box)]
        parts = [*_flattened(op, parts[:1]), *cutters]
    elif op == "intersection":
        sides = list(zip(*[part.box for part in parts]))
        box = [*map(max, sides[:3]), *map(min, sides[3:])]
        clipped = [
            _combined("union", [one for one in _flattened("union", [part]) if _meet(one.box, box)]) for part in parts
        ]
        if None in clipped or any(low > high for low, high in zip(box, box[3:])):
            return None
        parts = _flattened(op, [part for part in clipped if part is not None])
    else:
        sides = list(zip(*[part.box for part in parts]))
        box, parts = [*map(min, sides[:3]), *map(max, sides[3:])], _flattened(op, parts)
    if len(parts) == 1:
        return parts[0]
    terms = [part for part in parts if isinstance(part, _Term)]
    count = len(parts) + sum(term.count - 1 for term in terms)
    return _Term(op, parts, box, count, max([_FEW, *(term.checked for term in terms)]))


def _flattened(op: str, parts: Sequence[_Term | Operand]) -> list[_Term | Operand]:
    return [one for part in parts for one in (part.parts if isinstance(part, _Term) and part.op == op else (part,))]


def _meet(a: Box, b: Box) -> bool:
    return a[0] <= b[3] and a[1] <= b[4] and a[2] <= b[5] and b[0] <= a[3] and b[1] <= a[4] and b[2] <= a[5]


def _operands(term: _Term) -> Iterator[Operand]:
    stack = [term]
    while stack:
        for part in stack.pop().parts:
            if isinstance(part, _Term):
                stack.append(part)
            else:
                yield part


def _crowded(operands: Sequence[Operand]) -> bool:
    return crowding.crowded(np.array([one.box for one in operands]), np.array([one.faces for one in operands]))
