import pickle

import numpy as np
import pytest
import trimesh

from larviz.formats.meshes import OpenMeshError


@pytest.fixture
def repaired(read):
    return lambda triangles: read("mesh.stl", triangles.text_stl())


def test_a_soup_is_welded_without_a_warning(box, repaired):
    got = repaired(box(2))
    assert (len(got.mesh.points), got.volume, got.warnings) == (8, pytest.approx(8), [])


def test_a_mesh_closed_as_indexed_keeps_its_twin_points(box, read):
    points, triangles = box().indexed()
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in [*points, *(points + [1, 0, 0])])
    text += "".join(f"f {a} {b} {c}\n" for a, b, c in np.vstack([triangles + 1, triangles + 9]))
    assert len(read("two.obj", text).mesh.points) == 16


@pytest.mark.parametrize("seed", range(8))
def test_cracks_within_single_precision_are_welded(box, read, seed):
    cracked = box(100).turned(seed)
    cracked.corners += np.random.default_rng(seed).uniform(-4e-6, 4e-6, cracked.corners.shape)
    got = read("cracked.stl", cracked.binary_stl())
    assert (len(got.mesh.points), got.volume) == (8, pytest.approx(1e6, rel=1e-6))


def test_welding_leaves_alone_a_thin_gap_that_is_closed(box, repaired):
    cracked = box() + box(at=[1 + 1e-7, 0, 0]) + box(at=5)
    cracked.corners[-1, 0] += 2e-7
    assert len(repaired(cracked).mesh.points) == 24


def test_a_crack_wider_than_the_precision_stays_open(box, repaired):
    cracked = box()
    cracked.corners[0, 0] += 1e-3
    with pytest.raises(OpenMeshError, match="4 open edges"):
        repaired(cracked)


def test_a_hole_is_refused_with_its_edges(box, repaired):
    with pytest.raises(OpenMeshError, match=r"mesh.stl: .*4 open edges between \(3, 3, 4\) and \(4, 4, 4\)") as caught:
        repaired(box(at=3)[:10])
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (str(copy), copy.edges.shape) == (str(caught.value), (4, 2, 3))
    assert (copy.edges[..., 2] == 4).all()


def test_flipped_faces_do_not_count_as_open(box, repaired):
    with pytest.raises(OpenMeshError, match=" 4 open edges"):
        repaired(box().flipped([0])[:10])


@pytest.mark.parametrize("digits", ["{:.17g}", "{:.6g}"])
def test_a_t_junction_is_sewn(box, read, digits):
    split = box(3)[[*range(12), 0, 0]]
    first, second = split.corners[0, :2].copy()
    one, two = first + (second - first) / 3, first + (second - first) * 0.7
    split.corners[[0, 12, 13], :2] = [first, one], [one, two], [two, second]
    assert read("t.stl", split.turned().text_stl(digits)).volume == pytest.approx(27, rel=1e-5)


@pytest.mark.parametrize(
    "corners", [[[0, 0, 0], [0, 0, 0], [1, 1, 1]], [[0, 0, 0], [0, 0, 0.5], [0, 0, 1]], [[7] * 3] * 3]
)
def test_a_triangle_of_no_area_does_no_harm(box, repaired, corners):
    mesh = box()[[*range(12), 0]]
    mesh.corners[12] = corners
    assert repaired(mesh).volume == pytest.approx(1)


@pytest.mark.parametrize("rows", [[0], [0, 0], [0, 1, 2], list(range(11))])
@pytest.mark.parametrize("reverse", [False, True])
def test_repeated_triangles_do_no_harm(box, repaired, rows, reverse):
    extra = -box()[rows] if reverse else box()[rows]
    assert repaired(box() + extra).volume == pytest.approx(1)


def test_a_repeat_goes_while_a_shared_wall_stays(box, repaired):
    assert repaired(box() + box(at=[1, 0, 0]) + box()[[0]]).volume == pytest.approx(2)


def test_a_two_sided_mesh_is_not_empty(box, repaired):
    assert repaired(box() + -box()).volume == pytest.approx(1)


@pytest.mark.parametrize("at", [[1, 0, 0], [1, 1, 0], [1, 1, 1]])
@pytest.mark.parametrize("flips", [[], [2], [3, 13], [2, 3, 6]])
def test_bodies_that_touch_with_stray_flips(box, repaired, at, flips):
    got = repaired((box() + box(at=at)).flipped(flips))
    assert (got.volume, len(got.warnings)) == (pytest.approx(2), bool(flips))


def test_inside_out_is_put_right(box, repaired):
    got = repaired(-box(2))
    assert got.volume == pytest.approx(8)
    assert "inside out" in got.warnings[0]


@pytest.mark.parametrize("flips", [[], [0], [13, 20], list(range(36)), list(range(0, 36, 2)), list(range(1, 36, 2))])
def test_a_cavity_stays_a_cavity_and_its_island_a_body(box, repaired, flips):
    got = repaired((box(5) + -box(3, 1) + box(1, 2)).flipped(flips))
    assert (got.volume, len(got.warnings)) == (pytest.approx(125 - 27 + 1), bool(flips))


@pytest.mark.parametrize("at", [[1.5, 0.5, 0.5], [1.02, 0.5, 0.5], [5, 0, 0], [2, 0.5, 0.5]])
def test_an_inside_out_body_that_is_not_enclosed_is_no_cavity(box, repaired, at):
    assert repaired(box(2) + -box(1, at)).volume == pytest.approx(9)


def test_an_inside_out_body_within_a_cavity_is_a_body(box, repaired):
    assert repaired(box(5) + -box(3, 1) + -box(1, 2)).volume == pytest.approx(99)


def test_a_cavity_may_span_two_bodies_or_touch_the_outside(box, repaired):
    spanning = repaired(box(4) + box(4, [3, 0, 0]) + -box([5, 1, 1], 1))
    touching = repaired(box(4) + -box(1, [0, 1.5, 1.5]))
    assert (spanning.volume, touching.volume) == pytest.approx((123, 63))
    assert spanning.warnings == touching.warnings == []


def test_many_cavities_in_a_curved_body(box, repaired):
    ball = trimesh.creation.icosphere(3, radius=20)
    mesh = type(box())(ball.triangles)
    for at in np.ndindex(5, 5, 5):
        mesh += -box(1, 3 * np.array(at) - 7)
    assert repaired(-mesh).volume == pytest.approx(ball.volume - 125)


def test_a_surface_with_one_side_is_refused(read):
    projective_plane = "1 2 3,1 3 4,1 4 5,1 5 6,1 6 2,2 3 5,3 4 6,4 5 2,5 6 3,6 2 4"
    text = "".join(f"v {k} {k**2} {k**3}\n" for k in range(6)) + "f " + projective_plane.replace(",", "\nf ")
    with pytest.raises(OpenMeshError, match="cannot all point outward"):
        read("plane.obj", text)
