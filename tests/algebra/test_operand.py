"""Results, parts and other libraries' meshes where nodes are expected."""

import pytest
import trimesh

import larviz
from larviz import nodes


def volume(node):
    return pytest.approx(larviz.build(node).volume)


def test_parts_and_results_are_placed_and_combined_as_nodes():
    large, small = larviz.build(nodes.box(2)), larviz.arrange(nodes.box("A", 1))["A"]
    assert [volume(each) for each in (large - small, small & large, large + large, small ^ large)] == [7, 1, 8, 7]
    assert volume(large - small.translate([1.5, 0, 0])) == 7.5 and volume(sum([large, small.mirror([1, 0, 0])])) == 9
    assert volume(small.scale(3)) == 27 and volume(large & small.rotate(90)) == 0
    assert large.named("Block").name == "Block" and sum([small, small]) == small


def test_a_list_stands_for_its_union():
    holes = [nodes.box(1), nodes.box(1).translate([2, 2, 2])]
    assert (volume(nodes.box(3) - holes), volume(nodes.box(3) & holes), volume(nodes.box(3) - [])) == (25, 2, 27)


def test_a_trimesh_stands_as_a_node():
    cube = trimesh.creation.box([2, 2, 2])
    assert (volume(cube), volume(nodes.box(2) - cube)) == (8, 7)


def test_a_point_set_is_no_operand_of_a_result():
    result = larviz.arrange(nodes.box("A", 1))["A"]
    with pytest.raises(TypeError, match="closure"):
        result & result.closure()
