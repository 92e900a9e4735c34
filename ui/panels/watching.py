"""A panel whose content is costly, and so is made only while it can be seen."""

from PyQt6.QtGui import QPaintEvent

from ..common.widgets import Panel, delayed
from ..state.errand import Errand
from ..state.session import Session

PAUSE_MS = 60


class Watching(Panel):
    """`refresh` is called after a change of the result, once clicks, keys and drags have paused."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.engine, self.errand = session, session.engine, Errand(self)
        self._behind = True
        self._soon = delayed(self, PAUSE_MS, self._catch_up)
        self.engine.result_changed.connect(self.fall_behind)
        self.engine.state_changed.connect(self.fall_behind)

    @property
    def seen(self) -> bool:
        return not self.visibleRegion().isEmpty()  # which it is behind another tab, too

    @property
    def absence(self) -> str:
        """Why there are no atoms to tell of; empty if there are."""
        engine = self.engine
        if not engine.document.terms.leaves:
            return "The scene has no solids."
        if engine.algebra and engine.result is not None and not engine.stale:
            return ""
        return engine.too_many or ("The atoms follow…" if engine.busy else "The scene is not arranged.")

    def refresh(self) -> None:
        raise NotImplementedError

    def fall_behind(self) -> None:
        self._behind = True
        self._soon()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        # A panel that comes to the front of its tabs gets no show event.
        if self._behind:
            self._soon()
        super().paintEvent(event)

    def _catch_up(self) -> None:
        if self._behind and self.seen and not self.engine.dragging:
            self._behind = False
            self.refresh()
