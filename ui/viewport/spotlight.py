"""Draws the session's lit place through everything, with its arrows and labels in pixels."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetricsF, QPainter

from larviz.inspection.places import Place

from ..display.picking import perpendiculars
from ..style import theme
from ..style.signs import LIT, LIT_EDGE, sign_color
from . import painting
from .actors import Actor
from .stage import fading
from .widget import Viewport

NORMAL, HEAD, TURN = 44, 8, 26  # pixels: a normal's length, half an arrowhead's, and the radius of a turning arrow
MOST_DOTS = 500
SPECK = 14  # pixels; a smaller place is ringed, or it would be missed


class SpotlightView:
    def __init__(self, viewport: Viewport) -> None:
        self._viewport, self._spotlight, front = viewport, viewport.session.spotlight, viewport.stage.front
        self.faces, self.outline, self.lines = Actor(front, lit=True), Actor(front, width=1.5), Actor(front, width=4)
        self._box = np.zeros((0, 3))
        self._spotlight.changed.connect(lambda: self._show())
        viewport.overlay.painters.append(self._paint)

    def _show(self) -> None:
        place = self._spotlight.place or Place()
        corners, every = place.triangles.reshape(-1, 3), place.corners
        self.faces.show(corners, np.arange(len(corners)).reshape(-1, 3))
        self.outline.show_segments(place.outline)
        self.lines.show_segments(place.segments)
        self.faces.paint(LIT, 0.5)
        self.outline.paint(LIT_EDGE, fading(8 * len(place.outline)))
        self.lines.paint(LIT)
        for actor in (self.outline, self.lines):
            actor.set_pixel_ratio(self._viewport.devicePixelRatioF())
        self._box = np.array([every.min(axis=0), every.max(axis=0)]) if len(every) else every
        if place.caption and len(every):  # it is an answer, not what the mouse happens to pass over
            self._bring_into_view()
        self._viewport.redraw()

    def _bring_into_view(self) -> None:
        camera, picture = self._viewport.camera, self._viewport.session.view.picture
        pixel = camera.project(self._box.mean(axis=0))
        if picture and not ((pixel >= 0) & (pixel <= camera.size)).all():
            camera.fit(np.vstack([self._box, picture.drawn_points(about=2000)]))
            self._viewport.camera_moved()

    def _paint(self, painter: QPainter) -> None:
        place, camera = self._spotlight.place, self._viewport.camera
        if place is None:
            return
        painter.save()
        if len(self._box) and np.linalg.norm(self._box[1] - self._box[0]) < SPECK * camera.pixel(self._box[0]):
            _ring(painter, camera.project(self._box.mean(axis=0)))
        for point in camera.project(place.points[:: len(place.points) // MOST_DOTS + 1]):
            painting.dot(painter, point, LIT, 6)
        for (tail, head), sign in zip(camera.project(place.arrows), place.arrow_signs):
            _line(painter, np.array([tail, head]), sign_color(sign))
            _head(painter, tail + 0.74 * (head - tail), head - tail, sign_color(sign))
        tips = {}  # a face's label stands at the tip of its normal, clear of the arrows
        for (foot, normal), sign in zip(place.normals, place.normal_signs):
            tips[tuple(foot)] = foot + NORMAL * camera.pixel(foot) * normal
            self._paint_normal(painter, foot, normal, sign, turning=camera.flat or len(place.normals) == 1)
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        taken: list[QRectF] = []
        for point, text, sign in place.labels:
            centred = camera.flat and tuple(point) in tips
            _label(painter, camera.project(tips.get(tuple(point), point)), text, sign_color(sign), taken, centred)
        painter.restore()
        if place.caption:
            painting.tag(painter, np.array([camera.size[0] / 2, camera.size[1] - 76]), place.caption)

    def _paint_normal(self, painter: QPainter, foot: np.ndarray, normal: np.ndarray, sign: int, turning: bool) -> None:
        camera, color = self._viewport.camera, sign_color(sign)
        pixel = camera.pixel(foot)
        if turning:
            first, second = perpendiculars(normal)
            angles = np.linspace(0, 1.6 * np.pi, 24)[:, None]
            arc = camera.project(foot + TURN * pixel * (np.cos(angles) * first + np.sin(angles) * second))
            _arrow(painter, arc, color)
        if not camera.flat:
            shaft = camera.project(np.array([foot, foot + NORMAL * pixel * normal]))
            painting.dot(painter, shaft[0], color, 3.5)
            _arrow(painter, shaft, color)


def _line(painter: QPainter, line: np.ndarray, color: str) -> None:
    """With a rim, since it may lie on a solid of its own colour."""
    painting.stroke(painter, line, theme.current().panel, 5)
    painting.stroke(painter, line, color, 2.5)


def _arrow(painter: QPainter, line: np.ndarray, color: str) -> None:
    _line(painter, line, color)
    _head(painter, line[-1], line[-1] - line[-2], color)


def _head(painter: QPainter, point: np.ndarray, direction: np.ndarray, color: str) -> None:
    if (size := np.linalg.norm(direction)) > 1e-3:
        along = HEAD * direction / size
        aside = 0.8 * along[::-1] * [1, -1]
        painting.fill(painter, point + np.array([along, aside - along, -aside - along]), color)


def _ring(painter: QPainter, centre: np.ndarray) -> None:
    angles = np.linspace(0, 2 * np.pi, 33)
    painting.stroke(painter, centre + SPECK * np.column_stack([np.cos(angles), np.sin(angles)]), LIT, 2)


def _label(painter: QPainter, point: np.ndarray, text: str, color: str, taken: list[QRectF], centred: bool) -> None:
    """Beside a point, on the first side where no other label is."""
    metrics = QFontMetricsF(painter.font())
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 10, metrics.height() + 2)
    for x, y in [(0, 0)] if centred else [(x, y) for y in (1, -1, 2.4, -2.4) for x in (1, -1)]:
        box.moveCenter(QPointF(point[0] + x * (box.width() / 2 + 5), point[1] + y * (box.height() / 2 + 5)))
        if not any(box.intersects(other) for other in taken):
            break
    taken.append(box)
    painter.setPen(QColor(color))
    painter.setBrush(QColor(theme.current().panel))
    painter.drawRoundedRect(box, 4, 4)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
