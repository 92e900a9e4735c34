"""Makes Qt's actions, menus and buttons of the contributions, and keeps them in step with the session."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMenu, QMenuBar, QWidget

from ..commands.files import Files
from ..common.contributions import Action, Contribution, Entries, Submenu
from ..common.locations import EXAMPLES
from ..common.widgets import action_button, row
from ..state.session import Session
from ..style import theme
from . import layout
from .command_search import Command
from .toolbar import Toolbar


class Menus:
    def __init__(self, window: QWidget, session: Session, files: Files, parts: Sequence[Contribution]) -> None:
        self._window, self._session, self._files = window, session, files
        self.declared = {each.name: each for each in parts if isinstance(each, Action)}
        assert len(self.declared) == sum(isinstance(each, Action) for each in parts), "two actions have one name"
        self.places = layout.filled_places(each for each in parts if isinstance(each, Entries))
        self.actions = {name: self._make(each) for name, each in self.declared.items()}
        submenus = [*layout.SUBMENUS, *(each for each in parts if isinstance(each, Submenu))]
        self.submenus = {each.name: self._make_submenu(each) for each in submenus}
        for name, menu in self.submenus.items():
            self._fill(menu, name)
        self.submenus["recent"].aboutToShow.connect(self._list_recent)
        self._list_files(self.submenus["examples"], sorted(EXAMPLES.glob("*.larviz")), _example_title)

    def menu_bar(self) -> QMenuBar:
        bar = QMenuBar()
        for place, title in layout.MENU_BAR.items():
            menu = self.menu(place, title)
            menu.addActions(self.submenus[place].actions() if place in self.submenus else [])
            bar.addMenu(menu)
        return bar

    def menu(self, place: str, title: str = "") -> QMenu:
        menu = QMenu(title, self._window)
        self._fill(menu, place)
        return menu

    def buttons(self, place: str) -> list[QWidget]:
        return [action_button(self.actions[name]) for name in self.places[place] if name != "|"]

    def toolbar(self) -> Toolbar:
        bar = Toolbar()
        for name in self.places["toolbar"]:
            if name == "|":
                bar.addSeparator()
            else:
                bar.add_button(self.actions[name], name in self.declared and self.declared[name].labelled)
        bar.add_gap()
        for name in self.places["toolbar_end"]:
            bar.add_button(self.actions[name], False)
        return bar

    def commands(self, bar: QMenuBar) -> list[Command]:
        """Every action, with the way to it through the menus."""
        self._list_recent()
        places: dict[QAction, str] = {}

        def walk(holder: QWidget, way: list[str]) -> None:
            for action in holder.actions():
                if menu := action.menu():
                    walk(menu, [*way, action.text().replace("&", "")])
                elif not action.isSeparator() and (action.isEnabled() or action.objectName()):
                    places.setdefault(action, " ▸ ".join(way))

        walk(bar, [])
        tips = {self.actions[name]: each.tip for name, each in self.declared.items()}
        every = [action for action in {**places, **tips} if action is not self.actions["search"]]
        return [Command(action, places.get(action, ""), tips.get(action, "")) for action in every]

    def view_bar(self) -> QWidget:
        views = self.buttons("views")
        for button in views:
            button.setProperty("role", "segment")
        bar = QWidget()
        bar.setLayout(row(*views, None, *self.buttons("view_bar")))
        return bar

    def refresh(self) -> None:
        """Enable and tick the actions as the session now stands."""
        for name, each in self.declared.items():
            if each.enabled:
                self.actions[name].setEnabled(bool(each.enabled()))
            if each.checked:
                self.actions[name].setChecked(each.checked())
        history = self._session.document.history
        self.actions["undo"].setText(f"&Undo {history.undoText()}".strip())
        self.actions["redo"].setText(f"&Redo {history.redoText()}".strip())

    def _fill(self, menu: QMenu, place: str) -> None:
        for name in self.places.get(place, ()):
            menu.addSeparator() if name == "|" else menu.addAction(self.actions[name])

    def _make_submenu(self, declared: Submenu) -> QMenu:
        menu = QMenu(declared.text, self._window)
        self.actions[declared.name] = action = menu.menuAction() or QAction()
        if declared.glyph:
            theme.set_icon(action, declared.glyph)
        if declared.tip:
            action.setToolTip(declared.tip)
        return menu

    def _make(self, declared: Action) -> QAction:
        action = QAction(declared.text, self._window)
        action.setObjectName(declared.name)
        if declared.glyph:
            theme.set_icon(action, declared.glyph)
        keys: Mapping[str, QKeySequence] = {
            sequence.toString(): sequence  # a key given twice would be ambiguous, and do nothing
            for key in declared.keys
            for sequence in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
            if not sequence.isEmpty()
        }
        action.setShortcuts(list(keys.values()))
        shortcut = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip((declared.tip or action.iconText().rstrip("…")) + (f"  ({shortcut})" if shortcut else ""))
        action.setCheckable(declared.checked is not None)
        action.triggered.connect(lambda: self._run(declared.run))
        self._window.addAction(action)
        return action

    def _run(self, command: Callable[[], object]) -> None:
        self._session.finishing.emit()
        with self._session.telling_errors():
            command()
        self.refresh()

    def _list_recent(self) -> None:
        menu = self.submenus["recent"]
        menu.clear()
        self._list_files(menu, self._files.recent, lambda path: f"{path.name}  —  {path.parent}")

    def _list_files(self, menu: QMenu, paths: Sequence[Path], title: Callable[[Path], str]) -> None:
        for path in paths:
            menu.addAction(title(path).replace("&", "&&"), partial(self._run, partial(self._files.open, path)))
        if not paths and (action := menu.addAction("None yet")):
            action.setEnabled(False)


def _example_title(path: Path) -> str:
    return path.stem.replace("_", " ").capitalize()
