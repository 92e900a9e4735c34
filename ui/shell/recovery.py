"""Autosave, and the offer to get work back after a crash."""

import contextlib
import json
import time
import uuid
from pathlib import Path

from PyQt6.QtCore import QLockFile, QObject, QTimer
from PyQt6.QtWidgets import QMessageBox, QWidget

from larviz.errors import LarvizError
from larviz.formats import atomic
from larviz.scene import storage

from ..commands.dialogs import ask
from ..common.locations import config_folder
from ..state.session import Session

DELAY_MS = 1000


class Recovery(QObject):
    """Each window keeps its unsaved scene in a file of its own, locked for as long as its process lives."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)  # type: ignore[arg-type]
        self._session, self._document = session, session.document
        self.file = config_folder() / "recovery" / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_of(self.file)
        self._failed = False
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.setInterval(DELAY_MS)
        self._timer.timeout.connect(self.write)
        self._document.changed.connect(self._schedule)
        self._document.history.cleanChanged.connect(self._schedule)

    def write(self) -> None:
        document = self._document
        try:
            if not document.modified:
                self.file.unlink(missing_ok=True)
                return
            self.file.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock()
            record = {
                "title": document.title,
                "path": document.path and str(document.path),
                "base": document.scene.path and str(document.scene.path),  # what its files are relative to
                "scene": storage.to_text(document.scene),
            }
            with atomic.write(self.file) as file:
                file.write(json.dumps(record).encode())
        except (OSError, LarvizError) as error:
            if not self._failed:
                self._session.told.emit("warning", f"Autosave does not work: {error}")
            self._failed = True

    def close(self) -> None:
        self._timer.stop()
        self._document.history.cleanChanged.disconnect(self._schedule)
        with contextlib.suppress(OSError):
            self.file.unlink(missing_ok=True)
        self._lock.unlock()

    def offer(self, window: QWidget) -> bool:
        """Ask about each scene that a dead process left unsaved, until one is taken."""
        for file in sorted(self.file.parent.glob("*.json")):
            lock = _lock_of(file)
            if file == self.file or not lock.tryLock():
                continue
            try:
                if self._offer(window, file):
                    return True
            finally:
                lock.unlock()
        return False

    def _offer(self, window: QWidget, file: Path) -> bool:
        try:
            record = json.loads(file.read_bytes())
            scene = storage.from_text(record["scene"], record["base"] and Path(record["base"]))
            title, path = record["title"], record["path"] and Path(record["path"])
            when = time.strftime("%d %b, %H:%M", time.localtime(file.stat().st_mtime))
        except (OSError, ValueError, KeyError, TypeError, LarvizError):
            return False  # left in place: a person may still read something from it
        role = QMessageBox.ButtonRole
        answers = {"Recover": role.AcceptRole, "Discard": role.DestructiveRole, "Later": role.RejectRole}
        answer = ask(window, f'larviz ended before "{title}" was saved.\nRecover it as it was on {when}?', answers)
        if answer == "Recover":
            self._document.open(scene, path, title)
            self._document.history.resetClean()
            self.write()
        if answer == "Discard" or (answer and not self._failed):
            file.unlink(missing_ok=True)
        return answer == "Recover"

    def _schedule(self) -> None:
        # Not restarted by further edits, so that steady work is saved too.
        if not self._timer.isActive():
            self._timer.start()


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only the death of its process frees it, never its age
    return lock
