"""What the viewport asks of a mouse tool. Positions are (2,) pixels."""

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QPainter

Keys = Qt.KeyboardModifier


class Tool:
    """This one does nothing."""

    shows_selection = False

    @property
    def hint(self) -> str:
        """What the next click does."""
        return ""

    def begin(self) -> None:
        """It has been chosen."""

    def end(self) -> None:
        """Another has been chosen."""
        self.escape()

    def hover(self, position: np.ndarray, keys: Keys) -> None: ...

    def leave(self) -> None:
        """The mouse has left the view, or steers the camera."""

    def click(self, position: np.ndarray, keys: Keys) -> None: ...

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        """Whether a press here starts a drag of the tool's own."""
        return False

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        """Called once the mouse has gone further than it may slip in a click."""

    def release(self) -> None: ...

    def wants_key(self, key: int, text: str) -> bool:
        """Whether a key is the tool's now, though it may be a shortcut of the window."""
        return False

    def key(self, key: int, text: str) -> None: ...

    def escape(self) -> bool:
        """Give up what is under way. False if nothing was."""
        return False

    def refresh(self) -> None:
        """The picture has changed."""

    def paint(self, painter: QPainter) -> None: ...
