"""The sketch that is being worked on, as it lies in the view."""

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling.frames import Frame
from larviz.modelling.sketching import sweeping
from larviz.modelling.sketching.aiming import Aim, aim
from larviz.modelling.sketching.drawing import Drawing

from ...common.steps import round_step
from ...style import theme
from ...viewport import painting
from ...viewport.tool import Keys
from ..kit import marks
from ..kit.base import EditingTool

_GRID_LINES = 14  # to each side of the middle of the view


class Sheet:
    """Its node is made with the first stroke, and is gone again if that is undone."""

    def __init__(self, tool: EditingTool, frame: Frame, name: str | None = None, host: str | None = None) -> None:
        self.tool, self.frame, self.name, self._host = tool, frame, name, host
        self.draft: Drawing | None = None  # while a handle is dragged
        self._drawing: Drawing | None = None

    @property
    def drawing(self) -> Drawing | None:
        scene = self.tool.document.scene
        if self.name is None or self.name not in scene or scene[self.name].type != "sketch":
            return None
        if self._drawing is None or self._drawing.scene is not scene:
            self._drawing = Drawing(scene, self.name)
        return self.draft or self._drawing

    def keep(self, drawing: Drawing, label: str) -> None:
        """Make an edit of the sketch one step of the history."""
        self.name, self._drawing, self.draft = drawing.name, drawing, None
        self.tool.commit((drawing.scene, self.tool.document.formula, None), label, stay=True)

    def add(self, kind: str, shapes: list[np.ndarray], label: str) -> None:
        drawing = self.drawing or sweeping.begun(self.tool.document.scene, self.frame, self._host)
        self.keep(drawing.adding(kind, *shapes), label)

    def aim(
        self, position: np.ndarray, keys: Keys, pending: tuple[np.ndarray, ...] = (), drawing: Drawing | None = None
    ) -> Aim | None:
        tool = self.tool
        return aim(tool.camera, position, self.frame, drawing or self.drawing, tool.step(keys), pending, tool.sight)

    def pixels(self, points: np.ndarray) -> np.ndarray:
        return self.tool.camera.project(self.frame.world(points))

    def paint(self, painter: QPainter, grid: bool, filled: bool = True) -> None:
        colors = theme.current()
        if grid:
            self._paint_grid(painter)
        if (drawing := self.drawing) is None:
            return
        every = set(range(1, drawing.regions.count + 1))
        layers = (every, colors.panel, 0.5), (every, colors.selection, 0.1), (drawing.chosen, colors.selection, 0.4)
        for regions, color, opacity in layers if filled else ():
            marks.area(painter, list(map(self.pixels, drawing.regions.loops(regions))), color, opacity)
        for stroke in drawing.strokes:
            marks.run(painter, self.pixels(stroke.points), colors.selection, 1.8)
        for handle in drawing.handles:
            painting.dot(painter, self.pixels(handle.point), colors.selection, 3.5 if grid else 4.5)

    def paint_aim(self, painter: QPainter, target: Aim) -> None:
        for guide in target.guides:
            pixels = self.pixels(np.array([guide, target.point]))
            painting.stroke(painter, pixels, theme.current().hover_edge, 1, dashed=True)
        marks.snap(painter, self.pixels(target.point), target.mark)

    def _paint_grid(self, painter: QPainter) -> None:
        camera, colors = self.tool.camera, theme.current()
        # A veil over the model and the ground, so that the strokes and their own grid stand out.
        marks.area(painter, [np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * camera.size], colors.view_top, 0.5)
        step = round_step(camera.reach / 8)
        ticks = (
            np.round(self.frame.local(camera.focus)[:2] / step) + np.arange(-_GRID_LINES, _GRID_LINES + 1)[:, None]
        ) * step
        for axis in range(2):
            ends = np.stack([ticks, ticks], axis=1)
            ends[:, :, 1 - axis] = ticks[[0, -1], 1 - axis]
            painter.setOpacity(0.3)
            marks.lines(painter, self.pixels(ends), colors.grid, 1, halo=False)
            painter.setOpacity(0.9)
            marks.lines(painter, self.pixels(ends[ticks[:, axis] == 0]), colors.muted, 1, halo=False)
        painter.setOpacity(1)
