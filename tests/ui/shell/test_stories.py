"""Whole sittings, as a newcomer goes through them."""

import numpy as np
import pytest
import trimesh

import larviz


def _waits(user):
    """The old result stays, marked as stale, while a job runs that can be cancelled."""
    stays = user.area(user.stage.body.faces) == user.engine.result.area
    return stays and "Stale" in user.viewport.note and user.window.status.cancel.isVisible()


def test_from_the_example_to_a_watertight_export(user, cube_obj):
    user.choose("Examples", "Rounded cube")
    user.settle()
    assert user.engine.algebra.atom_count == 39
    assert user.document.path is None, "Save must not write into the installation"
    part = user.engine.result.volume

    with user.qtbot.waitSignal(user.engine.state_changed, check_params_cb=lambda: user.engine.busy and _waits(user)):
        user.press("add_sphere")
        user.key("Return")
    (user.folder / "cube.obj").write_text(cube_obj(x=1))
    with user.answering(user.folder / "cube.obj"):
        user.press("import")
    user.settle()
    assert user.engine.algebra.solids[-2:] == ("Sphere", "cube")
    assert user.engine.result.volume > part and not user.viewport.note

    user.press("view_atoms")
    closed = np.ptp(user.stage.body.faces.points, axis=0)
    user.slide(user.window.controls.explode, 0.4)
    assert (np.ptp(user.stage.body.faces.points, axis=0) > 1.3 * closed).all()
    user.slide(user.window.controls.explode, 0)
    user.press("view_result")

    jobs = user.engine.driver.number
    user.click_row(user.window.formulas.list, 1)
    assert user.area(user.stage.body.faces) == user.engine.algebra[user.document.formula].area
    user.enter(user.window.formula_bar.field, "Y & Z - X")
    assert user.volume == part and user.engine.driver.number == jobs

    for name in ("part.obj", "part.ply"):
        with user.answering(user.folder / name):
            user.key("Ctrl+E")
        mesh = trimesh.load(user.folder / name, force="mesh")
        assert mesh.is_watertight and mesh.volume == pytest.approx(part)


def test_a_bracket_from_nothing(user):
    window = user.window
    assert window.welcome.isVisible()
    user.click(window.welcome.buttons["box"])
    assert not window.welcome.isVisible()
    user.tab("Parameters")
    user.click(window.parameters.add_button)
    user.type("width")
    user.key("Return")
    for axis, text in enumerate(("width * 4", "20", "4")):
        user.set_property("size", text, axis)
    user.press("add_cylinder")
    user.key("Return")
    for name, text, axis in (("radius", "2,5", 0), ("sides", "4", 0), ("translate", "10", 0), ("translate", "10", 1)):
        user.set_property(name, text, axis)
    user.press("difference")
    user.press("duplicate")
    user.set_property("translate", "30")
    assert user.document.formula_text == "Box - Cylinder - Cylinder2"
    assert user.volume == 40 * 20 * 4 - 2 * 12.5 * 4

    user.tab("Parameters")
    user.click_row(window.parameters.list, 0, 1, twice=True)
    user.type("12")
    user.key("Return")
    assert user.volume == 48 * 20 * 4 - 100
    user.key("Ctrl+Z")
    assert user.volume == 3100

    with user.answering(user.folder / "bracket"):
        user.key("Ctrl+S")
    assert not window.isWindowModified()
    assert larviz.arrange(larviz.load(user.folder / "bracket.larviz"))["result"].volume == pytest.approx(3100)
    user.key("Ctrl+N")
    assert not user.document.scene.nodes
    user.choose("File", "Open Recent", "bracket.larviz")
    assert user.volume == 3100 and user.document.title == "bracket"
