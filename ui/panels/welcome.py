"""What an empty scene shows."""

from collections.abc import Mapping

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QFrame, QVBoxLayout

from ..common.widgets import action_button, label, row
from ..state.session import Session
from ..state.view import GIZMO_TOOLS

TEXT = """Solids cut each other into atoms. Any choice of atoms is a shape:
click them, or type a formula such as Box - Cylinder."""


class Welcome(QFrame):
    def __init__(self, session: Session, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.buttons = {kind: action_button(actions[f"add_{kind}"]) for kind in ("box", "cylinder", "sphere")}
        self.buttons["sketch"] = action_button(actions["tool_sketch"])
        for button in self.buttons.values():
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.setIconSize(QSize(34, 34))
            button.setMinimumWidth(78)
        others = [action_button(actions[name], text=True) for name in ("open", "import", "examples")]
        column = QVBoxLayout(self)
        column.setContentsMargins(24, 18, 24, 16)
        column.setSpacing(10)
        texts = (
            label("Start with a solid", "title"),
            label(TEXT, "muted"),
            label("or drop a file on the window", "muted"),
        )
        column.addWidget(texts[0])
        column.addWidget(texts[1])
        column.addLayout(row(None, *self.buttons.values(), None))
        column.addLayout(row(None, *others, None, spacing=8))
        column.addWidget(texts[2])
        for text in texts:
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()
        self._session = session
        session.document.nodes_changed.connect(self._show_if_idle)
        session.view.changed.connect(self._show_if_idle)

    def _show_if_idle(self) -> None:
        """It would cover what a tool draws on the empty ground."""
        self.setVisible(not self._session.document.scene.nodes and self._session.view.tool in GIZMO_TOOLS)
