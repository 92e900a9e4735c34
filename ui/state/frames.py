"""Asks for the frames of a gesture, and holds the newest."""

from collections.abc import Sequence

from PyQt6.QtCore import QObject

from larviz.scene.model import Scene
from larviz.scene.terms import Leaf

from ..common.signals import Signal
from ..worker.messages import Follow, Frame
from .document import Document
from .track import Ask, Track


class Frames(QObject):
    changed = Signal()
    reshaped = Signal()  # the outlines of the moving solids are new in more than their places

    def __init__(self, document: Document, track: Track) -> None:
        super().__init__(document)  # type: ignore[arg-type]
        self._document, self._track = document, track
        self.shown: Frame | None = None  # until the result of the gesture's last scene has come
        self.leaves: Sequence[Leaf] = ()  # the solids that it outlines
        self._last: Frame | None = None

    def expect(self) -> None:
        """Have the worker work out what stays still around the selection, so that a drag of it starts at once."""
        document = self._document
        if document.terms.dimension == 3 and (solids := document.selected_solids()):
            self._track.submit(Follow(document.scene, document.formula_text, Scene(), solids), Ask(), "idle")

    def ask(self) -> None:
        """For the document's proposal. A frame that is under way is always left to finish, so that some show."""
        document, newest = self._document, self._track.newest
        assert document.proposal is not None and document.proposed_leaves is not None
        job = Follow(document.changes.base, document.proposed_formula, document.narrowed, document.added)
        following = newest is not None and newest.key is None
        self._track.submit(job, Ask(proposed=document.proposed_leaves), "next" if following else "now")

    def receive(self, frame: Frame, ask: Ask | None) -> None:
        # Even one that is not wanted may hold what the next leaves out.
        self._last = frame = frame.after(self._last)
        if ask and ask.proposed and (self._document.proposal is not None or self.shown):
            shapes = [(leaf.name, leaf.key) for leaf in self.leaves] if self.shown else None
            self.shown, self.leaves = frame, [ask.proposed[name] for name in frame.outlined]
            self.changed.emit()
            if shapes != [(leaf.name, leaf.key) for leaf in self.leaves]:
                self.reshaped.emit()

    def clear(self) -> None:
        if self.shown:
            self.shown = None
            self.changed.emit()
