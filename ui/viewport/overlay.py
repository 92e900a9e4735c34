"""The clear sheet over the 3D view. It takes the mouse, and draws handles, labels and hints crisply in pixels."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from ..common.signals import Signal
from ..state.session import Session
from ..style import theme
from . import painting
from .camera import Camera
from .card import Card
from .tool import Keys, Tool

Button = Qt.MouseButton
CLICK_SLACK = 4  # pixels that the mouse may slip in a click


class Overlay(QWidget):
    steered = Signal()  # the user has moved the camera
    resized = Signal()
    hovered = Signal(object)  # the mouse has moved to these pixels with no button down
    left = Signal()  # the mouse points at nothing any more
    menu_asked = Signal(object, QPoint)  # in the view, and on the screen

    def __init__(self, session: Session, note: Callable[[], str]) -> None:
        super().__init__()
        self._session, self._note = session, note
        self.camera, self.tool = Camera(), Tool()
        self.painters: list[Callable[[QPainter], None]] = []  # they draw beneath the tool
        self.tip = ""  # written beside the mouse
        self.mouse = self._pressed = np.zeros(2)
        # "click" turns into "camera" when the mouse moves, and "grab" into "tool".
        self._gesture: str | None = None
        self.card = Card()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(10, 10, 10, 30)
        self.column.addStretch()
        self.column.addWidget(self.card, alignment=Qt.AlignmentFlag.AlignRight)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def event(self, event: QEvent | None) -> bool:
        # Here and not in keyPressEvent, which never sees Tab or a key that is a shortcut.
        commanding = Keys.ControlModifier | Keys.AltModifier | Keys.MetaModifier
        if (
            isinstance(event, QKeyEvent)
            and event.type() != QEvent.Type.KeyRelease
            and self.hasFocus()
            and not event.modifiers() & commanding
            and self.tool.wants_key(event.key(), event.text())
        ):
            event.accept()
            if event.type() == QEvent.Type.KeyPress:
                with self._session.telling_errors():
                    self.tool.key(event.key(), event.text())
                self.update()
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.buttons() == event.button():
            self.mouse = self._pressed = _pixels(event.position())
            self._gesture = "click"
            with self._session.telling_errors():
                if event.button() == Button.LeftButton and self.tool.grab(self._pressed, event.modifiers()):
                    self._gesture = "grab"

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        assert event
        last, self.mouse = self.mouse, _pixels(event.position())
        if self._gesture and np.abs(self.mouse - self._pressed).max() > CLICK_SLACK:
            self._gesture = {"click": "camera", "grab": "tool"}.get(self._gesture, self._gesture)
        if self._gesture in (None, "tool"):
            with self._session.telling_errors():
                (self.tool.drag if self._gesture else self.tool.hover)(self.mouse, event.modifiers())
            if not self._gesture:
                self.hovered.emit(self.mouse)
        elif self._gesture == "camera":
            plain = event.buttons() == Button.LeftButton and not event.modifiers() & Keys.ShiftModifier
            (self.camera.orbit if plain and not self.camera.flat else self.camera.pan)(self.mouse - last)
            self.leaveEvent(None)
            self.steered.emit()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event is None or event.buttons():
            return
        gesture, self._gesture = self._gesture, None
        with self._session.telling_errors():
            if gesture in ("grab", "tool"):
                self.tool.release()
            elif gesture == "click" and event.button() == Button.LeftButton:
                self.tool.click(self._pressed, event.modifiers())
            elif gesture == "click" and event.button() == Button.RightButton:
                self.menu_asked.emit(self._pressed, event.globalPosition().toPoint())
        self.update()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and self._gesture not in ("grab", "tool"):
            self.camera.zoom(1.2 ** (event.angleDelta().y() / 120), _pixels(event.position()))
            self.steered.emit()

    def leaveEvent(self, event: QEvent | None) -> None:
        self.tool.leave()
        self.left.emit()
        self.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.camera.size = max(self.width(), 1), max(self.height(), 1)
        self.resized.emit()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colors, view, engine = theme.current(), self._session.view, self._session.engine
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if view.aids.box and engine.part is not None and (bounds := engine.part.bounds) is not None:
                painting.bounding_box(painter, self.camera, bounds)
            if view.aids.axes:
                painting.axes(painter, self.camera)
            for paint in self.painters:
                paint(painter)
            self.tool.paint(painter)
            painting.hint(painter, self.tool.hint)
            if note := self._note():
                painting.tag(painter, np.array([self.width() / 2, self.height() - 48]), note)
            if self.tip:
                painting.tag(painter, self.mouse, self.tip, centred=False)
            painter.setPen(QColor(colors.warning if view.outdated else colors.border))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))


def _pixels(point: QPointF) -> np.ndarray:
    return np.array([point.x(), point.y()])
