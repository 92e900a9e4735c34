import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes

ANGLES = [23, 41, 67]
TURN = Rotation.from_euler("xyz", ANGLES, degrees=True)


def turned(node, offset):
    return larviz.Node(node.name, node.type, {**node.fields, "rotate": ANGLES, "translate": TURN.apply(offset)})


def through_stl(folder, name, results, digits=None, turn=TURN):
    """A mesh node of some results, turned and then rounded: to single precision, or to so many digits."""
    corners = np.concatenate([turn.apply(points)[triangles] for points, triangles in (r.mesh() for r in results)])
    path = folder / f"{name}.stl"
    if digits is None:
        trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners), process=False).export(path)
    else:
        facet = (
            "facet normal 0 0 0\nouter loop\n"
            + f"vertex %.{digits}g %.{digits}g %.{digits}g\n" * 3
            + "endloop\nendfacet\n"
        )
        path.write_text(f"solid {name}\n" + "".join(facet % tuple(row.ravel()) for row in corners) + "endsolid\n")
    return nodes.mesh(name, path)


def alone(node):
    return larviz.arrange(node)[node.name]


def test_zero_tolerance_is_faithful_to_a_crack():
    pair = [nodes.box("A", [0.3, 1, 1]), nodes.box("B", [1, 1, 1], translate=[0.30000000000000004, 0, 0])]
    exact, tolerant = larviz.arrange(larviz.Scene(pair, tolerance=0)), larviz.arrange(pair)
    assert (exact["result"].bodies, exact.tolerance, exact.moved) == (2, 0, 0)
    assert tolerant["result"].bodies == 1 and 0 < tolerant.moved < 1e-15


def test_a_pair_uses_the_larger_of_its_own_tolerances():
    solids = [nodes.box("A", [1, 1, 1]), nodes.box("B", [1, 1, 1], translate=[1.001, 0, 0], tolerance=0.01)]
    solids.append(nodes.box("C", [1, 1, 1], translate=[-1.001, 0, 0]))
    algebra = larviz.arrange(solids)
    assert (algebra.evaluate("A | B").bodies, algebra.evaluate("A | C").bodies) == (1, 2)
    assert algebra["A"].volume == pytest.approx(1, abs=1e-14) and algebra.moved == pytest.approx(0.001)


def test_a_far_off_solid_does_not_drown_the_details_of_the_others():
    near = [nodes.box("A", [1, 1, 1]), nodes.box("B", [1, 1, 1], translate=[1.001, 0, 0])]
    algebra = larviz.arrange([*near, nodes.box("Far", [1, 1, 1], translate=[1e9, 0, 0])])
    assert algebra["result"].bodies == 3 and algebra.sizes[1:] == pytest.approx(1)


def test_a_solid_lost_to_a_coarse_tolerance_is_reported():
    scene = larviz.Scene(
        [nodes.box("Block", [1, 1, 1]), nodes.box("Foil", [1, 1, 1e-4], translate=[3, 0, 0])], tolerance=0.01
    )
    with pytest.warns(larviz.LarvizWarning, match='"Foil" holds nothing'):
        assert larviz.arrange(scene).atom_count == 1


@pytest.mark.parametrize(
    ("other", "offset"),
    [
        (nodes.cylinder("B", 1, 2, top_radius=0, sides=7), [2, 2, -2]),
        (nodes.cylinder("B", 1, 2, sides=8), [1, 2, 0]),
        (nodes.grid("B", [2, 2, 2], [2, 2, 2]), [1, 1, 2]),
        (nodes.sphere("B", 1, sides=8, rings=4), [2, 2, 1]),
        (nodes.box("B", [6, 1, 1]), [-1, 4, 2]),
    ],
    ids=["tip on a face", "rod along a wall", "grid on top", "ball between walls", "long edge on an edge"],
)
def test_contacts_survive_turning_each_alone(other, offset):
    slab = nodes.box("A", [4, 4, 2])
    ideal = larviz.arrange([slab, larviz.Node("B", other.type, {**other.fields, "translate": offset})])
    found = larviz.arrange([turned(slab, [0, 0, 0]), turned(other, offset)])
    assert found.complex.counts == ideal.complex.counts
    assert sorted(found.sizes) == pytest.approx(sorted(ideal.sizes))


@pytest.mark.parametrize("digits", [None, 6])
def test_the_flat_sides_of_a_turned_part_are_single_faces_again(tmp_path, digits):
    part = larviz.arrange([nodes.box("A", [25, 20, 10]), nodes.cylinder("B", 5, 10, sides=12, translate=[11, 9, 0])])
    algebra = larviz.arrange(through_stl(tmp_path, "Part", [part.evaluate("A - B")], digits))
    assert algebra.complex.counts == (32, 48, 18, 2) and algebra["Part"].genera == [1]


