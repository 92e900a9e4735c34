"""Measuring points, edges and faces, alone and in pairs."""

from dataclasses import replace

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling.measuring import Feature, Figure, between, feature_at, in_one_plane

from ..common.wording import figure
from ..display.picture import Picture
from ..display.surface import Surface
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import ViewportTool

_PLACES = ("At", "Centre")  # the figures that are positions


def spelled(vector: np.ndarray, flat: bool = False) -> str:
    noise = 1e-9 * np.abs(vector).max()
    return ",  ".join(figure(each if abs(each) > max(noise, 1e-13) else 0, 6) for each in vector[: 2 if flat else 3])


class MeasureTool(ViewportTool):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.picked: list[Feature] = []  # as drawn, and so perhaps exploded
        self.near: Feature | None = None
        self._shifts: list[np.ndarray] = []  # how far the explosion has taken each
        self._explode = 0.0
        self.document.changed.connect(lambda: self.picked and self.escape())

    @property
    def hint(self) -> str:
        if len(self.picked) == 1:
            return "Click a second point, edge or face for the distance or the angle between them"
        return "Click a point, an edge or a face to measure it"

    def surface_of(self, picture: Picture) -> Surface:
        """What is drawn, in any view."""
        if picture.style.whole:
            return picture.surface
        body = picture.body
        return Surface(picture.points, body.triangles, picture.pieces.piece[body.chosen], body.chosen)

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self.near = feature_at(self.sight, self.camera, position) if self.sight else None
        self.repaint()

    def leave(self) -> None:
        self.near = None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if (feature := self.near) is None:
            self.escape()
            return
        kept = int(len(self.picked) == 1)
        self.picked, self._shifts = (
            [*self.picked[:kept], feature],
            [*self._shifts[:kept], self._shift(feature, position)],
        )
        self._explode = self.view.style.explode
        true = [_moved(each, -shift) for each, shift in zip(self.picked, self._shifts)]
        figures = true[0].figures if len(true) == 1 else between(*true)[0]
        title = true[0].name if len(true) == 1 else f"{true[0].name} to {true[1].name.lower()}"
        if len(true) == 2 and in_one_plane(*true):
            title = "Point to point, in one plane"
        self.viewport.overlay.card.fill(title, {name: self._text(each) for name, each in figures.items()})

    def escape(self) -> bool:
        had, self.picked, self.near = bool(self.picked), [], None
        self.viewport.overlay.card.hide()
        self.repaint()
        return had

    def refresh(self) -> None:
        if self.picked and self.view.style.explode != self._explode:
            self.escape()

    def paint(self, painter: QPainter) -> None:
        colors = theme.current()
        for feature in self.picked:
            self._paint(painter, feature, colors.selection)
        if self.near:
            self._paint(painter, self.near, colors.hover_edge)
            pixel, name = self.camera.project(self.near.point), self.near.name.lower()
            if not len(self.near.strokes) and self.near.span is None:
                marks.snap(painter, pixel, name)
        if len(self.picked) == 1 and (span := self.picked[0].span) is not None:
            marks.dimension(painter, self.camera, span, colors.selection, self.viewport.overlay.card.rows["Wall"])
        elif len(self.picked) == 2:
            rows, ends = self.viewport.overlay.card.rows, between(*self.picked)[1]
            ends = np.array([each.point for each in self.picked]) if ends is None or "Angle" in rows else ends
            if text := rows.get("Angle") or rows.get("Distance"):
                marks.dimension(painter, self.camera, ends, colors.selection, text)

    def _paint(self, painter: QPainter, feature: Feature, color: str) -> None:
        marks.lines(painter, self.camera.project(feature.strokes), color, 2.2)
        painting.dot(painter, self.camera.project(feature.point), color, 4)

    def _shift(self, feature: Feature, position: np.ndarray) -> np.ndarray:
        picture = self.view.picture
        if picture is None or not picture.style.explode:
            return np.zeros(3)
        used = np.unique(picture.body.triangles)
        if not len(feature.strokes) and (hit := self.viewport.hit(position, ghosts=False)):
            used = np.unique(picture.pieces.triangles[picture.pieces.of(np.array([hit.piece]))])
        own = feature.strokes[0, 0] if len(feature.strokes) else feature.point
        nearest = used[np.linalg.norm(picture.points[used] - own, axis=1).argmin()]
        return picture.points[nearest] - picture.pieces.points[nearest]

    def _text(self, found: Figure) -> str:
        value = (
            spelled(found.value, self.camera.flat) if isinstance(found.value, np.ndarray) else figure(found.value, 7)
        )
        return value + (found.unit if found.unit in ("°", "") else f" {found.unit}")


def _moved(feature: Feature, step: np.ndarray) -> Feature:
    figures = {name: Figure(each.value + step) if name in _PLACES else each for name, each in feature.figures.items()}
    return replace(feature, point=feature.point + step, figures=figures)
