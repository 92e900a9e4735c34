"""The main window: the one place where the session, the panels and the commands are wired together."""

from collections.abc import Iterator, Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from PyQt6.QtCore import QPoint, Qt, QTimer
from PyQt6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeySequence
from PyQt6.QtWidgets import QApplication, QMainWindow, QMessageBox, QVBoxLayout, QWidget

from larviz.scene.model import Scene

from ..commands import actions
from ..commands.dialogs import message_box
from ..commands.exports import Exports
from ..commands.files import Files
from ..common.contributions import Action, Contribution, Dock, Strip
from ..common.widgets import delayed, row
from ..panels.assembly import Assembly
from ..panels.atom_table import AtomTable
from ..panels.banners import Banners
from ..panels.contacts import Contacts
from ..panels.controls import Controls
from ..panels.formula_bar import FormulaBar
from ..panels.formula_list import FormulaList
from ..panels.matrices.panel import Matrices
from ..panels.parameters import Parameters
from ..panels.properties import Properties
from ..panels.section_fields import SectionFields
from ..panels.status import Status
from ..panels.topology import Topology
from ..panels.welcome import Welcome
from ..state.session import Session
from ..style import theme
from ..tools import contributions as tools
from ..viewport.spotlight import SpotlightView
from ..viewport.widget import Viewport
from ..worker.driver import Driver
from . import habits
from .command_search import CommandSearch
from .docks import Docks
from .enlarging import Enlarger
from .menus import Menus
from .recovery import Recovery
from .viewing import viewport_actions


