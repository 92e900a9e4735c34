"""Keeps the value of the current formula and the atoms of the document's scene, each from a worker of its own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, Qt

from larviz.errors import LarvizError
from larviz.formulas.names import Namespace
from larviz.scene.terms import Leaf, Terms, geometry_key, terms

from ..common.signals import Signal
from ..display.model import Model
from ..worker.driver import Driver
from ..worker.finished import Finished
from ..worker.messages import Arrange, Arranged, Built, Ending, Failure, Frame, Message, Progress, Solve, Solved
from .answers import Early, Solids
from .document import Document
from .frames import Frames
from .track import Ask, Track

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

# Seconds. The atoms of a flat scene colour its result, so if they come this soon they are worth waiting for.
QUICK_ATOMS = 0.3
# Seconds. Getting ready for a drag costs about two results, which is too much to spend on each click in a slow scene.
QUICK_RESULT = 3.0


class Engine(QObject):
    progressed = Signal(str, float)
    state_changed = Signal()  # busy, stale, failure or built
    arranged = Signal()  # `model` is new; `result_changed` follows
    result_changed = Signal()
    warned = Signal(str)
    _received = Signal(object, object)

    def __init__(self, document: Document, driver: Driver) -> None:
        super().__init__(document)  # type: ignore[arg-type]
        self.document, self.driver = document, driver
        self._atoms, self._results = Track(driver.atoms), Track(driver.results)
        self.frames = Frames(document, self._results)
        self.atoms_in_view = False  # then they follow a gesture, in place of the result
        self._forget()
        self._received.connect(self._receive, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]
        driver.atoms.deliver = lambda message: self._received.emit(self._atoms, message)
        driver.results.deliver = lambda message: self._received.emit(self._results, message)
        document.opened.connect(self._start_afresh)
        document.nodes_changed.connect(self._follow_nodes)
        document.changed.connect(self._follow_formulas)
        document.proposed.connect(self._follow_proposal)
        document.selection_changed.connect(self._expect_drag)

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
        self._warnings: set[str] = set()  # both workers read the same files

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

    def with_parts(self, names: Iterable[str], then: "Callable[[dict[str, Result | Finished]], None]") -> None:
        """Hand the values of some named formulas to `then`: at once if they are at hand, else when they are built."""
        formulas = self.document.scene.named_formulas
        texts = {name: formulas.get(name, "none") for name in names}

        def built(answer: Ending | None) -> None:
            if isinstance(answer, Solved):
                then(dict(answer.others))
            else:
                cause = answer.text if isinstance(answer, Failure) else "The scene changed before it was built."
                self.warned.emit(f"Nothing was exported. {cause}")

        if self.algebra and not self.stale:
            then({name: self.algebra.evaluate(text) for name, text in texts.items()})
        elif self.early and not self.result_stale and set(texts.values()) == {self._text}:
            then(dict.fromkeys(texts, self.early.part))
        else:
            self._results.submit(Solve(self.document.scene, self._text, texts), self._wanted(), then=built)
            self._tell_state()

    def arrange(self) -> None:
        """Try again, after a failure or a cancel."""
        if not self._solving:
            self._results.newest = None
        self._atoms.submit(Arrange(self.document.scene), Ask(self._key, leaves=self.document.terms.leaves))
        self._catch_up()
        self._tell_state()

    def cancel(self) -> None:
        self._atoms.cancel()
        self._results.cancel()
        self._tell_state()

    def preview(self, text: str | None) -> None:
        """Show a formula that is being typed, or with None the current one again. A mistake raises FormulaError."""
        if text is not None:
            found = self.document.terms
            if self.algebra and not self.stale:
                self.algebra.evaluate(text)
            else:
                Namespace({leaf.name: 0 for leaf in found.leaves}, found.definitions, 0, lambda _: 0).evaluate(text)
        if text != self.draft:
            self.draft = text
            self._evaluate()
            if self._catch_up():
                self._tell_state()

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

    def _catch_up(self) -> bool:
        """Start the jobs that the scene needs and that have not been tried for it. True if there were any."""
        if not self.stale:
            return False
        scene, wanted = self.document.scene, self._wanted()
        worth_waiting = self.model and self.model.dimension == 2 and self.seconds < QUICK_ATOMS and not self.early
        if solve := self.result_stale and self._results.newest != wanted and not worth_waiting:
            self._results.submit(Solve(scene, self._text, {}), wanted)
        if arrange := self._atoms.newest != Ask(self._key):
            self._atoms.submit(Arrange(scene), Ask(self._key, leaves=wanted.leaves))
        return solve or arrange

    def _tell_state(self) -> None:
        if not self.dragging and not (self.result_stale and self.busy):
            self.frames.clear()
        self._tell_progress()
        self.state_changed.emit()

    def _tell_progress(self) -> None:
        if self.busy:
            self.progressed.emit(*(self._results if self._solving else self._atoms).progress)

    def _start_afresh(self) -> None:
        self._atoms.forget()
        self._results.forget()
        self._forget()
        self.frames.clear()
        self.arranged.emit()
        self.result_changed.emit()

    def _follow_nodes(self) -> None:
        old, leaves = self._key, self.document.terms.leaves
        self._key = geometry_key(self.document.scene)
        if self._key != old:
            self._warnings.clear()
            self._keep_fresh_atoms()
        if not self.stale:
            self.leaves = leaves
        if self.solids and self.solids.key == self._key:
            self.solids = replace(self.solids, leaves=leaves)
        self._catch_up()
        self._tell_state()

    def _keep_fresh_atoms(self) -> None:
        """If an undo or the end of a gesture has come back to what the atoms are of, no job is needed any more."""
        if self._arranged and not self.stale:
            self._atoms.forget()
            if self._results.newest and self._results.newest.key:
                self._results.forget()
            self.solids, self.early = replace(self._arranged, leaves=self.document.terms.leaves), None

    def _follow_formulas(self) -> None:
        self.draft = None
        if self._catch_up():
            self._tell_state()
        self._rename()
        self._evaluate()

    def _follow_proposal(self) -> None:
        document = self.document
        atoms_shown = self.atoms_in_view and self.model and (self.arranging or not self.early)
        if (scene := document.proposal) is None:
            self._keep_fresh_atoms()
            self._catch_up()
            self._tell_state()
        elif document.proposed_leaves is None:
            return  # a number has been scrubbed out of its range; the last good frame stays
        elif atoms_shown or terms(document.changes.base).dimension == 2:
            self._atoms.submit(Arrange(scene), Ask(geometry_key(scene), leaves=terms(scene).leaves), "next")
        else:
            was_busy = self.arranging or self._solving
            if self.arranging:
                self._atoms.forget()
            self.frames.ask()
            if was_busy:
                self._tell_state()

    def _expect_drag(self) -> None:
        busy = self.dragging or self.result_stale or self._results.awaited
        if not (busy or self.atoms_in_view or self._result_seconds > QUICK_RESULT):
            self.frames.expect()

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

    def _receive(self, track: Track, message: Message) -> None:
        ask = track.receive(message)
        if isinstance(message, Frame):
            self.frames.receive(message, ask)
        if ask is None or ask.key is None:
            return
        if isinstance(message, Progress):
            self._tell_progress()
            return
        was_stale = self.result_stale
        if isinstance(message, Built):
            self._take_solids(Solids(message, ask.key, ask.leaves), track)
        elif isinstance(message, Arranged):
            self._take_atoms(message, ask)
        elif isinstance(message, Solved):
            self._take_result(message, ask)
        if isinstance(message, Built | Arranged | Solved) and ask.key == self._key:
            self._warn(message.warnings)
        if was_stale:
            self._expect_drag()
        self._tell_state()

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
        self._rename()
        self.arranged.emit()
        self._evaluate()

    def _take_result(self, answer: Solved, ask: Ask) -> None:
        self._result_seconds = answer.seconds
        if self.stale:
            self.early = Early(answer.part, answer.model, ask)
            self.result_changed.emit()

    def _warn(self, texts: Iterable[str]) -> None:
        if fresh := [text for text in texts if text not in self._warnings]:
            self._warnings.update(fresh)
            self.warned.emit("\n".join(fresh))
