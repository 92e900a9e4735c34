"""The bar at the top of the view that holds a tool's choices, numbers and buttons."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QToolButton, QVBoxLayout, QWidget

from larviz.errors import LarvizError
from larviz.modelling.sums import Sum

from ...common.signals import Signal
from ...common.widgets import Field, icon_button, label, row, sheet, show_message
from ...common.wording import field_text, field_value
from ...state.session import Session
from .flow import Flow


class Option(NamedTuple):
    """One of the answers to a choice. With a glyph, the text is only its name."""

    text: str
    tip: str
    glyph: str = ""


class Options(QFrame):
    changed = Signal(str)  # the key of what the user has changed
    accepted = Signal()  # Enter in a field
    closed = Signal()

    def __init__(self, view: QWidget, session: Session, title: str) -> None:
        super().__init__(view)  # type: ignore[arg-type]
        self._session, self._flow = session, Flow()
        self.fields: dict[str, Field] = {}
        self.buttons: dict[str, QToolButton | QPushButton] = {}  # by the key of a button, or the value of an option
        self._captions: dict[str, QLabel] = {}
        self._groups: dict[str, QWidget] = {}
        self._choices: dict[str, list[str]] = {}
        self.setObjectName("card")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.title, self.problem = label(title, "heading"), label(role="error", wrap=True)
        self._flow.addWidget(self.title)
        top = QHBoxLayout()
        top.addLayout(self._flow, stretch=1)
        close = icon_button("close", "Leave this tool  (Esc)", self.closed.emit)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        top.addWidget(close, alignment=Qt.AlignmentFlag.AlignTop)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 4, 4, 4)
        column.setSpacing(2)
        column.addLayout(top)
        column.addWidget(self.problem)
        self.problem.hide()
        self.hide()

    def add_choice(self, key: str, options: Mapping[str, Option]) -> None:
        for value, option in options.items():
            button = self.buttons[value] = icon_button(option.glyph, option.tip, partial(self._choose, key, value))
            button.setText(option.text)
            button.setCheckable(True)
            button.setProperty("role", "" if option.glyph else "segment")
        self._choices[key] = list(options)
        self._add(key, *(self.buttons[value] for value in options))
        self.set(key, next(iter(options)))

    def add_field(self, key: str, caption: str, value: Any, tip: str = "", letters: int = 5) -> None:
        self._flow.prefer_break()
        field = self.fields[key] = Field()
        self._captions[key] = label(f"{caption} ", "muted")
        field.setFixedWidth(field.fontMetrics().horizontalAdvance("0") * letters + 16)
        field.setToolTip(tip)
        field.setAccessibleName(caption)
        field.textEdited.connect(partial(self._edit, key))
        field.returnPressed.connect(self.accepted)
        field.reverted.connect(self.closed)
        self._add(key, self._captions[key], field)
        self.set(key, value)

    def add_button(self, key: str, text: str, run: Callable[[], object], tip: str = "", main: bool = False) -> None:
        button = self.buttons[key] = QPushButton(text)
        button.setDefault(main)
        button.setToolTip(tip)
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setStyleSheet("padding: 3px 10px")
        button.clicked.connect(lambda: self._run(run))
        self._add(key, button)

    def choice(self, key: str) -> Any:
        return next(value for value in self._choices[key] if self.buttons[value].isChecked())

    def size_in(self, key: str) -> Any:
        """The number or the expression in a field. It is an error if the scene cannot work that out."""
        try:
            value = field_value(self.fields[key].text())
            Sum.of(self._session.document.scene, value)
        except LarvizError as error:
            self.fields[key].set_invalid(True)
            raise LarvizError(f"{self._captions[key].text().strip()}: {error}") from None
        return value

    def number_in(self, key: str) -> float | None:
        """What a field comes to, or None while it makes no sense."""
        try:
            return float(Sum.of(self._session.document.scene, field_value(self.fields[key].text())))
        except LarvizError:
            return None

    def set(self, key: str, value: Any) -> None:
        if key in self.fields:
            self.fields[key].show_text(field_text(value))
        for each in self._choices.get(key, ()):
            self.buttons[each].setChecked(each == value)

    def set_caption(self, key: str, caption: str) -> None:
        self._captions[key].setText(f"{caption} ")

    def show_only(self, *keys: str) -> None:
        for key, group in self._groups.items():
            group.setVisible(key in keys)

    def complain(self, text: str) -> None:
        show_message(self.problem, text[:1].upper() + text[1:])

    @property
    def first_field(self) -> str | None:
        return next((key for key in self.fields if not self._groups[key].isHidden()), None)

    def start_typing(self, text: str = "") -> None:
        """In the first field, over what it holds."""
        if key := self.first_field:
            self.fields[key].setFocus()
            self.fields[key].selectAll()
            if text:
                self.fields[key].insert(text)

    def focusNextPrevChild(self, onward: bool) -> bool:
        """Tab goes round the fields, so that sizes can be typed in a row."""
        shown = [field for field in self.fields.values() if field.isVisible()]
        now = next((place for place, field in enumerate(shown) if field.hasFocus()), None)
        if now is None:
            return super().focusNextPrevChild(onward)
        shown[(now + (1 if onward else -1)) % len(shown)].setFocus(Qt.FocusReason.TabFocusReason)
        return True

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """A field passes Enter on, and the view beneath must not take it for its own."""

    def _add(self, key: str, *widgets: QWidget) -> None:
        group = self._groups[key] = sheet()
        group.setLayout(row(*widgets, spacing=1))
        self._flow.addWidget(group)

    def _choose(self, key: str, value: str) -> None:
        self.set(key, value)
        self._run(partial(self.changed.emit, key))

    def _edit(self, key: str, text: str) -> None:
        self.fields[key].show_text(text)  # what is typed counts at once, so there is nothing to commit or put back
        self.changed.emit(key)

    def _run(self, command: Callable[[], object]) -> None:
        if view := self.parentWidget():
            view.setFocus()  # the next key is the tool's again
        with self._session.telling_errors():
            command()
