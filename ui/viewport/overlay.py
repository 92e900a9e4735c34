"""The clear sheet over the 3D view. It takes the mouse, and draws handles, labels and hints crisply in pixels."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PyQt6.QtWidgets import QFormLayout, QFrame, QVBoxLayout, QWidget

from ..common.widgets import label
from ..style import theme
from . import painting

if TYPE_CHECKING:
    from .widget import Viewport

Button = Qt.MouseButton
CLICK_SLACK = 4  # pixels that the mouse may slip in a click


class Card(QFrame):
    """What the inspect and measure tools have found."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setMaximumWidth(340)
        self.rows: Mapping[str, str] = {}
        self._form = QFormLayout(self)
        self._form.setVerticalSpacing(3)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()

    def fill(self, title: str, rows: Mapping[str, str]) -> None:
        self.rows = rows
        while self._form.rowCount():
            self._form.removeRow(0)
        self._form.addRow(label(title, "heading"))
        for name, text in rows.items():
            value = label(text, wrap=len(text) > 36)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._form.addRow(label(name, "muted"), value)
        self.show()


class Overlay(QWidget):
    def __init__(self, viewport: "Viewport") -> None:
        super().__init__()
        self._viewport = viewport
        self.tip = ""  # written beside the mouse
        self._mouse = self._pressed = np.zeros(2)
        self._gesture: str | None = None  # "click" until the mouse moves, then "camera"; or "tool"
        self.card = Card()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(10, 10, 10, 30)
        self.column.addStretch()
        self.column.addWidget(self.card, alignment=Qt.AlignmentFlag.AlignRight)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if event and event.buttons() == event.button():
            self._mouse = self._pressed = _pixels(event.position())
            grabbed = event.button() == Button.LeftButton and self._viewport.tool.grab(self._pressed)
            self._gesture = "tool" if grabbed else "click"

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        assert event
        viewport, last, self._mouse = self._viewport, self._mouse, _pixels(event.position())
        if self._gesture is None:
            viewport.tool.hover(self._mouse, event.modifiers())
        elif self._gesture == "tool":
            with viewport.session.telling_errors():
                viewport.tool.drag(self._mouse, event.modifiers())
        elif self._gesture == "camera" or np.abs(self._mouse - self._pressed).max() > CLICK_SLACK:
            self._gesture = "camera"
            plain = event.buttons() == Button.LeftButton and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            camera = viewport.camera
            (camera.orbit if plain and not camera.flat else camera.pan)(self._mouse - last)
            viewport.light_up()
            viewport.camera_moved()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        if event is None or event.buttons():
            return
        gesture, self._gesture, viewport = self._gesture, None, self._viewport
        if gesture == "tool":
            viewport.tool.release()
        elif gesture == "click" and event.button() == Button.LeftButton:
            with viewport.session.telling_errors():
                viewport.tool.click(self._pressed, event.modifiers())
        elif gesture == "click" and event.button() == Button.RightButton:
            viewport.ask_menu(self._pressed, event.globalPosition().toPoint())

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and self._gesture != "tool":
            self._viewport.camera.zoom(1.2 ** (event.angleDelta().y() / 120), _pixels(event.position()))
            self._viewport.camera_moved()

    def leaveEvent(self, event: QEvent | None) -> None:
        self._viewport.light_up()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._viewport.resized(max(self.width(), 1), max(self.height(), 1))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        viewport, colors = self._viewport, theme.current()
        view, engine = viewport.session.view, viewport.session.engine
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if view.aids.box and engine.result is not None and (bounds := engine.result.bounds) is not None:
                painting.bounding_box(painter, viewport.camera, bounds)
            if view.aids.axes:
                painting.axes(painter, viewport.camera)
            viewport.tool.paint(painter)
            painting.hint(painter, viewport.tool.hint)
            if note := viewport.note:
                painting.tag(painter, np.array([self.width() / 2, self.height() - 48]), note)
            if self.tip:
                painting.tag(painter, self._mouse, self.tip, centred=False)
            painter.setPen(QColor(colors.warning if engine.stale and engine.model else colors.border))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5))


def _pixels(point: QPointF) -> np.ndarray:
    return np.array([point.x(), point.y()])
