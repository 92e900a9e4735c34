"""The scene's parameters."""

from collections.abc import Callable
from contextlib import suppress

from PyQt6.QtCore import QEvent, QObject, QPoint, Qt
from PyQt6.QtGui import QKeyEvent, QMouseEvent
from PyQt6.QtWidgets import QApplication, QHeaderView

from larviz.errors import LarvizError
from larviz.scene import edit, placing
from larviz.scene.frozen import written
from larviz.scene.model import Scene
from larviz.scene.sources import free_name

from ..common import scrubbing
from ..common.widgets import ElidedLabel, Panel, icon_button, label, row, show_message
from ..common.wording import field_text, field_value, figure
from ..state.gesture import Gesture
from ..state.session import Session
from .named_list import NamedList


class Parameters(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._document = session, session.document
        self._pressed: QPoint | None = None
        self._drag: tuple[str, scrubbing.Scrub, Gesture] | None = None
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
        hint = ElidedLabel("muted")
        hint.setText("Drag, or double-click ")
        hint.setToolTip(f"Double-click a name or an expression to edit it.\n{scrubbing.HINT}")
        self.column.addLayout(row(self.add_button, self.remove_button, None, hint))
        for watched in (self.list, self.list.viewport()):
            assert watched
            watched.installEventFilter(self)
        self._document.nodes_changed.connect(self._refresh)
        session.finishing.connect(self.list.finish_edit)
        session.theme_changed.connect(self._refresh)

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        """A sideways drag on a row scrubs its number, and Escape gives that up."""
        if isinstance(event, QKeyEvent) and self._drag and event.key() == Qt.Key.Key_Escape:
            if event.type() == QEvent.Type.KeyPress:
                self._end_scrub(keep=False)
            event.accept()
            return True
        if isinstance(event, QMouseEvent) and watched is not self.list:
            if event.type() == QEvent.Type.MouseButtonPress and event.button() == Qt.MouseButton.LeftButton:
                self._pressed = event.pos() if self.list.indexAt(event.pos()).isValid() else None
            elif event.type() == QEvent.Type.MouseButtonRelease:
                self._end_scrub(keep=True)
            elif event.type() == QEvent.Type.MouseMove and self._pressed is not None:
                self._scrub(self._pressed, event)
                return True
        return False

    def _scrub(self, pressed: QPoint, event: QMouseEvent) -> None:
        name = self.list.current_name
        if not self._drag and name and abs(event.pos().x() - pressed.x()) > QApplication.startDragDistance() / 2:
            step = scrubbing.scrub_step(float(placing.parameters(self._document.scene)[name]))
            self._drag = name, scrubbing.Scrub(pressed.x(), step), self._session.gesture("Set parameter")
        if self._drag:
            name, scrub, gesture = self._drag
            value = placing.plus(
                gesture.start.parameters[name], written(scrub.amount(event.pos().x(), event.modifiers()))
            )
            with suppress(LarvizError):  # past a limit of a node that uses it, the last good value stays
                gesture.show(edit.set_parameter(gesture.start, name, value))
                self._show(gesture.scene)

    def _end_scrub(self, keep: bool) -> None:
        drag, self._drag, self._pressed = self._drag, None, None
        if drag:
            with self._session.telling_errors():
                drag[2].finish() if keep else drag[2].cancel()
            self._refresh()

    def _refresh(self, current: str | None = None) -> None:
        self._show(self._document.scene, current)
        self.remove_button.setEnabled(bool(self._document.scene.parameters))
        show_message(self.error, "")

    def _show(self, scene: Scene, current: str | None = None) -> None:
        values = placing.parameters(scene)
        rows = [(name, field_text(text), figure(float(values[name]))) for name, text in scene.parameters.items()]
        self.list.fill(rows, current)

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
