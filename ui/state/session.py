"""What every panel and command is handed."""

from collections.abc import Iterator
from contextlib import contextmanager

from PyQt6.QtCore import QObject

from larviz.errors import LarvizError

from ..common.locations import open_settings
from ..common.signals import Signal
from ..worker.driver import Driver
from .document import Document
from .engine import Engine
from .gesture import Gesture
from .spotlight import Spotlight
from .view import View


class Session(QObject):
    told = Signal(str, str)  # a level ("info", "warning" or "error") and a text for the user
    finishing = Signal()  # fields are to commit what is being typed in them
    node_added = Signal()
    theme_changed = Signal()

    def __init__(self, driver: Driver, parent: QObject) -> None:
        super().__init__(parent)  # type: ignore[arg-type]
        self.settings = open_settings()
        self.document = Document(self)
        self.engine = Engine(self.document, driver)
        self.view = View(self.engine)
        self.spotlight = Spotlight(self.engine)
        self._gesture: Gesture | None = None
        self.engine.warned.connect(lambda text: self.told.emit("warning", text))

    def gesture(self, label: str) -> Gesture:
        """Begin a drag or a scrub, which ends any other. `label` names its step in the history."""
        if self._gesture:
            self._gesture.cancel()
        self._gesture = Gesture(self.document, label)
        return self._gesture

    @contextmanager
    def telling_errors(self) -> Iterator[None]:
        """Bad input ends the block and is shown to the user."""
        try:
            yield
        except LarvizError as error:
            self.told.emit("error", str(error))
        except OSError as error:
            self.told.emit("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
        except MemoryError:
            self.told.emit("error", "There is not enough memory for that. The model is kept.")
