"""The editor of a number or a vector."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QBoxLayout, QSizePolicy

from larviz.scene import placing, schema
from larviz.scene.frozen import written
from larviz.scene.values import spread

from ...common import scrubbing
from ...common.number_field import NumberField
from ...common.signals import Signal
from ...common.widgets import row
from ...common.wording import field_text, field_value
from ...style import theme
from .base import MIXED, Editor

PADDING, SPACING = 14, 3  # pixels around a field's text, and between fields


class NumbersEditor(Editor):
    """Each entry is edited alone: the others stay as each node has them.

    An entry that is just the name of a parameter stands for that parameter, so a plain number typed over it sets the
    parameter. After an equals sign, the number replaces the name.
    """

    parameter_typed = Signal(str, object)  # its name and its new value

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._vector = field.kind == "vector"
        blank = "" if field.required else field_text(field.default) or "automatic"
        self._placeholders = list("xyz"[: field.length]) if self._vector else [blank]
        self.numbers = [NumberField(text, field.whole or field.kind == "integer") for text in self._placeholders]
        self.inputs = [*self.numbers]
        self.parameters: Collection[str] = ()  # those that can be set from here
        self._shown = [""] * len(self.numbers)
        self._line = row(*self.numbers, spacing=SPACING)
        self.setLayout(self._line)
        for axis, each in enumerate(self.numbers):
            each.setAccessibleName(f"{field.name} {self._placeholders[axis]}" if self._vector else field.name)
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            each.committed.connect(partial(self._commit, axis))
            each.textChanged.connect(self._share_width)

    def entries(self, value: Any) -> tuple:
        value = self.field.default if value is None else value
        return spread(self.field, value) if self._vector else (value,)

    def show_values(self, values: Sequence[Any]) -> None:
        for axis, column in enumerate(zip(*map(self.entries, values))):
            each, placeholder = self.numbers[axis], self._placeholders[axis]
            mixed = any(entry != column[0] for entry in column)
            self._shown[axis] = text = "" if mixed else field_text(column[0])
            each.setPlaceholderText(MIXED if mixed else placeholder)
            each.show_text(text)
            exact = f"\n{placeholder} = {text}" if self._vector and text else ""
            each.setToolTip(theme.plain_tip(f"{self.field.help}{exact}\n{scrubbing.HINT}"))
        self._stack_if_narrow()

    def parameter(self, axis: int) -> str | None:
        return self._shown[axis] if self._shown[axis] in self.parameters else None

    def nudged(self, axis: int, amount: Fraction, old: Any) -> Any:
        return self._with_entry(old, axis, placing.plus(self.entries(old)[axis], written(amount))) if amount else old

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._stack_if_narrow()

    def _commit(self, axis: int) -> None:
        typed, name = self.numbers[axis].text().strip(), self.parameter(axis)
        if name and typed and not isinstance(number := field_value(typed), str):
            self.parameter_typed.emit(name, number)
            return
        text = typed.removeprefix("=")
        blank = not text and not self.field.required
        self.edited.emit(
            lambda old: self._with_entry(old, axis, self.entries(None)[axis] if blank else field_value(text))
        )

    def _with_entry(self, old: Any, axis: int, entry: Any) -> Any:
        entries = tuple(entry if place == axis else other for place, other in enumerate(self.entries(old)))
        value = entries if self._vector else entry
        return None if value == self.field.default else value

    def _widths(self) -> list[int]:
        width = self.fontMetrics().horizontalAdvance
        return [max(width(each.text()) + PADDING, each.minimumWidth()) for each in self.numbers]

    def _share_width(self) -> None:
        """An expression takes room from the plain numbers beside it. A number under the mouse must stay put."""
        if not any(each.scrubbing for each in self.numbers):
            for axis, width in enumerate(self._widths()):
                self._line.setStretch(axis, width)

    def _stack_if_narrow(self) -> None:
        """Entries that do not fit side by side stand one above the other."""
        if not any(each.scrubbing for each in self.numbers):
            fits = sum(self._widths()) + SPACING * (len(self.numbers) - 1) <= self.width()
            self._line.setDirection(QBoxLayout.Direction.LeftToRight if fits else QBoxLayout.Direction.TopToBottom)
            self._share_width()
