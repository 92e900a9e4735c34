"""A place in the model that a panel or a question points at."""

from PyQt6.QtCore import QObject

from larviz.inspection.places import Place

from ..common.signals import Signal
from .engine import Engine


class Spotlight(QObject):
    """Each owner lights one place at most, and the latest is shown. A change of the geometry puts them all out."""

    changed = Signal()
    cleared = Signal()  # by no wish of the owners

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)  # type: ignore[arg-type]
        self._places: dict[object, Place] = {}
        for signal in (engine.arranged, engine.document.nodes_changed, engine.document.proposed):
            signal.connect(self.clear)

    @property
    def place(self) -> Place | None:
        return next(reversed(self._places.values()), None)

    def light(self, owner: object, place: Place | None) -> None:
        """With None, the owner's place goes dark, and one that it covered shows again."""
        old = self._places.pop(owner, None)
        if place is not None:
            self._places[owner] = place
        if place is not old:
            self.changed.emit()

    def clear(self) -> None:
        if self._places:
            self._places.clear()
            self.changed.emit()
        self.cleared.emit()
