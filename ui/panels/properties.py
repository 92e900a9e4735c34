"""The fields of the selected node, as a form made from the schema. With nothing selected, those of the scene."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PyQt6.QtWidgets import QFormLayout

from larviz.errors import LarvizError
from larviz.scene import edit, schema

from ..commands import nodes
from ..common.signals import Signal
from ..common.widgets import Field, Panel, label, scrolling, sheet, show_message
from ..common.wording import cause, counted
from ..state.session import Session
from .editors import ColorEditor, Editor, TextEditor, editor_for

LABELS = {"op": "Operation", "center": "Centred", "color": "Colour", "translate": "Position", "rotate": "Rotation"}


class Properties(Panel):
    relink_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._names: tuple[str, ...] = ()
        self._fields: list[schema.Field] = []
        self.editors: dict[str, Editor] = {}
        self.heading, self.error = label(role="muted"), label(role="error", wrap=True)
        self.heading.setMinimumWidth(40)  # a long name must not widen the dock
        self.heading.setContentsMargins(4, 2, 4, 0)
        self.error.setContentsMargins(4, 0, 4, 2)
        self._area = scrolling(sheet())
        self.column.addWidget(self.heading)
        self.column.addWidget(self._area)
        self.column.addWidget(self.error)
        self._document.nodes_changed.connect(self._refresh)
        self._document.selection_changed.connect(self._refresh)
        session.finishing.connect(self._finish)
        self._refresh()

    def _wanted_fields(self) -> list[schema.Field]:
        scene, names = self._document.scene, self._document.selection
        if len(names) != 1:
            return list(schema.COMMON) if names else [schema.TOLERANCE]
        node = scene[names[0]]
        matrix, *steps = schema.PLACEMENT
        placement = [*reversed(steps), *([matrix] if "matrix" in node.fields else [])]
        return [*schema.TYPES[node.type].fields, *placement, *schema.COMMON]

    def _refresh(self) -> None:
        scene = self._document.scene
        self._names = names = self._document.selection
        if (fields := self._wanted_fields()) != self._fields:
            self._build(fields)
        if len(names) == 1:
            self.heading.setText(f"{names[0]}  ({scene[names[0]].type})")
        else:
            self.heading.setText(counted(len(names), "node") if names else "The scene. Select a node to edit it.")
        values = scene[names[0]].fields if names else {"tolerance": scene.tolerance}
        for name, editor in self.editors.items():
            editor.show_value(values.get(name))
            if isinstance(editor, ColorEditor):
                editor.show_swatch(self._document.colors.get(names[0]))
        show_message(self.error, "")

    def _build(self, fields: list[schema.Field]) -> None:
        for editor in self.editors.values():
            editor.blockSignals(True)  # losing the focus must not commit its text to another node
        self._fields, self.editors = fields, {field.name: editor_for(field) for field in fields}
        content = sheet()
        form = QFormLayout(content)
        form.setContentsMargins(4, 2, 4, 2)
        form.setVerticalSpacing(4)
        for name, editor in self.editors.items():
            editor.edited.connect(partial(self._apply, editor))
            if isinstance(editor, TextEditor):
                editor.browse.connect(lambda: self.relink_wanted.emit(self._names[0]))
            form.addRow(label(LABELS.get(name, name.replace("_", " ").capitalize())), editor)
        # The old form may be in the middle of a signal, so it must outlive this call.
        if old := self._area.takeWidget():
            old.setParent(self)
            old.deleteLater()
        self._area.setWidget(content)
        content.setAutoFillBackground(False)

    def _apply(self, editor: Editor, read: Callable[[], Any]) -> None:
        document = self._document
        try:
            if self._names:
                nodes.set_field(self._session, self._names, editor.field.name, read())
            else:
                document.edit("Set tolerance", edit.set_tolerance(document.scene, read()))
        except LarvizError as error:
            show_message(self.error, cause(error, self._names[0] if self._names else None))
            for each in editor.inputs:
                each.set_invalid(each.dirty)
                each.reverted.connect(self.error.hide)
        else:
            self._refresh()

    def _finish(self) -> None:
        if isinstance(typing := self.focusWidget(), Field):
            typing.commit()
