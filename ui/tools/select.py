"""The everyday tool: a click selects a solid, and the gizmo places it."""

from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.exact.affine import Affine
from larviz.scene import edit
from larviz.scene.values import world_placement

from ..display.picking import Hit
from ..state.gesture import Gesture
from ..viewport.tool import Keys
from .base import ViewportTool
from .gizmo import Gizmo


@dataclass(frozen=True, eq=False)
class Drag:
    gizmo: Gizmo
    handle: int
    start: np.ndarray
    gesture: Gesture


class SelectTool(ViewportTool):
    shows_selection = True
    _drag: Drag | None = None
    _lit: int | None = None

    @property
    def hint(self) -> str:  # type: ignore[override]
        if self.gizmo():
            view = self.session.view
            return f"Drag a handle to {view.tool}  ·  Ctrl turns snapping {'off' if view.aids.snap else 'on'}"
        return (
            "Drag to pan  ·  wheel to zoom"
            if self.viewport.camera.flat
            else "Drag to orbit  ·  right-drag to pan  ·  wheel to zoom"
        )

    def gizmo(self) -> Gizmo | None:
        document, view, bounds = self.session.document, self.session.view, self.viewport.selection_bounds
        if bounds is None or view.style.explode or not document.selection:
            return None
        if self._drag and view.tool != "move":
            return self._drag.gizmo
        frame = Affine.identity()
        if view.tool == "scale" and len(document.selection) == 1:
            frame = Affine.from_rows(
                [[*row[:3], 0] for row in world_placement(document.scene, document.selection[0]).rows]
            )
        return Gizmo(view.tool, bounds.mean(axis=0), frame, replace(self.viewport.camera))

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        gizmo = self.gizmo()
        lit = gizmo.handle_at(position) if gizmo else None
        if lit != self._lit:
            self._lit = lit
            self.viewport.overlay.update()
        on_atoms = self.session.view.style.view == "atoms" and lit is None
        self.hover_atom(self.viewport.hit(position, ghosts=False) if on_atoms else None)

    def leave(self) -> None:
        self._lit = self._lit if self._drag else None

    def click(self, position: np.ndarray, keys: Keys) -> None:
        document, view = self.session.document, self.session.view
        hit, more = self.viewport.hit(position, ghosts=False), keys & (Keys.ControlModifier | Keys.ShiftModifier)
        if hit is None:
            if not more:
                document.select(())
                view.mark(())
        elif view.style.view == "atoms":
            view.mark(np.setxor1d(view.marked, [hit.piece]) if more else [hit.piece])
            self.viewport.pointed.emit(hit.piece)
        elif name := self._node(hit):
            others = [other for other in document.selection if other != name]
            document.select([name] if not more else others if name in document.selection else [*others, name])

    def _node(self, hit: Hit) -> str | None:
        """The node that made the face under the mouse; on a flat or cut surface, the last that holds the atom."""
        view = self.session.view
        solid = view.picture.solid_at(hit) if view.picture else -1
        return view.leaves[solid].node.name if solid >= 0 else None

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        gizmo = self.gizmo()
        self._lit = gizmo.handle_at(position) if gizmo else None
        if gizmo is None or self._lit is None:
            return False
        self._drag = Drag(gizmo, self._lit, position, self.session.gesture(gizmo.mode.capitalize()))
        return True

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        if drag := self._drag:
            snap = self.session.view.aids.snap != bool(keys & Keys.ControlModifier)
            motion, text = drag.gizmo.motion(drag.handle, drag.start, position, snap)
            still = motion == Affine.identity()
            start, names = drag.gesture.start, self.session.document.selection
            drag.gesture.show(start if still else edit.transform(start, names, motion))
            self.viewport.light_up(tip=text)

    def release(self) -> None:
        drag, self._drag, self._lit = self._drag, None, None
        self.viewport.light_up()
        if drag:
            drag.gesture.finish()

    def escape(self) -> bool:
        if drag := self._drag:
            drag.gesture.cancel()
        self.release()
        return drag is not None

    def paint(self, painter: QPainter) -> None:
        if gizmo := self.gizmo():
            gizmo.paint(painter, self._lit)
