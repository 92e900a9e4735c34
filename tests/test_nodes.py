"""Nodes from Python: their keywords, operators and placements, and meshes and results as nodes."""

import inspect
import pickle

import numpy as np
import pytest

import larviz
from larviz import LarvizError, LarvizWarning, Scene, nodes
from larviz.scene import schema

CORNER = np.array([[0, 0, 0], [3, 0, 0], [0, 2, 0], [0, 0, 1]]), np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])


def volume(scene, formula=None):
    return larviz.build(scene, formula).volume


@pytest.mark.parametrize("kind", sorted(schema.TYPES.keys() - {"unknown", "embedded"}))
def test_each_type_has_a_function_with_its_keywords_and_defaults(kind):
    function = getattr(nodes, "cellular" if kind == "complex" else kind)
    shown = inspect.signature(function).parameters
    own = {field.name: field.default for field in schema.TYPES[kind].fields}
    assert {name: shown[name].default for name in own} == own
    assert shown.keys() - own.keys() - {"children"} == {
        "name", "translate", "rotate", "scale", "matrix", "color", "enabled", "tolerance",
    }  # fmt: skip
    assert all(f"{name}: " in function.__doc__ for name in own)
    assert function.__name__ in nodes.__all__


def test_the_name_may_be_left_out():
    ways = [nodes.cylinder(1, 2), nodes.cylinder(1, height=2), nodes.cylinder(radius=1, height=2)]
    assert ways == [nodes.cylinder(None, 1, 2)] * 3
    assert nodes.text("Hi").fields == nodes.text("Label", "Hi").fields == {"text": "Hi"}
    scene = Scene([nodes.box(1), nodes.box("Box2", 1), nodes.box("side"), nodes.extrude(nodes.circle(1), 2)])
    assert list(scene) == ["Box1", "Box2", "Box3", "Extrude1", "Circle1"]
    with pytest.raises(LarvizError, match='needs "height"'):
        nodes.cylinder(1)


def test_operators():
    a, b = nodes.box("A", 2), nodes.box("B", 2).translate([1, 1, 1])
    assert [volume(part) for part in (a | b, a + b, a & b, a * b, a - b, a ^ b)] == [15, 15, 1, 1, 7, 14]
    assert volume(a - b, "B") == 8
    assert volume(a - (b - a)) == 8
    with pytest.raises(TypeError):
        a - 1


def test_a_long_chain_does_not_nest_and_a_node_may_be_used_again(tmp_path):
    peg = nodes.box("Peg", 1)
    row = sum(peg.translate([2 * k, 0]) for k in range(200))
    larviz.save(row, tmp_path / "row.larviz")
    scene = larviz.load(tmp_path / "row.larviz")
    assert list(scene)[:4] == ["Group1", "Peg", "Peg_2", "Peg_3"]
    assert volume(scene) == 200
    with pytest.raises(LarvizError, match="same name"):
        larviz.build([peg, peg])


def test_a_node_that_is_doubled_too_often_is_refused():
    part = nodes.box(1)
    for _ in range(60):
        part = nodes.group([part, part])
    with pytest.raises(LarvizError, match="too many nodes"):
        Scene([part])


def test_placements_apply_in_the_order_of_the_calls():
    box = nodes.box([1, 2, 3])

    def bounds(node):
        return larviz.build(Scene([node], parameters={"gap": 5})).bounds.tolist()

    assert bounds(box.translate([1, 0]).rotate(90)) == [[-2, 1, 0], [0, 2, 3]]
    assert bounds(box.rotate(90).translate([1, 0])) == [[-1, 0, 0], [1, 1, 3]]
    assert bounds(box.translate([1, 0]).translate(["gap", 0, 1]).scale(2)) == [[12, 0, 2], [14, 4, 8]]
    assert bounds(box.mirror([0, 0, 2])) == [[0, 0, -3], [1, 2, 0]]
    assert bounds(box.mirror([1, -1])) == [[0, 0, 0], [2, 1, 3]]
    assert box.translate([0.1, 0]).translate(np.array([0.2, 0])).fields["translate"] == (0.3, 0, 0)
    with pytest.raises(LarvizError, match="normal"):
        box.mirror([0, 0, 0])


