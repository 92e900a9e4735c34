"""Adding, copying and repeating nodes."""

import pytest
from larviz_ui.commands import adding, nodes
from larviz_ui.commands.actions import FLAT_SHAPES, RARE_SOLIDS
from larviz_ui.panels.editors import editor_for
from larviz_ui.style import theme
from larviz_ui.style.glyphs import NODE_GLYPHS
from PyQt6.QtWidgets import QApplication

from larviz.scene import schema
from larviz.scene.values import world_placement

PLATE = {
    "nodes": [
        {"name": "Plate", "type": "box", "size": [20, 10, 4]},
        {"name": "Hole", "type": "box", "size": [2, 2, 6], "translate": [3, 4, -1]},
    ],
    "formulas": {"part": "Plate - Hole"},
}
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
    assert user.document.scene["A_array"].type == "pattern" and user.document.history.count() == 1
    assert user.volume == count and user.engine.result.bodies == count


def test_flat_shapes_are_extruded_into_space(user):
    user.choose("Add", "Flat Shapes", "Rectangle")
    user.settle()
    assert user.engine.result.area == 400
    user.press("add_box")
    assert "Extrude" in user.message
    user.choose("Add", "Extrude")
    user.set_property("height", "2")
    assert user.volume == 800 and not user.viewport.camera.flat


def test_every_shape_of_the_add_menu_can_be_added(user):
    for kinds in (("box", "cylinder", "cone", "sphere", "torus", *RARE_SOLIDS), (*FLAT_SHAPES, "text")):
        user.open({"nodes": []})
        for kind in kinds:
            adding.add(user.window.session, kind)
        user.settle()
        assert len(user.engine.algebra.solids) == len(kinds) and not user.message


def test_every_type_of_node_has_an_icon_a_form_and_a_way_in(user):
    offered = {
        command.action.objectName() for command in user.window.menus.commands(user.window.menu_bar) if command.place
    }
    otherwise = {"mesh", "svg", "dxf", "complex", "embedded", "unknown", "sketch"}  # from files, or drawn
    for kind in schema.TYPES.values():
        assert kind.name in otherwise or {kind.name, f"add_{kind.name}", f"linked_{kind.name}"} & offered
        assert not theme.icon(NODE_GLYPHS[kind.name]).isNull()
        for field in kind.all_fields.values():
            editor_for(field).show_values([field.example])


def test_a_fillet_of_a_plate_and_its_hole_keeps_the_hole(user):
    user.open(PLATE)
    user.select("Hole", "Plate")
    user.choose("Add", "Chamfer")
    user.set_property("distance", "0.5")
    user.settle()
    assert user.document.formula_text == "Chamfer" and user.engine.result.genera == [1]
    assert 730 < user.engine.result.volume < 784 and not user.message


def test_wrappers_say_what_they_take(user):
    user.open(PLATE)
    user.select("Hole")
    for entry, why in (("Extrude", "takes flat shapes"), ("Minkowski", "two shapes")):
        user.choose("Add", entry)
        assert why in user.message and not user.document.modified
    user.choose("Add", "Projection")
    user.settle()
    assert user.document.formula_text == "Plate - Extrude" and not user.message


def test_a_halfspace_comes_as_a_cutter(user):
    user.open(PLATE)
    user.command("halfspace")
    assert user.volume == 784 / 2


def test_a_mirrored_hole_follows_its_original_until_it_is_unlinked(user):
    user.open(PLATE)
    user.select("Hole")
    user.press("mirrored_copy")
    user.key("Return")
    assert user.document.formula_text == "Plate - Hole - Hole_mirror" and user.volume == 800 - 2 * 16
    user.select("Hole")
    user.set_property("size", "1")
    assert user.volume == 800 - 2 * 8
    user.select("Hole_mirror")
    user.command("unlink")
    user.select("Hole")
    user.set_property("size", "2")
    assert user.volume == 800 - 16 - 8


def test_a_cancelled_array_leaves_nothing(user):
    user.open(PLATE)
    user.select("Hole")
    user.press("linear_array")
    user.until(lambda: user.document.proposal)
    user.key("Esc")
    assert user.document.proposal is None and not user.document.modified and user.volume == 784


def test_cutters_are_cut_pasted_and_duplicated_as_cutters(user):
    user.open(PLATE)
    before = user.document.scene
    user.select("Hole")
    user.key("Ctrl+X", "Ctrl+V")
    assert user.document.scene == before
    user.key("Ctrl+V", "Ctrl+D")
    assert user.document.formula_text == "Plate - Hole - Hole2 - Hole3"
    user.open()
    user.key("Ctrl+V")
    assert user.document.formula_text == "A - B - Hole"


def test_solids_keep_their_colours(user):
    user.open(NESTED)
    before = dict(user.document.colors)
    user.select("In")
    user.key("Ctrl+D")
    assert user.document.colors.items() > before.items() and len(set(user.document.colors.values())) == 4
    user.select("G")
    user.key("Del")
    nodes.rename(user.window.session, "A", "Other")
    assert user.document.colors == {"Other": before["A"], "B": before["B"]}
