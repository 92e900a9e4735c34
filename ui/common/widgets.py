"""Small widgets that several panels share."""

from collections.abc import Callable

from PyQt6.QtCore import QEvent, QSize, Qt, QTimer
from PyQt6.QtGui import QAction, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PyQt6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..style import theme
from .signals import Signal

# On X11 a line edit takes these with Ctrl for editing keys that few know; here they export, duplicate and unite.
_WINDOW_KEYS = (Qt.Key.Key_E, Qt.Key.Key_D, Qt.Key.Key_U)


class Field(QLineEdit):
    """A line of text that is committed by Enter or by leaving it, and put back by Escape."""

    committed = Signal()
    reverted = Signal()

    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self._shown = ""
        self.setMaxLength(2**31 - 1)
        self.setMinimumWidth(34)
        self.setPlaceholderText(placeholder)
        self.editingFinished.connect(self.commit)

    @property
    def dirty(self) -> bool:
        return self.text() != self._shown

    def show_text(self, text: str) -> None:
        self._shown = text
        if text != self.text():
            self.setText(text)
            if not self.hasFocus():
                self.setCursorPosition(0)
        self.set_invalid(False)

    def commit(self) -> None:
        if self.dirty:
            self.committed.emit()

    def set_invalid(self, invalid: bool) -> None:
        set_look(self, "invalid", invalid)

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            history = event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo)
            if history and not self.dirty:
                return False  # with nothing typed, it is the document's last edit that is meant
            if event.modifiers() == Qt.KeyboardModifier.ControlModifier and event.key() in _WINDOW_KEYS:
                return False
            if event.key() == Qt.Key.Key_Escape:
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event and event.key() == Qt.Key.Key_Escape:
            self.show_text(self._shown)
            self.reverted.emit()
            self.clearFocus()
            return
        super().keyPressEvent(event)
        if event and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.dirty:
            self.clearFocus()  # the next letter is a shortcut again, not a typo in the field


class Panel(QFrame):
    """The rounded sheet inside a dock."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(4, 4, 4, 4)
        self.column.setSpacing(4)


class ElidedLabel(QLabel):
    """One line of plain text that never widens what holds it, and ends in dots where it is cut."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        room = self.contentsRect()
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width() + 1)
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)


def set_look(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet selects by."""
    if (widget.property(name) or False) != value and (style := widget.style()):
        widget.setProperty(name, value)
        style.unpolish(widget)
        style.polish(widget)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label that never takes a user's name for markup."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    made.setWordWrap(wrap)
    if wrap:
        made.setMinimumWidth(40)  # else one long word would widen all that holds it
    return made


def show_message(holder: QLabel, text: str) -> None:
    """A label that takes room only while it has something to say."""
    holder.setText(text)
    holder.setVisible(bool(text))


def action_button(action: QAction, text: bool = False) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    button.setIconSize(QSize(18, 18))
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if action.menu():
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


def icon_button(glyph: str, tip: str, clicked: Callable[[], object]) -> QToolButton:
    button = QToolButton()
    if glyph:
        theme.set_icon(button, glyph)
    button.setIconSize(QSize(18, 18))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: clicked())
    return button


def row(*items: QWidget | None, spacing: int = 2) -> QBoxLayout:
    """Widgets side by side. None is a gap that takes the spare room."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for item in items:
        layout.addStretch() if item is None else layout.addWidget(item)
    return layout


def sheet() -> QWidget:
    """A plain holder that lets its panel show through."""
    holder = QWidget()
    holder.setObjectName("sheet")
    return holder


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    if port := area.viewport():
        port.setObjectName("sheet")
    return area


def delayed(parent: QWidget, milliseconds: int, job: Callable[[], None]) -> Callable[[], None]:
    """A function that has `job` run once, when the calls to it have paused."""
    timer = QTimer(parent)
    timer.setSingleShot(True)
    timer.setInterval(milliseconds)
    timer.timeout.connect(job)
    return lambda: timer.start()
