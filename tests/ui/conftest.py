"""A user at the real window: every step is a mouse or key event, sent where the window system would send it."""

import contextlib
import json
from pathlib import Path

import numpy as np
import pytest
from PyQt6 import sip
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QFont, QFontDatabase, QImage, QKeySequence, QMouseEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QTabBar, QToolButton

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
# Only a failing test waits this long, so it can allow for a very busy machine.
PATIENCE_MS = 90_000

# A is [0, 2]³ and B is [1, 3]³: three atoms, of volumes 7, 1 and 7.
TWO_BOXES = {
    "nodes": [
        {"name": "A", "type": "box", "size": 2},
        {"name": "B", "type": "box", "size": 2, "translate": [1, 1, 1]},
    ],
    "formulas": {"cut": "A - B", "both": "A | B", "lens": "A & B"},
}


class User:
    def __init__(self, window, qtbot, folder):
        self.window, self.qtbot, self.folder = window, qtbot, folder
        session = window.session
        self.document, self.engine, self.view = session.document, session.engine, session.view
        self.viewport, self.stage = window.viewport, window.viewport.stage

    def until(self, holds):
        self.qtbot.waitUntil(lambda: bool(holds()), timeout=PATIENCE_MS)

    def settle(self):
        self.until(lambda: not self.engine.busy)
        QApplication.processEvents()

    def focus(self, window=None):
        window = window or self.window
        self.until(lambda: window.isActiveWindow() or window.activateWindow())

    def write(self, content, name="scene.larviz"):
        (self.folder / name).write_text(json.dumps({"larviz": 1, **content}))
        return self.folder / name

    def open(self, content=TWO_BOXES, wait=True):
        self.document.history.setClean()
        self.window.files.open(content if isinstance(content, Path) else self.write(content))
        if wait:
            self.settle()

    # The mouse

    def _spot(self, widget, point):
        top = widget.window()
        return top.windowHandle(), widget.mapTo(top, widget.rect().center() if point is None else point)

    def click(self, widget, point=None, keys=PLAIN, button=LEFT, twice=False):
        QApplication.processEvents()
        assert widget.isVisible()
        handle, spot = self._spot(widget, point)
        QTest.mouseMove(handle, spot)
        (QTest.mouseDClick if twice else QTest.mouseClick)(handle, button, keys, spot)

    def move(self, widget, point, keys=PLAIN, held=Qt.MouseButton.NoButton):
        handle, spot = self._spot(widget, point)
        places = QPointF(spot), QPointF(handle.mapToGlobal(spot))
        QApplication.sendEvent(handle, QMouseEvent(QEvent.Type.MouseMove, *places, Qt.MouseButton.NoButton, held, keys))

    @contextlib.contextmanager
    def dragging(self, widget, start, end, keys=PLAIN, button=LEFT):
        QApplication.processEvents()
        handle, spot = self._spot(widget, start)
        QTest.mouseMove(handle, spot)
        QTest.mousePress(handle, button, PLAIN, spot)
        try:
            for step in range(1, 5):
                self.move(widget, start + (end - start) * (step / 4), keys, button)
            yield
        finally:
            QTest.mouseRelease(handle, button, keys, self._spot(widget, end)[1])

    def drag(self, *args, **options):
        with self.dragging(*args, **options):
            pass

    def slide(self, slider, share):
        def handle(share):
            return QPoint(round(7 + share * (slider.width() - 14)), slider.height() // 2)

        span = slider.maximum() - slider.minimum()
        self.drag(slider, handle((slider.value() - slider.minimum()) / span), handle(share))

    def pixel(self, *point):
        return QPoint(*np.round(self.viewport.camera.project(np.array(point, float))).astype(int).tolist())

    def click_at(self, *point, **options):
        self.click(self.viewport.overlay, self.pixel(*point), **options)

    def row(self, name, column=0):
        """The middle of a cell of the assembly tree."""
        tree = self.window.tree
        return tree.visualRect(tree.indexFromItem(tree.items_by_name[name], column)).center()

    def select(self, first, *others):
        self.click(self.window.tree.viewport(), self.row(first))
        for name in others:
            self.click(self.window.tree.viewport(), self.row(name), Qt.KeyboardModifier.ControlModifier)

    def click_row(self, view, row, column=0, **options):
        index = view.model().index(row, column)
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), **options)

    def press(self, name):
        """Click the button of an action."""
        action = self.window.menus.actions[name]
        buttons = self.window.findChildren(QToolButton)
        self.click(next(each for each in buttons if each.defaultAction() is action and each.isVisible()))

    def choose(self, *path):
        """Go through the menus by their texts."""

        def walk():
            holder = self.window.menuBar()
            for text in path:
                if not holder.isVisible():  # a late change of focus has closed it
                    return False
                action = next(each for each in holder.actions() if each.text().replace("&", "").startswith(text))
                QTest.mouseClick(holder, LEFT, PLAIN, holder.actionGeometry(action).center())
                if action.menu() and not action.menu().isVisible():
                    QTest.keyClick(holder, Qt.Key.Key_Right)  # by the mouse alone, a submenu opens after a delay
                holder = action.menu()
            return True

        self.focus()
        self.until(walk)

    def tab(self, title):
        for bar in self.window.findChildren(QTabBar):
            for index in range(bar.count()):
                if bar.isVisible() and bar.tabText(index) == title:
                    self.click(bar, bar.tabRect(index).center())
        QApplication.processEvents()

    # The keyboard

    def _typing_into(self):
        if popup := QApplication.activePopupWidget():
            return popup.focusWidget() or popup
        top = QApplication.activeModalWidget() or self.window
        self.focus(top)
        return top.focusWidget() or top

    def key(self, *names):
        for name in names:
            combination = QKeySequence(name)[0]
            QTest.keyClick(self._typing_into(), combination.key(), combination.keyboardModifiers())
            QApplication.processEvents()

    def type(self, text):
        for letter in text:
            QTest.keyClicks(self._typing_into(), letter)

    def enter(self, field, text):
        self.click(field)
        self.key("Ctrl+A", "Backspace")
        self.type(text)
        self.key("Return")

    def editor(self, name):
        """Of the Properties panel, scrolled into view."""
        panel = self.window.properties.form
        QApplication.processEvents()
        if panel.editors[name].isHidden():
            panel.ensureWidgetVisible(panel.advanced)
            self.click(panel.advanced)
            QApplication.processEvents()
        panel.ensureWidgetVisible(panel.editors[name])
        return panel.editors[name]

    def field(self, name, axis=0):
        return self.editor(name).inputs[axis]

    def command(self, words):
        """Run an action by the command search."""
        self.key("Ctrl+K")
        self.type(words)
        self.key("Return")

    def set_property(self, name, text, axis=0):
        self.enter(self.field(name, axis), text)

    # Dialogs

    @contextlib.contextmanager
    def answering(self, *answers):
        """Answer each dialog that comes up within: with a path, the text of a button, or a function of the dialog."""
        waiting, seen, faults, timer = list(answers), [], [], QTimer()

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or dialog in seen or not dialog.findChildren(QAbstractButton):
                return
            seen.append(dialog)
            try:
                self._answer(dialog, waiting.pop(0))
            except Exception as fault:
                faults.append(fault)
                dialog.reject()

        timer.timeout.connect(look)
        timer.start(20)
        try:
            yield
            self.until(lambda: faults or not waiting)
        finally:
            timer.stop()
        assert not faults

    def _answer(self, dialog, answer):
        if isinstance(answer, Path):
            field = dialog.findChild(QLineEdit, "fileNameEdit")
            field.setText(str(answer))
            QTest.keyClick(field, Qt.Key.Key_Return)
        elif isinstance(answer, str):
            buttons = dialog.findChildren(QAbstractButton)
            QTest.mouseClick(next(each for each in buttons if each.text().replace("&", "") == answer), LEFT)
        else:
            answer(dialog)

    # What is seen

    @property
    def volume(self):
        self.settle()
        return pytest.approx(self.engine.result.volume)

    @property
    def message(self):
        banners = self.window.banners
        return "\n".join(each.text.text() for each in (banners.state, banners.news) if each.isVisible())

    def atom(self, *point):
        return self.engine.algebra.locate(point)

    def area(self, actor):
        """Of the triangles that VTK holds for an actor."""
        from vtkmodules.util.numpy_support import vtk_to_numpy

        if not actor.visible:
            return 0
        points, cells = vtk_to_numpy(actor.data.GetPoints().GetData()), actor.data.GetPolys().GetConnectivityArray()
        a, b, c = points[vtk_to_numpy(cells).reshape(-1, 3).T]
        return pytest.approx(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)

    def pixels(self, widget=None):
        """(height, width, 3) of the 3D view, or of a widget."""
        image = widget.grab().toImage() if widget else self.viewport.canvas.grabFramebuffer()
        image = image.convertToFormat(QImage.Format.Format_RGBA8888)
        data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
        return data.reshape(image.height(), image.width(), 4)[:, :, :3].astype(int)

    def color_at(self, *point):
        spot = self.pixel(*point)
        return self.pixels()[spot.y(), spot.x()]

    def sees(self, color, *point):
        """Whether a point shows this colour, lit more or less."""
        seen, color = self.color_at(*point), np.array(color, float)
        return np.abs(seen / seen.sum() - color / color.sum()).max() < 0.02


