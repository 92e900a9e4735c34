import shutil
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import larviz
from larviz import LarvizError, Scene, nodes
from larviz.formats.meshes import OpenMeshError
from larviz.scene import build, edit, terms

FOLDER = Path(__file__).parent / "version_1"


def test_a_scene_of_version_1_keeps_its_meaning():
    algebra = larviz.arrange(larviz.load(FOLDER / "everything.larviz"))
    volumes = {
        "Pair": 7, "Cone": 2, "Ball": 4 / 3, "Ring": 24, "Cells": 6, "Corner": 1, "Twins": 1, "Bought part": 2,
        "Plate": 30, "Bend": 12, "Bar": 3, "Spare": 0, "Empty": 0, "mixed": 11,
    }  # fmt: skip
    assert {name: algebra[name].volume for name in volumes} == pytest.approx(volumes)
    assert (len(algebra["Cells"].atoms), len(algebra["Twins"].atoms)) == (2, 2)


def test_placements_apply_in_order():
    shear = [[1, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    box = nodes.box("A", 1, translate=[0, 0, 5], rotate=90, scale=[2, 1, 1], matrix=shear)
    assert larviz.arrange(box)["A"].bounds.tolist() == [[-1, 2, 5], [0, 4, 6]]


def test_numbers_from_python():
    first = nodes.box("A", np.array([0.1, 1, 1]), translate=[Fraction(1, 5), np.int64(0), 0])
    algebra = larviz.arrange(Scene([first, nodes.box("B", 1, translate=["0.1 + 0.2", 0, 0])], tolerance=0))
    assert (algebra.atom_count, algebra["result"].bodies) == (2, 1)


def test_no_nodes_are_an_empty_result():
    assert larviz.arrange([])["result"].volume == 0


def test_a_flat_shape_may_be_turned_over():
    algebra = larviz.arrange([nodes.rectangle("A", [2, 1], rotate=[180, 0, 0]), nodes.circle("B", 1, sides=4)])
    assert (algebra.dimension, algebra.evaluate("A & B").area) == (2, pytest.approx(0.5))


def test_a_sweep_of_nothing_is_empty():
    twice = nodes.group("G", [nodes.circle("P", 1), nodes.circle("Q", 1)], op="difference")
    algebra = larviz.arrange([nodes.extrude("A", [twice], 1), nodes.hull("B", []), nodes.box("C", 1)])
    assert [algebra[name].volume for name in "ABC"] == [0, 0, 1]


def test_the_shapes_of_a_drawing_are_terms():
    scene = Scene([nodes.svg("D", FOLDER / "logo.svg"), nodes.rectangle("patch", 1, translate=[20, 0])])
    owners = {leaf.name: leaf.node.name for leaf in terms.terms(scene).leaves}
    assert owners == {"mark": "D", "D_patch": "D", "lines": "D", "patch": "patch"}
    algebra = larviz.arrange(scene)
    assert (algebra["D"].area, algebra.evaluate("mark & D_patch").area) == pytest.approx((20, 2))


def test_an_edit_makes_only_the_shapes_that_it_changes(tmp_path):
    file = Path(shutil.copy(FOLDER / "parts.obj", tmp_path))
    scene = Scene([nodes.mesh("M", file), nodes.sphere("S", 1)])
    mesh, sphere = (solid.shape for solid in build.solids(scene))
    moved = build.solids(edit.set_fields(edit.set_fields(scene, "M", translate=[1, 0, 0]), "S", radius=2))
    assert moved[0].shape is mesh
    assert moved[1].shape is not sphere
    file.write_text(file.read_text().replace("v 3 0 0", "v 30 0 0"))
    assert build.solids(scene)[0].shape is not mesh


def test_an_open_mesh_is_told_with_its_node(tmp_path):
    (tmp_path / "open.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    scene = Scene([nodes.box("A", 1), nodes.mesh("M", "open.obj")], path=tmp_path / "a.larviz")
    with pytest.raises(OpenMeshError, match=r'a\.larviz: node "M": open\.obj'):
        larviz.arrange(scene)
    faults = []
    assert len(build.solids(scene, on_error=lambda name, error: faults.append((name, len(error.edges))))) == 2
    assert faults == [("M", 3)]


@pytest.mark.parametrize("fields", [{"twist": 1e12}, {"slices": 10**6}])
def test_a_sweep_of_too_many_faces_is_refused(fields):
    with pytest.raises(LarvizError, match='node "E": too many faces'):
        larviz.arrange(nodes.extrude("E", [nodes.circle("C", 1)], 1, **fields))


def test_only_nodes_can_be_arranged():
    with pytest.raises(LarvizError, match="Expected a node"):
        larviz.arrange([1])
