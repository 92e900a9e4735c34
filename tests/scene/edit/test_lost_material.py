"""A cutter stays a cutter when what it cut has gone."""

import pytest

from larviz import LarvizError, Scene, build
from larviz.formulas.syntax import without
from larviz.scene import edit
from larviz.scene.edit import clipping
from larviz.scene.model import Node


def drilled(**fields):
    sizes = {"Plate": 4, "Big": 2, "Small": 1}
    boxes = [Node(name, "box", {"size": size}) for name, size in sizes.items()]
    other = Node("Other", "box", {"size": 3, "translate": (0, 0, -2)})
    return Scene([Node("Part", "group", {"op": "difference", **fields}, boxes), other])


@pytest.mark.parametrize("fields", [{}, {"sealed": True}])
def test_cutters_wait_for_new_material(fields):
    scene = edit.remove(drilled(**fields), ["Plate"])
    assert build(scene).volume == pytest.approx(27)
    assert build(edit.move(scene, ["Other"], "Empty")).volume == pytest.approx(27 - 4)
    with pytest.raises(LarvizError, match="keeps the cutters"):
        edit.remove(scene, ["Empty"])


def test_nothing_holds_a_place_that_no_cutter_needs():
    assert not edit.remove(drilled(), ["Plate", "Big", "Small"])["Part"].children
    assert "Empty" not in edit.remove(drilled(), ["Big"])
    assert "Empty" not in edit.move(drilled(), ["Plate"], "Part", 3)


def test_material_dragged_out_leaves_no_cutter_as_material():
    assert build(edit.move(drilled(), ["Plate"]), "Part").volume == 0


def test_material_is_pasted_back_into_its_place():
    taken = clipping.cut(drilled(), ["Plate"], "result")
    assert clipping.paste_back(taken.left, taken, "result")[0].nodes == drilled().nodes


@pytest.mark.parametrize(
    ("text", "left"),
    [("A - B | C", "C"), ("A & ~B", "none"), ("~B & ~C & A | D", "D"), ("~A & ~B", "~B"), ("B & ~A", "B")],
)
def test_a_formula_without_its_material(text, left):
    assert without(text, {"A"}) == left
