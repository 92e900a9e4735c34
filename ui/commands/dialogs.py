"""The questions that commands ask, and the wait for a slow file."""

import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import (
    QColorDialog,
    QDialog,
    QFileDialog,
    QMessageBox,
    QProgressBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from larviz.errors import LarvizWarning

from ..common.widgets import label
from ..common.wording import warning_texts
from ..state.session import Session
from ..style import theme

Value = TypeVar("Value")
QUICK_SECONDS = 0.08
_ARROWS = {"backButton": "arrow-left", "forwardButton": "arrow-right", "toParentButton": "arrow-up"}


def message_box(parent: QWidget, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(icon, "larviz", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def ask(parent: QWidget, text: str, answers: Mapping[str, QMessageBox.ButtonRole]) -> str | None:
    """The answer that was chosen; the first is the default. None for the one whose role is to reject."""
    box = message_box(parent, text, QMessageBox.Icon.Question)
    buttons = {answer: box.addButton(answer, role) for answer, role in answers.items()}
    box.setDefaultButton(next(iter(buttons.values())))
    box.exec()
    chosen = next((answer for answer, button in buttons.items() if button is box.clickedButton()), None)
    box.deleteLater()
    return None if chosen is None or answers[chosen] == QMessageBox.ButtonRole.RejectRole else chosen


def ask_color(parent: QWidget, start: str) -> str | None:
    color = QColorDialog.getColor(QColor(start), parent, "Colour")
    return color.name() if color.isValid() else None


def ask_path(
    parent: QWidget, session: Session, title: str, kinds: Mapping[str, Sequence[str]], name: str | None = None
) -> Path | None:
    """A file to read, or with a suggested `name` one to write. `kinds` gives the suffixes of each kind of file."""
    folder = session.document.path.parent if session.document.path else session.settings.value("folder", "", str)
    dialog = QFileDialog(parent, title, str(folder))
    # Where the platform has no file dialog, Qt's own has black arrows, which a dark theme would hide.
    for button in dialog.findChildren(QToolButton):
        if glyph := _ARROWS.get(button.objectName()):
            theme.set_icon(button, glyph)
    filters = {
        f"{kind} ({' '.join('*' + suffix for suffix in suffixes)})": suffixes for kind, suffixes in kinds.items()
    }
    # Solids, drawings and pictures each keep their own last format. They differ in the first that is on offer.
    habit = f"last_suffix/{next(iter(kinds))}"
    if name is None:
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setNameFilters([*filters, "All files (*)"])
    else:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(list(filters))
        last = session.settings.value(habit, "", str)
        first = next((text for text in filters if last in filters[text]), next(iter(filters)))
        dialog.selectNameFilter(first)
        dialog.setDefaultSuffix(filters[first][0])
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen][0]))
        dialog.selectFile("".join("_" if letter in '/\\:*?"<>|.' else letter for letter in name))
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        session.settings.setValue("folder", str(path.parent))
    if path and name is not None and len(filters) > 1:
        session.settings.setValue(habit, path.suffix.lower())
    return path


class _Waiting(QDialog):
    def reject(self) -> None:
        """Neither Escape nor closing ends the wait: the job cannot be stopped half way."""


def wait_for(parent: QWidget, session: Session, text: str, job: Callable[[], Value]) -> Value:
    """Run a job on a thread while the window goes on drawing. Its warnings are shown, and its error is raised."""
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(job())
        except BaseException as error:
            outcome.set_exception(error)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", LarvizWarning)
        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        thread.join(QUICK_SECONDS)
        if thread.is_alive():
            _spin(parent, text, thread)
    if texts := warning_texts(caught):
        # After the caller is done: opening a scene clears the messages of the one before.
        QTimer.singleShot(0, lambda: session.told.emit("warning", "\n".join(texts)))
    return outcome.result()


def _spin(parent: QWidget, text: str, thread: threading.Thread) -> None:
    dialog, bar, loop, timer = _Waiting(parent), QProgressBar(), QEventLoop(), QTimer()
    dialog.setWindowTitle("larviz")
    dialog.setModal(True)
    dialog.setMinimumWidth(300)
    bar.setRange(0, 0)
    bar.setTextVisible(False)
    column = QVBoxLayout(dialog)
    column.addWidget(label(text))
    column.addWidget(bar)
    timer.timeout.connect(lambda: None if thread.is_alive() else loop.quit())
    timer.start(20)
    dialog.show()
    loop.exec()
    timer.stop()
    dialog.accept()
    dialog.deleteLater()
