"""A matrix under the mouse: the wheel zooms, a drag pans."""

import numpy as np
from PyQt6.QtCore import QEvent, QPointF, Qt
from PyQt6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PyQt6.QtWidgets import QWidget

from ...common.signals import Signal
from ...viewport.overlay import CLICK_SLACK
from .content import Matrix, Pointer
from .drawing import BITS, GAP, Drawing, Margins
from .lens import Lens

NOWHERE = Pointer()
REACH = 3  # pixels; where entries are smaller than that, the mouse takes the nearest


class MatrixView(QWidget):
    hovered = Signal(object)  # a Pointer
    clicked = Signal(object)
    bit_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.matrix: Matrix | None = None
        self.lens, self.margins, self.pointer = Lens(np.zeros(2, int)), Margins(0, 0, 0, 0), NOWHERE
        self._pressed = self._last = np.zeros(2)
        self._panning = False
        self.setMouseTracking(True)
        self.setMinimumSize(120, 90)
        self.setAccessibleName("Boundary matrix")

    def show_matrix(self, matrix: Matrix | None) -> None:
        """The zoom stays while the entries are the same."""
        old, self.matrix = self.matrix, matrix
        if matrix and not (old and old.entries is matrix.entries):
            self.lens = Lens(matrix.entries.shape)
        self._measure()

    def point_at(self, pointer: Pointer, reveal: bool = False) -> None:
        self.pointer = pointer
        for axis, index in enumerate(pointer):
            if reveal and index is not None:
                self.lens.reveal(index, axis)
        self.update()

    def magnify(self, factor: float) -> None:
        """About what is pointed at, or else the middle."""
        pixel = self.lens.size / 2
        for axis, index in enumerate(self.pointer):
            pixel[axis] = pixel[axis] if index is None else self.lens.pixel(index + 0.5, axis)
        self.lens.magnify(factor, pixel)
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self.matrix and self.lens.shape.all():
            with QPainter(self) as painter:
                Drawing(painter, self.matrix, self.lens, self.margins).paint(self.pointer)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._measure()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and self.matrix:
            pixel = self._pixel(event.position())
            self.lens.magnify(1.4 ** (event.angleDelta().y() / 120), np.clip(pixel, 0, self.lens.size))
            self.lens.pan(np.array([0, event.angleDelta().x() / 2]))
            self._hover(pixel)
            self.update()

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        assert event
        self._pressed = self._last = self._pixel(event.position())

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        assert event
        pixel = self._pixel(event.position())
        if not event.buttons():
            self._hover(pixel)
        elif self._panning or np.abs(pixel - self._pressed).max() > CLICK_SLACK:
            self.lens.pan(pixel - self._last)
            self._panning, self._last = True, pixel
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        panned, self._panning = self._panning, False
        self.unsetCursor()
        if event and not panned and event.button() == Qt.MouseButton.LeftButton:
            pointer = self._pointer_at(self._pressed)
            self.bit_clicked.emit(pointer.column) if self._on_bit(self._pressed) else self.clicked.emit(pointer)

    def leaveEvent(self, event: QEvent | None) -> None:
        self.hovered.emit(NOWHERE)

    def _measure(self) -> None:
        if self.matrix:
            self.margins = margins = Margins.of(self.matrix, self.font())
            room = [self.height() - margins.top - 4, self.width() - margins.left - margins.right]
            self.lens.room = np.maximum(room, 1)
            self.lens.pan(np.zeros(2))
        self.update()

    def _pixel(self, point: QPointF) -> np.ndarray:
        return np.array([point.y() - self.margins.top, point.x() - self.margins.left])

    def _hover(self, pixel: np.ndarray) -> None:
        self.setCursor(Qt.CursorShape.PointingHandCursor if self._on_bit(pixel) else Qt.CursorShape.ArrowCursor)
        self.hovered.emit(self._pointer_at(pixel))

    def _on_bit(self, pixel: np.ndarray) -> bool:
        in_row = self.matrix is not None and self.matrix.product is not None and -BITS - GAP <= pixel[0] < -GAP
        return bool(in_row and self._pointer_at(pixel).column is not None)

    def _pointer_at(self, pixel: np.ndarray) -> Pointer:
        """Beside the entries it is a row, and above them a column."""
        lens = self.lens
        if not (self.matrix and lens.shape.all()) or (pixel >= lens.size + [0, self.margins.right]).any():
            return NOWHERE
        within, index = (pixel >= 0) & (pixel < lens.size), lens.index(pixel)
        if within.all() and lens.pitch.min() < REACH:
            near = np.column_stack(
                self.matrix.entries.entries(lens.index(pixel - REACH), lens.index(pixel + REACH) + 1)[:2]
            )
            index = near[np.abs((near - index) * lens.pitch).sum(axis=1).argmin()] if len(near) else index
        return Pointer(*(int(number) if inside else None for number, inside in zip(index, within)))