def test_a_mesh_from_arrays_is_saved_with_its_scene(tmp_path):
    saved = larviz.save(nodes.mesh("Scan", CORNER, translate=[1, 0, 0]), tmp_path / "a.larviz")
    assert [path.name for path in tmp_path.iterdir()] == ["a.larviz"]
    assert larviz.load(tmp_path / "a.larviz") == pickle.loads(pickle.dumps(saved))
    assert volume(larviz.load(tmp_path / "a.larviz")) == pytest.approx(1)


def test_a_mesh_from_arrays_is_repaired():
    points, faces = CORNER
    with pytest.warns(LarvizWarning, match='"Scan".*1 of 4 faces'):
        assert volume(nodes.mesh("Scan", (points, [faces[0, ::-1], *faces[1:]]))) == pytest.approx(1)
    with pytest.raises(LarvizError, match="not closed"):
        volume(nodes.mesh((points, faces[1:])))
    with pytest.warns(LarvizWarning, match="hole"):
        assert volume(nodes.mesh((points, faces[1:]), fill_holes=True)) == pytest.approx(1)


def test_flush_boxes_in_single_precision_leave_no_sliver():
    def single(size, offset):
        points, faces = larviz.build(nodes.box(size).translate(offset).rotate([20, 30, 40])).mesh()
        return nodes.mesh((points.astype(np.float32), faces))

    algebra = larviz.arrange([single(3, [0, 0, 0]), single(1, [3, 0.7, 0.9])])
    assert (algebra.atom_count, algebra["result"].bodies) == (2, 1)


def test_meshes_of_other_libraries():
    trimesh, pyvista = pytest.importorskip("trimesh"), pytest.importorskip("pyvista")
    box = trimesh.creation.box([1, 2, 3])
    sources = [box, trimesh.Scene([box]), pyvista.Cube(y_length=2, z_length=3), pyvista.wrap(box).strip()]
    sources.append(pyvista.ImageData(dimensions=(2, 3, 4)))
    assert [volume(nodes.mesh(source)) for source in sources] == pytest.approx([6] * 5)


@pytest.mark.parametrize(
    ("source", "says"),
    [
        ((CORNER[0], CORNER[1] + 1), "uses point 4"),
        ((CORNER[0] * np.nan, CORNER[1]), "not finite"),
        ((CORNER[0][:, :2], CORNER[1]), r"\(n, 3\) points"),
        ((CORNER[0], CORNER[1].ravel()), r"\(n, 3\) points"),
        ((CORNER[0], []), "no faces"),
        (7, "Expected a path, a pair"),
    ],
)
def test_a_bad_mesh_is_refused(source, says):
    with pytest.raises(LarvizError, match=says):
        nodes.mesh("M", source)


def test_a_result_is_a_node():
    bored = nodes.box("A", 4) - nodes.box("B", [1, 1, 4], translate=[1, 1, 0])
    part, result = larviz.build(bored), larviz.arrange(bored)["result"]
    assert volume(part - nodes.box([4, 4, 1])) == volume(nodes.box([4, 4, 3]) & result) == pytest.approx(45)
    assert larviz.build(nodes.result(part).translate([1, 0])).bounds[0].tolist() == [1, 0, 0]
    frame = larviz.build(nodes.rectangle(4) - nodes.rectangle(1).translate([1, 1]))
    assert volume(nodes.extrude(frame, 2)) == 30
    assert volume(nodes.box(1) | larviz.build(bored, "B - A")) == 1
    with pytest.raises(LarvizError, match="no end"):
        nodes.result(~result)


def test_a_keyword_given_at_its_default_is_among_the_fields():
    assert dict(nodes.cylinder("A", 1, 2, sides=32).fields) == {"radius": 1, "height": 2, "sides": 32}
    assert dict(nodes.cylinder("A", 1, 2).fields) == {"radius": 1, "height": 2}
