"""A small table of findings that floats over the 3D view."""

from collections.abc import Mapping

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFormLayout, QFrame

from ..common.widgets import label


class Card(QFrame):
    """What the inspect and measure tools have found."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setMaximumWidth(340)
        self.rows: Mapping[str, str] = {}
        self._form = QFormLayout(self)
        self._form.setVerticalSpacing(3)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.hide()

    def fill(self, title: str, rows: Mapping[str, str]) -> None:
        self.rows = rows
        while self._form.rowCount():
            self._form.removeRow(0)
        self._form.addRow(label(title, "heading"))
        for name, text in rows.items():
            value = label(text, wrap=len(text) > 36)
            value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._form.addRow(label(name, "muted"), value)
        self.show()
