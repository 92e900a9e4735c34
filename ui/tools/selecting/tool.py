"""A click selects a solid. Its handles move, turn, scale and resize it."""

from dataclasses import replace

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.modelling import resizing
from larviz.scene.values import world_placement

from ...state.gesture import Gesture
from ...viewport.tool import Keys
from ...viewport.widget import Viewport
from ..kit.base import ViewportTool
from ..kit.typed import ENTER, Typed
from .drags import Drag, GizmoDrag, GripDrag, SlideDrag
from .gizmo import CENTRE, Gizmo
from .grips import GripKey, ShownGrip, laid_out


class SelectTool(ViewportTool):
    shows_selection = True

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.lit: int | GripKey | None = None  # a handle of the gizmo, or a grip
        self._drag: Drag | None = None
        self._gesture: Gesture | None = None
        self._typed, self._mouse, self._keys = Typed(), np.zeros(2), Keys.NoModifier
        self._moved = False  # else the handle was only clicked, and waits for a number
        self.document.selection_changed.connect(self.escape)

    @property
    def hint(self) -> str:
        if self._drag:
            ending, snapping = "let go" if self._moved else "press Enter", "off" if self.view.aids.snap else "on"
            return f"Type a number and {ending}  ·  Ctrl turns snapping {snapping}  ·  Esc gives up"
        if self.lit is not None:
            deed = "resize" if isinstance(self.lit, tuple) else self.view.tool
            deed = "slide it over faces" if self._slides(self.lit) else deed
            return f"Drag to {deed}, or click and type a number"
        if self.gizmo():
            return f"Drag a handle to {self.view.tool}" + ("  ·  a square resizes" if self.grips() else "")
        return (
            "Drag to pan  ·  wheel to zoom"
            if self.camera.flat
            else "Drag to orbit  ·  right-drag to pan  ·  wheel to zoom"
        )

    def gizmo(self) -> Gizmo | None:
        selected, selection = self.view.selected, self.document.selection
        if selected is None or selected.bounds is None or self.view.style.explode or not selection:
            return None
        if isinstance(self._drag, GizmoDrag) and self.view.tool != "move":
            return self._drag.gizmo
        frame = Affine.identity()
        if self.view.tool == "scale" and len(selection) == 1:
            frame = Affine.from_rows([[*row[:3], 0] for row in world_placement(self.document.scene, selection[0]).rows])
        return Gizmo(self.view.tool, selected.bounds.mean(axis=0), frame, replace(self.camera))

    def grips(self) -> dict[GripKey, ShownGrip]:
        gizmo, selection = self.gizmo(), self.document.selection
        if gizmo is None or self.view.tool != "move" or len(selection) != 1:
            return {}
        scene = self.document.proposal or self.document.scene
        return laid_out(resizing.grips(scene, selection[0], gizmo.centre), gizmo) if selection[0] in scene else {}

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        if self._drag:
            self.repaint()
            return
        if (lit := self._handle_at(position)) != self.lit:
            self.lit = lit
            self.repaint()
        on_atoms = self.view.style.view == "atoms" and lit is None
        self.hover_atom(self.viewport.hit(position, ghosts=False) if on_atoms else None)

    def leave(self) -> None:
        self.lit = self.lit if self._drag else None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        view, picture = self.view, self.view.picture
        hit, more = self.viewport.hit(position, ghosts=False), keys & (Keys.ControlModifier | Keys.ShiftModifier)
        if hit is None:
            if not more:
                self.document.select(())
                view.mark(())
        elif view.style.view == "atoms" and picture and picture.has_atoms:
            view.mark(np.setxor1d(view.marked, [hit.piece]) if more else [hit.piece])
            self.viewport.pointed.emit(hit.piece)
        else:
            self.toggle_selection(hit, bool(more))

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        self._finish()
        self.lit = handle = self._handle_at(position)
        if handle is None or (gizmo := self.gizmo()) is None:
            return False
        if isinstance(handle, tuple):
            self._drag = GripDrag(self, self.grips()[handle].grip, position)
        else:
            self._drag = (
                SlideDrag(self, gizmo, position) if self._slides(handle) else GizmoDrag(self, gizmo, handle, position)
            )
        self._gesture = self.session.gesture(self._drag.label)
        self._mouse, self._keys, self._moved = position, keys, False
        return True

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        self._mouse, self._keys, self._moved = position, keys, True
        self._show()

    def release(self) -> None:
        self._finish() if self._moved else self._show()

    def wants_key(self, key: int, text: str) -> bool:
        return self._drag is not None and (key in ENTER or self._typed.wants(key, text))

    def key(self, key: int, text: str) -> None:
        if key in ENTER:
            self._finish()
            return
        self._typed.take(key, text)
        self._show()

    def escape(self) -> bool:
        drag, gesture = self._drag, self._gesture
        self._drag = self._gesture = self.lit = None
        self._typed = Typed()
        if gesture:
            gesture.cancel()
            self.viewport.light_up()
        return drag is not None

    def paint(self, painter: QPainter) -> None:
        if self._drag:
            self._drag.paint(painter)
        if (gizmo := self.gizmo()) and not isinstance(self._drag, GripDrag):
            gizmo.paint(painter, self.lit if isinstance(self.lit, int) else None)
        for key, grip in () if isinstance(self._drag, GizmoDrag) else self.grips().items():
            grip.paint(painter, key == self.lit, tagged=not self._drag)

    def _slides(self, handle: object) -> bool:
        return handle == CENTRE and self.view.tool == "move" and not self.camera.flat

    def _handle_at(self, position: np.ndarray) -> int | GripKey | None:
        gizmo = self.gizmo()
        grip = next((key for key, each in self.grips().items() if each.holds(position)), None)
        return grip or (gizmo.handle_at(position) if gizmo else None)

    def _show(self, finished: bool = False) -> None:
        if self._drag is None or self._gesture is None:
            return
        start = self._gesture.start
        try:
            scene, name, amount = self._drag.to(start, self._mouse, self._keys, self._typed.numbers(start, finished)[0])
        except LarvizError:
            if finished or not self._typed:
                raise
            scene, name, amount = start, "", ""  # "0" may yet become "0.5"
        self._gesture.show(scene)
        self.viewport.light_up(tip=f"{name} {self._typed.shown(0, amount)}".strip())

    def _finish(self) -> None:
        try:
            if (gesture := self._gesture) and (self._moved or self._typed):
                self._show(finished=True)
                self._gesture = None
                gesture.finish()
                self.viewport.light_up()
        finally:
            self.escape()
