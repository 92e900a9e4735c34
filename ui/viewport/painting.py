"""Drawing in pixels, on top of the 3D view."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from ..common.wording import figure
from ..display.outlines import box_lines
from ..style import theme
from .camera import Camera


def stroke(painter: QPainter, points: np.ndarray, color: str, width: float = 1.5, dashed: bool = False) -> None:
    """A line through (n, 2) pixels."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    painter.setPen(QPen(QColor(color), width, style, Qt.PenCapStyle.RoundCap))
    painter.drawPolyline(_polygon(points))


def fill(painter: QPainter, points: np.ndarray, color: str) -> None:
    painter.setPen(QPen(QColor(theme.current().panel), 1))
    painter.setBrush(QColor(color))
    painter.drawPolygon(_polygon(points))


def dot(painter: QPainter, point: np.ndarray, color: str, radius: float = 5) -> None:
    painter.setPen(QPen(QColor(theme.current().panel), 1.5))
    painter.setBrush(QColor(color))
    painter.drawEllipse(QPointF(*point), radius, radius)


def tag(painter: QPainter, point: np.ndarray, text: str, centred: bool = True) -> None:
    """Plain text on a small card, about a point or below and right of it, and kept within the view."""
    colors, view = theme.current(), QRectF(painter.window())
    size = QFontMetricsF(painter.font()).size(0, text)
    box = QRectF(0, 0, size.width() + 14, size.height() + 8)
    box.moveCenter(QPointF(*point)) if centred else box.moveTopLeft(QPointF(*(point + 16)))
    box.moveRight(min(box.right(), view.right() - 4))
    box.moveBottom(min(box.bottom(), view.bottom() - 4))
    box.moveTopLeft(QPointF(max(box.left(), 4), max(box.top(), 4)))
    painter.setPen(QColor(colors.border))
    painter.setBrush(QColor(colors.panel))
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(colors.text))
    painter.drawText(box.adjusted(7, 4, 0, 0), 0, text)


def hint(painter: QPainter, text: str) -> None:
    """A quiet line in the bottom right corner."""
    view, metrics, back = QRectF(painter.window()), QFontMetricsF(painter.font()), QColor(theme.current().view_bottom)
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, view.width() - 110)
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 14, metrics.height() + 6)
    box.moveBottomRight(view.bottomRight() - QPointF(4, 4))
    back.setAlpha(215)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(back)
    painter.drawRoundedRect(box, 5, 5)
    painter.setPen(QColor(theme.current().muted))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def axes(painter: QPainter, camera: Camera) -> None:
    """The directions of x, y and z, in the bottom left corner."""
    centre = np.array([44.0, camera.size[1] - 44])
    for axis in np.argsort(camera.axes[2]):
        if camera.flat and axis == 2:
            continue
        tip, color = centre + 26 * camera.axes[:2, axis] * [1, -1], theme.current().axes[axis]
        stroke(painter, np.array([centre, tip]), color, 2)
        dot(painter, tip, color, 8.5)
        painter.setPen(QColor("white"))
        painter.drawText(QRectF(tip[0] - 9, tip[1] - 10, 18, 18), Qt.AlignmentFlag.AlignCenter, "xyz"[axis])


def bounding_box(painter: QPainter, camera: Camera, bounds: np.ndarray) -> None:
    """A dashed box, with its length along each axis on the edge that is lowest or leftmost on the screen."""
    lines = box_lines(bounds)
    pixels = camera.project(lines)
    for line in pixels:
        stroke(painter, line, theme.current().muted, 1, dashed=True)
    for axis in np.flatnonzero(bounds[1] > bounds[0]):
        middles = pixels[lines[:, 0, axis] != lines[:, 1, axis]].mean(axis=1)
        upright = abs(camera.axes[0, axis]) < 0.1
        place = middles[middles[:, 0].argmin() if upright else middles[:, 1].argmax()]
        tag(painter, place, f"{'xyz'[axis]}  {figure(bounds[1, axis] - bounds[0, axis])}")


def _polygon(points: np.ndarray) -> QPolygonF:
    # Qt's dashing takes time by the length, also of what lies far outside the view.
    return QPolygonF([QPointF(x, y) for x, y in np.clip(points, -1e5, 1e5)])