class Window(QMainWindow):
    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.session = session = Session(driver, self)
        self.resize(1280, 720)
        self.theme_name: str = session.settings.value("theme", "system", str)
        theme.apply(self.theme_name, self)
        self.files, self.exports, self.recovery = Files(self, session), Exports(self, session), Recovery(session)
        self.viewport, self.formula_bar, self.controls = Viewport(session), FormulaBar(session), Controls(session)
        self.assembly, self.properties, self.parameters = Assembly(session), Properties(session), Parameters(session)
        self.formulas, self.atoms, self.topology = FormulaList(session), AtomTable(session), Topology(session)
        self.status, self.banners, self.section = Status(session), Banners(session), SectionFields(session)
        self.contacts, self.matrices = Contacts(session), Matrices(self.viewport)
        self.spotlight, self.tree = SpotlightView(self.viewport), self.assembly.tree
        parts = list(self._contributions())
        self.docks = Docks(self, [each for each in parts if isinstance(each, Dock)])
        self.enlarger = Enlarger(self, self.docks.by_title["Matrices"])
        self.menus = Menus(self, session, self.files, parts)
        self.menus.submenus["panels"].addActions([*self.docks.toggles(), self.menus.actions["reset_layout"]])
        self.menu_bar = self.menus.menu_bar()
        self.search = CommandSearch(self, lambda: self.menus.commands(self.menu_bar))
        self.welcome = Welcome(session, self.menus.actions)
        self._lay_out([each for each in parts if isinstance(each, Strip)])
        self._connect()
        session.node_added.connect(lambda: self.docks.show("Properties"))  # a new solid is sized next
        self.docks.reset()
        habits.restore(self, session)
        session.theme_changed.emit()
        session.document.open(Scene())

    def set_theme(self, name: str) -> None:
        self.theme_name = name
        theme.apply(name, self)
        self.session.theme_changed.emit()

    def reload(self) -> None:
        self.session.document.refresh()
        if not self.session.engine.busy:
            self.session.engine.arrange()

    def show_help(self) -> None:
        self._inform((theme.ASSETS / "help.html").read_text(encoding="utf-8"))

    def show_about(self) -> None:
        self._inform(f"<h3>larviz {version('larviz')}</h3>Cuts space once into atoms, so that any formula is instant.")

    def closeEvent(self, event: QCloseEvent | None) -> None:
        assert event
        if not self.files.may_leave():
            event.ignore()
            return
        self.enlarger.restore()
        habits.keep(self, self.session, self.theme_name)
        self.controls.stop()
        self.recovery.close()
        self.session.engine.cancel()
        self.session.engine.driver.close()
        self.viewport.canvas.close()

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        assert event
        paths = _dropped_files(event)
        event.acceptProposedAction()

        def take() -> None:
            for path in paths:
                with self.session.telling_errors():
                    self.files.drop(path)

        QTimer.singleShot(0, take)  # a question asked within the drop would freeze the program it came from

    def _contributions(self) -> Iterator[Contribution]:
        """All that the window holds. A new panel, or a new package of actions, is a line here."""
        session = self.session
        yield Dock("Assembly", self.assembly, "upper left")
        yield Dock("Formulas", self.formulas, "lower left")
        yield Dock("Parameters", self.parameters, "lower left")
        yield Dock("Properties", self.properties, "upper right")
        yield Dock("Atoms", self.atoms)
        yield Dock("Contacts", self.contacts)
        yield Dock("Topology", self.topology)
        yield Dock("Matrices", self.matrices)
        yield Strip(self.section, "below")
        yield Strip(self.controls, "below")
        yield from actions.file_actions(session, self.files, self.exports)
        yield from actions.edit_actions(self, session)
        yield from actions.add_actions(self, session)
        yield from actions.view_actions(session)
        yield from actions.atom_actions(session)
        yield from viewport_actions(self.viewport, self.exports)
        yield from self._own_actions()
        yield from tools.contribute(session, self.viewport)

    def _own_actions(self) -> Iterator[Action]:
        def single() -> bool:
            return len(self.session.document.selection) == 1

        for name in ("system", "light", "dark"):
            chosen = partial(lambda name: self.theme_name == name, name)
            yield Action(f"theme_{name}", name.capitalize(), partial(self.set_theme, name), checked=chosen)
        yield Action("rename", "Re&name", self.tree.start_rename, "pencil-outline", ("F2",), enabled=single)
        yield Action("formula", "Type a &Formula", self.formula_bar.focus, "function-variant", ("Ctrl+L",))
        yield Action("arrange", "Arrange Again", self.reload, "refresh", ("F5",), "Read changed files, and arrange")
        yield Action("find_node", "&Find a Node", self._find_node, "magnify", (QKeySequence.StandardKey.Find,))
        yield Action("search", "&Search Commands…", lambda: self.search.start(), "magnify", ("Ctrl+K",))
        yield Action("contacts", "Check &Contacts", lambda: self.docks.show("Contacts"), "set-center")
        yield Action("matrices", "Explore the &Matrices", lambda: self.enlarger.toggle(), "matrix", ("Ctrl+M",))
        yield Action("reset_layout", "Reset the Layout", self._reset_layout)
        yield Action("quit", "&Quit", self.close, keys=(QKeySequence.StandardKey.Quit, "Ctrl+Q"))
        yield Action("help", "&Mouse and Keys", self.show_help, "help-circle-outline", ("F1",))
        yield Action("about", "&About larviz", self.show_about)

    def _lay_out(self, strips: Sequence[Strip]) -> None:
        *buttons, delete = self.menus.buttons("tree_buttons")
        self.assembly.column.addLayout(row(*buttons, None, delete))
        for button in self.menus.buttons("atom_buttons"):
            self.atoms.footer.addWidget(button)
        for button in self.menus.buttons("matrix_buttons"):
            self.matrices.extras.addWidget(button)
        for button in self.menus.buttons("section_buttons"):
            self.section.buttons.addWidget(button)
        floating = self.viewport.overlay.column
        for place, widget in enumerate((self.formula_bar.error, self.formula_bar.reading, self.banners)):
            floating.insertWidget(place, widget)
        floating.insertStretch(3)
        floating.insertWidget(4, self.welcome, alignment=Qt.AlignmentFlag.AlignCenter)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        above, below = ([each.widget for each in strips if each.place == place] for place in ("above", "below"))
        for widget in (self.formula_bar, self.menus.view_bar(), *above, self.viewport, *below):
            column.addWidget(widget, stretch=widget is self.viewport)
        self.setCentralWidget(centre)
        self.setContentsMargins(5, 0, 5, 0)
        self.setMenuBar(self.menu_bar)
        self.addToolBar(self.menus.toolbar())
        self.setStatusBar(self.status)
        self.setWindowIcon(QIcon(str(theme.ASSETS / "icons" / "larviz.svg")))
        self.setAcceptDrops(True)
        self.viewport.overlay.setFocus()

    def _connect(self) -> None:
        document, view = self.session.document, self.session.view
        history = document.history
        for signal in (document.changed, document.selection_changed, history.indexChanged, view.changed):
            signal.connect(self._refresh)
        for signal in (document.saved, history.cleanChanged, view.marked_changed, self.session.engine.state_changed):
            signal.connect(self._refresh)
        tree_menu, atom_menu = self.menus.menu("tree_context"), self.menus.menu("atom_context")
        view_menu = self.menus.menu("viewport_context")

        def under(widget: QWidget | None, point: QPoint) -> QPoint:
            return widget.mapToGlobal(point) if widget else point

        self.tree.customContextMenuRequested.connect(lambda point: tree_menu.popup(under(self.tree.viewport(), point)))
        table = self.atoms.table
        table.customContextMenuRequested.connect(lambda point: atom_menu.popup(under(table.viewport(), point)))
        self.viewport.menu_wanted.connect(view_menu.popup)
        self.viewport.pointed.connect(self.atoms.reveal)
        self.properties.relink_wanted.connect(self._relink)
        self.properties.action_wanted.connect(lambda name: self.menus.actions[name].trigger())
        fit_lists = delayed(self, 0, self._fit_lists)
        for signal in (
            document.changed,
            *(self.docks.by_title[title].visibilityChanged for title in ("Formulas", "Parameters")),
        ):
            signal.connect(lambda: fit_lists())
        self.banners.relink_wanted.connect(self._relink)
        self.matrices.enlarge_wanted.connect(self.enlarger.toggle)
        if hints := QApplication.styleHints():
            hints.colorSchemeChanged.connect(self._follow_system_theme)

    def _fit_lists(self) -> None:
        """The list in front takes the room that its rows need, and leaves the rest to the tree."""
        for title, panel in (("Formulas", self.formulas), ("Parameters", self.parameters)):
            self.docks.fit_height(title, panel.list.wanted_height() + panel.height() - panel.list.height(), "Assembly")

    def _reset_layout(self) -> None:
        self.enlarger.restore()
        self.docks.reset()

    def _find_node(self) -> None:
        self.docks.show("Assembly")
        self.assembly.start_search()

    def _follow_system_theme(self) -> None:
        self.set_theme(self.theme_name)

    def _refresh(self) -> None:
        document = self.session.document
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}[*] — larviz")
        if self.isWindowModified() != document.modified:
            self.setWindowModified(document.modified)
        self.menus.refresh()

    def _relink(self, name: str | None = None) -> None:
        with self.session.telling_errors():
            self.files.relink(name)

    def _inform(self, markup: str) -> None:
        box = message_box(self, markup, QMessageBox.Icon.NoIcon)
        box.setTextFormat(Qt.TextFormat.RichText)
        box.finished.connect(box.deleteLater)
        box.open()


def _dropped_files(event: QDropEvent) -> list[Path]:
    data = event.mimeData()
    return [Path(url.toLocalFile()) for url in (data.urls() if data else []) if url.isLocalFile()]
