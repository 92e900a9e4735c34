"""Flaps, inner walls, holes and bent faces, in files and in arrays."""

import warnings

import numpy as np
import pytest
import trimesh

import larviz
from larviz import nodes
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import meshes
from larviz.formats.meshes import OpenMeshError


@pytest.fixture
def sheet(box):
    return lambda *corners: type(box())(
        np.array([[corners[0], *corners[k : k + 2]] for k in range(1, len(corners) - 1)], float)
    )


@pytest.fixture
def cells(box):
    """Unit cubes with a single wall between neighbours, which faces either way."""

    def make(places, seed):
        mesh = sum((box(at=place) for place in places[1:]), box(at=places[0]))
        order = np.random.default_rng(seed).permutation(len(mesh.corners) // 2)
        quads = mesh.corners.reshape(-1, 6, 3)[order]
        first = np.unique(quads.min(axis=1) + quads.max(axis=1), axis=0, return_index=True)[1]
        return type(mesh)(quads[first].reshape(-1, 3, 3))

    return make


@pytest.fixture
def solid(saved):
    """What the kernel makes of a file once its holes are filled, and the warnings."""

    def run(triangles):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            mesh = meshes.read_mesh(saved("holed.stl", triangles.binary_stl()), fill_holes=True)
        faces = np.split(mesh.corners + 1, np.cumsum(mesh.face_sizes)[:-1])
        text = "".join(f"v {x!r} {y!r} {z!r}\n" for x, y, z in mesh.points.tolist())
        text += "".join(f"f {' '.join(map(str, face))}\n" for face in faces)
        return larviz.arrange([nodes.mesh("M", saved("filled.obj", text))])["M"], [str(w.message) for w in caught]

    return run


@pytest.mark.parametrize(
    "corners",
    [
        [[0, 0, 0], [0, 0, 2], [-1, -1, 1]],  # on an edge, outside
        [[0, 0, 0], [0, 0, 2], [1, 0.5, 1]],  # on an edge, inside
        [[0, 0, 0], [-1, 0, 2], [-1, -1, 1]],  # on a corner
        [[0, 0, 0], [0, 0, 2], [-1, -1, 2], [-1, 1, 0]],  # folded
        [[-9, -9, -1], [9, -9, -1], [9, 9, -1], [-9, 9, -1]],  # a ground to stand on
    ],
)
def test_a_flap_is_left_out(box, sheet, read, saved, corners):
    got = read("a.stl", (box(2) + sheet(*corners)).turned(1).binary_stl())
    assert (got.volume, len(got.mesh.face_sizes)) == (pytest.approx(8), 12)
    assert len(got.warnings) == 1 and "stray face" in got.warnings[0]
    with pytest.warns(LarvizWarning):
        twice = larviz.arrange(larviz.load(saved("b.stl", (box(2) + sheet(*corners) + sheet(*corners)).text_stl())))
    assert (twice["result"].area, twice.atom_count) == (pytest.approx(24), 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("shape", [(2, 1, 1), (4, 1, 1), (2, 2, 1), (3, 3, 2)])
def test_inner_walls_are_left_out(cells, read, shape, seed):
    got = read("a.stl", cells(list(np.ndindex(shape)), seed).turned(seed).binary_stl())
    assert got.volume == pytest.approx(np.prod(shape), rel=1e-6)
    assert len(got.warnings) == 1 and "inner wall" in got.warnings[0]


def test_a_wall_a_flap_and_a_cavity_in_a_mesh_that_is_inside_out(box, cells, sheet, read):
    mesh = cells([(0, 0, 0), (1, 0, 0)], 0) + sheet([0, 0, 0], [0, 0, 1], [-1, -1, 1]) + -box(0.5, 0.25)
    got = read("a.stl", (-mesh).binary_stl())
    assert (got.volume, len(got.warnings)) == (pytest.approx(1.875), 3)


def test_a_wall_may_be_larger_than_the_part_that_it_closes_off(box, sheet, read):
    rim = [[0, 0, 2], [2, 0, 2], [2, 2, 2], [0, 2, 2]]
    roof, funnel = sheet([1, 1, 2.3], *rim, rim[0]), sheet([1, 1, 0.1], *rim, rim[0])
    for wall in funnel, -funnel:
        assert read("a.stl", (box(2)[:10] + roof + wall).text_stl()).volume == pytest.approx(8.4)


@pytest.mark.parametrize("way", [1, -1])
def test_a_lid_on_a_dent_adds_no_material(box, sheet, read, way):
    rim = [[0, 0, 2], [2, 0, 2], [2, 2, 2], [0, 2, 2]]
    dented = box(2)[:10] + sheet([1, 1, 0.5], *rim, rim[0])
    assert read("a.stl", (dented + sheet(*rim[::way])).text_stl()).volume == pytest.approx(6)


def test_a_body_that_is_open_is_no_flap(box, cells, read):
    shattered = box(1, 20)
    shattered.corners += np.random.default_rng(0).uniform(-0.01, 0.01, shattered.corners.shape)
    for other in box(1, 20)[:11], box(1, 20)[:10], box(1, [9, 9, 0])[:11], -box(1, 2)[:11], shattered:
        with pytest.raises(OpenMeshError, match="fill_holes") as caught:
            read("a.stl", (box(9) + other).text_stl())
        assert caught.value.fillable


@pytest.mark.parametrize("gone", [[0], [0, 1], [0, 1, 2, 3], [0, 1, 4, 5], [0, 10]])
def test_holes_in_a_box_are_filled(box, solid, gone):
    found, told = solid(box(2, 1).turned(2)[np.setdiff1d(range(12), gone)])
    assert (found.volume, found.euler) == (pytest.approx(8, rel=1e-6), 2)
    assert len(told) == 1 and "filled" in told[0]


@pytest.mark.parametrize("seed", [None, 3])
@pytest.mark.parametrize("outline", ["comb", "pipe", "long"])
def test_concave_rims_and_rims_within_rims(box, solid, outline, seed):
    comb = [[0, 0], [5, 0], [5, 4], [4, 4], [4, 1], [3, 1], [3, 4], [2, 4], [2, 1], [1, 1], [1, 4], [0, 4]]
    turn = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    star = (3 + np.sin(7 * turn))[:, None] * np.column_stack([np.cos(turn), np.sin(turn)])
    holes = [[[-1, -1], [0, -1], [-0.5, 1]], [[0.5, 0], [1, 0], [1, 1]]]
    flat = {"comb": nodes.polygon("P", comb), "pipe": nodes.polygon("P", star[::10].tolist(), holes=holes)}
    whole = larviz.arrange([nodes.extrude("E", [flat.get(outline) or nodes.polygon("P", star.tolist())], 2)])["E"]
    points, triangles = whole.mesh()
    walls = type(box())(points[triangles][np.ptp(points[triangles][..., 2], axis=1) > 0])
    found, _ = solid(walls if seed is None else walls.turned(seed))
    assert (found.volume, found.area) == pytest.approx((whole.volume, whole.area), rel=1e-5)
    assert found.euler == whole.euler


def test_a_bent_and_concave_rim_is_spanned_without_folds(box, solid):
    ball = trimesh.creation.icosphere(3)
    x, y, z = ball.triangles_center.T
    horseshoe = (z > 0.7) & (z < 0.9) & ((x < 0) | (abs(y) > 0.25))
    found, told = solid(type(box())(ball.triangles[~horseshoe]).flipped([5]))
    assert (found.volume, found.area) == pytest.approx((ball.volume, ball.area), rel=0.01)
    assert (found.euler, "filled 1 hole" in told[0]) == (2, True)


def test_a_hole_beside_a_wall_and_a_flap(cells, sheet, solid):
    mesh = cells([(0, 0, 0), (1, 0, 0)], 0)
    end = np.flatnonzero((mesh.corners[..., 0] == 2).all(axis=1))[0]
    found, told = solid(mesh[np.arange(22) != end] + sheet([0, 0, 0], [0, 0, 1], [-1, -1, 1]))
    assert (found.volume, len(told)) == (pytest.approx(2), 3)


def test_a_sheet_cannot_be_filled(box, solid):
    with pytest.raises(OpenMeshError, match="flat sheet"):
        solid(box().turned()[:2])


def prism(tops):
    count = len(tops)
    turn = 2 * np.pi * np.arange(count) / count
    points = np.column_stack([np.tile(10 * np.cos(turn), 2), np.tile(10 * np.sin(turn), 2), np.append(0 * turn, tops)])
    sides = [[k, (k + 1) % count, (k + 1) % count + count, k + count] for k in range(count)]
    faces = [list(range(count))[::-1], list(range(count, 2 * count)), *sides]
    return points, np.concatenate(faces), np.array([len(face) for face in faces])


@pytest.mark.parametrize("tops", [[10, 13, 11, 14, 10, 12], [10, 10, 10, 12], [500, 503, 501, 504, 500, 502]])
def test_a_face_far_from_flat_is_told_of(tops):
    with pytest.warns(LarvizWarning, match="^P: 1 face is far from flat"):
        meshes.mend(*prism(tops), "P")


@pytest.mark.filterwarnings("error")
def test_slight_bends_are_not():
    assert len(meshes.mend(*prism([10, 10, 10, 10.1]), "P").face_sizes) == 6
    ring, tube = np.mgrid[:24, :12].reshape(2, -1)
    u, v = ring * np.pi / 12, tube * np.pi / 6 + ring * np.pi / 12  # twisted, so that no quad is flat
    points = np.column_stack([(5 + 2 * np.cos(v)) * np.cos(u), (5 + 2 * np.cos(v)) * np.sin(u), 2 * np.sin(v)])
    quads = np.column_stack([(ring + a) % 24 * 12 + (tube + b) % 12 for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]])
    assert len(meshes.mend(points, quads.ravel(), np.full(288, 4), "T").face_sizes) == 288


def test_mending_keeps_the_numbers_of_the_points(box):
    points = np.vstack([[7, 7, 7], box().flipped([3]).corners.reshape(-1, 3)])
    with pytest.warns(LarvizWarning, match="P: 1 of 12 faces were flipped"):
        mesh = meshes.mend(points, np.arange(1, 37), np.full(12, 3), "P")
    assert mesh.points is points
    assert np.linalg.det(points[mesh.corners.reshape(-1, 3)]).sum() == pytest.approx(6)


@pytest.mark.filterwarnings("error")
def test_a_polyhedron_may_run_either_way_or_hold_nothing(box):
    points, triangles = (-box()).indexed()
    mesh = meshes.mend(points, triangles.ravel(), np.full(12, 3), "P", either_way=True)
    assert np.linalg.det(points[mesh.corners.reshape(-1, 3)]).sum() == pytest.approx(6)
    assert len(meshes.mend(points, np.array([0, 1, 2, 2, 1, 0]), np.full(2, 3), "P", either_way=True).corners) == 6


def test_arrays_are_checked_and_show_their_precision(box):
    points, triangles = box(50).turned().indexed()
    faces = triangles.ravel(), np.full(12, 3)
    assert meshes.from_arrays(points, *faces, "A").precision < 1e-12
    assert 1e-6 < meshes.from_arrays(points.astype(np.float32), *faces, "A").precision < 1e-5
    with pytest.raises(LarvizError, match="not among the 7"):
        meshes.from_arrays(points[:7], *faces, "A")
