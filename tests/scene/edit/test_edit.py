import random

import numpy as np
import pytest

from larviz import LarvizError, Scene, nodes
from larviz.exact.affine import Affine
from larviz.formulas.names import Combination
from larviz.scene import edit, schema, terms
from larviz.scene.values import world_placement


@pytest.fixture
def scene():
    pair = [nodes.box("B", 1, translate=["gap", 0, 0]), nodes.sphere("C", 1, rotate=[0, 51, 0])]
    tilted = nodes.group("G", pair, op="difference", rotate=[36, 0, 15], scale=[2, 2, -2], translate=[0.3, 0.4, 0])
    return Scene([nodes.box("A", 1), tilted], {"cut": "A - G", "more": "cut | B & C"}, {"gap": 2})


def place(scene, name):
    return world_placement(scene, name).floats


@pytest.mark.parametrize(
    "kind", [kind.name for kind in schema.TYPES.values() if all(f.example != "" for f in kind.fields)]
)
def test_a_new_node_of_each_type_is_valid_and_gets_a_free_name(scene, kind):
    once = edit.add(scene, edit.new_node(scene, kind), "G", 0)
    twice = edit.add(once, once["G"].children[0])
    assert (twice["G"].children[0].name, twice.nodes[-1].name) == (kind.capitalize(), kind.capitalize() + "2")


def test_what_needs_no_rearranging(scene):
    same = [
        edit.rename(scene, "B", "Other"),
        edit.set_fields(scene, "G", op="xor", color="teal"),
        edit.set_formula(scene, "new", "A & B"),
        edit.set_parameter(scene, "unused", 1),
        edit.set_fields(scene, "A", size=[1, 1.0, "gap / 2"], center=False),
        edit.group(scene, ["B", "C"]),
        edit.add(scene, nodes.box("Off", 1, enabled=False)),
    ]
    different = [
        edit.set_parameter(scene, "gap", 3),
        edit.set_fields(scene, "C", sides=8),
        edit.set_fields(scene, "G", enabled=False),
        edit.set_fields(scene, "G", tolerance=0.1),
        edit.set_tolerance(scene, 0),
    ]
    key = terms.geometry_key(scene)
    assert [terms.geometry_key(other) == key for other in same + different] == [True] * 7 + [False] * 5


def test_an_op_beneath_a_swept_node_is_geometry(scene):
    swept = edit.group(scene, ["G"], "H", kind="hull")
    assert swept.formulas == {"cut": "A - H", "more": "cut"}
    assert terms.geometry_key(edit.rename(swept, "B", "Other")) == terms.geometry_key(swept)
    assert terms.geometry_key(edit.set_fields(swept, "G", op="union")) != terms.geometry_key(swept)


def test_a_disabled_node_is_empty_and_left_out_of_its_group(scene):
    off = edit.set_fields(scene, "B", enabled=False)
    assert terms.solid_names(off) == ["A", "C"]
    assert terms.terms(off).definitions["G"] == Combination("difference", ("C",))
    assert terms.terms(off).definitions["B"].operands == ()


def test_formulas_follow_their_names(scene):
    assert edit.rename(scene, "B", "my box").formulas["more"] == 'cut | "my box" & C'
    assert list(edit.rename(scene, "cut", "part").formulas.items()) == [("part", "A - G"), ("more", "part | B & C")]
    assert edit.remove(scene, ["G"]).formulas == {"cut": "A", "more": "cut"}
    assert edit.remove_formula(scene, "cut").formulas == {"more": "(A - G) | B & C"}
    assert edit.ungroup(scene, "G").formulas["cut"] == "A - (B - C)"


def test_the_implied_formula_follows_the_top_nodes():
    scene = edit.add(Scene(), [nodes.box("A", 1), nodes.box("result", 1)])
    assert (scene.formulas, scene.named_formulas) == (None, {"result": "A | result2"})
    assert list(edit.set_formula(scene, "other", "A").formulas) == ["result", "other"]


def test_parameters(scene):
    renamed = edit.rename_parameter(edit.set_parameter(scene, "twice", "2 * gap"), "gap", "step")
    assert (renamed.parameters, renamed["B"].fields["translate"]) == ({"step": 2, "twice": "2 * step"}, ("step", 0, 0))
    assert edit.remove_parameter(renamed, "twice").parameters == {"step": 2}


@pytest.mark.parametrize(
    "change",
    [
        lambda scene: edit.rename(scene, "A", "cut"),
        lambda scene: edit.rename(scene, "A", " "),
        lambda scene: edit.remove(scene, ["Nothing"]),
        lambda scene: edit.set_fields(scene, "A", size=0),
        lambda scene: edit.move(scene, ["G"], "G"),
        lambda scene: edit.move(scene, ["G"], "A"),
        lambda scene: edit.set_formula(scene, "cut", "more"),
        lambda scene: edit.remove_parameter(scene, "gap"),
        lambda scene: edit.linear_array(scene, "A", 10**9, [1, 0, 0]),
    ],
)
def test_a_bad_edit_is_refused(scene, change):
    with pytest.raises(LarvizError):
        change(scene)


def test_reordering_touches_no_field(scene):
    moved = edit.move(scene, ["B"], "G", 2)
    assert moved["G"].children == (scene["C"], scene["B"])


@pytest.mark.parametrize("scale", [2, [2, 2, -2], [1, 2, 3]])
def test_moving_keeps_the_place_in_space(scene, scale):
    scene = edit.set_fields(scene, "G", scale=scale)
    for moved in (
        edit.move(scene, ["C"]),
        edit.move(scene, ["A"], "G"),
        edit.group(scene, ["A", "C"]),
        edit.ungroup(scene, "G"),
    ):
        assert all(np.allclose(place(moved, name), place(scene, name), rtol=0, atol=1e-10) for name in "ABC")
    exact = edit.set_tolerance(scene, 0)
    assert world_placement(edit.move(exact, ["A"], "G"), "A") == Affine.identity()


def test_a_motion_is_written_as_plain_numbers(scene):
    turned = edit.transform(scene, ["A"], Affine.translation([1, 0.5, 0]) @ Affine.rotation([10, 20, 30]))
    assert turned["A"].fields == {"size": 1, "rotate": (10, 20, 30), "translate": (1, 0.5, 0)}
    plain = edit.set_fields(scene, "G", rotate=None, scale=None)
    assert edit.transform(plain, ["B"], Affine.translation([-1, 0, 2]))["B"].fields["translate"] == ("gap - 1", 0, 2)


def test_any_turn_is_kept(scene):
    generator = random.Random(4)
    for _ in range(50):
        turn = Affine.rotation(
            [generator.choice([0, 90, -90, 180, 89.99999, generator.uniform(-180, 180)]) for _ in "xyz"]
        )
        assert np.allclose(place(edit.transform(scene, ["A"], turn), "A"), turn.floats, rtol=0, atol=1e-10)


def test_a_duplicate_has_names_of_its_own(scene):
    assert list(edit.duplicate(scene, ["G", "B"])) == ["A", "G", "B", "C", "G2", "B2", "C2"]
