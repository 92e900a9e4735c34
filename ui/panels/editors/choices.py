"""The editors of fields that are chosen rather than typed."""

from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QSizePolicy

from larviz.formats import fonts
from larviz.scene import schema

from ...commands.dialogs import ask_color
from ...common.widgets import icon_button, row
from ...common.wording import field_text
from ...style import theme
from .base import MIXED, Editor


class FlagEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self.box = QCheckBox()
        self.box.setAccessibleName(field.name)
        self.box.clicked.connect(self.set_to)
        self.setLayout(row(self.box))

    def show_value(self, value: Any, mixed: bool) -> None:
        self.box.setTristate(mixed)
        self.box.setCheckState(Qt.CheckState.PartiallyChecked) if mixed else self.box.setChecked(value)


class _ListBox(QComboBox):
    """Its list is made as it opens, since finding the fonts, or the names of a large scene, takes a moment."""

    def __init__(self, choices: Callable[[], Sequence[str]]) -> None:
        super().__init__()
        self._choices = choices
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setPlaceholderText(MIXED)
        self.setMaxVisibleItems(16)

    def show_choice(self, text: str | None) -> None:
        if text is not None and self.findText(text) < 0:
            self.addItem(text)
        self.setCurrentIndex(-1 if text is None else self.findText(text))

    def fill(self) -> None:
        shown = self.currentText() if self.currentIndex() >= 0 else None
        self.clear()
        self.addItems(self._choices())
        self.show_choice(shown)

    def showPopup(self) -> None:
        self.fill()
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event:  # scrolling past it must not edit the model
            event.ignore()


class _DropDownEditor(Editor):
    """One of a list of texts. `blank` is the one that stands for no value."""

    def __init__(self, field: schema.Field, choices: Callable[[], Sequence[str]], blank: str | None = None) -> None:
        super().__init__(field)
        self._blank, self.box = blank, _ListBox(choices)
        self.box.setAccessibleName(field.name)
        self.box.textActivated.connect(lambda text: self.set_to(None if text == blank else text))
        self._line = row(self.box, spacing=3)
        self.setLayout(self._line)

    def show_value(self, value: Any, mixed: bool) -> None:
        self.box.show_choice(None if mixed else value or self._blank)


class ChoiceEditor(_DropDownEditor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field, lambda: ([] if field.default else ["automatic"]) + list(field.choices), "automatic")
        self.box.fill()


class FontEditor(_DropDownEditor):
    def __init__(self, field: schema.Field) -> None:
        from larviz.formats.fonts.catalog import DEFAULT_FAMILY  # with it comes HarfBuzz, which few sittings need

        super().__init__(field, fonts.families, DEFAULT_FAMILY)
        self._line.addWidget(icon_button("folder-open-outline", "Use a font file", self.help_wanted.emit))


class OriginalEditor(_DropDownEditor):
    """What a linked copy follows."""

    def __init__(self, field: schema.Field) -> None:
        super().__init__(field, lambda: self.names)
        self.names: Sequence[str] = ()
        self._line.addWidget(icon_button("arrow-top-right", "Select the original", self.help_wanted.emit))


class ColorEditor(Editor):
    def __init__(self, field: schema.Field) -> None:
        super().__init__(field)
        self._color = theme.current().muted
        self.swatch = icon_button("", "Choose a colour", self._choose)
        self._type_into("automatic", lambda text: text.strip() or None, self.swatch)

    def as_text(self, value: Any) -> str:
        return field_text(value)

    def show_swatch(self, color: str | None) -> None:
        self._color = color or theme.current().muted
        self.swatch.setIcon(theme.icon("square-rounded", self._color))

    def _choose(self) -> None:
        if color := ask_color(self, self._color):
            self.set_to(color)
