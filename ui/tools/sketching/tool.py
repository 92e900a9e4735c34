"""The sketch tool. It keeps the bar and the camera in step with the stage, and hands the mouse on to that."""

import math
from functools import partial

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling.frames import Frame, axis_of
from larviz.modelling.seeing.sight import Spot
from larviz.modelling.seeing.surface import Face
from larviz.modelling.sketching import sweeping

from ...commands.nodes import FLAT_SCENE
from ...viewport.tool import Keys, Tool
from ...viewport.widget import Viewport
from ..kit.base import EditingTool
from ..kit.options import Option
from .axis import AxisStage
from .pen import PROMPTS, Pen
from .regions import RegionStage
from .sheet import Sheet
from .stages import DrawStage, PlaneStage

PLANES = {"ground": (0, 0, 1), "front": (0, -1, 0), "side": (1, 0, 0)}
MODES = {
    "lines": Option("Line", "Lines, one after another", "vector-line"),
    "arcs": Option("Arc", "An arc, by its ends and its bow", "vector-radius"),
    "rectangles": Option("Rectangle", "A rectangle, by two corners", "rectangle-outline"),
    "circles": Option("Circle", "A circle, by its centre and its rim", "circle-outline"),
    "regions": Option("Pull", "Click regions and pull them up or push them in; drag points  (Enter)"),
    "revolve": Option("Revolve", "Turn the chosen regions about a line"),
}
ROLES = {
    "auto": Option("Auto", "What is pushed in is cut, and all else is added"),
    "add": Option("Add", "Add it to the result"),
    "cut": Option("Cut", "Cut it from the result"),
}


