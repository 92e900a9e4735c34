"""What the workers have found out about the document's scene so far, and how much of that still holds."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject

from larviz.errors import LarvizError
from larviz.formulas.syntax import quote
from larviz.scene.terms import Leaf, Terms, terms

from ..common.signals import Signal
from ..display.model import Model
from ..worker.finished import Finished
from ..worker.messages import Arranged, Built, Failure, Solved
from .answers import Early, Solids
from .document import Document
from .track import Ask, Track

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result


class Findings(QObject):
    """It starts no job: that is for `Engine`."""

    arranged = Signal()  # `model` is new; `result_changed` follows
    result_changed = Signal()

    def __init__(self, document: Document, atoms: Track, results: Track) -> None:
        super().__init__(document)  # type: ignore[arg-type]
        self.document, self._atoms, self._results = document, atoms, results
        self._forget()

    def _forget(self) -> None:
        self.algebra: Algebra | None = None
        self.model: Model | None = None
        self.result: Result | None = None
        self.leaves: Sequence[Leaf] = ()  # the solids of `model`
        self.solids: Solids | None = None  # which may be newer
        self.early: Early | None = None
        self.formula_error: str | None = None
        self.draft: str | None = None
        self.seconds = self._result_seconds = 0.0
        self._key: object = None  # the geometry key of the scene
        self._arranged: Solids | None = None  # those of `model`
        self._arranging: Solids | None = None

    @property
    def busy(self) -> bool:
        return not self.dragging and (self.arranging or self._solving)

    @property
    def arranging(self) -> bool:
        """Whether atoms are on their way."""
        return self._atoms.busy

    @property
    def dragging(self) -> bool:
        return self.document.proposal is not None

    @property
    def stale(self) -> bool:
        """Whether the scene has changed since the atoms were made."""
        return (self._arranged.key if self._arranged else None) != self._key

    @property
    def part(self) -> "Result | Finished | None":
        """The newest value of the current formula, with or without atoms."""
        return self.early.part if self.early else self.result

    @property
    def result_stale(self) -> bool:
        """Whether the scene or the formula has changed since `part` was made."""
        return self.stale and not (self.early and self.early.ask == self._wanted())

    @property
    def failure(self) -> Failure | None:
        """The atoms serve where the result alone fails, and the other way round if they are only too many."""
        failure = None if self.dragging else self._atoms.failure
        if failure and failure.too_many:
            return self._results.failure if self._results.newest == self._wanted() else None
        return failure

    @property
    def too_many(self) -> str | None:
        """Why there are no atoms, if they would not fit in memory."""
        failure = self._atoms.failure
        return failure.text if failure and failure.too_many and not self.failure else None

    @property
    def built(self) -> Built | None:
        return self.solids.built if self.solids else None

    @property
    def problems(self) -> dict[str, str]:
        """Why each node that could not be built is left out."""
        if (solids := self.solids) is None or solids.key != self._key:
            return {}
        return {solids.leaves[solid].node.name: text for solid, text in solids.built.problems.items()}

    @property
    def formula(self) -> tuple[str, Terms]:
        """The text that is shown, and what its names mean: a gesture's, once the atoms have followed it."""
        document = self.document
        if document.proposal is not None and document.proposed_leaves is not None and self.stale and not self.early:
            return document.proposed_formula, terms(document.proposal)
        return self._text, document.terms

    def current(self) -> "tuple[Algebra, Result]":
        """The algebra and the result, for what must not act on an old picture."""
        if self.stale or self.algebra is None:
            later = "The atoms are not ready yet." if self.busy else "The scene is not arranged."
            raise LarvizError(self.too_many or later)
        if self.result is None or self.formula_error:
            raise LarvizError(self.formula_error or "There is no result.")
        return self.algebra, self.result

    @property
    def _solving(self) -> bool:
        """Whether a result is under way that the user is waiting for."""
        results = self._results
        return results.awaited or (self.stale and results.busy and bool(results.newest and results.newest.key))

    @property
    def _text(self) -> str:
        return self.document.formula_text if self.draft is None else self.draft

    def _wanted(self) -> Ask:
        found = self.document.terms
        return Ask(self._key, (self._text, list(found.by_name), found.definitions), found.leaves)

    def _rename(self) -> None:
        if self.algebra:
            self.algebra = self.algebra.renamed([leaf.name for leaf in self.leaves], self.formula[1].definitions)

    def _evaluate(self) -> None:
        self.formula_error = None
        if self.algebra:
            try:
                self.result = self.algebra.evaluate(self.formula[0])
            except LarvizError as error:
                # An old arrangement lacks the newer solids; its result stays until the new one comes.
                self.formula_error = None if self.stale else str(error)
                if self.result is None:
                    self.result = self.algebra.select([])
        self.result_changed.emit()

    def _take_solids(self, solids: Solids, track: Track) -> None:
        if track is self._atoms:
            self._arranging = solids
        if solids.key == self._key:
            self.solids = replace(solids, leaves=self.document.terms.leaves)
        elif self.dragging or self.solids is None or self.solids.key != self._key:
            self.solids = solids

    def _take_atoms(self, answer: Arranged, ask: Ask) -> None:
        self.algebra, self.model, self.result, self.seconds = answer.algebra, answer.model, None, answer.seconds
        self._arranged = self._arranging
        self.leaves = ask.leaves if self.stale else self.document.terms.leaves
        if self.dragging or not self.stale:
            self.early = None
        if self.stale:  # the formula may name newer solids by now, so start from what it was for these atoms
            with suppress(LarvizError):
                self.result = answer.algebra.evaluate(quote(self.document.formula))
        self._rename()
        self.arranged.emit()
        self._evaluate()

    def _take_result(self, answer: Solved, ask: Ask) -> None:
        self._result_seconds = answer.seconds
        if self.stale:
            self.early = Early(answer.part, answer.model, ask)
            self.result_changed.emit()
