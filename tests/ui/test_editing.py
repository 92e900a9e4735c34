"""The tree, the forms, the gizmo, and undo."""

import numpy as np
import pytest
from larviz_ui.common.wording import field_value
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication

from larviz import LarvizError
from larviz.scene.values import world_placement

CONTROL = Qt.KeyboardModifier.ControlModifier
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


def top(user):
    return [node.name for node in user.document.scene.nodes]


def handle(user, axis, share=0.8):
    pixels = user.viewport.tool.gizmo().handles()[axis]
    return QPoint(*np.round(pixels[int(share * len(pixels))]).astype(int).tolist())


def along(user, start, step):
    """Where a handle's pixel goes when what is under it moves by a step."""
    centre = user.viewport.selection_bounds.mean(axis=0)
    return start + user.pixel(*(centre + step)) - user.pixel(*centre)


def test_dragging_reorders_and_regroups_in_place(user):
    user.open(NESTED)
    port = user.window.tree.viewport()
    user.drag(port, user.row("B"), user.row("G") - QPoint(0, 9))
    assert top(user) == ["B", "G", "A"]
    user.select("A", "B")
    user.drag(port, user.row("A"), user.row("G"))
    assert [child.name for child in user.document.scene["G"].children] == ["In", "B", "A"]
    assert world_placement(user.document.scene, "A").floats == pytest.approx(np.eye(4))
    user.select("In")
    user.drag(port, user.row("In"), QPoint(60, port.height() - 12))
    assert top(user) == ["G", "In"] and user.volume == 8
    user.drag(port, user.row("G"), user.row("A") + QPoint(0, 4))
    assert "into itself" in user.message


def test_duplicate_copy_paste_delete_and_enable_are_undone_and_redone(user):
    user.open(NESTED)
    scenes = [user.document.scene]
    user.select("In")
    for keys in (["Ctrl+D"], ["Ctrl+C", "Ctrl+V"], ["E"], ["Ctrl+G"], ["Ctrl+Shift+G"], ["Ctrl+X"]):
        user.key(*keys)
        scenes.append(user.document.scene)
    pasted = world_placement(scenes[2], "In3").floats
    assert scenes[2].parent("In3") is None and pasted == pytest.approx(world_placement(scenes[0], "In").floats)
    assert not scenes[3]["In3"].enabled and "In3" not in scenes[-1]
    user.click(user.window.tree.viewport(), user.row("A", 2))
    assert user.volume == 2
    for scene in reversed(scenes):
        user.key("Ctrl+Z")
        assert user.document.scene == scene
    assert not user.window.isWindowModified() and user.volume == 8
    user.key("Ctrl+Shift+Z")
    assert user.document.scene == scenes[1] and user.window.isWindowModified()


def test_the_tree_and_the_viewport_share_their_selection(user):
    user.open()
    user.click_row(user.window.formulas.list, 1)
    user.click_at(2.5, 1, 2.5)
    assert [item.text(0) for item in user.window.tree.selectedItems()] == ["B"]
    user.click_at(0.5, 0, 0.5, keys=CONTROL)
    assert user.document.selection == ("B", "A")
    user.select("A")
    assert user.stage.selected_edges.points.max() == 2 and user.area(user.stage.selected) == 24
    user.key("Esc")
    assert not user.window.tree.selectedItems() and not user.stage.selected_edges.visible


def test_a_drag_of_the_gizmo_snaps_shows_at_once_and_is_one_step(user):
    user.open()
    user.key("O")
    user.select("B")
    start = handle(user, 0)
    with user.dragging(user.viewport.overlay, start, along(user, start, [0.503, 0, 0])):
        assert user.stage.selected_edges.points[:, 0].min() == pytest.approx(1.5)
        assert "Stale" in user.viewport.note and user.area(user.stage.body.faces) == 24
        assert user.volume == 7.5, "the arrangement follows while the button is still down"
    assert user.document.scene["B"].fields["translate"] == (1.5, 1, 1) and user.document.history.count() == 1
    user.key("Ctrl+Z")
    assert user.volume == 7

    start = handle(user, 2)
    user.drag(user.viewport.overlay, start, along(user, start, [0, 0, 0.33]), keys=CONTROL)
    assert user.document.scene["B"].fields["translate"][2] == pytest.approx(1.33, abs=0.015)


