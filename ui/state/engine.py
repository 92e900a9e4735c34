"""Keeps an arrangement of the document's scene, and the value of its current formula."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from PyQt6.QtCore import QObject, Qt, QTimer

from larviz.errors import LarvizError
from larviz.formulas.names import Namespace
from larviz.scene.terms import Leaf, geometry_key

from ..common.signals import Signal
from ..display.model import Model
from ..worker.driver import Driver
from ..worker.messages import Answer, Built, Failure, Message, Progress
from .document import Document

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra
    from larviz.algebra.result import Result

# While a drag goes on, a job starts only when the mouse has rested this long.
DRAG_REST_MS = 60


class Engine(QObject):
    progressed = Signal(str, float)
    state_changed = Signal()  # busy, stale, failure or built
    arranged = Signal()  # `model` is new; `result_changed` follows
    result_changed = Signal()
    warned = Signal(str)
    _received = Signal(object)

    def __init__(self, document: Document, driver: Driver) -> None:
        super().__init__(document)  # type: ignore[arg-type]
        self.document, self.driver = document, driver
        self.busy = self.dragging = False
        self._forget()
        self._rest = QTimer(self)
        self._rest.setSingleShot(True)
        self._rest.setInterval(DRAG_REST_MS)
        self._rest.timeout.connect(self._submit)
        self._received.connect(self._receive, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]
        driver.deliver = self._received.emit
        document.opened.connect(self._start_afresh)
        document.nodes_changed.connect(self._follow_nodes)
        document.changed.connect(self._follow_formulas)

    def _forget(self) -> None:
        self.algebra: Algebra | None = None
        self.model: Model | None = None
        self.result: Result | None = None
        self.leaves: Sequence[Leaf] = ()  # the solids of `model`
        self.built: Built | None = None
        self.built_leaves: Sequence[Leaf] = ()  # the solids of `built`, which may be newer
        self.failure: Failure | None = None
        self.formula_error: str | None = None
        self.draft: str | None = None
        self.seconds = 0.0
        self._arranged_built: Built | None = None
        # The geometry keys of the scene, of `model` and of `built`. They are the same object while they are equal.
        self._key: Hashable = None
        self._arranged_key: Hashable = None
        self._built_key: Hashable = None

    @property
    def stale(self) -> bool:
        """Whether the scene has changed since what is shown was arranged."""
        return self._arranged_key is not self._key

    @property
    def problems(self) -> dict[str, str]:
        """Why each node that could not be built is left out."""
        found = self.built.problems if self.built and self._built_key is self._key else {}
        return {self.built_leaves[solid].node.name: text for solid, text in found.items()}

    def current(self) -> "tuple[Algebra, Result]":
        """The algebra and the result, for what must not act on an old picture."""
        if self.stale or self.algebra is None:
            raise LarvizError("The arrangement is not finished yet." if self.busy else "The scene is not arranged.")
        if self.result is None or self.formula_error:
            raise LarvizError(self.formula_error or "There is no result.")
        return self.algebra, self.result

    def arrange(self) -> None:
        self.busy, self.failure = True, None
        if self.dragging:
            self.driver.submit(None, patient=True)
            self._rest.start()
        else:
            self._submit()
        self.progressed.emit("starting", 0.0)
        self.state_changed.emit()

    def cancel(self) -> None:
        self._stop()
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

    def _submit(self) -> None:
        self._rest.stop()
        self.driver.submit(self.document.scene)

    def _stop(self, patient: bool = False) -> None:
        self._rest.stop()
        self.driver.submit(None, patient)
        self.busy = False

    def _start_afresh(self) -> None:
        self._forget()
        self.arranged.emit()
        self.result_changed.emit()

    def _follow_nodes(self) -> None:
        key = geometry_key(self.document.scene)
        if key == self._arranged_key:
            if self.stale:  # an undo came back to what is shown
                self._stop(patient=True)
                self.failure, self.built = None, self._arranged_built
            self._key = self._built_key = self._arranged_key
            self.leaves = self.document.terms.leaves
        elif key != self._key:
            self._key = key
            self.arrange()
            return
        if self._built_key is self._key:
            self.built_leaves = self.document.terms.leaves
        self.state_changed.emit()

    def _follow_formulas(self) -> None:
        self.draft = None
        self._rename()
        self._evaluate()

    def _rename(self) -> None:
        if self.algebra:
            names = [leaf.name for leaf in self.leaves]
            self.algebra = self.algebra.renamed(names, self.document.terms.definitions)

    def _evaluate(self) -> None:
        self.formula_error = None
        if self.algebra:
            try:
                self.result = self.algebra.evaluate(self.document.formula_text if self.draft is None else self.draft)
            except LarvizError as error:
                # An old arrangement lacks the newer solids; its result stays until the new one comes.
                self.formula_error = None if self.stale else str(error)
                if self.result is None:
                    self.result = self.algebra.select([])
        self.result_changed.emit()

    def _receive(self, message: Message) -> None:
        if message.number != self.driver.number:
            return
        if isinstance(message, Progress):
            self.progressed.emit(message.stage, message.share)
            return
        if isinstance(message, Built):
            self.built, self.built_leaves, self._built_key = message, self.document.terms.leaves, self._key
        elif isinstance(message, Failure):
            self.busy, self.failure = False, message
        elif isinstance(message, Answer):
            self.algebra, self.model, self.result, self.seconds = message.algebra, message.model, None, message.seconds
            self.busy, self.leaves = False, self.document.terms.leaves
            self._arranged_key, self._arranged_built = self._key, self.built
            self._rename()
            self.arranged.emit()
            self._evaluate()
        if isinstance(message, Built | Answer) and message.warnings:
            self.warned.emit("\n".join(message.warnings))
        self.state_changed.emit()
