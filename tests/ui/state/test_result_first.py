"""The result is seen, picked and exported while its atoms are held up, or are too many."""

import signal
import sys

import numpy as np
import pytest
from larviz_ui.worker.messages import Arranged

from larviz.scene import edit

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="holds up a worker, and limits its memory")


@pytest.fixture
def held(user):
    """The atoms' worker stands still, until this is called."""
    user.settle()
    user.until(lambda: not user.engine.driver.running)
    process = user.engine.driver.atoms.process
    process.send_signal(signal.SIGSTOP)
    yield lambda: process.send_signal(signal.SIGCONT)
    process.send_signal(signal.SIGCONT)


def test_the_result_is_there_before_its_atoms(user, held):
    engine, exported = user.engine, {}
    user.open(wait=False)
    user.until(lambda: not engine.result_stale)
    assert engine.algebra is None and engine.busy and "atoms follow" in user.viewport.note
    assert engine.part.volume == 7 and user.area(user.stage.body.faces) == 24
    hit = user.viewport.hit(user.viewport.camera.project(np.array([1, 0, 1.0])))
    picture = user.view.picture
    assert user.view.leaves[picture.solid_at(hit)].name == "A"
    assert picture.surface.normals[picture.triangle_at(hit)].tolist() == [0, -1, 0]

    engine.with_parts(["cut", "both"], exported.update)
    user.until(lambda: exported)
    exported["both"].save(user.folder / "both.stl")
    assert exported["cut"].volume == 7 and exported["both"].volume == 15 and (user.folder / "both.stl").exists()
    user.document.switch("lens")
    user.until(lambda: engine.part.volume == 1)
    held()
    assert user.volume == 1 and user.view.picture.has_atoms and not user.viewport.note


def test_an_export_that_an_edit_overtakes_says_so(user, held):
    exported = {}
    user.open(wait=False)
    user.engine.with_parts(["both"], exported.update)
    user.document.edit("Grow", edit.set_fields(user.document.scene, "A", size=3))
    user.until(lambda: not user.engine.result_stale)
    assert not exported and "Nothing was exported" in user.message


def test_too_many_atoms_leave_the_result_and_offer_to_seal(new_user, long_job):
    import resource

    user = new_user()
    user.open()
    worker = user.engine.driver.atoms.process.pid
    with open(f"/proc/{worker}/statm") as status:  # noqa: PTH123
        limit = int(status.read().split()[0]) * resource.getpagesize() + 2**27
    resource.prlimit(worker, resource.RLIMIT_AS, (limit, limit))
    user.open({"nodes": [{"name": "All", "type": "group", "children": long_job["nodes"]}]})
    volume = user.engine.part.volume
    assert user.engine.too_many in user.message and not user.engine.failure and user.stage.body.faces.visible
    user.click(user.window.banners.state.button)
    assert user.volume == volume and user.engine.algebra.atom_count == 1 and not user.message


def test_atoms_that_an_edit_has_overtaken_keep_their_ticks(user):
    ticks = []

    def note():
        if user.engine.stale and user.engine.result:
            ticks.append(user.engine.result.volume)

    user.open(wait=False)
    user.engine.driver.atoms.deliver, deliver = (waiting := []).append, user.engine.driver.atoms.deliver
    try:
        user.until(lambda: any(isinstance(message, Arranged) for message in waiting))
        scene = edit.add(user.document.scene, edit.new_node(user.document.scene, "box", "C"))
        user.document.edit("Add", edit.set_formula(scene, "cut", "A - B - C"))
        user.engine.result_changed.connect(note)
    finally:
        user.engine.driver.atoms.deliver = deliver
        for message in waiting:
            deliver(message)
    user.settle()
    user.engine.result_changed.disconnect(note)
    assert set(ticks) == {7}
