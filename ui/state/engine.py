"""Keeps the value of the current formula and the atoms of the document's scene, each from a worker of its own."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PyQt6.QtCore import QObject, Qt

from larviz.errors import LarvizError
from larviz.formulas.names import Namespace
from larviz.scene.leaves import operands
from larviz.scene.model import Scene
from larviz.scene.terms import Leaf, geometry_key, terms

from ..common.signals import Signal
from ..display.model import Model
from ..display.outlines import Outlines
from ..worker.driver import Driver
from ..worker.messages import Arrange, Arranged, Built, Ending, Failure, Follow, Frame, Message, Progress, Solve, Solved
from .document import Document
from .track import Ask, Track

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

    from ..worker.finished import Finished

Parts = Callable[["dict[str, Result | Finished]"], None]
# Seconds. The atoms of a flat scene colour its result, so if they come this soon they are worth waiting for.
QUICK_ATOMS = 0.3


@dataclass(frozen=True)
class Early:
    """A result that has come ahead of its atoms."""

    part: "Finished"
    model: Model
    ask: Ask

    @property
    def leaves(self) -> Sequence[Leaf]:
        return self.ask.leaves


class Engine(QObject):
    progressed = Signal(str, float)
    state_changed = Signal()  # busy, stale, failure or built
    arranged = Signal()  # `model` is new; `result_changed` follows
    result_changed = Signal()
    frame_changed = Signal()
    warned = Signal(str)
    _received = Signal(object, object)

    def __init__(self, document: Document, driver: Driver) -> None:
        super().__init__(document)  # type: ignore[arg-type]
        self.document, self.driver = document, driver
        self._atoms, self._results = Track(driver.atoms), Track(driver.results)
        self._atoms_in_view = False
        self._last_frame: Frame | None = None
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
        self.built: Built | None = None
        self.built_leaves: Sequence[Leaf] = ()  # the solids of `built`, which may be newer
        self.early: Early | None = None
        self.frame: Frame | None = None  # of a gesture, until the result of its last scene has come
        self.formula_error: str | None = None
        self.draft: str | None = None
        self.seconds = 0.0
        self._arranged_built: Built | None = None
        self._frame_leaves: Sequence[Leaf] = ()
        self._export: tuple[Ask, Parts] | None = None
        self._warnings: set[str] = set()  # both workers read the same files
        # The geometry keys of the scene, of `model` and of `built`.
        self._key: object = None
        self._arranged_key: object = None
        self._built_key: object = None

    @property
    def busy(self) -> bool:
        return not self.dragging and (self._atoms.busy or self._solving)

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
        return self._arranged_key != self._key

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
    def problems(self) -> dict[str, str]:
        """Why each node that could not be built is left out."""
        found = self.built.problems if self.built and self._built_key == self._key else {}
        return {self.built_leaves[solid].node.name: text for solid, text in found.items()}

    def named(self, leaves: Sequence[Leaf]) -> np.ndarray | None:
        """(solids,) bool: which of these the shown formula uses. None if it cannot be read."""
        try:
            names = self.document.terms.reached(operands(self._text))
        except LarvizError:
            return None
        return np.array([leaf.name in names for leaf in leaves], bool)

    def outlined(self) -> list[tuple[Outlines, Sequence[Leaf]]]:
        """The outlines that are known, with their solids; the newest first."""
        found = [(self.frame.outlines, self._frame_leaves)] if self.frame else []
        return found + ([(self.built.outlines, self.built_leaves)] if self.built else [])

    def current(self) -> "tuple[Algebra, Result]":
        """The algebra and the result, for what must not act on an old picture."""
        if self.stale or self.algebra is None:
            later = "The atoms are not ready yet." if self.busy else "The scene is not arranged."
            raise LarvizError(self.too_many or later)
        if self.result is None or self.formula_error:
            raise LarvizError(self.formula_error or "There is no result.")
        return self.algebra, self.result

    def with_parts(self, names: Iterable[str], then: Parts) -> None:
        """Hand the values of some named formulas to `then`: at once if they are at hand, else when they are built."""
        formulas = self.document.scene.named_formulas
        texts = {name: formulas.get(name, "none") for name in names}
        if self.algebra and not self.stale:
            then({name: self.algebra.evaluate(text) for name, text in texts.items()})
        elif self.early and not self.result_stale and set(texts.values()) == {self._text}:
            then(dict.fromkeys(texts, self.early.part))
        else:
            self._export = self._wanted(), then
            self._results.submit(Solve(self.document.scene, self._text, texts), self._export[0])
            self.state_changed.emit()

    def want_atoms(self, wanted: bool) -> None:
        """Whether the view shows atoms, which must then follow a gesture in place of the result."""
        self._atoms_in_view = wanted

    def arrange(self) -> None:
        """Try again, after a failure or a cancel."""
        self._atoms.newest = None
        if self.result_stale:
            self._results.newest = None
        self._catch_up(again=True)

    def cancel(self) -> None:
        self._atoms.cancel()
        self._results.cancel()
        self._export = None
        self._show_frame(None)
        self.state_changed.emit()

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
            self._catch_up()

    @property
    def _solving(self) -> bool:
        """Whether a result is under way that the user is waiting for."""
        results = self._results
        return self.stale and results.busy and results.newest is not None and results.newest.key is not None

    @property
    def _atoms_shown(self) -> bool:
        return self.model is not None and not (self.early and not self._atoms.busy)

    @property
    def _text(self) -> str:
        return self.document.formula_text if self.draft is None else self.draft

    def _wanted(self) -> Ask:
        found = self.document.terms
        return Ask(self._key, (self._text, list(found.by_name), found.definitions), found.leaves)

    def _catch_up(self, again: bool = False) -> None:
        """Start the jobs that the scene needs, and that have not been tried for it."""
        scene, wanted, was_busy = self.document.scene, self._wanted(), self._atoms.busy
        worth_waiting = self.model and self.model.dimension == 2 and self.seconds < QUICK_ATOMS and not self.early
        solve = self.result_stale and self._results.newest != wanted and not worth_waiting
        if solve:
            self._results.submit(Solve(scene, self._text, {}), wanted)
        if arrange := (self.stale or again) and self._atoms.newest != Ask(self._key):
            self._atoms.submit(Arrange(scene), Ask(self._key, leaves=wanted.leaves))
        if solve or arrange:
            if arrange or not was_busy:
                self.progressed.emit("starting", 0.0)
            self.state_changed.emit()

    def _start_afresh(self) -> None:
        self._atoms.forget()
        self._results.forget()
        self._forget()
        self.arranged.emit()
        self.result_changed.emit()

    def _follow_nodes(self) -> None:
        key, old, leaves = geometry_key(self.document.scene), self._key, self.document.terms.leaves
        self._key = key
        if key != old:
            self._warnings.clear()
        if not self.stale:
            if key != old:  # an undo came back to what the atoms are of
                self._atoms.forget()
                self._results.forget()
                self.built, self._built_key, self.early = self._arranged_built, key, None
            self.leaves = leaves
        if self._built_key == key:
            self.built_leaves = leaves
        self._catch_up()
        self.state_changed.emit()

    def _follow_formulas(self) -> None:
        self.draft = None
        self._catch_up()
        self._rename()
        self._evaluate()

    def _follow_proposal(self) -> None:
        document = self.document
        if (scene := document.proposal) is None:
            self._catch_up()
            self._show_frame(self.frame if self.result_stale and self.busy else None)
            self.state_changed.emit()
        elif document.proposed_leaves is None:
            return  # a number has been scrubbed out of its range; the last good frame stays
        elif (self._atoms_in_view and self._atoms_shown) or terms(document.changes.base).dimension == 2:
            self._atoms.submit(Arrange(scene), Ask(geometry_key(scene), leaves=terms(scene).leaves), patient=True)
        else:
            if self._atoms.busy:
                self._atoms.forget()
            text = scene.named_formulas.get(document.formula, "none")
            following = self._results.newest is not None and self._results.newest.key is None
            job = Follow(document.changes.base, text, document.narrowed, document.added)
            self._results.submit(job, Ask(proposed=document.proposed_leaves), patient=following)

    def _expect_drag(self) -> None:
        """Have the worker work out now what stays still around the selection, so that a drag of it starts at once."""
        document = self.document
        idle = not (self.dragging or self.result_stale or self._export or self._atoms_in_view)
        if idle and document.terms.dimension == 3 and (solids := document.selected_solids()):
            self._results.submit(Follow(document.scene, self._text, Scene(), solids), Ask())

    def _rename(self) -> None:
        if self.algebra:
            names = [leaf.name for leaf in self.leaves]
            self.algebra = self.algebra.renamed(names, self.document.terms.definitions)

    def _evaluate(self) -> None:
        self.formula_error = None
        if self.algebra:
            try:
                self.result = self.algebra.evaluate(self._text)
            except LarvizError as error:
                # An old arrangement lacks the newer solids; its result stays until the new one comes.
                self.formula_error = None if self.stale else str(error)
                if self.result is None:
                    self.result = self.algebra.select([])
        self.result_changed.emit()

    def _show_frame(self, frame: Frame | None) -> None:
        if frame is not self.frame:
            self.frame = frame
            self.frame_changed.emit()

    def _receive(self, track: Track, message: Message) -> None:
        if isinstance(message, Frame):  # even one that is not wanted may hold what the next leaves out
            message = self._last_frame = message.after(self._last_frame)
        ask = track.receive(message)
        if ask is None:
            return
        if isinstance(message, Progress):
            if not self.dragging and (track is self._results) == self._solving:
                self.progressed.emit(message.stage, message.share)
            return
        if ask.key is None:
            if isinstance(message, Frame) and ask.proposed and (self.dragging or self.frame):
                self._frame_leaves = [ask.proposed[name] for name in message.outlined]
                self._show_frame(message)
            return
        if isinstance(message, Built):
            self._take_solids(message, ask)
        elif isinstance(message, Arranged):
            self._take_atoms(message, ask)
        elif track is self._results and isinstance(message, Ending):
            self._take_result(message, ask)
        if not self.dragging and not (self.result_stale and self.busy):
            self._show_frame(None)
        if isinstance(message, Built | Arranged | Solved) and ask.key == self._key:
            self._warn(message.warnings)
        self.state_changed.emit()

    def _take_solids(self, built: Built, ask: Ask) -> None:
        if ask.key == self._key:
            self.built, self.built_leaves, self._built_key = built, self.document.terms.leaves, ask.key
        elif self._built_key != self._key or self.dragging:
            self.built, self.built_leaves, self._built_key = built, ask.leaves, ask.key

    def _take_atoms(self, answer: Arranged, ask: Ask) -> None:
        self.algebra, self.model, self.result, self.seconds = answer.algebra, answer.model, None, answer.seconds
        self._arranged_key, self._arranged_built = ask.key, self.built
        self.leaves = ask.leaves if self.stale else self.document.terms.leaves
        if self.dragging or not self.stale:
            self.early = None
        if not self.dragging and not self.stale:
            self.frame = None
        self._rename()
        self.arranged.emit()
        self._evaluate()

    def _take_result(self, answer: Ending, ask: Ask) -> None:
        if self.stale and (isinstance(answer, Solved) or (ask is self._results.newest and self.model)):
            self.early = Early(answer.part, answer.model, ask) if isinstance(answer, Solved) else None
            if not self.dragging and not self.result_stale:
                self.frame = None
            self.result_changed.emit()
        if self._export and (ask is self._export[0] or ask is self._results.newest):
            (wanted, then), self._export = self._export, None
            if ask is wanted and isinstance(answer, Solved):
                then(dict(answer.others))
            else:
                cause = answer.text if ask is wanted and isinstance(answer, Failure) else "The scene has changed."
                self.warned.emit(f"Nothing was exported. {cause}")

    def _warn(self, texts: Iterable[str]) -> None:
        if fresh := [text for text in texts if text not in self._warnings]:
            self._warnings.update(fresh)
            self.warned.emit("\n".join(fresh))
