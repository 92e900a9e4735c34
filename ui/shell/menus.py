"""Where the actions stand: menus, toolbars and context menus."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMenu, QToolBar, QWidget

from ..common.locations import EXAMPLES
from ..common.widgets import action_button, row
from ..style import theme
from .actions import FLAT_SHAPES, SIDES, SOLIDS, Action, declare

if TYPE_CHECKING:
    from .window import Window


def _each(prefix: str, names: Iterable[str]) -> str:
    return " ".join(prefix + name for name in names)


# Names of actions and submenus; a bar is a separator.
SUBMENUS = {
    "recent": ("Open &Recent", "history", ""),
    "examples": ("Examples", "book-open-variant", ""),
    "sides": ("Standard &Views", "axis-arrow", _each("from_", SIDES)),
    "colors": ("&Colour", "palette-outline", "color_atom color_solid color_volume"),
    "themes": ("&Theme", "theme-light-dark", "theme_system theme_light theme_dark"),
    "panels": ("&Panels", "dock-left", ""),
    "add": ("More", "plus", f"{_each('add_', SOLIDS)} | {_each('add_', FLAT_SHAPES)} | extrude revolve hull | import"),
}
MENUS = {
    "&File": "new open recent | save save_as | import | export export_formulas export_atoms export_complex "
    "picture | quit",
    "&Edit": "undo redo | cut copy paste duplicate delete | rename color enable | group ungroup | escape",
    "&Add": SUBMENUS["add"][2].replace("| import", "| linear_array circular_array | import"),
    "&Model": "union intersection difference formula | tool_move tool_turn tool_scale snap | tool_shape tool_inspect "
    "tool_measure | arrange",
    "&View": "view_result view_atoms view_faces view_solids | colors ghosts edges | isolate hide show_all | fit sides "
    "orthographic | grid axes box | themes panels",
    "E&xamples": "",
    "&Help": "help about",
}
TOOLBAR = (
    "new open save import export | undo redo | add_box add_cylinder add_cone add_sphere add_torus add | union "
    "intersection difference | tool_move tool_turn tool_scale snap | tool_shape tool_inspect tool_measure"
)
LABELLED = ("union", "intersection", "difference", "tool_shape")
TREE_BUTTONS = "group ungroup duplicate linear_array circular_array delete"
TREE_MENU = "union intersection difference | rename color enable | cut copy paste duplicate delete | group ungroup "
TREE_MENU += "linear_array circular_array"
ATOM_MENU = "atoms_in atoms_out | isolate hide show_all"


class Menus:
    def __init__(self, window: "Window") -> None:
        self._window = window
        self._declared = list(declare(window))
        self.actions = {each.name: self._make(each) for each in self._declared}
        self.submenus: dict[str, QMenu] = {}
        for name, (text, glyph, content) in SUBMENUS.items():
            self.submenus[name] = menu = self.menu(content, text)
            self.actions[name] = action = menu.menuAction() or QAction()
            theme.set_icon(action, glyph)
        self.actions["add"].setToolTip("More shapes")
        self.submenus["recent"].aboutToShow.connect(self._list_recent)
        self.submenus["panels"].addActions([*window.docks.toggles(), self.actions["reset_layout"]])
        self._list_files(self.submenus["examples"], sorted(EXAMPLES.glob("*.larviz")), _example_title)
        bar = window.menuBar()
        assert bar
        for title, content in MENUS.items():
            menu = self.menu(content, title)
            menu.addActions([] if content else self.submenus["examples"].actions())
            bar.addMenu(menu)

    def menu(self, content: str, title: str = "") -> QMenu:
        menu = QMenu(title, self._window)
        for name in content.split():
            menu.addSeparator() if name == "|" else menu.addAction(self.actions[name])
        return menu

    def buttons(self, content: str) -> list[QWidget]:
        return [action_button(self.actions[name]) for name in content.split()]

    def toolbar(self) -> QToolBar:
        bar = QToolBar("Tools")
        bar.setObjectName("tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(21, 21))
        bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        for name in TOOLBAR.split():
            if name == "|":
                bar.addSeparator()
                continue
            button = action_button(self.actions[name], text=name in LABELLED)
            button.setIconSize(bar.iconSize())
            bar.addWidget(button)
        return bar

    def view_bar(self) -> QWidget:
        views = self.buttons("view_result view_atoms view_faces view_solids")
        for button in views:
            button.setProperty("role", "segment")
        bar = QWidget()
        bar.setLayout(row(*views, None, *self.buttons("colors ghosts box orthographic sides fit")))
        return bar

    def refresh(self) -> None:
        """Enable and tick the actions as the session now stands."""
        for each in self._declared:
            if each.enabled:
                self.actions[each.name].setEnabled(bool(each.enabled()))
            if each.checked:
                self.actions[each.name].setChecked(each.checked())
        history = self._window.session.document.history
        self.actions["undo"].setText(f"&Undo {history.undoText()}".strip())
        self.actions["redo"].setText(f"&Redo {history.redoText()}".strip())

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
        self._window.session.finishing.emit()
        with self._window.session.telling_errors():
            command()
        self.refresh()

    def _list_recent(self) -> None:
        menu = self.submenus["recent"]
        menu.clear()
        self._list_files(menu, self._window.files.recent, lambda path: f"{path.name}  —  {path.parent}")

    def _list_files(self, menu: QMenu, paths: Sequence[Path], title: Callable[[Path], str]) -> None:
        for path in paths:
            menu.addAction(title(path).replace("&", "&&"), partial(self._run, partial(self._window.files.open, path)))
        if not paths and (action := menu.addAction("None yet")):
            action.setEnabled(False)


def _example_title(path: Path) -> str:
    return path.stem.replace("_", " ").capitalize()
