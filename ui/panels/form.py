"""A row for each field: its title, its editor and its unit. Rare fields wait under a heading that unfolds."""

from collections.abc import Callable, Collection, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QScrollArea, QToolButton, QWidget

from larviz.scene import schema

from ..common.widgets import delayed, label, sheet
from ..style import theme
from . import node_fields
from .editors import Editor, editor_for


class Form(QScrollArea):
    def __init__(self, connect: Callable[[Editor], None]) -> None:
        """`connect` is handed each editor as it is made."""
        super().__init__()
        self._connect = connect
        self._fields: Sequence[schema.Field] = ()
        self._advanced_parts: list[QWidget] = []
        self.editors: dict[str, Editor] = {}
        self.advanced = QToolButton()
        self.advanced.setCheckable(True)
        self.advanced.setProperty("role", "disclosure")
        self.advanced.setToolTip("Settings that few parts need")
        self.advanced.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.advanced.toggled.connect(self._disclose)
        self.advanced.clicked.connect(delayed(self, 30, self._scroll_to_advanced))
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        if port := self.viewport():
            port.setObjectName("sheet")

    def show_fields(self, fields: Sequence[schema.Field]) -> None:
        if fields == self._fields:
            return
        for editor in self.editors.values():
            editor.blockSignals(True)  # losing the focus must not commit its text to another node
        self._fields, self.editors = fields, {field.name: editor_for(field) for field in fields}
        content = sheet()
        grid = QGridLayout(content)
        grid.setContentsMargins(4, 2, 2, 2)
        grid.setSpacing(4)
        grid.setColumnStretch(1, 1)
        self._add_rows(grid, [field for field in fields if not node_fields.is_advanced(field)])
        grid.addWidget(self.advanced, grid.rowCount(), 0, 1, 3, Qt.AlignmentFlag.AlignLeft)
        self._advanced_parts = self._add_rows(grid, [field for field in fields if node_fields.is_advanced(field)])
        grid.setRowStretch(grid.rowCount(), 1)
        self._disclose()
        # The old form may be in the middle of a signal, so it must outlive this call.
        if old := self.takeWidget():
            old.setParent(self)
            old.deleteLater()
        self.setWidget(content)
        content.setAutoFillBackground(False)

    def count_advanced(self, given: Collection[str]) -> None:
        """Say how many of the fields with values are under the heading, so that none acts unseen."""
        count = sum(field.name in given and node_fields.is_advanced(field) for field in self._fields)
        self.advanced.setText("Advanced" + (f"  ({count} set)" if count else ""))

    def _add_rows(self, grid: QGridLayout, fields: Sequence[schema.Field]) -> list[QWidget]:
        parts: list[QWidget] = []
        for field in fields:
            title, editor, place = label(node_fields.title(field)), self.editors[field.name], grid.rowCount()
            self._connect(editor)
            title.setToolTip(field.help)
            title.setContentsMargins(0, 0, 4, 0)
            parts += [title, editor, label(node_fields.unit(field), "muted")]
            for column, part in enumerate(parts[-3:]):
                grid.addWidget(part, place, column)
        return parts

    def _scroll_to_advanced(self) -> None:
        if self.advanced.isChecked():
            self.ensureWidgetVisible(self._advanced_parts[-1])
            self.ensureWidgetVisible(self.advanced, 0, 0)

    def _disclose(self) -> None:
        theme.set_icon(self.advanced, "chevron-down" if self.advanced.isChecked() else "chevron-right")
        for part in self._advanced_parts:
            part.setVisible(self.advanced.isChecked())
