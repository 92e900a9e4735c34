"""Aligning, mirroring, laying flat, scaling and resizing."""

import numpy as np
import pytest

from larviz import Node, Scene, build
from larviz.exact.affine import Affine
from larviz.modelling import hollowing, moving, resizing
from larviz.modelling.frames import Frame

ROW = Scene(
    [
        Node("A", "box", {"size": 2}),
        Node("B", "box", {"size": [4, 6, 2], "translate": [3, 1, 5]}),
        Node("C", "cylinder", {"radius": 1, "height": 2, "translate": [19, 9, 0]}),
    ]
)


def boxes(scene):
    return moving.boxes_of(scene, ["A", "B", "C"])


def test_align_and_distribute():
    target = moving.bounds_of(np.array(list(boxes(ROW).values())))
    assert [each[1, 1] for each in boxes(moving.aligned(ROW, boxes(ROW), 1, 1, target)).values()] == [10] * 3
    assert [each[:, 0].tolist() for each in boxes(moving.distributed(ROW, boxes(ROW), 0)).values()] == [
        [0, 2],
        [8, 12],
        [18, 20],
    ]


def test_mirror_and_scale_to_a_size():
    assert boxes(moving.mirrored(ROW, boxes(ROW), 0))["B"][:, 0].tolist() == [13, 17]
    for evenly, size in ((True, [40, 20, 14]), (False, [40, 10, 7])):
        low, high = build(moving.scaled_to(ROW, boxes(ROW), {0: 40}, evenly)).bounds
        assert high - low == pytest.approx(size) and low[2] == 0


@pytest.mark.parametrize("turn", [(0, 0, 0), (30, 0, 90)])
def test_a_part_moves_whole_though_its_cavity_is_linked_to_it(seen, block, turn):
    scene = hollowing.hollow(block, "result", 2, [seen(block).face(20, 15, 10)])[0]
    motion = moving.shifting(np.array([5, 0, 7])) @ Affine.rotation(turn)
    after = moving.moved(scene, [node.name for node in scene.nodes], motion)
    assert build(after).volume == pytest.approx(build(scene).volume)


def test_a_move_keeps_an_expression_short():
    scene = Scene([Node("A", "box", {"size": 1, "translate": ["length - 7", 0, 0]})], None, {"length": 9})
    assert moving.moved(scene, ["A"], moving.shifting(np.array([2, 1, 0])))["A"].fields["translate"] == (
        "length - 5",
        1,
        0,
    )


def test_a_face_is_laid_on_the_ground(seen):
    scene = Scene([Node("A", "box", {"size": [8, 6, 2], "center": True, "rotate": [0, 25, 0]})])
    view = seen(scene)
    motion = moving.laying_flat(
        view.face(4 * np.cos(np.radians(25)), 0, -4 * np.sin(np.radians(25))).frame, view.surface.points
    )
    laid, formula = moving.laid_flat(scene, "result", motion)
    assert formula == "result" and build(laid).bounds == pytest.approx(np.array([[-1, -3, 0], [1, 3, 8]]))
    shared = Scene(scene.nodes, {"one": "A", "other": "A"})
    laid, formula = moving.laid_flat(shared, "one", motion)
    assert laid["A"] == scene["A"] and build(laid, formula).bounds[:, 2] == pytest.approx([0, 8])


def test_a_hole_is_carried_to_another_face_by_its_mouth(block, disc):
    hole = Node("Hole", "cylinder", {"radius": 2, "height": 3, "translate": [9, 9, 7]})
    scene = Scene([*block.nodes, hole], {"part": "Block - Hole"})
    start = moving.foot(scene, ["Hole"], build(scene, "Hole").mesh()[0], cutter=True)
    scene = moving.moved(
        scene, ["Hole"], moving.carrying(start, Frame.facing(np.array([1.0, 0, 0]), np.array([40, 15, 5.0])))
    )
    assert build(scene).volume == pytest.approx(12_000 - 3 * disc(2))
    assert (scene["Hole"].fields["rotate"], scene["Hole"].fields["translate"]) == ((90, 0, 90), (37, 15, 5))


def test_a_box_around_is_a_mould(block):
    scene, formula, _ = moving.boxed(block, "result", moving.boxes_of(block, ["Block"]), 5, mould=True)
    assert scene.named_formulas[formula] == "Mould - Block" and build(scene).volume == 50 * 40 * 20 - 12_000


@pytest.mark.parametrize("fields", [{}, {"center": True}, {"rotate": 90, "scale": 2}])
def test_a_face_handle_leaves_the_opposite_face_where_it_was(fields):
    scene = Scene([Node("A", "box", {"size": [4, 3, 2], **fields})])
    low, high = (
        next(g for g in resizing.grips(scene, "A", np.zeros(3)) if (g.axis, g.side) == (0, side)) for side in (-1, 1)
    )
    after = [grip for grip in resizing.grips(resizing.resized(scene, low, 7), "A", np.zeros(3)) if grip.axis == 0]
    assert after[0].point == pytest.approx(high.point)
    assert after[1].point == pytest.approx(low.point + low.outward * 3 / low.gain)


def test_a_handle_sets_the_parameter_that_its_size_is():
    scene = Scene([Node("A", "cylinder", {"radius": "r", "height": 2})], None, {"r": 1})
    (grip,) = (each for each in resizing.grips(scene, "A", np.zeros(3)) if each.name == "diameter")
    after = resizing.resized(scene, grip, 5)
    assert after.nodes == scene.nodes and after.parameters["r"] == 2.5
