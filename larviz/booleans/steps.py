"""A step is one small arrangement with one result. Equal steps are one object, also from one build to the next."""

import math
from collections import Counter, OrderedDict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.exact.affine import Affine

_FACES_MADE_FLUSH = 4000  # in a tree; past this, snapping faces that look the same way costs more than all else
_KEPT_FACES = 1_500_000  # in the operands of the steps that are kept for the next build: some hundred megabytes


class Expression(NamedTuple):
    """A tree of operations over the operands of a step. Operation 0 is its root, and each comes before its parts."""

    ops: tuple[str, ...]
    parents: tuple[int, ...]
    uses: tuple[tuple[int, int], ...]  # an operand, and the operation that takes it
    firsts: tuple[int, ...]  # for each use, then each operation but the root: 1 if it is its parent's first part

    def senses(self, operands: int) -> list[int]:
        """For each operand: +1 if more of it can only add to the result, -1 if only take away, 0 if either."""

        def sense(parent: int, first: int) -> int:
            op = self.ops[parent]
            return 0 if op == "xor" else -above[parent] if op == "difference" and not first else above[parent]

        above, found = [1], [set[int]() for _ in range(operands)]
        for parent, first in zip(self.parents[1:], self.firsts[len(self.uses) :]):
            above.append(sense(parent, first))
        for (operand, parent), first in zip(self.uses, self.firsts):
            found[operand].add(sense(parent, first))
        return [own.pop() if len(own) == 1 else 0 for own in found]


@dataclass(eq=False)
class Step:
    """Its leaves are those of its operands, each once. `tolerances` and the `leaf` of its result's faces count them."""

    sources: list["Shape | Step"]
    placements: list[Affine]
    names: list[str]
    leaves: list[list[int]]  # for each operand, which of the step's leaves its own are
    expression: Expression
    tolerances: Tolerances
    dimension: int
    snaps: Literal[
        "all", "faces", "cracks"
    ]  # all near contacts; flush faces; or only those that hold a crack or a skin
    level: int
    faces: int
    result: Shape | None = None  # whose faces have the anchors of those that they were cut from

    @property
    def senses(self) -> list[int]:
        """As an `Assembly` has them."""
        return self.expression.senses(len(self.sources)) if self.snaps == "cracks" else [0] * len(self.sources)


@dataclass(eq=False)
class Operand:
    """A leaf's shape or a step's result, where it stands in the scene."""

    source: Shape | Step
    placement: Affine
    leaves: list[int]
    box: list[float]
    faces: int  # of a step: a guess

    @property
    def solved(self) -> bool:
        return isinstance(self.source, Step) or self.source.clean


_kept: OrderedDict[Hashable, Step] = OrderedDict()


def forget(faces: int = 0) -> None:
    """Drop the steps that were asked for least lately, until those kept have no more than so many faces."""
    total = sum(step.faces + 50 for step in _kept.values())  # a step takes about as much memory as 50 faces
    while total > faces and _kept:
        total -= _kept.popitem(last=False)[1].faces + 50


def shape_of(source: Shape | Step) -> Shape:
    shape = source.result if isinstance(source, Step) else source
    assert shape, "the steps of lower levels are worked out first"
    return shape


class StepMaker:
    def __init__(self, solids: Sequence[Solid], matrices: np.ndarray, tolerances: Tolerances) -> None:
        self._solids, self._tolerances = solids, tolerances
        self._rounded = any(solid.rounding for solid in solids)
        many = sum(len(solid.shape.faces) for solid in solids) > _FACES_MADE_FLUSH
        self._rough_snaps: Literal["faces", "cracks"] = "cracks" if many else "faces"
        # A tolerance that larviz derives follows the size of the scene, so steps that differ a little in it are one.
        with np.errstate(divide="ignore"):
            marks = np.floor(np.log2([tolerances.own, tolerances.limit]) * 2)
        self._marks = list(zip([solid.tolerance for solid in solids], *marks.tolist()))
        chosen = np.flatnonzero(np.isinf(tolerances.limit))
        for leaf, own in zip(chosen.tolist(), tolerances.own[chosen].tolist()):
            self._marks[leaf] = (own,)
        forget(_KEPT_FACES)

    def make(self, operands: Sequence[Operand], expression: Expression, box: list[float], again: bool) -> Operand:
        """The step for these operands. If it is known to come `again`, it is set in a frame that all can share."""
        frame, scale, placements = _framed([operand.placement for operand in operands], again)
        sources, numbers = [one.source for one in operands], dict[int, int]()
        own = [[numbers.setdefault(leaf, len(numbers)) for leaf in one.leaves] for one in operands]
        leaves = list(numbers)
        marks = round(math.log2(scale) * 8), *[self._marks[leaf] for leaf in leaves]
        key = expression, tuple(sources), tuple(placements), marks, tuple(map(tuple, own))
        faces = sum([operand.faces for operand in operands])
        if step := _kept.get(key):
            _kept.move_to_end(key)
        else:
            shape = self._solids[leaves[0]].shape
            level = 1 + max([source.level for source in sources if isinstance(source, Step)], default=0)
            names = [self._solids[operand.leaves[0]].name for operand in operands]
            tolerances = self._tolerances.take(leaves, 1 / scale)
            # Rough solids are near each other by chance too, and each snap lengthens the numbers of all later levels.
            snaps = self._rough_snaps if tolerances.rough.any() and (level > 1 or self._rounded) else "all"
            step = Step(sources, placements, names, own, expression, tolerances, shape.dimension, snaps, level, faces)
            _kept[key] = step
        return Operand(step, frame, leaves, box, faces)


def _framed(placements: list[Affine], again: bool) -> tuple[Affine, float, list[Affine]]:
    """A frame for some placements, how much it scales, and the placements within it.

    Solids that were turned together are square to the axes of the right frame. Their boxes are then tight, their
    numbers short, and their step is the same wherever they stand.
    """
    if placements == [Affine.identity()]:
        return placements[0], 1.0, placements
    turns = [_turn(placement) for placement in placements]
    turn, count = Counter(turns).most_common(1)[0]
    frame, scale = placements[turns.index(turn)], _scale(turn)
    if scale is None:
        return Affine.identity(), 1.0, placements
    if len(placements) == 1:
        return frame, scale, [Affine.identity()]
    inverse = frame.inverse()
    if not again and 2 * count <= len(placements):
        # Unless they share a turn beneath their own, the frame would only lengthen their numbers.
        others = [placement for placement, own in zip(placements, turns) if own != turn][:4]
        if sum(_digits(inverse @ other) - _digits(other) for other in others) > 0:
            return Affine.identity(), 1.0, placements
    return frame, scale, [inverse @ placement for placement in placements]


def _turn(placement: Affine) -> tuple[float, ...]:
    """The nine entries of the linear part."""
    a, b, c, _, d, e, f, _, g, h, i, _ = placement.numerators
    return tuple([entry / placement.denominator for entry in (a, b, c, d, e, f, g, h, i)])


def _scale(turn: tuple[float, ...]) -> float | None:
    """The factor of a map that scales nearly alike in all directions. Under any other, a tolerance has no one size."""
    a, b, c, d, e, f, g, h, i = turn
    scale = math.sqrt((a * a + b * b + c * c + d * d + e * e + f * f + g * g + h * h + i * i) / 3)
    volume = abs(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))
    return scale if 1e-6 < scale < 1e6 and volume > 0.999 * scale**3 else None


def _digits(placement: Affine) -> int:
    return placement.denominator.bit_length()