@pytest.mark.parametrize("digits", [None, 6])
def test_flush_bodies_in_one_file_have_no_crack(tmp_path, digits):
    bodies = [alone(nodes.box("A", [4, 3, 1])), alone(nodes.box("B", [1, 1, 2], translate=[1, 1.5, 1]))]
    result = larviz.arrange(through_stl(tmp_path, "Both", bodies, digits))["Both"]
    assert (result.bodies, result.area) == (1, pytest.approx(46, rel=1e-4))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("sides", [48, 200])
def test_a_many_sided_peg_from_a_file_fills_its_hole(tmp_path, sides, seed):
    turn = Rotation.random(random_state=seed)
    hole, peg = (nodes.cylinder("Rod", 5.3, 10, sides=sides, translate=[11.1, 9.7, z]) for z in (0, 2.5))
    plate = larviz.arrange([nodes.box("Plate", [25, 20, 10]), hole]).evaluate("Plate - Rod")
    files = [through_stl(tmp_path, name, [part], 6, turn) for name, part in (("Plate", plate), ("Peg", alone(peg)))]
    algebra = larviz.arrange(files)
    assert (algebra.atom_count, algebra["result"].bodies, algebra["result"].euler) == (2, 1, 2)


def test_a_result_read_back_fits_the_tool_that_cut_it(tmp_path):
    ball = nodes.sphere("Ball", 1.3, sides=12, rings=7, rotate=[10, 20, 30], translate=[1.9, 1.7, 2.1])
    first = larviz.arrange([nodes.box("Block", [2, 2, 2]), ball])
    first.evaluate("Block - Ball").save(tmp_path / "cut.obj")
    again = larviz.arrange([nodes.mesh("Cut", tmp_path / "cut.obj"), ball])
    assert again.atom_count == 2 and again["result"].area == pytest.approx(first["result"].area)


def test_flush_rectangles_turned_one_by_one():
    turn = Rotation.from_euler("z", 31, degrees=True)
    places = {"A": ([4, 2], [0, 0, 0]), "B": ([1, 1], [1.5, 2, 0]), "C": ([1, 1], [2, 1, 0])}
    algebra = larviz.arrange(
        [nodes.rectangle(n, size, rotate=31, translate=turn.apply(at)[:2]) for n, (size, at) in places.items()]
    )
    assert algebra.atom_count == 3 and algebra.evaluate("A | B - C").perimeter == pytest.approx(17)


@pytest.mark.parametrize("tolerance", [0.01, 0.002])
def test_contraction_leaves_no_flat_shells_in_a_mesh(tolerance, closed_volume):
    balls = [nodes.sphere("A", 1), nodes.sphere("B", 1, translate=[0.3, 0.1, 0], rotate=[3, 4, 5])]
    cut = larviz.arrange(larviz.Scene(balls, tolerance=tolerance)).evaluate("A - B")
    assert cut.genera == [0] and closed_volume(*cut.mesh()) == pytest.approx(cut.volume, rel=1e-3)


def test_a_mesh_against_a_copy_moves_no_further_than_the_copy_is_off(tmp_path):
    ball = alone(nodes.sphere("Ball", 1, sides=60, rings=30))
    first = through_stl(tmp_path, "A", [ball], 6)
    algebra = larviz.arrange([first, nodes.mesh("B", first.fields["file"], translate=[1e-7, 0, 0])])
    assert (algebra.atom_count, algebra.moved) == (1, pytest.approx(1e-7))


def test_snapping_does_not_open_a_seam_that_a_triangle_of_no_area_closes():
    corners = [[0, 0, 0], [2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 0, 1]]
    seamed = nodes.polyhedron("B", corners, [[0, 2, 1], [0, 1, 4], [0, 4, 3], [1, 3, 4], [1, 2, 3], [0, 3, 2]])
    algebra = larviz.arrange([nodes.box("A", [3, 3, 1], translate=[-0.5, -0.5, -1 + 1e-12]), seamed])
    assert algebra.atom_count == 2 and algebra["B"].volume == pytest.approx(4 / 3)


def test_a_wall_between_two_huge_cutters_stays():
    cutters = [nodes.box(name, 1e7, translate=[-5e6, -5e6, z]) for name, z in (("Above", 5.01), ("Below", 5 - 1e7))]
    scene = [nodes.box("Part", 10), *cutters]
    for result in (larviz.arrange(scene).evaluate("Part - Above - Below"), larviz.build(scene, "Part - Above - Below")):
        assert result.volume == pytest.approx(1)
    assert larviz.arrange(scene).evaluate("Part & ~(Above | Below)").volume == pytest.approx(1)
