"""What all editors share."""

from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtWidgets import QWidget

from larviz.scene import schema

from ...common.signals import Signal
from ...common.widgets import Field, row

# From a node's value to its new one, or a LarvizError. None is the field's default.
Change = Callable[[Any], Any]
MIXED = "mixed"


class Editor(QWidget):
    """One field, of one node or of several."""

    edited = Signal(object)  # a Change
    help_wanted = Signal()  # its button asks for what only the window can do: find a file, or pick edges

    def __init__(self, field: schema.Field) -> None:
        super().__init__()
        self.field = field
        self.inputs: list[Field] = []
        self._placeholder = ""
        self.setToolTip(field.help)

    def show_values(self, values: Sequence[Any]) -> None:
        """The value that each node has. Where they differ, the editor stands blank."""
        values = [self.field.default if value is None else value for value in values]
        mixed = any(value != values[0] for value in values)
        self.show_value(None if mixed else values[0], mixed)

    def show_value(self, value: Any, mixed: bool) -> None:
        self.inputs[0].setPlaceholderText(MIXED if mixed else self._placeholder)
        self.inputs[0].show_text(self.as_text(value))

    def as_text(self, value: Any) -> str:
        raise NotImplementedError

    def commit(self) -> None:
        """Keep what is being typed."""
        for each in self.inputs:
            if each.hasFocus():
                each.commit()

    def set_to(self, value: Any) -> None:
        self.edited.emit(lambda _old: None if value == self.field.default else value)

    def _type_into(self, placeholder: str, read: Callable[[str], Any], *buttons: QWidget) -> None:
        self._placeholder, line = placeholder, Field(placeholder)
        self.inputs = [line]
        line.setAccessibleName(self.field.name)
        line.committed.connect(lambda: self.edited.emit(lambda _old: read(line.text())))
        self.setLayout(row(line, *buttons, spacing=3))
