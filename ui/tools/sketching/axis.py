"""The stage at which a sketch is revolved."""

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling.seeing.sight import LINE_REACH, nearest_on
from larviz.modelling.sketching import sweeping
from larviz.modelling.sketching.aiming import side_near
from larviz.modelling.sketching.drawing import Drawing

from ...style import theme
from ...viewport import painting
from ...viewport.tool import Keys, Tool
from ..kit import marks
from ..kit.base import Outcome
from ..kit.typed import starts_number
from .regions import CUTS
from .sheet import Sheet


class AxisStage(Tool):
    """Choosing the line to revolve about: a straight stroke, or an axis of the sketch."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.tool = sheet, sheet.tool
        self._axis: np.ndarray | None = None

    @property
    def hint(self) -> str:
        return "Click the line to revolve about: a straight stroke, or one of the dashed axes"

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        sheet, camera, old = self.sheet, self.tool.camera, self._axis
        if (drawing := sheet.drawing) is None:
            return
        self._axis = side_near(camera, position, sheet.frame, drawing)
        gaps = nearest_on(camera, position, sheet.frame.world(self._axes()))[0]
        if self._axis is None and gaps.min() <= LINE_REACH:
            self._axis = self._axes()[gaps.argmin()]
        if self._axis is None:
            self.tool.withdraw()
        elif old is None or not np.array_equal(old, self._axis):
            self.tool.preview(lambda: self._outcome(drawing)[0])

    def leave(self) -> None:
        self._axis = None
        self.tool.withdraw()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if self._axis is not None and (drawing := self.sheet.drawing):
            self.tool.commit(self._outcome(drawing), "Revolve")
            self.tool.viewport.fit()  # from now on it keeps the model in view again, which has grown

    def wants_key(self, key: int, text: str) -> bool:
        return starts_number(text)

    def key(self, key: int, text: str) -> None:
        self.tool.options.start_typing(text)

    def paint(self, painter: QPainter) -> None:
        colors = theme.current()
        for axis in self._axes():
            painting.stroke(painter, self.sheet.pixels(axis), colors.muted, 1.3, dashed=True)
        self.sheet.paint(painter, grid=False)
        if self._axis is not None:
            marks.run(painter, self.sheet.pixels(self._axis), colors.hover_edge, 3)

    def _axes(self) -> np.ndarray:
        return np.array([[(0, -1), (0, 1)], [(-1, 0), (1, 0)]]) * 1.5 * self.tool.camera.reach

    def _outcome(self, drawing: Drawing) -> Outcome:
        assert self._axis is not None
        options = self.tool.options
        angle, cut = options.size_in("angle"), CUTS[options.choice("role")]
        return sweeping.revolved(drawing, self.tool.document.formula, self._axis, angle, cut)
