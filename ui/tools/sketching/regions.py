"""The stage at which a sketch's regions are clicked, its points dragged, and it is pulled or pushed."""

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter

from larviz.modelling.frames import tidy
from larviz.modelling.moving import bounds_of
from larviz.modelling.seeing.sight import POINT_REACH
from larviz.modelling.sketching import sweeping
from larviz.modelling.sketching.aiming import Aim, shape_of, stroke_near
from larviz.modelling.sketching.drawing import Drawing, Handle
from larviz.shapes.sketch import Stroke

from ...common.wording import figure
from ...style import theme
from ...viewport import painting
from ...viewport.tool import Keys, Tool
from ..kit import marks
from ..kit.base import Outcome
from ..kit.typed import ENTER, Typed, starts_number
from .sheet import Sheet

_DELETING = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
CUTS = {"auto": None, "add": False, "cut": True}


class RegionStage(Tool):
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.tool = sheet, sheet.tool
        self._near: Handle | Stroke | int | str | None = None  # a region by its number, or "arrow"
        self._held: Handle | str | None = None
        self._start, self._reach, self._dragged = np.zeros(2), 0.0, False
        self._aim: Aim | None = None
        self._typed = Typed(2)
        self._before: Drawing | None = None  # the drawing at the press

    @property
    def hint(self) -> str:
        drawing = self.sheet.drawing
        if isinstance(self._held, Handle):
            return "Type a distance, Tab, an angle  ·  Esc gives up"
        if isinstance(self._near, Stroke | Handle):
            return "Del removes this stroke" if isinstance(self._near, Stroke) else "Drag this point"
        if drawing and drawing.chosen and not self._height() and sweeping.in_use(drawing.scene, drawing.name):
            return "Drag points or click regions, and the solid follows  ·  Enter ends"
        if drawing and drawing.chosen:
            return "Drag the arrow up for material or down for a pocket, or type a height  ·  click more regions"
        return "Click the regions to make a solid of" if drawing and drawing.regions.count else "Draw a closed outline"

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self._near, sheet, camera = None, self.sheet, self.tool.camera
        if (drawing := sheet.drawing) is None:
            return
        gaps = [np.linalg.norm(sheet.pixels(handle.point) - position) for handle in drawing.handles]
        ray = camera.ray(position)
        if (arrow := self.arrow()) is not None and marks.on_arrow(arrow, position):
            self._near = "arrow"
        elif gaps and min(gaps) <= POINT_REACH:
            self._near = drawing.handles[int(np.argmin(gaps))]
        elif stroke := stroke_near(camera, position, sheet.frame, drawing):
            self._near = stroke
        elif (met := sheet.frame.pierced(ray.origin, ray.direction)) is not None:
            self._near = drawing.regions.at(sheet.frame.local(met)[:2]) or None

    def leave(self) -> None:
        self._near = None

    def refresh(self) -> None:
        self._near = self._near if self._held else None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if isinstance(self._near, int) and (drawing := self.sheet.drawing):
            # The only region is chosen from the start, and a click out of habit must not drop it.
            chosen = drawing.chosen ^ {self._near} if drawing.regions.count > 1 else {1}
            if chosen != drawing.chosen:
                self.sheet.keep(drawing.choosing(chosen), "Choose regions")
                self.show()

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        self.hover(position, keys)
        self._held = self._near if isinstance(self._near, Handle | str) else None
        self._start, self._reach, self._dragged, self._before = position, self._height(), False, self.sheet.drawing
        return self._held is not None

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        self._dragged = True
        if isinstance(self._held, Handle):
            self._aim = self.sheet.aim(position, keys, drawing=self._before)
            self._move()
        elif self._held and self.tool.viewport.overlay.hasFocus():  # else a height is being typed
            way = marks.travel(self.tool.camera, self._foot(), self.sheet.frame.normal, self._start, position)
            self.tool.options.set("height", tidy(self.tool.stepped(self._reach + way, keys)))
            self.show()

    def release(self) -> None:
        held, draft, dragged = self._held, self.sheet.draft, self._dragged
        self._held, self._aim, self._near, self._typed = None, None, None, Typed(2)
        if draft:
            self.sheet.keep(draft, "Move a point")
        elif held and dragged and not isinstance(held, Handle):
            self.confirm()

    def wants_key(self, key: int, text: str) -> bool:
        if isinstance(self._held, Handle):
            return key in ENTER or self._typed.wants(key, text)
        return key in (*ENTER, *_DELETING) or starts_number(text)

    def key(self, key: int, text: str) -> None:
        if isinstance(self._held, Handle):
            if key in ENTER:
                self.release()
                return
            self._typed.take(key, text)
            self._move()
        elif key in ENTER:
            self.confirm()
        elif key not in _DELETING:
            self.tool.options.start_typing(text)
        elif isinstance(self._near, Stroke) and (drawing := self.sheet.drawing):
            self.sheet.keep(drawing.removing(self._near), "Remove a stroke")
            self._near = None

    def escape(self) -> bool:
        held, self._held, self._aim, self.sheet.draft, self._typed = self._held, None, None, None, Typed(2)
        if held == "arrow":
            self.tool.options.set("height", tidy(self._reach))
        self.tool.withdraw()
        return held is not None

    def show(self) -> None:
        """The solid as the fields now have it."""
        if (drawing := self.sheet.drawing) and drawing.chosen and self._height():
            self.tool.preview(lambda: self._outcome(drawing)[0])
        else:
            self.tool.withdraw()

    def confirm(self) -> None:
        self._held = None
        if (drawing := self.sheet.drawing) is None:
            self.tool.quit()
        elif self.tool.options.fields["height"].text() in ("", "0") and sweeping.in_use(drawing.scene, drawing.name):
            self.tool.quit()  # it is revolved, and stays so
        else:
            self.tool.commit(self._outcome(drawing), "Pull" if self._height() > 0 else "Push")

    def arrow(self) -> np.ndarray | None:
        drawing, normal = self.sheet.drawing, self.sheet.frame.normal
        if drawing is None or not drawing.chosen or isinstance(self._held, Handle):
            return None
        return marks.arrow_pixels(self.tool.camera, self._foot() + normal * self._height(), normal)

    def paint(self, painter: QPainter) -> None:
        sheet, colors, near = self.sheet, theme.current(), self._near
        sheet.paint(painter, grid=False, filled=not self._height())  # else they would cloud the solid
        if (drawing := sheet.drawing) is None:
            return
        if isinstance(near, Stroke):
            marks.run(painter, sheet.pixels(near.points), colors.hover_edge, 2.6)
        elif isinstance(near, int) and near <= drawing.regions.count:
            marks.area(painter, list(map(sheet.pixels, drawing.regions.loops([near]))), colors.hover, 0.45)
        elif isinstance(near, Handle) and not self._held:
            painting.dot(painter, sheet.pixels(near.point), colors.hover_edge, 6)
        if isinstance(self._held, Handle) and self._aim:
            sheet.paint_aim(painter, self._aim)
            far = figure(float(np.linalg.norm(self._aim.point - self._held.point)))
            painting.tag(painter, sheet.pixels(self._aim.point), f"{self._typed.shown(0, far)} mm", centred=False)
        if (arrow := self.arrow()) is not None:
            height = self._height()
            for loop in drawing.regions.loops(drawing.chosen) if height else ():
                raised = sheet.frame.world(np.vstack([loop, loop[:1]])) + sheet.frame.normal * height
                marks.run(
                    painter, self.tool.camera.project(raised), colors.selection if height > 0 else colors.error, 1.4
                )
            marks.arrow(painter, arrow, "arrow" in (near if isinstance(near, str) else "", self._held))
            if height:
                painting.tag(painter, arrow[1] + [44, 0], f"{figure(height)} mm")

    def _foot(self) -> np.ndarray:
        drawing = self.sheet.drawing
        assert drawing
        middle = bounds_of(self.sheet.frame.world(np.concatenate(drawing.regions.loops(drawing.chosen)))).mean(axis=0)
        within = drawing.regions.at(self.sheet.frame.local(middle)[:2]) in drawing.chosen
        return middle if within else self.sheet.frame.world(drawing.regions.inner_points[min(drawing.chosen)])

    def _height(self) -> float:
        return self.tool.options.number_in("height") or 0.0

    def _outcome(self, drawing: Drawing) -> Outcome:
        options = self.tool.options
        return sweeping.pulled(
            drawing, self.tool.document.formula, options.size_in("height"), CUTS[options.choice("role")]
        )

    def _move(self) -> None:
        if isinstance(self._held, Handle) and self._aim and (before := self._before):
            point = shape_of("lines", [self._held.point, self._aim.point], self._typed.numbers(before.scene))[1]
            draft = self.sheet.draft = before.moving(self._held, point)
            self.tool.preview(lambda: draft.scene)