class SketchTool(EditingTool):
    title = "Sketch"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.stage: Tool = Tool()
        self.sheet: Sheet | None = None
        self._face: Face | None = None  # that is drawn on
        self._angles: tuple[float, float] | None = None  # of the camera, while it looks straight at the plane
        options = self.options
        for name, normal in PLANES.items():
            plane = partial(self._draw_on, Spot(np.zeros(3), np.array(normal, float)))
            options.add_button(name, name.capitalize(), plane, f"Draw on the {name} plane through the origin")
        options.add_button("reopen", "Edit the selected sketch", self._reopen)
        options.add_choice("mode", MODES)
        options.add_button("outline", "Trace the face", self._trace, "Make strokes of the face's own edges")
        options.add_field("height", "Height", 0, "Negative pushes the regions in")
        options.add_field("angle", "Angle", 360)
        options.add_choice("role", ROLES)
        options.add_button("apply", "Apply", self.confirm, "Enter", main=True)
        self.document.changed.connect(self._follow_document)

    @property
    def hint(self) -> str:
        return self.stage.hint

    def start(self) -> None:
        """Begin a new sketch, or go on with one that is itself selected."""
        if self.document.terms.dimension == 2:
            raise LarvizError(FLAT_SCENE)
        self.quit()
        self.view.set_tool("sketch")
        if (name := self._selected_sketch()) and self.document.selection == (name,):
            self._reopen()

    def begin(self) -> None:
        super().begin()
        self._face, self.stage = None, PlaneStage(self, self._draw_on)
        self.options.set("role", "auto")
        self.options.set("height", 0)
        self.options.show_only(*PLANES, *(["reopen"] if self._selected_sketch() else []))

    def end(self) -> None:
        self.stage.escape()
        super().end()
        self._look_aslant()
        self.stage, self.sheet = Tool(), None

    def option_changed(self, key: str) -> None:
        if key == "mode":
            self._set_mode(self.options.choice("mode"))
        elif isinstance(self.stage, RegionStage):
            self.stage.show()

    def confirm(self) -> None:
        if isinstance(self.stage, RegionStage):
            self.stage.confirm()

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self.stage.hover(position, keys)
        self.repaint()

    def leave(self) -> None:
        self.stage.leave()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.stage.click(position, keys)

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        return self.stage.grab(position, keys)

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        self.stage.drag(position, keys)
        self.repaint()

    def release(self) -> None:
        self.stage.release()

    def wants_key(self, key: int, text: str) -> bool:
        return self.stage.wants_key(key, text)

    def key(self, key: int, text: str) -> None:
        self.stage.key(key, text)

    def escape(self) -> bool:
        self.repaint()
        return self.stage.escape()

    def paint(self, painter: QPainter) -> None:
        self.stage.paint(painter)

    def _selected_sketch(self) -> str | None:
        selection = self.document.selection
        return sweeping.sketch_in(self.document.scene, selection[0]) if len(selection) == 1 else None

    def _reopen(self) -> None:
        if name := self._selected_sketch():
            self.sheet = Sheet(self, sweeping.plane_of(self.document.scene, name), name)
            self.options.set("height", sweeping.reach_of(self.document.scene, name))
            self._set_mode("regions")

    def _draw_on(self, spot: Spot) -> None:
        # Square to the axes, the sketch shares the scene's grid and origin. On a slanted face it has its own.
        square = axis_of(spot.normal) is not None or spot.face is None
        origin = spot.normal * (spot.point @ spot.normal) if square or spot.face is None else spot.face.frame.origin
        self._face, self.sheet = spot.face, Sheet(self, Frame.facing(spot.normal, origin), host=self.host(spot))
        if spot.face:
            self.camera.focus = spot.face.frame.origin
        elif not self.document.terms.leaves and not spot.normal[2]:
            self.camera.focus = np.array([0, 0, self.camera.reach / 3])  # most of what stands is above the ground
        self.document.select(())
        self._set_mode("lines")

    def _set_mode(self, mode: str) -> None:
        assert self.sheet
        old, drawing = self.stage, self.sheet.drawing
        self.withdraw()
        self.options.complain("")
        self.options.set("mode", mode)
        if mode in PROMPTS:
            # An arc goes on from the end of a line, and a line from the end of an arc.
            chained = isinstance(old, DrawStage) and {old.pen.kind, mode} <= {"lines", "arcs"}
            pen = Pen(mode, old.pen.points[:1] if chained and isinstance(old, DrawStage) else ())
            self.stage = DrawStage(self.sheet, pen, partial(self._set_mode, "regions"))
            self.options.show_only("mode", *(["outline"] if self._face else []))
            self._look_straight(self.sheet.frame.normal)
            return
        if drawing and drawing.regions.count == 1 and not drawing.chosen:
            self.sheet.keep(drawing.choosing([1]), "Choose regions")
        self.stage = RegionStage(self.sheet) if mode == "regions" else AxisStage(self.sheet)
        self.options.show_only("mode", "role", *(["height", "apply"] if mode == "regions" else ["angle"]))
        self._look_aslant()

    def _trace(self) -> None:
        if self._face and self.sheet:
            loops = [self.sheet.frame.local(loop)[:, :2] for loop in self._face.loops]
            sides = [np.array(pair) for loop in loops for pair in zip(loop, np.roll(loop, -1, axis=0))]
            self.sheet.add("lines", sides, "Trace the face")
            self._face = None
            self.options.show_only("mode")

    def _follow_document(self) -> None:
        """An undo may have taken the sketch back to another holder, and so to another plane."""
        if (sheet := self.sheet) and (drawing := sheet.drawing):
            try:
                sheet.frame = sweeping.plane_of(drawing.scene, drawing.name)
            except LarvizError:
                self.quit()
        self.stage.refresh()

    def _look_straight(self, normal: np.ndarray) -> None:
        camera = self.camera
        if self._angles is None:
            self._angles = camera.azimuth, camera.elevation
            camera.azimuth = -90.0 if axis_of(normal) == 2 else math.degrees(math.atan2(normal[1], normal[0]))
            camera.elevation = math.degrees(math.asin(np.clip(normal[2], -1, 1)))
        self.viewport.camera_moved()  # so that it does not fit itself to the model between two strokes

    def _look_aslant(self) -> None:
        """As before the drawing began, unless the plane would then be seen from its edge, its back or straight on."""
        camera, angles, self._angles = self.camera, self._angles, None
        if angles and self.sheet:
            straight, (camera.azimuth, camera.elevation) = (camera.azimuth, camera.elevation), angles
            if not 0.25 < camera.axes[2] @ self.sheet.frame.normal < 0.95:
                camera.azimuth, camera.elevation = straight[0] + 30, float(np.clip(straight[1] + 20, -50, 50))
        self.viewport.redraw()
