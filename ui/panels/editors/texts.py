"""The editors of texts and of lists."""

import json
from typing import Any

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QFocusEvent, QKeyEvent
from PyQt6.QtWidgets import QPlainTextEdit, QSizePolicy

from larviz.errors import LarvizError
from larviz.scene import schema
from larviz.scene.frozen import spelled

from ...common.signals import Signal
from ...common.widgets import icon_button, row
from ...common.wording import counted, field_text
from .base import MIXED, Editor

# Lists longer than this are not offered as one line of text.
MOST_ENTRIES = 2000


class TextEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        blank = "" if field.required else "all" if field.name in ("part", "layer") else "automatic"
        relink = ("folder-open-outline", "Relink to another file", self.help_wanted.emit)
        self._type_into(blank, lambda text: text or None, *([icon_button(*relink)] if field.kind == "file" else []))

    def as_text(self, value: Any) -> str:
        return field_text(value)


class ListEditor(Editor):
    """Points, faces or a matrix, as JSON."""

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._type_into("none", _list_from)

    def show_value(self, value: Any, mixed: bool) -> None:
        self.inputs[0].setEnabled(value is None or len(value) <= MOST_ENTRIES)
        super().show_value(value, mixed)

    def as_text(self, value: Any) -> str:
        long = value is not None and len(value) > MOST_ENTRIES
        return counted(len(value), "entry", "entries") if long else field_text(value or None)


class EdgesEditor(Editor):
    """A point near each edge. They are picked with the mouse, or typed so that they can follow parameters."""

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self.pick = icon_button("cursor-default-click-outline", "Pick the edges on the model", self.help_wanted.emit)
        self.every = icon_button("select-all", "All sharp edges", lambda: self.set_to(None))
        self._type_into("all sharp", _list_from, self.pick, self.every)

    def show_value(self, value: Any, mixed: bool) -> None:
        self.every.setEnabled(mixed or value is not None)
        super().show_value(value, mixed)

    def as_text(self, value: Any) -> str:
        return field_text(value)


def _list_from(text: str) -> Any:
    try:
        return json.loads(text.strip() or "null", parse_float=spelled)
    except (ValueError, RecursionError) as error:
        raise LarvizError(f"Expected a list in brackets, such as [[0, 0], [1, 0.5]]. {error}") from None


class _Lines(QPlainTextEdit):
    """Enter keeps the text and Escape puts it back, as in every field. Shift+Enter starts a new line."""

    committed = Signal()
    shown = ""

    def show_text(self, text: str) -> None:
        self.shown = text
        if text != self.toPlainText():
            self.setPlainText(text)

    def commit(self) -> None:
        if self.toPlainText() != self.shown:
            self.committed.emit()

    def event(self, event: QEvent | None) -> bool:
        overriding = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        assert event
        if event.key() == Qt.Key.Key_Escape:
            self.show_text(self.shown)
            self.clearFocus()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.insertPlainText("\n")
        else:
            self.commit()
            self.clearFocus()

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        self.commit()


class WordsEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self.lines = _Lines()
        self.lines.setAccessibleName(field.name)
        self.lines.setTabChangesFocus(True)
        self.lines.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.lines.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 14)
        self.lines.committed.connect(lambda: self.set_to(self.lines.toPlainText()))
        self.setToolTip("The words. Shift+Enter starts a new line")
        self.setLayout(row(self.lines))

    def show_value(self, value: Any, mixed: bool) -> None:
        self.lines.setPlaceholderText(MIXED if mixed else "")
        self.lines.show_text(value or "")

    def commit(self) -> None:
        if self.lines.hasFocus():
            self.lines.commit()
