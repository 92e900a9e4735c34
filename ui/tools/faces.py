"""The tools that work by one click on a face: hollow, lid, and lay flat."""

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling import hollowing, moving
from larviz.modelling.seeing.sight import Spot
from larviz.modelling.seeing.surface import Face, used_points

from ..style import theme
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import EditingTool


class FaceTool(EditingTool):
    spot: Spot | None = None

    def use(self, spot: Spot, face: Face, keys: Keys) -> None:
        raise NotImplementedError

    def pointed(self, position: np.ndarray) -> Spot | None:
        return self.fresh_sight.under(self.camera, position) if self.fresh_sight else None

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self.spot = self.pointed(position)
        self.repaint()

    def leave(self) -> None:
        self.spot = None

    def refresh(self) -> None:
        self.spot = None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        if (spot := self.pointed(position)) and spot.face:
            self.use(spot, spot.face, keys)

    def paint(self, painter: QPainter) -> None:
        if self.spot and self.spot.face:
            marks.face(painter, self.camera, self.spot.face.loops, theme.current().hover_edge)


class HollowTool(FaceTool):
    title = "Hollow"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._open: list[Face] = []
        self.options.add_field("wall", "Wall", 2, "The thickness that is left")
        self.options.add_button("apply", "Keep it closed", self._hollow)
        self.document.changed.connect(lambda: self._choose([]))

    @property
    def hint(self) -> str:
        return "Click the face to open  ·  Shift+click to open several  ·  type the wall"

    def begin(self) -> None:
        super().begin()
        self._choose([])

    def use(self, spot: Spot, face: Face, keys: Keys) -> None:
        others = [each for each in self._open if np.abs(each.frame.origin - face.frame.origin).max() > 1e-9]
        more = keys & Keys.ShiftModifier
        self._choose(others if more and len(others) < len(self._open) else [*others, face])
        if not more:
            try:
                self._hollow()
            finally:
                self._choose(others)

    def confirm(self) -> None:
        if self._open:
            self._hollow()

    def paint(self, painter: QPainter) -> None:
        for face in self._open:
            marks.face(painter, self.camera, face.loops, theme.current().selection)
        super().paint(painter)

    def _choose(self, faces: list[Face]) -> None:
        self._open = faces
        self.options.buttons["apply"].setText("Apply" if faces else "Keep it closed")

    def _hollow(self) -> None:
        document = self.document
        scene, formula, name = hollowing.hollow(
            document.scene, document.formula, self.options.size_in("wall"), self._open
        )
        self.commit((scene, formula, name), tried=True)
        document.select(())  # its outline would hide the walls


class LidTool(FaceTool):
    title = "Lid"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.options.add_field("clearance", "Clearance", 0.2, "Between the lip and the walls")
        self.options.add_field("thickness", "Thickness", 2, "Of the plate, and of the lip")
        self.options.add_field("lip", "Lip", 3, "How far the lip reaches in")

    @property
    def hint(self) -> str:
        return "Click the rim of an opening to make a lid for it"

    def pointed(self, position: np.ndarray) -> Spot | None:
        """A rim is narrow, so one that is just beside the mouse will do."""
        around = (
            position + step
            for step in [(0, 0), *((x, y) for k in (4, 8) for x, y in ((0, k), (0, -k), (k, 0), (-k, 0)))]
        )
        spots = (self.fresh_sight.under(self.camera, each) for each in around if self.fresh_sight)
        rim = next((spot for spot in spots if spot and spot.face and len(spot.face.loops) > 1), None)
        return rim or super().pointed(position)

    def use(self, spot: Spot, face: Face, keys: Keys) -> None:
        sizes = (self.options.size_in(key) for key in ("thickness", "lip", "clearance"))
        self.commit(hollowing.lid(self.document.scene, self.document.formula, face, *sizes))
        self.document.select(())
        self.session.told.emit("info", f'The lid is the new result "{self.document.formula}".')

    def paint(self, painter: QPainter) -> None:
        if self.spot and self.spot.face and len(self.spot.face.loops) > 1:
            marks.face(painter, self.camera, self.spot.face.loops[:1], theme.current().hover_edge)


class LayFlatTool(FaceTool):
    title = "Lay flat"
    shows_selection = True

    @property
    def hint(self) -> str:
        return "Click the face to lay on the ground  ·  it moves the selection, or else the whole result"

    def use(self, spot: Spot, face: Face, keys: Keys) -> None:
        scene, formula, names = self.document.scene, self.document.formula, self.document.selection
        if not names or self.view.selected is None:
            scene, formula = moving.laid_flat(scene, formula, moving.laying_flat(face.frame, used_points(face.surface)))
            self.commit((scene, formula, None))
            return
        surface, solids = face.surface, self.selected_solids()
        own = np.isin(self.view.picture.surface.solid if self.view.picture else [], solids)
        if spot.triangle is None or not own[spot.triangle]:
            raise LarvizError("That face is not of the selection. Deselect to lay the whole result flat.")
        motion = moving.laying_flat(face.frame, surface.points[surface.triangles[own].ravel()])
        self.commit((moving.moved(scene, names, motion), formula, None))
