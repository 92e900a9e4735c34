"""The toolbar. Where the window is narrow it drops its texts, and never a button."""

from collections.abc import Sequence

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction, QResizeEvent
from PyQt6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from ..common.widgets import action_button

Style = Qt.ToolButtonStyle


class Toolbar(QToolBar):
    def __init__(self) -> None:
        super().__init__("Tools")
        self._labelled: list[QToolButton] = []
        self.setObjectName("tools")
        self.setMovable(False)
        self.setIconSize(QSize(21, 21))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)

    def add_button(self, action: QAction, labelled: bool) -> None:
        button = action_button(action)
        button.setIconSize(self.iconSize())
        self.addWidget(button)
        self._labelled += [button] if labelled else []

    def add_gap(self) -> None:
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        for labelled in (self._labelled, self._labelled[-1:], []):
            self._label(labelled)
            if self.sizeHint().width() <= self.width():
                break
        super().resizeEvent(event)

    def _label(self, labelled: Sequence[QToolButton]) -> None:
        for button in self._labelled:
            button.setToolButtonStyle(
                Style.ToolButtonTextBesideIcon if button in labelled else Style.ToolButtonIconOnly
            )
        if layout := self.layout():
            layout.invalidate()
