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

    solids: frozenset[str]  # all that there were
    holders: frozenset[str]
    place: np.ndarray  # (3,) of the atom among those in the same solids: from their common centre to its own


class Anchors:
    def __init__(self) -> None:
        self._known: dict[Point, Anchor] = {}

    def clear(self) -> None:
        self._known.clear()

    def strays(self, scene: Scene, algebra: "Algebra") -> dict[Point, int]:
        """The points that no longer lie in the solids that they did, each with the atom that it most likely meant."""
        points = {step.point for text in (scene.formulas or {}).values() for step in parse(text) if step.point}
        solids = frozenset(algebra.solids if points else ())
        return {point: atom for point in points if (atom := self._meant(point, algebra, solids))}

    def _meant(self, point: Point, algebra: "Algebra", solids: frozenset[str]) -> int | None:
        try:
            cell = algebra.locate(point)  # type: ignore[arg-type]
        except LarvizError:  # on a boundary
            cell = 0
        holders = frozenset(algebra.solids[solid] for solid in algebra.membership[cell].nonzero()[0].tolist())
        anchor = self._known.get(point)
        if anchor is None and cell:
            alike = _held_alike(algebra, solids, holders)
            self._known[point] = Anchor(solids, holders, _places(algebra, alike)[np.searchsorted(alike, cell)])
        elif anchor and (not cell or holders & anchor.solids != anchor.holders & solids):
            alike = _held_alike(algebra, anchor.solids, anchor.holders)
            if len(alike):
                return int(alike[np.linalg.norm(_places(algebra, alike) - anchor.place, axis=1).argmin()])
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


def _held_alike(algebra: "Algebra", solids: frozenset[str], holders: frozenset[str]) -> np.ndarray:
    """The atoms that lie in just the `holders`, as far as those `solids` go that are still there."""
    cells = np.arange(1, algebra.atom_count + 1)
    # The solids that hold it come first, since they rule out the most.
    for column, name in sorted(enumerate(algebra.solids), key=lambda solid: solid[1] not in holders):
        if name in solids:
            cells = cells[algebra.membership[cells, column] == (name in holders)]
    return cells


def _places(algebra: "Algebra", atoms: np.ndarray) -> np.ndarray:
    return algebra.centroids[atoms] - algebra.centroids[atoms].mean(axis=0)
