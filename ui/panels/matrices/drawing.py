"""Paints a matrix with its labels: as dots from afar, then as tiles, then with its signs."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen

from larviz.inspection.cells import SIGNS
from larviz.inspection.sparsity import MINUS, PLUS, Sparsity

from ...common.steps import round_step
from ...style import theme
from ...style.signs import LIT, sign_color
from .content import CANCELLED, Matrix, Pointer, Product
from .lens import Lens

Align = Qt.AlignmentFlag
TILED, SIGNED = 5, 9  # the pixels of an entry from which it is a tile, and from which it has its sign
DOT = 2  # pixels; a smaller dot would be lost on a projector
BITS, SUMS, GAP = 20, 34, 6  # the height of the row of bits, the width of the product, and the space before each
FAINT = 0.3  # the opacity of a column whose bit is 0


@dataclass(frozen=True)
class Margins:
    """The pixels about the entries. Labels take the same room at every zoom, so that nothing jumps."""

    left: float
    labels: float  # the height of those of the columns
    top: float
    right: float

    @staticmethod
    def of(matrix: Matrix, font: QFont) -> "Margins":
        metrics = QFontMetricsF(font)
        left, labels = (metrics.horizontalAdvance(f"e{'0' * len(str(count))}") + 10 for count in matrix.entries.shape)
        if matrix.product:
            return Margins(left, labels, labels + BITS + GAP, SUMS + GAP + 2)
        return Margins(left, labels, labels, 4)


class Drawing:
    """One painting. The origin is the top left corner of the entries."""

    def __init__(self, painter: QPainter, matrix: Matrix, lens: Lens, margins: Margins) -> None:
        self._painter, self._matrix, self._lens, self._margins = painter, matrix, lens, margins
        self._colors, self._font = theme.current(), painter.font()
        self._letters = painter.fontInfo().pixelSize()
        (self._height, self._width), (self._start, self._stop), self._pitch = lens.size, lens.span, lens.pitch

    def paint(self, pointer: Pointer) -> None:
        painter, product = self._painter, self._matrix.product
        painter.translate(self._margins.left, self._margins.top)
        body = QRectF(0, 0, self._width, self._height)
        painter.setClipRect(body)
        self._rule()
        self._cross(pointer)
        if product:
            self._link_cancelling(product)
            painter.setOpacity(FAINT)
        self._entries(self._matrix.entries)
        painter.setOpacity(1)
        if product:
            self._entries(product.terms)
            self._vector(product.bits.view(np.uint8), 1, -BITS - GAP, BITS)
            self._vector(product.flags, 0, self._width + GAP, SUMS)
        painter.setClipping(False)
        self._frame(body)
        for axis in range(2):
            self._labels(axis, pointer[axis])
        if product:
            self._set_font(self._letters, bold=True)
            painter.setPen(QColor(self._colors.text))
            painter.drawText(QRectF(-40, -BITS - GAP, 34, BITS), Align.AlignRight | Align.AlignVCenter, "x")
            heading = QRectF(self._width + GAP - 4, -BITS - GAP, SUMS + 8, BITS)
            painter.drawText(heading, Align.AlignCenter, f"{self._matrix.symbol} x")

    def _band(self, index: float, axis: int, start: float, extent: float, count: float = 1) -> QRectF:
        """`count` rows or columns from `index` on, and along them `extent` pixels from `start` on."""
        first, width = float(self._lens.pixel(index, axis)), self._pitch[axis] * count
        first, width = first - max(DOT - width, 0) / 2, max(width, DOT)
        return QRectF(first, start, width, extent) if axis else QRectF(start, first, extent, width)

    def _rule(self) -> None:
        self._painter.setPen(_faded(self._colors.border, 0.55))
        for axis in np.flatnonzero(self._pitch >= SIGNED).tolist():
            for place in self._lens.pixel(np.arange(self._start[axis] + 1, self._stop[axis]), axis).round():
                self._painter.drawLine(
                    QLineF(place, 0, place, self._height) if axis else QLineF(0, place, self._width, place)
                )

    def _cross(self, pointer: Pointer) -> None:
        for axis, index in enumerate(pointer):
            if index is not None:
                shade = _faded(LIT, 0.2 if self._pitch[axis] >= TILED else 0.6)
                self._painter.fillRect(self._band(index, axis, 0, self._lens.size[1 - axis]), shade)

    def _link_cancelling(self, product: Product) -> None:
        if self._pitch[0] >= TILED:
            self._painter.setPen(QPen(QColor(self._colors.good), 2))
            for row in self._start[0] + np.flatnonzero(product.inner[self._start[0] : self._stop[0]]):
                self._painter.fillRect(self._band(row, 0, 0, self._width), _faded(self._colors.good, 0.16))
                ends = np.clip(self._lens.pixel(product.sides[row] + 0.5, 1), -1, self._width + 1)
                level = float(self._lens.pixel(row + 0.5, 0))
                self._painter.drawLine(QLineF(ends[0], level, ends[1], level))

    def _entries(self, entries: Sparsity) -> None:
        start, span = self._start, self._stop - self._start
        if self._pitch.min() < TILED:
            box = self._band(start[0], 0, float(self._lens.pixel(start[1], 1)), span[1] * self._pitch[1], span[0])
            self._dots(entries.pixels(start, self._stop, self._dot_counts()), box)
            return
        for row, column, sign in zip(*(part.tolist() for part in entries.entries(start, self._stop))):
            box = self._band(row, 0, float(self._lens.pixel(column, 1)), self._pitch[1])
            self._tile(box, sign_color(sign), SIGNS[sign] + "1" * (box.width() >= 22))

    def _dot_counts(self) -> np.ndarray:
        return np.clip((self._lens.size / DOT).astype(int), 1, self._stop - self._start)

    def _dots(self, flags: np.ndarray, box: QRectF) -> None:
        """A dot that stands for both signs is grey. Any sign shows before what has cancelled."""
        shades = {PLUS: sign_color(1), MINUS: sign_color(-1), PLUS | MINUS: self._colors.muted}
        table = [QColor(shades[code]).rgba() if code else 0 for code in range(CANCELLED)]
        pixels = np.array([*table, QColor(self._colors.good).rgba(), *table[1:]], np.uint32)[flags]
        data, (height, width) = pixels.tobytes(), flags.shape
        self._painter.drawImage(box, QImage(data, width, height, 4 * width, QImage.Format.Format_ARGB32))

    def _tile(self, box: QRectF, color: str | None, text: str) -> None:
        painter, least = self._painter, min(box.width(), box.height())
        if color:
            inset = 1 if least >= SIGNED else 0.4
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(color))
            painter.drawRoundedRect(box.adjusted(inset, inset, -inset, -inset), least / 7, least / 7)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if least >= SIGNED:
            self._set_font(min(max(0.48 * least, 11), least), bold=bool(color))
            ink = self._colors.on_accent if painter.opacity() == 1 else self._colors.text
            painter.setPen(QColor(ink if color else self._colors.muted))
            painter.drawText(box, Align.AlignCenter | Qt.TextFlag.TextDontClip, text)

    def _vector(self, values: np.ndarray, axis: int, start: float, extent: float) -> None:
        """The bits above the columns, or the flags of the product beside the rows."""
        first, shown, colors = self._start[axis], values[self._start[axis] : self._stop[axis]], self._colors
        whole = QRectF(0, start, self._width, extent) if axis else QRectF(start, 0, extent, self._height)
        self._painter.setClipRect(whole)
        if self._pitch[axis] < TILED:
            count = self._dot_counts()[axis]
            flags = np.bitwise_or.reduceat(shown, np.arange(count) * len(shown) // count)
            self._dots(np.expand_dims(flags, 1 - axis), self._band(first, axis, start, extent, len(shown)))
        else:
            sums = {
                PLUS: (sign_color(1), "+1"),
                MINUS: (sign_color(-1), f"{SIGNS[-1]}1"),
                CANCELLED: (colors.good, "0"),
            }
            looks = {1: (colors.text, "1")} if axis else sums
            for index, value in enumerate(shown.tolist(), first):
                self._tile(self._band(index, axis, start, extent), *looks.get(value, (None, "0")))
        self._painter.setClipping(False)
        self._frame(whole)

    def _frame(self, box: QRectF) -> None:
        self._painter.setPen(QColor(self._colors.border))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawRect(box)

    def _labels(self, axis: int, pointed: int | None) -> None:
        """All that fit, in smaller letters if need be; else those of round numbers. The one pointed at always shows."""
        pitch, full = self._pitch[axis], self._letters
        step = 1 if pitch >= SIGNED else max(int(round_step(3 * full / pitch)), 2)
        size = min(full, pitch) if step == 1 else full
        clearance = self._margins.labels if axis and step > 1 else size - 0.5
        for index in range(-(-self._start[axis] // step) * step, self._stop[axis], step):
            if pointed is None or abs(index - pointed) * pitch >= clearance:
                self._label(index, axis, size, False, step * pitch)
        if pointed is not None:
            self._label(pointed, axis, size, True, step * pitch)

    def _label(self, index: int, axis: int, size: float, pointed: bool, room: float) -> None:
        painter, margins, middle = self._painter, self._margins, float(self._lens.pixel(index + 0.5, axis))
        if not 0 <= middle <= self._lens.size[axis]:
            return
        self._set_font(size, bold=pointed)
        painter.setPen(QColor(LIT if pointed else self._colors.muted))
        text, foot = self._matrix.label(index, axis), margins.labels - margins.top - 3
        if axis == 0:
            painter.drawText(QRectF(-205, middle - 20, 200, 40), Align.AlignRight | Align.AlignVCenter, text)
        elif room >= margins.labels - 6:
            middle = min(middle, self._width + margins.right - painter.fontMetrics().horizontalAdvance(text) / 2)
            painter.drawText(QRectF(middle - 100, foot - 40, 200, 40), Align.AlignHCenter | Align.AlignBottom, text)
        else:
            painter.save()
            painter.translate(middle, foot)
            painter.rotate(-90)
            painter.drawText(QRectF(0, -20, 200, 40), Align.AlignVCenter, text)
            painter.restore()

    def _set_font(self, pixels: float, bold: bool) -> None:
        font = QFont(self._font)
        font.setPixelSize(round(pixels))
        font.setBold(bold)
        self._painter.setFont(font)


def _faded(color: str, opacity: float) -> QColor:
    shade = QColor(color)
    shade.setAlphaF(opacity)
    return shade
