"""The assembly tree."""

import numpy as np
import pytest
from larviz_ui.style import theme
from PyQt6.QtCore import QPoint, Qt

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


def test_operations_names_and_colours_start_no_job(user):
    user.open()
    user.select("A", "B")
    user.key("Ctrl+G")
    user.enter(user.window.formula_bar.field, "Group")
    jobs = user.engine.driver.number
    for volume in (1, 7, 14, 15):
        user.click(user.window.tree.viewport(), user.row("Group", 1))
        assert user.volume == volume
    user.click(user.window.tree.viewport(), user.row("A"), twice=True)
    user.type("Big one")
    user.key("Return")
    assert user.document.scene.formulas["both"] == '"Big one" | B'
    user.set_property("color", "#c02020")
    user.click(user.viewport.overlay, QPoint(5, 200))
    assert user.sees((192, 32, 32), 1, 0, 1)
    assert user.engine.driver.number == jobs


def test_a_large_tree_opens_folded_and_is_searched(user):
    def shelf(k):
        return {
            "name": f"Shelf{k}",
            "type": "group",
            "children": [{"name": f"Peg{k}_{n}", "type": "box", "size": 1} for n in range(12)],
        }

    user.open({"nodes": [{"name": "All", "type": "group", "enabled": False, "children": [shelf(k) for k in range(4)]}]})
    tree = user.window.tree

    def shown():
        return [name for name, item in tree.items_by_name.items() if not tree.visualItemRect(item).isEmpty()]

    folded = ["All", "Shelf0", "Shelf1", "Shelf2", "Shelf3"]
    assert shown() == folded and tree.height() > 3 * user.window.formulas.list.height()
    user.key("Ctrl+F")
    user.type("2_11")
    assert shown() == ["All", "Shelf2", "Peg2_11"]
    user.key("Esc")
    assert shown() == folded
    user.key("Ctrl+F")
    user.type("box 3_1")
    user.key("Return")
    assert user.document.selection == ("Peg3_1", "Peg3_10", "Peg3_11")


def test_an_unknown_openscad_node_is_marked_and_the_rest_opens(user):
    (user.folder / "house.csg").write_text("cube(size = [2, 2, 2]);\nroof() { square(size = [1, 1]); }\n")
    user.open(user.folder / "house.csg")
    (name,) = (node.name for node in user.document.scene.walk() if node.type == "unknown")
    item = user.window.tree.items_by_name[name]
    assert user.volume == 8 and "roof" in item.toolTip(0) and item.foreground(0).color().name() == theme.current().error
