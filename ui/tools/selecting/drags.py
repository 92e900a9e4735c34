"""What a drag of each kind of handle does to the scene. Each step starts afresh, so rounding never adds up."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.formulas.names import Combination
from larviz.modelling import moving, resizing
from larviz.modelling.frames import Frame, tidy, unit
from larviz.modelling.resizing import Grip
from larviz.modelling.seeing.sight import Sight, Spot
from larviz.scene import roles
from larviz.scene.model import Scene

from ...common.wording import figure
from ...viewport.tool import Keys
from ..kit import marks
from ..kit.base import ViewportTool, sight_of
from .gizmo import CENTRE, Gizmo


class Drag(Protocol):
    @property
    def label(self) -> str: ...

    def to(self, scene: Scene, position: np.ndarray, keys: Keys, typed: float | None) -> tuple[Scene, str, str]:
        """The scene as the mouse, or else a typed number, has it; and that number with what stands before it."""

    def paint(self, painter: QPainter) -> None: ...


@dataclass
class GizmoDrag:
    tool: ViewportTool
    gizmo: Gizmo
    handle: int
    start: np.ndarray

    @property
    def label(self) -> str:
        return self.gizmo.mode.capitalize()

    def to(self, scene: Scene, position: np.ndarray, keys: Keys, typed: float | None) -> tuple[Scene, str, str]:
        motion, name, amount = self.gizmo.motion(self.handle, self.start, position, self.tool.snaps(keys), typed)
        return moving.moved(scene, self.tool.document.selection, motion), name, amount

    def paint(self, painter: QPainter) -> None: ...


@dataclass
class GripDrag:
    tool: ViewportTool
    grip: Grip
    start: np.ndarray
    label: str = "Resize"

    def to(self, scene: Scene, position: np.ndarray, keys: Keys, typed: float | None) -> tuple[Scene, str, str]:
        grip, length = self.grip, typed
        if length is None:
            way = marks.travel(self.tool.camera, grip.point, grip.outward, self.start, position)
            length = self.tool.stepped(grip.length + way * grip.gain, keys) if way else grip.length
            length = max(length, self.tool.step(keys) or grip.length / 100) if length <= 0 else length
        same = length == grip.length
        return scene if same else resizing.resized(scene, grip, tidy(length)), grip.name, figure(length)

    def paint(self, painter: QPainter) -> None: ...


class SlideDrag(GizmoDrag):
    """Over the faces of the rest of the result, standing on the one beneath the mouse. Off them, it only moves."""

    def __init__(self, tool: ViewportTool, gizmo: Gizmo, start: np.ndarray) -> None:
        super().__init__(tool, gizmo, CENTRE, start)
        document, selected = tool.document, tool.view.selected
        role = roles.role(document.scene, document.formula, document.selection)
        cutter = role.material is None and bool(role.cutters)
        self.spot: Spot | None = None
        self._foot: Frame | None = None
        if selected and len(selected.line_points):
            self._foot = moving.foot(document.scene, document.selection, selected.line_points, cutter)

    def to(self, scene: Scene, position: np.ndarray, keys: Keys, typed: float | None) -> tuple[Scene, str, str]:
        tool = self.tool
        spot = self._rest.spot(tool.camera, position, tool.step(keys)) if self._rest else None
        self.spot = spot if spot and spot.face and not np.array_equal(position, self.start) else None
        if self.spot is None or self._foot is None:
            return super().to(scene, position, keys, typed)
        step = self.spot.point - self._foot.origin
        step = step if typed is None else unit(step) * typed
        motion = moving.carrying(self._foot, Frame.facing(self.spot.normal, self._foot.origin + step))
        return moving.moved(scene, tool.document.selection, motion), "distance", figure(float(np.linalg.norm(step)))

    def paint(self, painter: QPainter) -> None:
        if self.spot:
            marks.snap(painter, self.tool.camera.project(self.spot.point), self.spot.mark)

    @cached_property
    def _rest(self) -> Sight | None:
        """The result without the selection. With atoms at hand, that is a matter of bits."""
        view, engine = self.tool.view, self.tool.session.engine
        if (picture := view.picture) is None:
            return None
        solids = self.tool.selected_solids()
        if picture.has_atoms and engine.algebra and not engine.stale:
            # Each selected solid gives up its name to the empty set.
            names = [f"\0{solid}" if solid in solids else leaf.name for solid, leaf in enumerate(view.leaves)]
            gone = {view.leaves[solid].name: Combination("union", ()) for solid in solids}
            algebra = engine.algebra.renamed(names, {**self.tool.document.terms.definitions, **gone})
            bits = algebra.evaluate(self.tool.document.formula_text).bits
            return sight_of(picture, replace(picture, bits=bits).surface)
        surface = picture.surface
        kept = ~np.isin(surface.solid, solids)
        return sight_of(
            picture,
            replace(surface, triangles=surface.triangles[kept], solid=surface.solid[kept], rows=surface.rows[kept]),
        )