@pytest.fixture(scope="session")
def qapp():
    from larviz_ui.shell.app import application

    app = application()
    app.setFont(shipped_font())
    return app


def shipped_font():
    """The tests' own font, so that no place or size in them depends on the machine's."""
    import fontpkg_arimo

    file = next(
        path for path in sorted(Path(fontpkg_arimo.__file__).parent.rglob("*.ttf")) if "Italic" not in path.name
    )
    font = QFont(QFontDatabase.applicationFontFamilies(QFontDatabase.addApplicationFont(str(file)))[0])
    font.setPixelSize(13)
    return font


def _new_window(folder):
    from larviz_ui.shell.window import Window
    from larviz_ui.worker.driver import Driver

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LARVIZ_CONFIG_DIR", str(folder))
        window = Window(Driver())
    window.show()
    assert QTest.qWaitForWindowExposed(window, PATIENCE_MS)
    return window


def _close(window):
    if window.isVisible():
        window.formula_bar.field.show_text("")
        window.session.document.history.setClean()
        window.close()
    sip.delete(window)  # now, not in whatever order the interpreter ends


@pytest.fixture(scope="session")
def shared_window(qapp, tmp_path_factory):
    window = _new_window(tmp_path_factory.mktemp("config"))
    yield window
    _close(window)


