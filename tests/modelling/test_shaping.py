"""Fillets on picked edges, hollow parts, lids and clearances."""

import numpy as np
import pytest

from larviz import LarvizError, Node, Scene, build
from larviz.modelling import blending, hollowing
from larviz.scene import edit
from larviz.shapes.blends import SharpEdges

WALL = Node("Wall", "box", {"size": [10, 30, 25]})


def choice_of(view):
    return blending.EdgeChoice(SharpEdges.of_mesh(view.surface.points, view.surface.triangles))


def test_an_edge_its_parallels_and_a_face_are_picked_but_no_hidden_edge(seen, block):
    view = seen(block)
    choice = choice_of(view)
    (edge,), point = choice.at(view.camera, view.pixel(40, 0, 4))
    assert point == pytest.approx([40, 0, 4]) and len(choice.parallel(edge)) == 4
    numbers, point = choice.at(view.camera, view.pixel(0, 30, 3))
    assert point is None and [choice.chains[k].anchor[2] for k in numbers] == [10] * 4


def test_a_picked_edge_stays_picked_when_the_box_grows_far(block):
    scene, formula, name = blending.blend(block, "result", "chamfer", 2, [np.array([40, 0, 5.0])])
    assert [node.name for node in scene[name].walk()] == ["Chamfer", "Block"]
    scene = edit.set_parameter(scene, "length", 100)
    assert build(scene, formula).volume == pytest.approx(30_000 - 2 * 10)
    choice, chosen = blending.edges_of_node(scene, name)
    assert [tuple(choice.chains[k].anchor) for k in chosen] == [(100, 0, 5)]
    assert build(blending.reblend(scene, name, 1, [np.array([50, 0, 10.0])])).volume == pytest.approx(30_000 - 50)


@pytest.mark.parametrize("text", ["Block | Wall", "at(30, 5, 5) | Wall", "~(~Block & ~Wall)"])
def test_an_edge_between_two_solids_is_blended_and_other_results_are_kept(block, text):
    scene = Scene([*block.nodes, WALL], {"bracket": text, "base": "Block"})
    scene, _, _ = blending.blend(scene, "bracket", "chamfer", 2, [np.array([10, 15, 10.0])])
    assert [build(scene, name).volume for name in ("bracket", "base")] == pytest.approx([16_500 + 60, 12_000])


def test_hollow_closed_open_and_open_twice(seen, block):
    view = seen(block)
    top, end = view.face(20, 15, 10), view.face(40, 15, 5)
    for faces, cavity in (([], 36 * 26 * 6), ([top], 36 * 26 * 8), ([top, end], 36 * 26 * 8 + 2 * 26 * 6)):
        assert build(hollowing.hollow(block, "result", 2, faces)[0]).volume == pytest.approx(12_000 - cavity)


def test_opening_one_step_leaves_the_other_closed(seen, block):
    scene = Scene([*block.nodes, WALL])
    view = seen(scene)
    closed = build(hollowing.hollow(scene, "result", 2)[0])
    opened = build(hollowing.hollow(scene, "result", 2, [view.face(5, 15, 25)])[0])
    assert closed.volume - opened.volume == pytest.approx(6 * 26 * 2) and opened.euler == 2


def test_a_tapered_cup_is_opened(seen):
    scene = Scene([Node("Cup", "cylinder", {"radius": 10, "top_radius": 15, "height": 20, "sides": 8})])
    cup = build(hollowing.hollow(scene, "result", 1, [seen(scene).face(0, 0, 20)])[0])
    assert (cup.euler, cup.bodies) == (2, 1) and cup.volume < 0.25 * build(scene).volume


def test_a_lid_keeps_its_clearance_and_follows_the_box(seen, block):
    scene = hollowing.hollow(block, "result", 2, [seen(block).face(20, 15, 10)])[0]
    scene, lid, _ = hollowing.lid(scene, "result", seen(scene).face(20, 1, 10), 2, 3, 0.25)
    scene = edit.set_parameter(edit.set_parameter(scene, "length", 60), "height", 20)
    assert build(scene, lid).volume == pytest.approx(60 * 30 * 2 + 3 * (55.5 * 25.5 - 51.5 * 21.5))
    assert build(scene, lid).bounds[:, 2] == pytest.approx([17, 22]) and build(scene, "lid & result").volume == 0
    with pytest.raises(LarvizError, match="no opening"):
        hollowing.lid(block, "result", seen(block).face(20, 15, 10), 2, 3, 0.2)


def test_a_clearance_copy_makes_room_for_a_solid(block):
    scene = Scene([*block.nodes, Node("Pin", "box", {"size": [4, 4, 30], "translate": [5, 5, -10]})])
    scene, formula, _ = hollowing.clearance_copy(scene, "result", "Pin", 0.5)
    assert dict(scene.named_formulas) == {"result": "Block - Pin_clearance", "pin": "Pin"}
    assert 12_000 - build(scene, formula).volume == pytest.approx(10 * (16 + 8 + np.pi / 4), rel=1e-3)
    scene, formula, _ = hollowing.clearance_copy(block, "result", "Block", 0.5)
    assert np.ptp(build(scene, formula).bounds, axis=0) == pytest.approx([41, 31, 11])
