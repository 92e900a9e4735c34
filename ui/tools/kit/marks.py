"""What the tools draw over the model: snap marks, ghosts, dimensions and arrows."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, Qt
from PyQt6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from ...common.wording import figure
from ...style import theme
from ...viewport import painting
from ...viewport.camera import Camera

ARROW, GRIP = 56, 10  # pixels
_MOST_SEGMENTS = 4000
_SHAPES = {
    "corner": [(-5, -5), (5, -5), (5, 5), (-5, 5), (-5, -5)],
    "midpoint": [(0, -7), (6.5, 4.5), (-6.5, 4.5), (0, -7)],
    "face centre": [(0, -7), (7, 0), (0, 7), (-7, 0), (0, -7)],
    "centre": [(6.5 * np.cos(turn), 6.5 * np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 25)],
    "edge": [(-5, -5), (5, 5), (-5, 5), (5, -5), (-5, -5)],
}
_SHAPES["origin"] = _SHAPES["centre"]
_CROSS = np.array([[(-5, 0), (5, 0)], [(0, -5), (0, 5)]])


def lines(painter: QPainter, pixels: np.ndarray, color: str, width: float = 2, halo: bool = True) -> None:
    """(k, 2, 2) segments. The halo lets them show on any colour."""
    drawn = [QLineF(*row) for row in np.clip(pixels[:_MOST_SEGMENTS], -1e5, 1e5).reshape(-1, 4).tolist()]
    for shade, wide in [(theme.current().panel, width + 2)] * halo + [(color, width)]:
        painter.setPen(QPen(QColor(shade), wide, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        painter.drawLines(drawn)


def run(painter: QPainter, pixels: np.ndarray, color: str, width: float = 2, halo: bool = True) -> None:
    """A line through (n, 2) pixels."""
    lines(painter, np.stack([pixels[:-1], pixels[1:]], axis=1), color, width, halo)


def area(painter: QPainter, loops: Sequence[np.ndarray], color: str, opacity: float = 0.35) -> None:
    """What loops of (n, 2) pixels enclose, less their holes."""
    path, shade = QPainterPath(), QColor(color)
    for loop in loops:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in np.clip(loop, -1e5, 1e5).tolist()]))
        path.closeSubpath()
    shade.setAlphaF(opacity)
    painter.fillPath(path, shade)


def face(painter: QPainter, camera: Camera, loops: Sequence[np.ndarray], color: str, opacity: float = 0.3) -> None:
    """A flat face, by its (n, 3) loops."""
    pixels = [camera.project(loop) for loop in loops]
    area(painter, pixels, color, opacity)
    for loop in pixels:
        run(painter, np.vstack([loop, loop[:1]]), color, 1.5, halo=False)


def snap(painter: QPainter, pixel: np.ndarray, mark: str) -> None:
    """Each kind of point has a shape of its own, and all but the grid a word too."""
    colors = theme.current()
    if mark in _SHAPES:
        run(painter, pixel + np.array(_SHAPES[mark]), colors.hover_edge)
        painting.tag(painter, pixel + [0, -52], mark, centred=False)
    elif mark == "grid":
        lines(painter, pixel + _CROSS, colors.hover_edge, 1.6)
    else:
        painting.dot(painter, pixel, colors.hover_edge, 3)


def ghost(painter: QPainter, camera: Camera, wires: np.ndarray, color: str) -> None:
    """A solid that is not there yet, by its (k, 2, 3) edges. The more they are, the finer."""
    lines(painter, camera.project(wires), color, 1.6 if len(wires) < 40 else 0.8, halo=False)


def dimension(painter: QPainter, camera: Camera, ends: np.ndarray, color: str, text: str = "") -> None:
    """A line between (2, 3) points, with its length, or a text, at its middle."""
    pixels = camera.project(ends)
    run(painter, pixels, color, 1.5)
    for pixel in pixels:
        painting.dot(painter, pixel, color, 3)
    painting.tag(painter, pixels.mean(axis=0), text or figure(float(np.linalg.norm(ends[1] - ends[0]))))


def arrow_pixels(camera: Camera, point: np.ndarray, direction: np.ndarray) -> np.ndarray:
    """(2, 2) the foot and the tip of an arrow of a fixed length. One that points at the eye is drawn upright."""
    foot, tip = camera.project(np.array([point, point + direction * ARROW * float(camera.pixel(point))]))
    length = np.linalg.norm(tip - foot)
    return np.array([foot, foot + ARROW * ((tip - foot) / length if length > 8 else np.array([0, -1]))])


def arrow(painter: QPainter, pixels: np.ndarray, lit: bool) -> None:
    color, along = theme.current().hover_edge if lit else theme.current().accent, (pixels[1] - pixels[0]) / ARROW
    run(painter, pixels, color, 3)
    painting.fill(
        painter, pixels[1] + np.array([(9, 0), (-8, 7.5), (-8, -7.5)]) @ [along, along[::-1] * [-1, 1]], color
    )


def on_arrow(pixels: np.ndarray, position: np.ndarray) -> bool:
    return bool(np.linalg.norm(np.linspace(pixels[0], pixels[1], 12)[2:] - position, axis=1).min() <= GRIP)


def travel(camera: Camera, point: np.ndarray, direction: np.ndarray, start: np.ndarray, now: np.ndarray) -> float:
    """How far a drag between two pixels takes a point along a unit vector."""

    def under(position: np.ndarray) -> float:
        ray = camera.ray(position)
        across = direction - (direction @ ray.direction) * ray.direction
        return float((ray.origin - point) @ across / (across @ across))

    if abs(direction @ camera.ray(camera.project(point)).direction) > 0.985:  # end on, as its arrow is drawn
        return float((start - now)[1] * camera.pixel(point))
    return under(now) - under(start)