@pytest.fixture
def user(shared_window, qtbot, tmp_path):
    """At an empty scene. The tests share one window, since each new one must start a worker and compile shaders."""
    from dataclasses import asdict

    from larviz_ui.display.picture import Style
    from larviz_ui.state.view import Aids

    from larviz import Scene

    user = User(shared_window, qtbot, tmp_path)
    user.document.open(Scene())
    user.view.set(**asdict(Style(view="atoms", coloring="atom")))
    user.view.set(**asdict(Style()))
    user.view.set_aids(**asdict(Aids()))
    shared_window.atoms.filter.clear()
    shared_window.atoms.table.sortByColumn(1, Qt.SortOrder.AscendingOrder)
    shared_window.properties.form.advanced.setChecked(False)
    for title in ("Formulas", "Atoms"):
        shared_window.docks.by_title[title].raise_()
    shared_window.raise_()
    user.focus()
    user.viewport.overlay.setFocus()
    yield user
    while stray := QApplication.activePopupWidget() or QApplication.activeModalWidget():
        stray.hide()


@pytest.fixture
def new_user(qapp, qtbot, tmp_path):
    """Starts windows of their own, which share one folder of settings."""
    windows = []

    def start():
        windows.append(_new_window(tmp_path / "config"))
        return User(windows[-1], qtbot, tmp_path)

    yield start
    for window in windows:
        _close(window)


@pytest.fixture
def cube_obj():
    """The text of a cube of side 1 with its low corner at x, whose vertices follow `before` others."""

    def text(x=0, before=0, faces=6):
        corners = "".join(f"v {x + (k & 1)} {k >> 1 & 1} {k >> 2}\n" for k in range(8))
        loops = [(1, 3, 4, 2), (1, 2, 6, 5), (2, 4, 8, 6), (4, 3, 7, 8), (3, 1, 5, 7), (5, 6, 8, 7)][:faces]
        return corners + "".join("f " + " ".join(str(before + k) for k in loop) + "\n" for loop in loops)

    return text


@pytest.fixture
def long_job():
    """A scene that takes many seconds to arrange."""
    turns = np.random.default_rng(0).uniform(0, 90, (45, 3)).round(1).tolist()
    return {
        "nodes": [
            {"name": f"C{k}", "type": "box", "size": 1, "center": True, "rotate": turn} for k, turn in enumerate(turns)
        ]
    }
