"""Whatever goes wrong, the work is kept."""

import os
import subprocess
import sys

import pytest
from larviz_ui.shell.mishaps import Mishaps
from larviz_ui.worker.messages import Failure
from PyQt6.QtWidgets import QApplication, QMessageBox

import larviz

EDIT_AND_WAIT = """
from PyQt6.QtCore import QTimer
from larviz_ui.shell.app import start
app, window = start(None)
window.menus.actions["add_torus"].trigger()
timer = QTimer()
timer.timeout.connect(lambda: window.recovery.file.exists() and (print("saved", flush=True), timer.stop()))
timer.start(50)
QTimer.singleShot(120_000, lambda: __import__("os")._exit(1))
app.exec()
"""
MESH = {"name": "M", "type": "mesh", "file": "part.obj", "translate": [0, 0, 5]}
BOX = {"name": "A", "type": "box", "size": 2}


def start_long_job(user, scene):
    stages = []
    note = user.engine.progressed.connect(lambda stage, _: stages.append(stage))
    user.open(scene, wait=False)
    user.until(lambda: len(set(stages)) > 2)
    user.engine.progressed.disconnect(note)


def test_cancel_stops_the_job_and_another_can_start(user, long_job):
    start_long_job(user, long_job)
    assert user.window.status.progress.isVisible() and user.window.status.stage.text()
    user.click(user.window.status.cancel)
    assert not user.engine.busy and "Cancelled" in user.message
    user.until(lambda: user.engine.driver.running is None)
    assert user.engine.algebra is None and len(user.document.scene.nodes) == 45
    user.click(user.window.banners.state.button)
    assert user.engine.busy and not user.message


def test_an_edit_replaces_the_running_job(user, long_job):
    start_long_job(user, long_job)
    user.select("C0")
    user.key("Down", "Shift+End", "Del")
    assert user.volume == 1 and user.engine.algebra.solids == ("C0",)


def test_a_dead_worker_is_a_message(user, long_job):
    start_long_job(user, long_job)
    user.engine.driver.process.kill()
    user.settle()
    assert "memory" in user.message and len(user.document.scene.nodes) == 45
    user.open()
    assert user.volume == 7 and not user.message


@pytest.mark.skipif(sys.platform != "linux", reason="limits the memory of another process")
def test_running_out_of_memory_is_a_message(new_user):
    import resource

    user = new_user()
    user.open({"nodes": [{"name": "S", "type": "sphere", "radius": 1}]})
    worker = user.engine.driver.process.pid
    with open(f"/proc/{worker}/statm") as status:  # noqa: PTH123
        used = int(status.read().split()[0]) * resource.getpagesize()
    resource.prlimit(worker, resource.RLIMIT_AS, (used + 2**24, used + 2**24))
    user.select("S")
    user.set_property("sides", "60000")
    user.settle()
    assert isinstance(user.engine.failure, Failure) and "memory" in user.message
    assert user.stage.body.faces.visible and user.viewport.note == "Stale"
    user.key("Ctrl+Z")
    assert not user.message and not user.engine.stale


def test_the_worker_stays_warm_and_keeps_its_meshes(user, cube_obj):
    file = user.folder / "part.obj"
    file.write_text(cube_obj())
    user.open({"nodes": [MESH]})
    worker, status = user.engine.driver.process, file.stat()
    # Spoiled, but with its size and time kept: only a second reading would notice.
    file.write_text("?" * status.st_size)
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    user.select("M")
    user.set_property("scale", "3")
    assert user.volume == 3 and user.engine.driver.process is worker


def test_closing_asks_and_ends_a_long_job(new_user, long_job):
    user = new_user()
    start_long_job(user, long_job)
    user.press("add_box")
    assert user.window.isWindowModified()
    with user.answering("Cancel"):
        user.key("Ctrl+Q")
    assert user.window.isVisible() and user.engine.busy
    with user.answering("Save"):
        user.key("Ctrl+Q")
    assert not user.window.isVisible() and user.engine.driver.process.poll() is not None
    assert "Box" in larviz.load(user.folder / "scene.larviz")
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
    monkeypatch.setattr("larviz.scene.edit.duplicate", lambda *_: 1 / 0)
    user.select("A")
    with user.answering(lambda box: (said.append(box.text()), box.button(QMessageBox.StandardButton.Ok).click())):
        user.key("Ctrl+D")
    assert "ZeroDivisionError" in said[0] and user.document.scene is before
    assert QApplication.activeModalWidget() is None and user.volume == 7


def test_a_moved_mesh_is_marked_and_relinked(user, cube_obj):
    (user.folder / "moved").mkdir()
    (user.folder / "moved" / "part.obj").write_text(cube_obj())
    user.open({"nodes": [BOX, MESH]})
    assert "missing" in user.window.tree.items_by_name["M"].toolTip(0) and '"M"' in user.message and user.volume == 8
    user.key("Ctrl+E")
    assert "would lack" in user.message
    with user.answering(user.folder / "moved" / "part.obj"):
        user.click(user.window.banners.state.button)
    assert user.volume == 9 and not user.message
    user.key("Ctrl+S")
    assert larviz.load(user.folder / "scene.larviz")["M"].fields["file"] == "moved/part.obj"


def test_the_open_edges_of_a_mesh_are_shown(user, cube_obj):
    (user.folder / "part.obj").write_text(cube_obj(faces=5))
    user.open({"nodes": [BOX, MESH]})
    edges = user.stage.open_edges
    assert "4" in user.message and len(edges.cells) == 4 and (edges.points[:, 2] == 6).all()
    spot = user.pixel(0.5, 0, 6)
    assert (user.pixels()[spot.y() - 2 : spot.y() + 3, spot.x()] @ [1, -1, 0] > 100).any()


@pytest.mark.parametrize(("answer", "solids"), [("One solid", ("pair",)), ("A solid for each", ("left", "right"))])
def test_a_file_of_several_objects(user, cube_obj, answer, solids):
    (user.folder / "pair.obj").write_text(f"o left\n{cube_obj()}o right\n{cube_obj(x=2, before=8)}")
    with user.answering(user.folder / "pair.obj", answer):
        user.key("Ctrl+I")
    assert user.volume == 2 and user.engine.algebra.solids == solids


def test_a_mended_mesh_warns(user, cube_obj):
    lines = [line.split() for line in cube_obj().splitlines()]
    (user.folder / "part.obj").write_text("\n".join(" ".join(["f", *w[:0:-1]] if w[0] == "f" else w) for w in lines))
    user.open({"nodes": [MESH]})
    assert "inside out" in user.message and user.volume == 1


def test_bad_files_and_failed_saves_keep_the_model(user):
    user.open()
    (user.folder / "bad.larviz").write_text('{"larviz": 1,\n"nodes": [}')
    with user.answering(user.folder / "bad.larviz"):
        user.key("Ctrl+O")
    assert "bad.larviz" in user.message and "line 2" in user.message and user.volume == 7
    user.press("add_box")
    (user.folder / "scene.larviz").unlink()
    (user.folder / "scene.larviz").mkdir()
    user.key("Ctrl+S")
    assert "scene.larviz" in user.message and user.window.isWindowModified()
