"""An exception that nobody expected: it must cost the user neither the window nor the model."""

import sys
import traceback
from collections.abc import Callable
from types import TracebackType

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QMessageBox, QWidget

from ..commands.dialogs import message_box


class Mishaps:
    """Serves as `sys.excepthook`; with the default one, PyQt aborts the process."""

    def __init__(self, window: QWidget, autosave: Callable[[], None]) -> None:
        self._window, self._autosave = window, autosave
        self._pending = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        print(details, file=sys.stderr)
        if not self._pending:  # a fault in painting comes again with each frame
            self._pending = True
            QTimer.singleShot(0, lambda: self._show(f"{kind.__name__}: {error}", details))

    def _show(self, summary: str, details: str) -> None:
        self._autosave()
        text = f"Something went wrong in larviz. Your model is kept, and you can save it.\n\n{summary[:400]}"
        box = message_box(self._window, text, QMessageBox.Icon.Warning)
        box.setDetailedText(details)
        box.setStandardButtons(QMessageBox.StandardButton.Ok)
        box.finished.connect(self._dismissed)
        box.finished.connect(box.deleteLater)
        box.open()

    def _dismissed(self) -> None:
        self._pending = False
