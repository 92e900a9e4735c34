"""Exports for printing. With PrusaSlicer installed, it reads them too."""

import re
import shutil
import subprocess

import numpy as np
import pytest
import trimesh

import larviz
from larviz import nodes
from larviz.algebra.export import save_results
from larviz.formats import export, meshes

needs_slicer = pytest.mark.skipif(not shutil.which("prusa-slicer"), reason="PrusaSlicer is not installed")


def slicer(*words):
    return subprocess.run(["prusa-slicer", *words], capture_output=True, text=True, errors="replace", check=True).stdout


def info(*files):
    return [
        dict(re.findall(r"(\w+) = +(\S+)", block)) for block in re.split(r"(?m)^\[.*\]$", slicer("--info", *files))[1:]
    ]


@pytest.fixture(scope="module")
def touching(tmp_path_factory):
    """STL files of random cells of a lattice, which touch themselves along edges and at points; and their volumes."""
    folder, volumes = tmp_path_factory.mktemp("touching"), {}
    for seed in range(6):
        random = np.random.default_rng(seed)
        cells = np.argwhere(random.random((4, 3, 3)) < 0.5).tolist()
        boxes = [nodes.box(f"b{k}", 1, translate=cell) for k, cell in enumerate(cells)]
        group = nodes.group("G", boxes, rotate=(seed % 2 * 90 * random.random(3)).tolist(), translate=[seed * 9, 0, 0])
        larviz.arrange([group])["G"].save(folder / f"{seed}.stl")
        volumes[folder / f"{seed}.stl"] = len(cells)
    return volumes


def welded(file):
    points, triangles = np.unique(trimesh.load_mesh(file, process=False).vertices, axis=0, return_inverse=True)
    return points, triangles.reshape(-1, 3)


def test_two_triangles_meet_at_each_edge_of_an_stl(touching, closed_volume):
    for file, volume in touching.items():
        assert closed_volume(*welded(file)) == pytest.approx(volume, rel=1e-5)
        assert larviz.arrange(larviz.load(file))["result"].volume == pytest.approx(volume, rel=1e-5)


@pytest.mark.parametrize("grains", [0.3, 1, 3, 10])
def test_also_where_rounding_merges_points(tmp_path, closed_volume, grains):
    ball, large = trimesh.creation.icosphere(3), trimesh.creation.box()
    grain = np.spacing(np.float32(100))
    mesh = trimesh.util.concatenate(
        [large, ball.apply_scale(grains * grain * np.array([3, 3, 0.4])).apply_translation([100] * 3)]
    )
    export.write(tmp_path / "a.stl", [export.NamedMesh("A", np.array(mesh.vertices), np.array(mesh.faces))])
    assert closed_volume(*welded(tmp_path / "a.stl")) == pytest.approx(1)


@needs_slicer
def test_the_slicer_finds_nothing_to_repair(touching, tmp_path):
    larviz.arrange([nodes.box("A", 2), nodes.box("B", 2, translate=[1, 1, 0])]).save_atoms(tmp_path / "atoms.stl")
    volumes = touching | {tmp_path / "atoms.stl": 14}
    for found, volume in zip(info(*volumes), volumes.values(), strict=True):
        assert (found["manifold"], float(found["volume"])) == ("yes", pytest.approx(volume, rel=1e-4))
        assert not found.keys() & {"facets_reversed", "backwards_edges", "degenerate_facets", "edges_fixed"}


@needs_slicer
def test_parts_stay_one_object_through_the_slicer(tmp_path):
    found = larviz.arrange([nodes.box("A", [20, 20, 10]), nodes.box("B", 10, translate=[5, 5, 5])])
    save_results(tmp_path / "a.3mf", {"Base part": found.evaluate("A - B"), "Top é": found["B"]})
    slicer("--export-3mf", tmp_path / "a.3mf", "-o", tmp_path / "b.3mf")
    assert [float(whole["size_z"]) for whole in info(tmp_path / "b.3mf")] == [15]
    assert meshes.part_names(tmp_path / "b.3mf") == ["Base part", "Top é"]
    assert meshes.read_mesh(tmp_path / "b.3mf", "Top é").points[:, 2].min() == 5


@pytest.mark.parametrize("suffix", [".stl", ".3mf"])
def test_a_flat_scene_is_said_to_be_open(tmp_path, suffix):
    with pytest.warns(larviz.LarvizWarning, match="flat, so its mesh is an open sheet"):
        larviz.arrange([nodes.rectangle("A", 2)])["A"].save(tmp_path / f"a{suffix}")
