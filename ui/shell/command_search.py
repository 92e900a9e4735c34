"""Ctrl+K: every action, found by a few letters."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PyQt6.QtCore import QEvent, QObject, QPoint, QSize, Qt
from PyQt6.QtGui import QAction, QColor, QIcon, QKeyEvent, QKeySequence, QPixmap
from PyQt6.QtWidgets import (
    QApplication,
    QFrame,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..common.widgets import ElidedLabel
from ..style import theme

WIDTH, HEIGHT = 520, 360
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class Command(NamedTuple):
    action: QAction
    place: str  # the menus that lead to it, if any
    tip: str

    @property
    def title(self) -> str:
        return self.action.text().replace("&&", "\0").replace("&", "").replace("\0", "&")


def ranked(commands: Sequence[Command], query: str) -> list[Command]:
    """Those that hold every word: first in their titles, then in their menus or tips. What can be run comes first."""
    words = query.casefold().split()

    def rank(command: Command) -> tuple[int, ...] | None:
        title = command.title.casefold()
        wider = f"{title} {command.place}".casefold()
        tests = (
            title.rstrip("…") == " ".join(words),
            all(any(part.startswith(word) for part in title.split()) for word in words),
            all(word in wider for word in words),
            all(word in f"{wider} {command.tip}".casefold() for word in words),
        )
        if not any(tests):
            return None
        closeness, action = tests.index(True), command.action
        # A command that has a key is an everyday one.
        return closeness > 1, not action.isEnabled(), closeness, action.shortcut().isEmpty(), len(title) * bool(words)

    ranks = [(found, place) for place, command in enumerate(commands) if (found := rank(command))]
    return [commands[place] for _, place in sorted(ranks)]


class CommandSearch(QFrame):
    def __init__(self, window: QWidget, commands: Callable[[], Sequence[Command]]) -> None:
        super().__init__(window, Qt.WindowType.Popup)
        self._window, self._list_commands = window, commands
        self._commands: Sequence[Command] = ()
        self.found: list[Command] = []
        self.setObjectName("search")
        self.field, self.list, self.tip = QLineEdit(), QTreeWidget(), ElidedLabel("muted")
        self.field.setPlaceholderText("Search for a command")
        self.field.installEventFilter(self)  # type: ignore[arg-type]
        self.list.setColumnCount(3)
        self.list.setHeaderHidden(True)
        self.list.setRootIsDecorated(False)
        self.list.setIconSize(QSize(18, 18))
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        if header := self.list.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tip.setContentsMargins(4, 0, 4, 0)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 8, 8, 8)
        for widget in (self.field, self.list, self.tip):
            column.addWidget(widget)
        self.field.textChanged.connect(self._fill)
        self.field.returnPressed.connect(self._run)
        self.list.itemClicked.connect(self._run)
        self.list.currentItemChanged.connect(self._explain)

    def start(self) -> None:
        self._commands = self._list_commands()
        self.field.clear()
        self._fill()
        self.resize(WIDTH, HEIGHT)
        self.move(self._window.mapToGlobal(QPoint((self._window.width() - WIDTH) // 2, 72)))
        self.show()
        self.field.setFocus()

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _LIST_KEYS:
            return QApplication.sendEvent(self.list, event) or True
        return False

    def _fill(self) -> None:
        self.list.clear()
        self.found, colors = ranked(self._commands, self.field.text()), theme.current()
        blank = QPixmap(self.list.iconSize())
        blank.fill(Qt.GlobalColor.transparent)
        for command in self.found:
            action = command.action
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            item = QTreeWidgetItem(self.list, [command.title + "  ✓" * action.isChecked(), f"{command.place}  ", keys])
            item.setIcon(0, QIcon(blank) if action.icon().isNull() else action.icon())
            for column in range(int(action.isEnabled()), 3):
                item.setForeground(column, QColor(colors.muted))
        self.list.setCurrentItem(self.list.topLevelItem(0))
        self._explain()

    def _current(self) -> Command | None:
        place = self.list.currentIndex().row()
        return self.found[place] if 0 <= place < len(self.found) else None

    def _explain(self) -> None:
        command = self._current()
        if command is None:
            self.tip.setText("No command has these words")
        else:
            self.tip.setText(("" if command.action.isEnabled() else "Not possible now.  ") + command.tip)

    def _run(self) -> None:
        if (command := self._current()) and command.action.isEnabled():
            self.hide()
            command.action.trigger()