def test_escape_gives_up_a_drag(user):
    user.open()
    user.select("B")
    before, start = user.document.scene, handle(user, 1)
    with user.dragging(user.viewport.overlay, start, start + QPoint(40, -30)):
        assert user.document.scene != before
        user.key("Esc")
    assert user.document.scene == before and not user.document.modified and user.volume == 7


def test_the_gizmo_turns_and_scales_about_the_middle(user):
    user.open({"nodes": [{"name": "A", "type": "box", "size": [4, 2, 1], "center": True, "translate": [10, 0, 0]}]})
    user.select("A")
    user.key("7", "O", "R")
    middle = user.pixel(10, 0, 0)
    user.drag(user.viewport.overlay, middle + QPoint(66, 0), middle + QPoint(55, -34))
    assert dict(user.document.scene["A"].fields) == {
        "size": (4, 2, 1),
        "center": True,
        "translate": (10, 0, 0),
        "rotate": (0, 0, 30),
    }
    user.settle()
    user.key("S")
    middle, start = user.pixel(10, 0, 0), handle(user, 0)
    user.drag(user.viewport.overlay, start, middle + (start - middle) * 1.5)
    assert user.document.scene["A"].fields["scale"] == (1.5, 1, 1) and user.volume == 12


def test_a_bad_field_says_why_and_keeps_the_model(user):
    user.open()
    user.select("A")
    before, form = user.document.scene, user.window.properties
    for text, why in (("-1", "positive"), ("widht", "widht"), ("1/0", "zero"), ("", "Type a number")):
        user.set_property("size", text)
        assert why in form.error.text() and user.document.scene is before
    user.key("Esc")
    assert form.editors["size"].inputs[0].text() == "2" and not form.error.isVisible()


def test_text_left_in_a_field_goes_to_the_node_it_was_typed_for(user):
    user.open()
    user.select("A")
    user.click(user.window.properties.editors["size"].inputs[0])
    user.key("Ctrl+A")
    user.type("5")
    user.select("B")
    assert (user.document.scene["A"].fields["size"], user.document.scene["B"].fields["size"]) == ((5, 2, 2), 2)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        (" -,5", -0.5),
        ("3", 3),
        ("w * 2,5", "w * 2.5"),
        ("max(1,5) + (0,5)", "max(1,5) + (0.5)"),
        ("1e3", 1000),
    ],
)
def test_decimal_commas(text, value):
    assert field_value(text) == value


def test_an_empty_field_is_no_number():
    with pytest.raises(LarvizError):
        field_value(" ")


def test_a_parameter_is_renamed_in_its_uses_and_kept_while_it_has_any(user):
    user.open({"parameters": {"w": 2}, "nodes": [{"name": "A", "type": "box", "size": "w"}]})
    user.tab("Parameters")
    panel = user.window.parameters
    user.click_row(panel.list, 0, twice=True)
    user.type("side")
    user.key("Return")
    assert user.document.scene["A"].fields["size"] == "side"
    user.click(panel.remove_button)
    assert "in use" in panel.error.text() and user.volume == 8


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


def test_the_colour_dialog(user):
    from PyQt6.QtGui import QColor

    user.open()
    user.select("A")
    with user.answering(lambda dialog: (dialog.setCurrentColor(QColor("#20c040")), dialog.accept())):
        user.click(user.window.properties.editors["color"].swatch)
    user.key("Esc")
    assert user.document.scene["A"].fields["color"] == "#20c040" and user.sees((32, 192, 64), 1, 0, 1)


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


def test_a_new_solid_brings_its_fields_to_the_front(user):
    user.open()
    user.tab("Parameters")
    assert user.window.properties.visibleRegion().isEmpty()
    user.choose("Add", "Sphere")
    user.until(lambda: not user.window.properties.visibleRegion().isEmpty())
