"""Linked copies, patterns and sealing, judged by the solids that they give."""

import random

import numpy as np
import pytest

import larviz
from larviz import LarvizError, Node, Scene, nodes
from larviz.scene import edit, placing, storage
from larviz.scene.edit import clipping


def solid(scene, formula="part"):
    """Enough of a result to tell it from another: its volume, and where its surface is."""
    result = larviz.arrange(scene)[formula]
    points, triangles = result.mesh()
    weights = np.linalg.det(points[triangles]) / 24
    return pytest.approx([result.volume, *(weights @ points[triangles].sum(axis=1)), *result.bounds.ravel()])


def same(first, second):
    return solid(first).expected == solid(second)


def kinds(scene):
    return {node.type for node in scene.walk()}


@pytest.fixture
def plate():
    hole = nodes.box("Hole", [1, 2, 4], translate=["gap", 1, -1], rotate=10)
    holes = nodes.group("Holes", [hole], translate=[1, 1, 0], rotate=5)
    return Scene([nodes.box("Plate", [20, 20, 2]), holes], {"part": "Plate - Holes"}, {"gap": 2})


def test_a_mirrored_cutter_cuts_and_follows_its_original(plate):
    scene, name = edit.mirrored_copy(plate, "Hole", "x", "5 * gap")
    assert scene.formulas["part"] == f"Plate - Holes - {name}"
    scene = edit.set_fields(
        edit.set_fields(edit.rename(scene, "Hole", "Slot"), "Slot", size=[1, 3, 4]), "Holes", rotate=0
    )
    volume, moment = solid(scene).expected[:2]
    assert scene[name].fields["of"] == "Slot" and (volume, moment / volume) == pytest.approx((788, 10))


def test_a_mirror_within_a_profile_stays_in_it():
    half = nodes.group("Half", [nodes.rectangle("R", 1)], translate=[2, 0])
    scene = Scene([nodes.extrude("E", [half], height=1, translate=[0, 0, 7])], {"part": "E"})
    scene, _ = edit.mirrored_copy(scene, "R")
    assert solid(scene).expected[4:] == [-3, 0, 7, 3, 1, 8] and same(edit.unlink(scene, ["R_mirror"]), scene)


@pytest.mark.parametrize(
    "repeat",
    [
        lambda scene: edit.mirrored_copy(scene, "Hole", "y", 10)[0],
        lambda scene: edit.linked_copy(scene, "Holes", translate=["4 * gap", 0, 0])[0],
        lambda scene: edit.linked_copy(edit.mirrored_copy(scene, "Hole", "y", 10)[0], "Hole_mirror", rotate=-20)[0],
        lambda scene: edit.linear_array(scene, "Hole", "gap + 1", ["2 * gap", 1, 0]),
        lambda scene: edit.circular_array(scene, "Holes", 3, "z", 360, [10, 10, 0]),
        lambda scene: edit.circular_array(scene, "Holes", "gap", "x", 20, [0, "5 * gap", 1]),
    ],
)
def test_unlinking_changes_no_shape_and_keeps_the_parameters(plate, repeat):
    linked = repeat(plate)
    plain = edit.unlink(linked, list(linked))
    assert kinds(plain) == {"box", "group"} and same(plain, linked) and not same(linked, plate)


@pytest.mark.parametrize(("axis", "last"), [("x", [1, -3, 2]), ("y", [3, 2, -1]), ("z", [-2, 1, 3])])
def test_a_circular_array_turns_about_its_axis_through_its_centre(axis, last):
    centre = np.array([5, 6, 7])
    scene = Scene([nodes.box("A", 0.5, center=True, translate=centre + [1, 2, 3])], {"part": "A"})
    volume, *moments = solid(edit.circular_array(scene, "A", 2, axis, 90, centre)).expected[:4]
    assert np.array(moments) / volume == pytest.approx(centre + np.mean([[1, 2, 3], last], axis=0))


def test_a_copy_outlives_its_original_and_is_linked_again_by_a_paste(plate):
    scene, name = edit.mirrored_copy(plate, "Hole", "x", 10)
    alone = edit.remove(scene, ["Holes"])
    assert "copy" not in kinds(alone) and same(alone, edit.set_formula(scene, "part", f"Plate - {name}"))
    assert same(
        edit.ungroup(edit.linked_copy(plate, "Holes", translate=[9, 0, 0])[0], "Holes"),
        edit.linear_array(plate, "Holes", 2, [9, 0, 0]),
    )
    taken = clipping.cut(scene, ["Hole"], "part")
    assert clipping.paste_back(taken.left, taken, "part")[0] == scene


def test_a_copy_pasted_elsewhere_brings_its_shape_or_follows_the_pasted_original(plate):
    scene, name = edit.mirrored_copy(plate, "Hole", "x", 10)
    for names, volume, linked in (([name], 792, False), ([name, "Holes"], 792, True)):
        text = storage.to_text(clipping.copy(scene, names, "part").scene())
        pasted, _ = clipping.paste(plate, storage.from_text(text), "part")
        assert solid(pasted).expected[0] == pytest.approx(volume) and (
            name in pasted and pasted[name].fields.get("of")
        ) == ("Hole2" if linked else None)


def test_a_copy_of_a_formula_is_renamed_with_it_and_unlinked_as_groups(plate):
    twin = Node("Twin", "copy", {"of": "one", "translate": [30, 0, 0]})
    scene = Scene([*plate.nodes, twin], {"one": "Plate - Holes", "part": "Twin"}, plate.parameters)
    assert edit.rename(scene, "one", "first")["Twin"].fields["of"] == "first"
    assert same(edit.unlink(scene, ["Twin"]), scene)
    with pytest.raises(LarvizError, match="Unlink it"):
        edit.remove_formula(scene, "one")


def test_sealing_keeps_each_result_and_hides_no_name_that_a_formula_uses():
    generator = random.Random(1)
    boxes = [nodes.box(f"B{k}", 2, translate=[generator.random() for _ in "xyz"]) for k in range(6)]
    pairs = [nodes.group(f"G{k}", boxes[2 * k : 2 * k + 2]) for k in range(3)]
    for scene, sealed in (
        (Scene(pairs, {"part": "G0 - G1 | B4"}), ["G0", "G1"]),
        (Scene([nodes.group("All", pairs, op="difference")], {"part": "All"}), ["G0", "G1", "G2"]),
        (Scene(boxes[:3], {"part": "B1 - B0 | B2"}), ["Sealed"]),
    ):
        fewer = edit.seal_groups(scene)
        assert [node.name for node in fewer.walk() if node.sealed] == sealed and same(fewer, scene)
    assert edit.seal_groups(Scene(boxes[:2], {"part": "B0 - B1", "lens": "B0 & B1"})) is None
    with pytest.raises(LarvizError, match='names "B4"'):
        edit.set_fields(Scene(pairs, {"part": "B4"}), "G2", sealed=True)


@pytest.mark.parametrize(
    ("first", "second", "total"),
    [
        ("w", 1, "w + 1"),
        ("w - 1.5", 2, "w + 0.5"),
        ("w + 2", -2, "w"),
        ("w * -2", 1, "w * -2 + 1"),
        ("(w + 1)", -1, "(w + 1) - 1"),
    ],
)
def test_steps_do_not_pile_up_in_an_expression(first, second, total):
    assert placing.plus(first, second) == total
