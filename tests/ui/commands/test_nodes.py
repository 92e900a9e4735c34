"""Adding, copying and repeating nodes."""

import pytest
from PyQt6.QtWidgets import QApplication

from larviz.scene.values import world_placement

NESTED = {
    "nodes": [
        {
            "name": "G",
            "type": "group",
            "rotate": 90,
            "translate": [5, 0, 0],
            "children": [{"name": "In", "type": "box", "size": 1}],
        },
        {"name": "A", "type": "box", "size": [1, 2, 3]},
        {"name": "B", "type": "box", "size": 1, "translate": [0, 5, 0]},
    ]
}


def test_duplicate_copy_paste_delete_and_enable_are_undone_and_redone(user):
    user.open(NESTED)
    scenes = [user.document.scene]
    user.select("In")
    for keys in (["Ctrl+D"], ["Ctrl+C", "Ctrl+V"], ["E"], ["Ctrl+G"], ["Ctrl+Shift+G"], ["Ctrl+X"]):
        user.key(*keys)
        scenes.append(user.document.scene)
    pasted = world_placement(scenes[2], "In3").floats
    assert scenes[2].parent("In3").name == "G" and pasted == pytest.approx(world_placement(scenes[0], "In").floats)
    assert not scenes[3]["In3"].enabled and "In3" not in scenes[-1]
    user.click(user.window.tree.viewport(), user.row("A", 2))
    assert user.volume == 2
    for scene in reversed(scenes):
        user.key("Ctrl+Z")
        assert user.document.scene == scene
    assert not user.window.isWindowModified() and user.volume == 8
    user.key("Ctrl+Shift+Z")
    assert user.document.scene == scenes[1] and user.window.isWindowModified()


@pytest.mark.parametrize(("kind", "count"), [("linear", 4), ("circular", 3)])
def test_arrays(user, kind, count):
    user.open({"nodes": [{"name": "A", "type": "box", "size": 1, "translate": [3, 0, 0]}], "formulas": {"f": "A"}})
    user.select("A")
    user.press(f"{kind}_array")
    dialog = QApplication.activeModalWidget()
    user.enter(dialog.count, "1")
    assert "at least 2" in dialog.error.text()
    user.enter(dialog.count, str(count))
    assert user.volume == count and user.engine.result.bodies == count


def test_flat_shapes_are_extruded_into_space(user):
    user.choose("Add", "Rectangle")
    user.settle()
    assert user.engine.result.area == 400
    user.press("add_box")
    assert "Extrude" in user.message
    user.choose("Add", "Extrude")
    user.set_property("height", "2")
    assert user.volume == 800 and not user.viewport.camera.flat


def test_every_shape_of_the_add_menu_can_be_added(user):
    from larviz_ui.commands.actions import FLAT_SHAPES, SOLIDS

    for kinds in (SOLIDS, FLAT_SHAPES):
        user.open({"nodes": []})
        for kind in kinds:
            user.choose("Add", kind.capitalize())
        user.settle()
        assert len(user.engine.algebra.solids) == len(kinds) and not user.message
