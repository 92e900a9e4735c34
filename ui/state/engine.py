"""Starts the jobs that keep the result and the atoms up to date with the document, each on a worker of its own."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from PyQt6.QtCore import Qt

from larviz.formulas.names import Namespace
from larviz.scene.terms import geometry_key, terms

from ..common.signals import Signal
from ..worker.driver import Driver
from ..worker.finished import Finished
from ..worker.messages import Arrange, Arranged, Built, Ending, Failure, Frame, Message, Progress, Solve, Solved
from .answers import Solids
from .document import Document
from .findings import Findings
from .frames import Frames
from .track import Ask, Track

if TYPE_CHECKING:
    from larviz.algebra.result import Result

# Seconds. The atoms of a flat scene colour its result, so if they come this soon they are worth waiting for.
QUICK_ATOMS = 0.3
# Seconds. Getting ready for a drag costs about two results, which is too much to spend on each click in a slow scene.
QUICK_RESULT = 3.0


class Engine(Findings):
    progressed = Signal(str, float)
    state_changed = Signal()  # busy, stale, failure or built
    warned = Signal(str)
    _received = Signal(object, object)

    def __init__(self, document: Document, driver: Driver) -> None:
        super().__init__(document, Track(driver.atoms), Track(driver.results))
        self.driver = driver
        self.frames = Frames(document, self._results)
        self.atoms_in_view = False  # then they follow a gesture, in place of the result
        self._warnings: set[str] = set()  # both workers read the same files
        self._received.connect(self._receive, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]
        driver.atoms.deliver = lambda message: self._received.emit(self._atoms, message)
        driver.results.deliver = lambda message: self._received.emit(self._results, message)
        document.opened.connect(self._start_afresh)
        document.nodes_changed.connect(self._follow_nodes)
        document.changed.connect(self._follow_formulas)
        document.proposed.connect(self._follow_proposal)
        document.selection_changed.connect(self._expect_drag)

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
        self._warnings.clear()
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

    def _warn(self, texts: Iterable[str]) -> None:
        if fresh := [text for text in texts if text not in self._warnings]:
            self._warnings.update(fresh)
            self.warned.emit("\n".join(fresh))
