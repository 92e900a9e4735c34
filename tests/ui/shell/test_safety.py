"""Whatever goes wrong, the work is kept."""

import os
import subprocess
import sys

from larviz_ui.shell.mishaps import Mishaps
from PyQt6.QtWidgets import QApplication, QMessageBox

import larviz

EDIT_AND_WAIT = """
from PyQt6.QtCore import QTimer
from larviz_ui.commands.adding import add
from larviz_ui.shell.app import start
app, window = start(None)
add(window.session, "torus")
timer = QTimer()
timer.timeout.connect(lambda: window.recovery.file.exists() and (print("saved", flush=True), timer.stop()))
timer.start(50)
QTimer.singleShot(120_000, lambda: __import__("os")._exit(1))
app.exec()
"""


def test_closing_asks_and_ends_a_long_job(new_user, long_job):
    user = new_user()
    user.open(long_job, wait=False)
    user.until(lambda: user.engine.built)
    user.select("C0")
    user.press("duplicate")
    assert user.window.isWindowModified()
    with user.answering("Cancel"):
        user.key("Ctrl+Q")
    assert user.window.isVisible() and user.engine.busy
    with user.answering("Save"):
        user.key("Ctrl+Q")
    assert not user.window.isVisible() and user.engine.driver.atoms.process.poll() is not None
    assert len(larviz.load(user.folder / "scene.larviz").nodes) == len(long_job["nodes"]) + 1
    assert not list((user.folder / "config").glob("recovery/*"))


def test_work_is_recovered_after_the_process_is_killed(new_user, tmp_path):
    environment = os.environ | {"LARVIZ_CONFIG_DIR": str(tmp_path / "config")}
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT], stdout=subprocess.PIPE, env=environment) as process:
        try:
            assert process.stdout.readline() == b"saved\n"
            user = new_user()
            with user.answering():
                assert not user.window.recovery.offer(user.window), "a living window's autosave is its own"
        finally:
            process.kill()
    with user.answering("Later"):
        assert not user.window.recovery.offer(user.window)
    with user.answering("Recover"):
        assert user.window.recovery.offer(user.window)
    assert "Torus" in user.document.scene and user.window.isWindowModified()
    assert user.document.title == "rounded_cube"
    assert list((tmp_path / "config").glob("recovery/*.json")) == [user.window.recovery.file]


def test_an_unexpected_exception_shows_a_dialog_and_keeps_the_model(user, monkeypatch):
    user.open()
    before, said = user.document.scene, []
    monkeypatch.setattr(sys, "excepthook", Mishaps(user.window, user.window.recovery.write))
    monkeypatch.setattr("larviz.scene.edit.beside", lambda *_: 1 / 0)
    user.select("A")
    with user.answering(lambda box: (said.append(box.text()), box.button(QMessageBox.StandardButton.Ok).click())):
        user.key("Ctrl+D")
    assert "ZeroDivisionError" in said[0] and user.document.scene is before
    assert QApplication.activeModalWidget() is None and user.volume == 7
