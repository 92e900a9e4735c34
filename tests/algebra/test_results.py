import numpy as np
import pytest
import pyvista
import trimesh

import larviz
from larviz import nodes


@pytest.fixture(scope="module")
def pair():
    return larviz.arrange([nodes.box("A", [2, 2, 2]), nodes.box("B", [2, 2, 2], translate=[1, 1, 1])])


def test_a_surface_is_the_boundary_matrix_times_the_bits(pair):
    cut = pair["A"] - pair["B"]
    assert (pair.complex.boundary(3) @ cut.bits == cut.chain).all()
    assert (cut.volume, cut.area, cut.counts, cut.bodies, cut.euler) == (7, 24, (14, 21, 9), 1, 2)
    assert cut.bounds.tolist() == [[0, 0, 0], [2, 2, 2]] and pair["none"].bounds is None


def test_an_unbounded_result_has_no_size_and_is_not_exported(pair, tmp_path):
    outside = ~pair["A"]
    assert (outside.bounded, outside.volume, outside.area) == (False, None, None)
    with pytest.raises(larviz.LarvizError, match="unbounded"):
        outside.save(tmp_path / "outside.obj")
    assert not list(tmp_path.iterdir())


def test_at_names_one_atom_and_refuses_a_point_between_two(pair):
    assert pair.evaluate("at(1.5, 1.5, 1.5)") == pair["A"] & pair["B"]
    assert pair.evaluate("at(1, 1, 0.5)") == pair["A"] - pair["B"]
    assert not pair.evaluate("at(1e300, 0, 0)").bounded
    with pytest.raises(larviz.LarvizError, match="boundary between two"):
        pair.evaluate("at(1.5, 1.5, 2)")


def test_results_of_two_arrangements_do_not_mix(pair):
    with pytest.raises(larviz.LarvizError, match="different arrangements"):
        pair["A"] | larviz.arrange(nodes.box("A", [1, 1, 1]))["A"]


@pytest.mark.parametrize("cells", [[4], [-1], [0.5], np.ones(3, dtype=bool)])
def test_selecting_cells_that_do_not_exist(pair, cells):
    with pytest.raises(larviz.LarvizError):
        pair.select(cells)


def test_bodies_that_share_an_edge_are_exported_apart(closed_volume):
    result = larviz.arrange([nodes.box("A", [1, 1, 1]), nodes.box("B", [1, 1, 1], translate=[1, 1, 0])])["result"]
    assert (len(result.mesh()[0]), result.euler, result.genera) == (16, 4, [0, 0])
    assert closed_volume(*result.mesh()) == pytest.approx(2)


def test_two_copies_of_an_edge_with_the_same_ends_get_a_midpoint(closed_volume):
    plates = [nodes.box(name, [4, 4, 1], translate=[-1, -1, z]) for name, z in (("Low", -1), ("High", 1))]
    result = larviz.arrange([nodes.box("A", [1, 1, 1]), nodes.box("B", [1, 1, 1], translate=[1, 1, 0]), *plates])[
        "result"
    ]
    points, triangles = result.mesh()
    assert [1, 1, 0.5] in points.tolist() and closed_volume(points, triangles) == pytest.approx(34)


def test_the_interior_point_of_a_ring_is_not_its_centre():
    algebra = larviz.arrange(nodes.torus("Ring", 2, 0.5, translate=[1, 2, 3]))
    assert algebra.centroids[1] == pytest.approx([1, 2, 3])
    assert (algebra.locate(algebra.centroids[1]), algebra.locate(algebra.interior_points[1])) == (0, 1)


def test_exploded_atoms_are_closed_objects_that_have_moved_apart(pair, tmp_path):
    pair.save_atoms(tmp_path / "atoms.glb", explode=2)
    parts = trimesh.load(tmp_path / "atoms.glb").geometry
    assert sorted(round(part.volume * 1e9, 4) for part in parts.values()) == [1, 7, 7] and len(parts) == 3
    for atom in (1, 2, 3):
        x, y, z = (3 * pair.centroids[atom] - 3) / 1000  # in metres with y up
        assert parts[f"atom_{atom}"].center_mass == pytest.approx([x, z, -y], abs=1e-8)


def test_a_result_as_vtu_carries_its_atoms_and_their_solids(pair, tmp_path):
    pair["A"].save(tmp_path / "a.vtu")
    data = pyvista.read(tmp_path / "a.vtu").cell_data
    assert set(data["atom"]) == set(pair["A"].atoms) and (data["in B"] == pair.membership[data["atom"], 1]).all()


def test_the_complex_as_npz(pair, tmp_path):
    pair.complex.save(tmp_path / "complex.npz")
    with np.load(tmp_path / "complex.npz") as stored:
        third = np.zeros(stored["boundary3_shape"])
        third[stored["boundary3_row"], stored["boundary3_col"]] = stored["boundary3_data"]
        assert (third == pair.complex.boundary(3).toarray()).all() and (stored["points"] == pair.complex.points).all()


def test_a_plane_figure_has_area_perimeter_and_holes():
    frame = larviz.arrange([nodes.rectangle("A", [4, 4]), nodes.rectangle("B", [1, 1], translate=[1, 1])])
    result = frame.evaluate("A - B")
    assert (result.area, result.perimeter, result.volume, result.euler, frame["A"].euler) == (15, 20, None, 0, 1)
    assert frame.evaluate("at(1.5, 1.5)") == frame["B"]


@pytest.mark.parametrize("way", [larviz.build, lambda node: larviz.arrange(node)["result"]])
@pytest.mark.parametrize(("sides", "height"), [(2000, 200), (3000, 60), (900, 500)])
def test_a_fine_rod_from_a_file_is_not_shaved_by_joining_its_facets(way, sides, height, tmp_path, closed_volume):
    larviz.build(nodes.cylinder("Rod", 1, height, sides=sides, rotate=[40, 35, 20])).save(tmp_path / "rod.stl")
    result = way(nodes.mesh("Rod", tmp_path / "rod.stl"))
    assert closed_volume(*result.mesh()) == pytest.approx(trimesh.load(tmp_path / "rod.stl").volume, rel=1e-6)
    assert result.euler == 2
