"""Notices when an edit has moved an atom away from the at(…) that named it, and finds the atom again."""

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from larviz.errors import LarvizError
from larviz.formulas.syntax import parse
from larviz.scene import edit
from larviz.scene.model import Scene

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

Point = tuple[Fraction, ...]


@dataclass(frozen=True)
class Anchor:
    """What a point named when it was first seen."""

    membership: dict[str, bool]
    place: np.ndarray  # (3,) of the atom among its twins: from their common centre to its own


class Anchors:
    def __init__(self) -> None:
        self._known: dict[Point, Anchor] = {}
        self._verdicts: dict[Point, int | None] = {}  # under one arrangement: where a point should go, if anywhere
        self._arrangement: object = None

    def clear(self) -> None:
        self._known.clear()

    def strays(self, scene: Scene, algebra: "Algebra") -> dict[Point, int]:
        """The points that no longer lie in the solids that they did, each with the atom that it most likely meant."""
        if algebra.complex is not self._arrangement:
            self._arrangement, self._verdicts = algebra.complex, {}
        points = {step.point for text in (scene.formulas or {}).values() for step in parse(text) if step.point}
        self._verdicts |= {point: self._judge(point, algebra) for point in points - set(self._verdicts)}
        return {point: atom for point in points if (atom := self._verdicts[point])}

    def _judge(self, point: Point, algebra: "Algebra") -> int | None:
        try:
            cell = algebra.locate(point)  # type: ignore[arg-type]
        except LarvizError:  # on a boundary
            cell = 0
        if anchor := self._known.get(point):
            twins = _twins(algebra, anchor.membership)
            if len(twins) and cell not in twins:
                return int(twins[np.linalg.norm(_places(algebra, twins) - anchor.place, axis=1).argmin()])
        elif cell:
            membership = dict(zip(algebra.solids, algebra.membership[cell].tolist()))
            twins = _twins(algebra, membership)
            self._known[point] = Anchor(membership, _places(algebra, twins)[np.searchsorted(twins, cell)])
        return None


def followed(scene: Scene, algebra: "Algebra", strays: dict[Point, int]) -> Scene:
    """The scene with each stray at(…) naming its atom again."""
    for name, text in (scene.formulas or {}).items():
        for step in reversed([step for step in parse(text) if step.point in strays]):
            term = algebra.formula_for([strays[step.point]])
            term = term if len(parse(term)) == 1 else f"({term})"
            text = text[: step.position] + term + text[step.position + step.length :]
        scene = edit.set_formula(scene, name, text)
    return scene


def _twins(algebra: "Algebra", membership: dict[str, bool]) -> np.ndarray:
    """The atoms that agree with a membership on the solids that are still there."""
    cells = np.arange(1, algebra.atom_count + 1)
    # The solids that hold it come first, since they rule out the most.
    for column, name in sorted(enumerate(algebra.solids), key=lambda solid: not membership.get(solid[1])):
        if name in membership:
            cells = cells[algebra.membership[cells, column] == membership[name]]
    return cells


def _places(algebra: "Algebra", twins: np.ndarray) -> np.ndarray:
    return algebra.centroids[twins] - algebra.centroids[twins].mean(axis=0)
