"""A job can be stopped or replaced, and its death is only a message."""

import os
import sys

import pytest
from larviz_ui.worker.messages import Failure

MESH = {"name": "M", "type": "mesh", "file": "part.obj", "translate": [0, 0, 5]}


def start_long_job(user, scene):
    stages = []
    note = user.engine.progressed.connect(lambda stage, _: stages.append(stage))
    user.open(scene, wait=False)
    user.until(lambda: len(set(stages)) > 2)
    user.engine.progressed.disconnect(note)


def limit_memory(worker):
    import resource

    with open(f"/proc/{worker}/statm") as status:  # noqa: PTH123
        used = int(status.read().split()[0]) * resource.getpagesize()
    resource.prlimit(worker, resource.RLIMIT_AS, (used + 2**24, used + 2**24))


def test_cancel_stops_the_job_and_another_can_start(user, long_job):
    start_long_job(user, long_job)
    assert user.window.status.progress.isVisible() and user.window.status.stage.text()
    user.click(user.window.status.cancel)
    assert not user.engine.busy and "Cancelled" in user.message
    user.until(lambda: not user.engine.driver.running)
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
    user.engine.driver.atoms.process.kill()
    user.settle()
    assert "memory" in user.message and len(user.document.scene.nodes) == 45
    user.open()
    assert user.volume == 7 and not user.message


@pytest.mark.skipif(sys.platform != "linux", reason="limits the memory of another process")
def test_running_out_of_memory_is_a_message(new_user):
    user = new_user()
    user.open({"nodes": [{"name": "S", "type": "sphere", "radius": 1}]})
    for lane in (user.engine.driver.atoms, user.engine.driver.results):
        limit_memory(lane.process.pid)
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
    worker, status = user.engine.driver.atoms.process, file.stat()
    # Spoiled, but with its size and time kept: only a second reading would notice.
    file.write_text("?" * status.st_size)
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    user.select("M")
    user.set_property("scale", "3")
    assert user.volume == 3 and user.engine.driver.atoms.process is worker
