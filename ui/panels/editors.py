"""An editor for each kind of field that the schema has."""

import json
from collections.abc import Callable
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QBoxLayout, QCheckBox, QComboBox, QSizePolicy, QWidget

from larviz.errors import LarvizError
from larviz.scene import schema
from larviz.scene.frozen import spelled
from larviz.scene.values import spread

from ..commands.dialogs import ask_color
from ..common.signals import Signal
from ..common.widgets import Field, icon_button, row
from ..common.wording import counted, field_text, field_value
from ..style import theme

# Lists longer than this are not offered as one line of text.
MOST_ENTRIES = 2000


class Editor(QWidget):
    # Carries a function that gives the new value, or raises LarvizError. None is the field's default.
    edited = Signal(object)

    def __init__(self, field: schema.Field) -> None:
        super().__init__()
        self.field = field
        self.inputs: list[Field] = []
        self.setToolTip(field.help)

    def show_value(self, value: Any) -> None:
        self.inputs[0].show_text(field_text(value))

    def _type_into(self, placeholders: list[str], read: Callable[[], Any]) -> None:
        self.inputs = [Field(placeholder) for placeholder in placeholders]
        for each in self.inputs:
            each.setAccessibleName(self.field.name)
            each.committed.connect(lambda: self.edited.emit(read))
        self.setLayout(row(*self.inputs, spacing=3))


class NumberEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._type_into(["" if field.required else field_text(field.default) or "automatic"], self._read)

    def show_value(self, value: Any) -> None:
        super().show_value(self.field.default if value is None else value)

    def _read(self) -> Any:
        text = self.inputs[0].text()
        return field_value(text) if text.strip() or self.field.required else None


class VectorEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._type_into(list("xyz"[: field.length]), self._read)
        for each in self.inputs:
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            each.textChanged.connect(self._share_width)

    def _share_width(self) -> None:
        """An expression takes room from the plain numbers beside it."""
        if isinstance(line := self.layout(), QBoxLayout):
            for axis, each in enumerate(self.inputs):
                line.setStretch(axis, min(max(len(each.text()), 4), 16))

    def show_value(self, value: Any) -> None:
        for each, entry in zip(self.inputs, spread(self.field, self.field.default if value is None else value)):
            each.show_text(field_text(entry))
            each.setToolTip(theme.plain_tip(f"{self.field.help}\n{each.placeholderText()} = {each.text()}"))

    def _read(self) -> Any:
        defaults = self.field.default
        values = tuple(
            defaults[axis] if defaults and not each.text().strip() else field_value(each.text())
            for axis, each in enumerate(self.inputs)
        )
        return None if values == defaults else values


class ListEditor(Editor):
    """Points, faces or a matrix, as JSON."""

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._type_into(["none"], self._read)

    def show_value(self, value: Any) -> None:
        long = value is not None and len(value) > MOST_ENTRIES
        self.inputs[0].setEnabled(not long)
        super().show_value(counted(len(value), "entry", "entries") if long else value or None)

    def _read(self) -> Any:
        try:
            return json.loads(self.inputs[0].text().strip() or "null", parse_float=spelled)
        except (ValueError, RecursionError) as error:
            raise LarvizError(f"Expected a list in brackets, such as [[0, 0], [1, 0.5]]. {error}") from None


class TextEditor(Editor):
    browse = Signal()

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._type_into(["" if field.required else "all"], lambda: self.inputs[0].text() or None)
        if field.kind == "file" and (layout := self.layout()):
            layout.addWidget(icon_button("folder-open-outline", "Relink to another file", self.browse.emit))


class FlagEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self.box = QCheckBox()
        self.box.setAccessibleName(field.name)
        self.box.clicked.connect(lambda on: self.edited.emit(lambda: None if on == field.default else on))
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setChecked(self.field.default if value is None else value)


class _SteadyBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:  # scrolling past it must not edit the model
            event.ignore()


class ChoiceEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._choices = ([] if field.default else [None]) + list(field.choices)
        self.box = _SteadyBox()
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.box.addItems([choice or "automatic" for choice in self._choices])
        self.box.activated.connect(lambda index: self.edited.emit(lambda: self._choices[index]))
        self.setLayout(row(self.box))

    def show_value(self, value: Any) -> None:
        self.box.setCurrentIndex(self._choices.index(value or self.field.default))


class ColorEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._color = theme.current().muted
        self._type_into(["automatic"], lambda: self.inputs[0].text().strip() or None)
        self.swatch = icon_button("", "Choose a colour", self._choose)
        if layout := self.layout():
            layout.addWidget(self.swatch)

    def show_swatch(self, color: str | None) -> None:
        self._color = color or theme.current().muted
        self.swatch.setIcon(theme.icon("square-rounded", self._color))

    def _choose(self) -> None:
        if color := ask_color(self, self._color):
            self.edited.emit(lambda: color)


def editor_for(field: schema.Field) -> Editor:
    kinds: dict[str, Callable[[schema.Field], Editor]] = {
        "number": NumberEditor,
        "integer": NumberEditor,
        "vector": VectorEditor,
        "flag": FlagEditor,
        "choice": ChoiceEditor,
        "text": TextEditor,
        "file": TextEditor,
        "color": ColorEditor,
    }
    return kinds.get(field.kind, ListEditor)(field)
