"""A field for a number or an expression, which can also be dragged."""

from fractions import Fraction

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PyQt6.QtWidgets import QApplication

from .scrubbing import Scrub
from .signals import Signal
from .widgets import Field
from .wording import shortened


class NumberField(Field):
    """At rest a long number shows rounded, a click selects all of it, and a drag scrubs it."""

    scrub_started = Signal()  # the time to set `step`
    scrubbed = Signal(object)  # the Fraction to add to the value at the start
    scrub_ended = Signal(bool)  # False if it was given up

    def __init__(self, placeholder: str = "", whole: bool = False) -> None:
        super().__init__(placeholder)
        self.step, self.whole = Fraction(1), whole
        self._exact = ""
        self._typing = False
        self._pressed: float | None = None
        self._scrub: Scrub | None = None
        self.setCursor(Qt.CursorShape.SizeHorCursor)

    @property
    def scrubbing(self) -> bool:
        return self._scrub is not None

    def show_text(self, text: str) -> None:
        self._exact = text
        super().show_text(text if self._typing else shortened(text))

    def focusInEvent(self, event: QFocusEvent | None) -> None:
        # The focus comes before the press, and only the release tells a click from a drag.
        if event and event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self._set_typing(True)
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        if event and event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self._end_scrub(False)
            self._set_typing(False)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.button() == Qt.MouseButton.LeftButton and not self._typing and not self.dirty:
            self._pressed = event.globalPosition().x()
        else:
            self._set_typing(True)
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        if event is None or self._pressed is None:
            if self._typing:
                super().mouseMoveEvent(event)
            return
        x = event.globalPosition().x()
        if self._scrub is None and abs(x - self._pressed) > QApplication.startDragDistance() / 2:
            self.scrub_started.emit()
            self._scrub = Scrub(self._pressed, self.step, self.whole)
        if self._scrub:
            self.scrubbed.emit(self._scrub.amount(x, event.modifiers()))

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if self._scrub:
            self._end_scrub(True)
        elif self._pressed is not None:
            self._pressed = None
            self._set_typing(True)
            self.selectAll()
        else:
            super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if self._scrub is None:
            self._set_typing(True)
            super().keyPressEvent(event)
        elif event and event.key() == Qt.Key.Key_Escape:
            self._end_scrub(False)

    def _end_scrub(self, keep: bool) -> None:
        scrub, self._scrub, self._pressed = self._scrub, None, None
        if scrub:
            self.scrub_ended.emit(keep)
            self.clearFocus()

    def _set_typing(self, typing: bool) -> None:
        if typing != self._typing:
            self._typing = typing
            self.setCursor(Qt.CursorShape.IBeamCursor if typing else Qt.CursorShape.SizeHorCursor)
            if not self.dirty:
                self.show_text(self._exact)
                self.selectAll() if typing else self.setCursorPosition(0)
