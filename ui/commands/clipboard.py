"""Copy, cut and paste. The clipboard holds the text of a scene, so that it can be pasted in any window or editor."""

from PyQt6.QtWidgets import QApplication

from larviz.errors import LarvizError
from larviz.scene import storage
from larviz.scene.edit import clipping

from ..state.session import Session
from . import nodes


class Clipboard:
    def __init__(self, session: Session) -> None:
        self._session, self._document = session, session.document
        # What this document last put there. It says more than its text: where the nodes were, in every formula.
        self._own: dict[str, clipping.Clipping] = {}
        self._document.opened.connect(lambda: self._own.clear())

    def copy(self) -> None:
        document = self._document
        self._put(clipping.copy(document.scene, document.selection, document.formula))

    def cut(self) -> None:
        document = self._document
        taken = clipping.cut(document.scene, document.selection, document.formula)
        self._put(taken)
        assert taken.left is not None
        document.edit("Cut", taken.left)

    def paste(self) -> None:
        document, board = self._document, QApplication.clipboard()
        text = board.text() if board else ""
        if text in self._own:
            scene, names = clipping.paste_back(document.scene, self._own[text], document.formula)
            document.edit("Paste", scene, selection=names)
            return
        try:
            pasted = storage.from_text(text)
        except LarvizError:
            raise LarvizError("The clipboard holds no nodes. Copy some in the tree first.") from None
        nodes.insert_scene(self._session, "Paste", pasted)

    def _put(self, taken: clipping.Clipping) -> None:
        text = storage.to_text(taken.scene())
        self._own = {text: taken}
        if board := QApplication.clipboard():
            board.setText(text)
