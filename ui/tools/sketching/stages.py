"""What the mouse does at each stage of a sketch."""

from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling.frames import Frame
from larviz.modelling.seeing.sight import Spot, ground_spot
from larviz.modelling.sketching.aiming import Aim

from ...style import theme
from ...viewport import painting
from ...viewport.tool import Keys, Tool
from ..kit import marks
from ..kit.base import EditingTool
from ..kit.typed import ENTER
from .pen import Pen
from .sheet import Sheet


class PlaneStage(Tool):
    """Choosing a face, or the ground."""

    def __init__(self, tool: EditingTool, chosen: Callable[[Spot], None]) -> None:
        self._tool, self._chosen = tool, chosen
        self._spot: Spot | None = None

    @property
    def hint(self) -> str:
        return "Click a flat face or the ground to draw on it, or choose an upright plane above"

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        sight, camera = self._tool.sight, self._tool.camera
        self._spot = (sight and sight.under(camera, position)) or ground_spot(camera, position, None)

    def leave(self) -> None:
        self._spot = None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if self._spot:
            self._chosen(self._spot)

    def paint(self, painter: QPainter) -> None:
        if spot := self._spot:
            camera = self._tool.camera
            tile = Frame.facing(spot.normal, spot.point).world(
                camera.reach / 5 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
            )
            marks.face(painter, camera, spot.face.loops if spot.face else [tile], theme.current().hover_edge)


class DrawStage(Tool):
    """Strokes of one kind. Each is drawn by clicks, or by a drag from its first point to its second."""

    def __init__(self, sheet: Sheet, pen: Pen, done: Callable[[], None]) -> None:
        self.sheet, self.pen, self._done = sheet, pen, done
        self._aim: Aim | None = None
        self._dragged = self._fresh = False

    @property
    def hint(self) -> str:
        return f"{self.pen.prompt}  ·  " + ("Esc ends it" if self.pen.points else "Enter goes on to the regions")

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self._aim = self.sheet.aim(position, keys, self.pen.points)

    def leave(self) -> None:
        self._aim = self._aim if self.pen.typed else None

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        if keys & Keys.ShiftModifier:
            return False
        self.hover(position, keys)
        self._dragged, self._fresh = False, not self.pen.points
        if self._fresh:
            self._press()
        return True

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        self._dragged = True
        self.hover(position, keys)

    def release(self) -> None:
        if self.pen.points and (self._dragged or not self._fresh):
            self._press()

    def wants_key(self, key: int, text: str) -> bool:
        # Backspace would else delete the selected node.
        return key in ENTER or (
            bool(self.pen.points) and (key == Qt.Key.Key_Backspace or self.pen.typed.wants(key, text))
        )

    def key(self, key: int, text: str) -> None:
        if key not in ENTER:
            self.pen.typed.take(key, text)
            self._aim = self._aim or Aim(self.pen.points[-1])
        elif self.pen.typed:
            self._dragged, self._fresh = False, True
            self._press()
        else:
            self._done()

    def refresh(self) -> None:
        """After an undo, the point that it would go on from may be gone."""
        self.escape()

    def escape(self) -> bool:
        had, self.pen = bool(self.pen.points), Pen(self.pen.kind)
        return had

    def paint(self, painter: QPainter) -> None:
        sheet, pen, colors = self.sheet, self.pen, theme.current()
        sheet.paint(painter, grid=True)
        if self._aim is None:
            return
        sheet.paint_aim(painter, self._aim)
        if pen.typed or (pen.points and not np.array_equal(pen.points[-1], self._aim.point)):
            try:
                shape = pen.shape(sheet.tool.document.scene, self._aim.point)
            except LarvizError:  # a radius that is too short so far
                shape = np.array([pen.points[0], self._aim.point, pen.points[-1]])
            marks.run(painter, sheet.pixels(pen.path(shape)), colors.hover_edge, 2)
            painting.tag(painter, sheet.pixels(self._aim.point), pen.figures(shape), centred=False)

    def _press(self) -> None:
        if self._aim is None:
            return
        before = self.sheet.drawing.regions.count if self.sheet.drawing else 0
        pen, shape = self.pen.press(self.sheet.tool.document.scene, self._aim.point)
        if shape is not None:
            self.sheet.add(pen.kind, [shape], f"Draw {pen.kind[:-1]}")
        closed = self.sheet.drawing is not None and self.sheet.drawing.regions.count > before
        self.pen = Pen(pen.kind) if closed else pen
