"""The base of the tools that work on the selected solids."""

from functools import partial

import numpy as np

from larviz.errors import LarvizError
from larviz.modelling import moving

from ...commands.dialogs import wait_for
from ...state.session import Session
from ...viewport.tool import Keys
from ...viewport.widget import Viewport
from .base import EditingTool, Outcome


def selected_boxes(viewport: Viewport, session: Session) -> dict[str, np.ndarray]:
    job = partial(moving.boxes_of, session.document.scene, session.document.selection)
    return wait_for(viewport, session, "Measuring the selection…", job) if session.document.selection else {}


class SelectionTool(EditingTool):
    """A click changes the selection. `boxes` holds the bounds of each selected node."""

    shows_selection = True
    adds_up = False  # whether a plain click adds to the selection

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.boxes: dict[str, np.ndarray] = {}
        for signal in (self.document.selection_changed, self.document.nodes_changed):
            signal.connect(self._follow)

    @property
    def bounds(self) -> np.ndarray:
        return moving.bounds_of(np.array(list(self.boxes.values())))

    def outcome(self) -> Outcome:
        raise NotImplementedError

    def measured(self) -> None:
        """`boxes` is new."""
        self.option_changed("")

    def begin(self) -> None:
        super().begin()
        self._follow()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        if hit := self.viewport.hit(position, ghosts=False):
            self.toggle_selection(hit, self.adds_up or bool(keys & (Keys.ControlModifier | Keys.ShiftModifier)))

    def confirm(self) -> None:
        if not self.boxes:
            raise LarvizError("Click a solid first.")
        outcome, self.boxes = self.outcome(), {}
        self.quit()
        self.commit(outcome)

    def _follow(self) -> None:
        if self.viewport.tool is self:
            self.boxes = {}
            with self.session.telling_errors():
                self.boxes = selected_boxes(self.viewport, self.session)
            self.measured()
