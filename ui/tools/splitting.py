"""Splitting the result at the section plane."""

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling import moving
from larviz.modelling.frames import Frame, tidy
from larviz.modelling.seeing.sight import Spot
from larviz.modelling.seeing.surface import used_points
from larviz.modelling.splitting import split

from ..style import theme
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import EditingTool
from .kit.options import Option

AXES = {axis: Option(axis.upper(), f"Square to the {axis} axis") for axis in "xyz"}
_BRIM = 0.12  # of the model's size: how far the drawn plane reaches past it


class SplitTool(EditingTool):
    title = "Split"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._spot: Spot | None = None
        self._lit = self._own_section = False
        self._grabbed: tuple[np.ndarray, np.ndarray, float] | None = None  # the mouse, the arrow's foot, the position
        self._points = np.zeros((0, 3))
        self.options.add_choice("axis", AXES)
        self.options.add_field("position", "Position", 0, "From the origin. The tilt is beneath the view", 7)
        self.options.add_button("apply", "Split", self.confirm, "Enter", main=True)

    @property
    def hint(self) -> str:
        return "Drag the arrow, click a point or type a position  ·  Shift+click tilts to a face  ·  Enter splits"

    def begin(self) -> None:
        super().begin()
        self._own_section = self.view.style.section_axis is None
        self.refresh()
        if self._own_section:
            self._across(2)

    def end(self) -> None:
        super().end()
        if self._own_section:
            self.view.set(section_axis=None, section_tilt=(0.0, 0.0))

    def refresh(self) -> None:
        picture, axis = self.view.picture, self.view.style.section_axis
        self._points = used_points(picture.surface) if picture else np.zeros((0, 3))
        if picture and axis is not None:
            self.options.set("axis", "xyz"[axis])
            if not self.options.fields["position"].hasFocus():
                self.options.set("position", f"{picture.section_position + 0:.6g}")

    def option_changed(self, key: str) -> None:
        if key == "axis":
            self._across("xyz".index(self.options.choice("axis")))
        elif (position := self.options.number_in("position")) is not None:
            self.view.set(section_position=position)

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        arrow = self._arrow()
        self._lit = arrow is not None and marks.on_arrow(marks.arrow_pixels(self.camera, *arrow), position)
        spot = self.sight.spot(self.camera, position, self.step(keys)) if self.sight and not self._lit else None
        self._spot = spot if spot and spot.face else None
        self.repaint()

    def leave(self) -> None:
        self._spot, self._lit = None, False

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if (spot := self._spot) and (plane := self.view.section):
            self.view.set_section(spot.point, spot.normal if keys & Keys.ShiftModifier else plane.normal)

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        self.hover(position, keys)
        if self._lit and (arrow := self._arrow()) and self.view.picture:
            self._grabbed = position, arrow[0], self.view.picture.section_position
        return self._grabbed is not None

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        if self._grabbed and (plane := self.view.section) and self.viewport.overlay.hasFocus():
            start, foot, level = self._grabbed
            level += self.view.style.section_sign * marks.travel(self.camera, foot, plane.normal, start, position)
            self.view.set(section_position=self.stepped(level, keys))

    def release(self) -> None:
        self._grabbed, self._lit = None, False

    def escape(self) -> bool:
        grabbed, self._grabbed = self._grabbed, None
        if grabbed:
            self.view.set(section_position=grabbed[2])
        return grabbed is not None

    def confirm(self) -> None:
        self.options.size_in("position")
        if (plane := self.view.section) is None:
            raise LarvizError("Choose an axis for the plane first.")
        frame = Frame.facing(plane.normal, plane.origin)
        scene, (near, far) = split(self.document.scene, self.document.formula, frame, self._points)
        self._grabbed, self._own_section = None, True
        self.commit((scene, near, None))
        self.document.select(())
        self.session.told.emit("info", f'Split into "{near}" and "{far}". File ▸ Export All Formulas writes both.')

    def paint(self, painter: QPainter) -> None:
        if (corners := self._corners()) is None or (arrow := self._arrow()) is None:
            return
        marks.face(painter, self.camera, [corners], theme.current().accent, 0.08)
        marks.arrow(painter, marks.arrow_pixels(self.camera, *arrow), self._lit)
        if self._spot:
            marks.snap(painter, self.camera.project(self._spot.point), self._spot.mark)

    def _across(self, axis: int) -> None:
        """Through the middle of the result, with the near side taken away."""
        if len(self._points):
            middle = tidy(float(f"{moving.bounds_of(self._points)[:, axis].mean():.6g}"))
            self.view.set_section(np.eye(3)[axis] * middle, np.eye(3)[axis] * np.copysign(1, self.camera.axes[2, axis]))

    def _corners(self) -> np.ndarray | None:
        if (plane := self.view.section) is None or not len(self._points):
            return None
        frame = Frame.facing(plane.normal, plane.origin)
        low, high = moving.bounds_of(frame.local(self._points))[:, :2]
        low, high = low - _BRIM * (high - low).max(), high + _BRIM * (high - low).max()
        return frame.world(np.array([low, (high[0], low[1]), high, (low[0], high[1])]))

    def _arrow(self) -> tuple[np.ndarray, np.ndarray] | None:
        corners, plane = self._corners(), self.view.section
        return None if corners is None or plane is None else (corners.mean(axis=0), plane.normal)
