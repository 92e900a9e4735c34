"""Clicking atoms into the result and out of it."""

import numpy as np

from ..commands import formulas
from ..display.picking import Hit
from ..viewport.tool import Keys
from .kit.base import ViewportTool


class AtomTool(ViewportTool):
    @property
    def hint(self) -> str:
        return "Click an atom to add it or take it out  ·  Shift reaches through ghosts"

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        hit, result = self._hit(position, keys), self.session.engine.result
        inside = hit is not None and result is not None and result.bits[hit.piece]
        self.hover_atom(hit, "  ·  click to take it out" if inside else "  ·  click to add it")

    def click(self, position: np.ndarray, keys: Keys) -> None:
        if hit := self._hit(position, keys):
            formulas.choose_atoms(self.session, [hit.piece])
            self.viewport.pointed.emit(hit.piece)

    def _hit(self, position: np.ndarray, keys: Keys) -> Hit | None:
        if self.view.picture is None or not self.view.picture.has_atoms:
            return None
        return self.viewport.hit(position, ghosts=not keys & Keys.ShiftModifier)
