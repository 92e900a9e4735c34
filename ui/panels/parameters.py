"""The scene's parameters."""

from collections.abc import Callable

from PyQt6.QtWidgets import QHeaderView

from larviz.errors import LarvizError
from larviz.scene import edit, placing
from larviz.scene.model import Scene
from larviz.scene.sources import free_name

from ..common.widgets import Panel, icon_button, label, row, show_message
from ..common.wording import field_text, field_value, figure
from ..state.session import Session
from .named_list import NamedList


class Parameters(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self.list = NamedList(["Name", "Expression", "Value"], 2, self._edit, self._remove)
        self.list.empty_text = "Name a number here, such as width. Then type width / 2 in any field."
        if header := self.list.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(2, QHeaderView.ResizeMode.ResizeToContents)
        self.error = label(role="error", wrap=True)
        self.add_button = icon_button("plus", "Add a parameter", self._add)
        self.remove_button = icon_button("minus", "Remove the parameter", self._remove)
        self.column.addWidget(self.list)
        self.column.addWidget(self.error)
        self.column.addLayout(row(self.add_button, self.remove_button, None, label("Double-click to edit ", "muted")))
        self._document.nodes_changed.connect(self._refresh)
        session.finishing.connect(self.list.finish_edit)
        session.theme_changed.connect(self._refresh)

    def _refresh(self, current: str | None = None) -> None:
        scene = self._document.scene
        values = placing.parameters(scene)
        rows = [(name, field_text(text), figure(float(values[name]))) for name, text in scene.parameters.items()]
        self.list.fill(rows, current)
        self.remove_button.setEnabled(bool(rows))
        show_message(self.error, "")

    def _try(self, what: str, change: Callable[[Scene], Scene], failing: str = "") -> None:
        try:
            self._document.edit(f"{what} parameter", change(self._document.scene))
        except LarvizError as error:
            show_message(self.error, f"{failing}{error}")

    def _add(self) -> None:
        name = free_name("length", self._document.scene.parameters)
        self._try("Add", lambda scene: edit.set_parameter(scene, name, 10))
        self._refresh(name)
        self.list.start_edit(self.list.currentItem())

    def _remove(self) -> None:
        if name := self.list.current_name:
            self._try("Remove", lambda scene: edit.remove_parameter(scene, name), "It is still in use. ")

    def _edit(self, name: str, column: int, text: str) -> None:
        if column == 0:
            self._try("Rename", lambda scene: edit.rename_parameter(scene, name, text))
        else:
            self._try("Set", lambda scene: edit.set_parameter(scene, name, field_value(text)))
