"""Picked edges stay picked through edits."""

import pytest

import larviz
from larviz import nodes
from larviz.scene import edit
from larviz.scene.picks import follow_picks


def scene_of(*children, edges, **parameters):
    return larviz.Scene([nodes.chamfer("Bevel", children, distance=1, edges=edges)], parameters=parameters)


def edited(scene, name, **fields):
    return follow_picks(scene, edit.set_fields(scene, name, **fields))


def test_an_upright_edge_stays_picked_when_the_box_gets_longer():
    scene = scene_of(nodes.box("Box", [30, 20, 10]), edges=[[30, 0, 5], [0, 20, 4]])
    longer = edited(scene, "Box", size=[90, 20, 10])
    assert longer["Bevel"].fields["edges"] == ((90, 0, 5), (0, 20, 4))
    assert larviz.build(longer).volume == pytest.approx(90 * 20 * 10 - 2 * 10 / 2)


def test_a_parameter_moves_plain_numbers_and_leaves_expressions():
    scene = scene_of(nodes.box("Box", ["a", "a", 10]), edges=[["a", 0, 5], ["a", 30, 5], [0, 30, 5]], a=30)
    smaller = follow_picks(scene, edit.set_parameter(scene, "a", 8))
    assert smaller["Bevel"].fields["edges"] == (("a", 0, 5), ("a", 8, 5), (0, 8, 5))


def test_the_inner_rim_of_a_tray_is_not_taken_for_the_outer():
    tray = nodes.box("Outer", ["a", 20, 10]) - nodes.box("Inner", ["a - 6", 14, 10], translate=[3, 3, 2])
    scene = scene_of(tray, edges=[[57, 10, 10]], a=60)
    assert follow_picks(scene, edit.set_parameter(scene, "a", 20))["Bevel"].fields["edges"] == ((17, 10, 10),)


def test_a_rim_is_followed_past_another_while_its_facets_change():
    bosses = [nodes.cylinder(name, 3, 10, translate=[x, 10, 0]) for name, x in (("A", 10), ("B", 25))]
    scene = scene_of(nodes.box("Plate", [60, 20, 4]), *bosses, edges=[[13, 10, 10]])
    (point,) = edited(scene, "A", translate=[50, 10, 0], sides=48, height=14)["Bevel"].fields["edges"]
    assert abs(complex(point[0] - 50, point[1] - 10)) == pytest.approx(3, abs=0.01) and point[2] == 14


def test_a_corner_in_the_plane_and_a_blend_of_a_blend():
    inner = nodes.fillet("Round", nodes.rectangle("Sheet", [30, 20]), radius=2, edges=[[30, 0]])
    wider = edited(scene_of(inner, edges=[[30, 20]]), "Sheet", size=[100, 8])
    assert (wider["Round"].fields["edges"], wider["Bevel"].fields["edges"]) == (((100, 0),), ((100, 8),))


def test_other_edits_and_broken_children_change_nothing():
    inner = nodes.fillet("Round", nodes.box("Box", 10), radius=1, edges=[[10, 0, 5]])
    scene = scene_of(inner, edges=[[0, 0, 5]])
    for after in (
        edit.set_fields(scene, "Bevel", distance=2),
        edit.set_fields(scene, "Round", radius=99),
        edit.set_fields(scene, "Bevel", edges=[[0, 9, 5]]),
    ):
        assert follow_picks(scene, after) is after
