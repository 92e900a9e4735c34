"""Work for a panel that may be slow, done on a thread while the window goes on."""

import contextlib
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from PyQt6.QtCore import QObject, Qt

from larviz.errors import LarvizError

from ..common.signals import Signal

Value = TypeVar("Value")


class Errand(QObject):
    """Only the latest job counts: one that is waiting is dropped, and the answer of one that is running is ignored.

    It is for NumPy's work on what the window already holds. That frees the GIL, and spares a copy in a worker.
    """

    failed = Signal(str)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)  # type: ignore[arg-type]
        self._wanted: tuple[Callable[[], Any], Callable[[Any], object]] | None = None
        self._running = False
        self._ended.connect(self._end, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def run(self, job: Callable[[], Value], then: Callable[[Value], object]) -> None:
        """`then` gets the answer, on the window's thread."""
        self._wanted = job, then
        self._start()

    def drop(self) -> None:
        self._wanted = None

    def _start(self) -> None:
        if self._wanted and not self._running:
            self._running = True
            threading.Thread(target=self._work, args=[self._wanted], daemon=True).start()

    def _work(self, task: tuple[Callable[[], Any], object]) -> None:
        outcome: Future[Any] = Future()
        try:
            outcome.set_result(task[0]())
        except Exception as error:
            outcome.set_exception(error)
        with contextlib.suppress(RuntimeError):  # the window has gone
            self._ended.emit(task, outcome)

    def _end(self, task: tuple[object, Callable[[Any], object]], outcome: "Future[Any]") -> None:
        self._running = False
        if task is not self._wanted:
            self._start()
            return
        self._wanted = None
        try:
            answer = outcome.result()
        except (LarvizError, MemoryError) as error:
            self.failed.emit(str(error) or "There is not enough memory for this.")
        else:
            task[1](answer)
