"""A drag or a scrub: many provisional scenes that are only shown, and then one edit."""

from collections.abc import Iterable

from larviz.scene.model import Scene
from larviz.scene.terms import terms

from .document import Document


class Gesture:
    """The document stays as it is until `finish`, so no panel is refreshed while the mouse moves."""

    def __init__(self, document: Document, label: str) -> None:
        self._document, self._label = document, label
        self.start = self.scene = document.scene
        self.open = True
        document.changed.connect(self._follow_document)

    def show(self, scene: Scene) -> None:
        if self.open:
            self.scene = scene
            self._document.propose(scene)

    def finish(self, *, selection: Iterable[str] | None = None, formula: str | None = None) -> None:
        """Make the last scene that was shown current, as one step to undo."""
        if not self._close():
            return
        try:
            terms(self.scene)  # a scene that the document cannot hold is refused before it enters the history
            self._document.edit(self._label, self.scene, selection=selection, formula=formula)
        finally:
            self._document.propose(None)

    def cancel(self) -> None:
        if self._close():
            self._document.propose(None)

    def _close(self) -> bool:
        was_open, self.open = self.open, False
        if was_open:
            self._document.changed.disconnect(self._follow_document)
        return was_open

    def _follow_document(self) -> None:
        if self._document.scene is not self.start:
            self.cancel()
