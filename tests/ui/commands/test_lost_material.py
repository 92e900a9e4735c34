"""A difference group whose first child is deleted or left out."""

from PyQt6.QtCore import QPoint
from PyQt6.QtWidgets import QCheckBox

PLATE, HOLE = {"name": "Plate", "type": "box", "size": 4}, {"name": "Hole", "type": "box", "size": 1}
DRILLED = {"nodes": [{"name": "Part", "type": "group", "op": "difference", "children": [PLATE, HOLE]}]}


def test_deleting_it_leaves_the_cutter_a_cutter(user):
    user.open(DRILLED)
    user.select("Plate")
    user.key("Del")
    assert 'into "Empty"' in user.message and user.volume == 0


def test_leaving_it_out_says_what_the_material_is_now(user):
    user.open(DRILLED)
    user.click(user.window.tree.viewport(), user.row("Plate", user.window.tree.columnCount() - 1))
    assert '"Hole" is the material' in user.message and user.volume == 1


def test_leaving_it_out_in_the_properties_says_so_too(user):
    user.open(DRILLED)
    user.select("Plate")
    user.click(user.editor("enabled").findChild(QCheckBox), QPoint(6, 8))
    assert '"Hole" is the material' in user.message and user.volume == 1


def test_ungrouping_it_says_that_the_shape_changes(user):
    pair = {"name": "Pair", "type": "group", "children": [PLATE, {"name": "Lug", "type": "box", "size": 2}]}
    user.open({"nodes": [{"name": "Part", "type": "group", "op": "difference", "children": [pair, HOLE]}]})
    user.select("Pair")
    user.key("Ctrl+Shift+G")
    assert '"Part" combines the nodes of "Pair"' in user.message and user.volume == 56
