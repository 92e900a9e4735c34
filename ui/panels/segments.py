"""A row of flat buttons of which one is chosen."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QToolButton


def segment(text: str, tip: str, clicked: Callable[[], object], exclusive: bool = True) -> QToolButton:
    """Of the `exclusive` ones in one parent, only one is down."""
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setProperty("role", "segment")
    button.setCheckable(True)
    button.setAutoExclusive(exclusive)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.clicked.connect(lambda: clicked())
    return button
