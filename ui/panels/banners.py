"""Messages that float over the viewport and never block the work."""

from collections.abc import Callable

from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFrame, QPushButton, QVBoxLayout, QWidget

from larviz.errors import LarvizError
from larviz.scene import edit
from larviz.scene.sources import missing_files

from ..commands import nodes
from ..common.signals import Signal
from ..common.widgets import icon_button, label, row, set_look
from ..common.wording import counted
from ..state.anchors import Anchors, Point, followed
from ..state.session import Session
from ..style import theme

INFO_MS, LETTER_MS = 3000, 90  # good news goes by itself, once there has been time to read it
MOST_LINES, MOST_LETTERS = 5, 700
_GLYPHS = {"info": "check-circle-outline", "warning": "alert-outline", "error": "alert-circle-outline"}


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.level, self._act = "info", lambda: None
        self._sign, self.text, self.button = label(), label(wrap=True), QPushButton()
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.button.clicked.connect(lambda: self._act())
        line = row(self._sign, self.text, self.button, icon_button("close", "Dismiss", self.hide), spacing=8)
        line.setStretch(1, 1)
        line.setContentsMargins(10, 4, 4, 4)
        self.setLayout(line)
        self.hide()

    def tell(self, level: str, text: str, button: str = "", act: Callable[[], None] = lambda: None) -> None:
        colors, lines = theme.current(), text.splitlines()
        more = [f"… and {len(lines) - MOST_LINES} more"] if len(lines) > MOST_LINES else []
        self.level, self._act = level, act
        color = {"info": colors.good, "warning": colors.warning, "error": colors.error}[level]
        self._sign.setPixmap(theme.icon(_GLYPHS[level], color).pixmap(18))
        self.text.setText("\n".join(lines[:MOST_LINES] + more)[:MOST_LETTERS])
        self.button.setText(button)
        self.button.setVisible(bool(button))
        set_look(self, "level", level)
        self.show()


class Banners(QWidget):
    """One banner for what is wrong with the arrangement, for as long as it is, and one for the latest event."""

    relink_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._engine, self._document = session.engine, session.document
        self.state, self.news = Banner(), Banner()
        self._session, self._anchors = session, Anchors()
        self._strays: dict[Point, int] = {}
        self._said: tuple[str, str, str] | None = None
        self._acts: dict[str, Callable[[], None]] = {
            "Relink…": self.relink_wanted.emit,
            "Fill holes": self._fill_holes,
            "Seal groups": self._seal,
            "Try again": self._engine.arrange,
            "Arrange": self._engine.arrange,
            "Copy details": self._copy_details,
            "Follow": self._follow,
        }
        self._expiry = QTimer(self)
        self._expiry.setSingleShot(True)
        self._expiry.timeout.connect(self.news.hide)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.state)
        column.addWidget(self.news)
        session.told.connect(self._tell)
        self._document.opened.connect(self.news.hide)
        self._document.opened.connect(self._anchors.clear)
        self._document.changed.connect(self._drop_error)
        self._engine.state_changed.connect(self._show_state)
        self._engine.result_changed.connect(self._show_state)

    def _tell(self, level: str, text: str) -> None:
        self.news.tell(level, text)
        self._expiry.start(max(INFO_MS, LETTER_MS * len(text))) if level == "info" else self._expiry.stop()

    def _drop_error(self) -> None:
        if self.news.level == "error":
            self.news.hide()

    def _show_state(self) -> None:
        engine = self._engine
        fresh = None if engine.stale else engine.algebra
        self._strays = self._anchors.strays(self._document.scene, fresh) if fresh else {}
        said = self._state()
        if said != self._said:  # else a dismissed banner would come back at each click
            self._said = said
            self.state.tell(*said, self._acts.get(said[2], lambda: None)) if said else self.state.hide()

    def _state(self) -> tuple[str, str, str] | None:
        """The level and the text of what is most wrong, and the button that helps."""
        engine, scene = self._engine, self._document.scene
        if engine.failure:
            return "error", engine.failure.text, "Copy details" if engine.failure.details else "Try again"
        if problems := engine.problems:
            text = "\n".join(f'"{name}" is left out: {problem}' for name, problem in problems.items())
            return "error", text, "Relink…" if missing_files(scene) else "Fill holes" if self._open_meshes() else ""
        if engine.too_many:
            return "warning", engine.too_many, "Seal groups"
        if engine.stale and not engine.busy and not engine.dragging:
            old = "What is shown is older than the scene." if engine.result_stale else "The result has no atoms yet."
            return "warning", f"Cancelled. {old}", "Arrange"
        if self._strays:
            return (
                "warning",
                f"The edit moved {counted(len(self._strays), 'atom')} away from at(…) in a formula.",
                "Follow",
            )
        return ("error", engine.formula_error, "") if engine.formula_error else None

    def _open_meshes(self) -> list[str]:
        """The meshes that are left out for holes which can be filled: only their messages name the field."""
        scene = self._document.scene
        faulty = [name for name, problem in self._engine.problems.items() if "fill_holes" in problem and name in scene]
        return [node.name for name in faulty for node in scene[name].walk() if node.type in ("mesh", "embedded")]

    def _fill_holes(self) -> None:
        with self._session.telling_errors():
            nodes.set_field(self._session, self._open_meshes(), "fill_holes", True)

    def _seal(self) -> None:
        with self._session.telling_errors():
            if (scene := edit.seal_groups(self._document.scene)) is None:
                raise LarvizError(
                    "No group can be sealed without changing a formula. Group solids that belong together, "
                    "name that group in the formulas, and seal it."
                )
            self._document.edit("Seal groups", scene)

    def _follow(self) -> None:
        with self._session.telling_errors():
            if algebra := self._engine.algebra:
                self._document.edit("Follow atoms", followed(self._document.scene, algebra, self._strays))

    def _copy_details(self) -> None:
        if self._engine.failure and (clipboard := QApplication.clipboard()):
            clipboard.setText(self._engine.failure.details)
