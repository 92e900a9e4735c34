import math

import numpy as np
import pytest
import trimesh
from manifold3d import Manifold, OpType

import larviz
from larviz import LarvizError, nodes
from larviz.shapes.offsets import crowds


def offset(child, distance, **fields):
    return larviz.build(nodes.offset([child], distance, allow_empty=True, **fields))


def least_reach(sides):
    """Of a ball with so many sides, whose widest faces are gaps of 1.6 steps."""
    return math.cos(2.2 * math.pi / sides)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("way", [1, -1])
def test_a_round_offset_lies_at_the_distance(parts, gauges, closed_volume, seed, way):
    random = np.random.default_rng(seed)
    body = parts.machined(random) if seed % 2 else parts.boxes(*parts.bricks(random), rotate=[0, 7 * (seed % 4), 0])
    reach = random.choice([0.2, 0.5, 1.0 if seed % 2 else 0.4])
    source, found = larviz.build(body), offset(body, way * reach, sides=16)
    assert closed_volume(*found.mesh()) == pytest.approx(found.volume)
    if found.volume:
        shares = gauges.signed_distances(source, gauges.on_surface(found, random)) / (way * reach)
        assert least_reach(16) < shares.min() and shares.max() < 1 + 1e-7
    places = random.uniform(*(source.bounds + [[-1], [1]]), (150, 3))
    beyond = gauges.signed_distances(source, places) - way * reach
    clear = np.abs(beyond) > reach * (1 - least_reach(16))
    assert (gauges.holds(found, places) == (beyond < 0))[clear].all()


@pytest.mark.parametrize("seed", range(8))
def test_mitred_bricks_agree_with_manifold(parts, seed):
    random = np.random.default_rng(seed)
    corners, sizes = parts.bricks(random)
    body = parts.boxes(corners, sizes, rotate=[20, 30, 50] if seed % 2 else [0, 0, 0])
    cells = np.argwhere(np.ones((8, 8, 8))) - 1
    full = ((cells[:, None] >= corners) & (cells[:, None] < corners + sizes)).all(axis=2).any(axis=1)
    reach = random.choice([0.25, 0.5, 0.75])
    cube = Manifold.cube([1 + 2 * reach] * 3)
    material, air = (
        Manifold.batch_boolean([cube.translate(cell - reach) for cell in some], OpType.Add)
        for some in (cells[full], cells[~full])
    )
    assert offset(body, reach, join="miter").volume == pytest.approx(material.volume())
    assert offset(body, -reach, join="miter").volume == pytest.approx((material - air).volume(), abs=1e-9)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("way", [1, -1])
def test_a_mitred_offset_is_nowhere_nearer_than_the_distance(parts, gauges, closed_volume, seed, way):
    random = np.random.default_rng(seed)
    body, reach = parts.machined(random), random.choice([0.1, 0.5, 1.2])
    found = offset(body, way * reach, join="miter")
    assert closed_volume(*found.mesh()) == pytest.approx(found.volume)
    if found.volume:
        shares = gauges.signed_distances(larviz.build(body), gauges.on_surface(found, random)) / (way * reach)
        assert shares.min() > 1 - 1e-7


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("distance", [3, -1])
def test_a_mitred_convex_solid_is_what_lies_behind_its_moved_planes(seed, distance):
    cloud = trimesh.convex.convex_hull(np.random.default_rng(seed).normal(size=(30, 3)) * [3, 4, 5])
    wanted = Manifold.cube([1000] * 3, True)
    for normal, corners in zip(cloud.face_normals, cloud.triangles):
        wanted = wanted.trim_by_plane(-normal, -normal @ corners[0] - distance)
    found = offset(nodes.polyhedron(cloud.vertices.tolist(), cloud.faces.tolist()), distance, join="miter")
    assert found.volume == pytest.approx(wanted.volume())


def test_flat_faces_move_by_exactly_the_distance():
    wedge = nodes.extrude([nodes.polygon([[0, 0], [9, 1], [5, 4], [7, 9], [1, 6]])], 5, rotate=[11, 23, 37])
    before, after = (trimesh.Trimesh(*part.mesh()) for part in (larviz.build(wedge), offset(wedge, 0.3, sides=8)))
    largest = after.area_faces.argsort()[-10:]
    source = (after.face_normals[largest] @ before.face_normals.T).argmax(axis=1)
    moves = np.vecdot(after.triangles[largest, 0] - before.triangles[source, 0], before.face_normals[source])
    assert moves == pytest.approx(0.3, abs=1e-11)


@pytest.mark.parametrize("join", ["round", "miter"])
def test_cavities_and_bodies_come_and_go(join):
    case = nodes.box(10, center=True) - nodes.box(2, center=True)
    assert [offset(case, distance, join=join, sides=8).euler for distance in (-1, 0.9, 1, 1.1)] == [4, 4, 2, 2]
    pair = nodes.group([nodes.box(2), nodes.box(2, translate=[3, 0, 0])], rotate=[10, 20, 30])
    assert [offset(pair, distance, join=join, sides=8).bodies for distance in (0.49, 0.5)] == [2, 1]


@pytest.mark.parametrize("join", ["round", "miter"])
def test_a_mesh_in_single_precision_offsets_as_its_original(tmp_path, join):
    part = nodes.group([nodes.box([9, 7, 4]) - nodes.cylinder(2, 4, sides=9, translate=[4, 3, 0])], rotate=[10, 25, 40])
    trimesh.Trimesh(*larviz.build(part).mesh()).export(tmp_path / "part.stl")
    for distance in (0.4, -0.4):
        wanted, found = (offset(child, distance, join=join) for child in (part, nodes.mesh(tmp_path / "part.stl")))
        assert found.volume == pytest.approx(wanted.volume, rel=1e-4)
        assert (found.bodies, found.euler) == (1, 0)
        if join == "miter":
            assert len(found.mesh()[1]) == len(wanted.mesh()[1])


@pytest.mark.parametrize("join", ["round", "miter"])
@pytest.mark.parametrize(("seed", "distance"), [(2, 1.2), (9, -1.2)])
def test_crowded_pieces_give_the_same_solid(parts, monkeypatch, tmp_path, join, seed, distance):
    body = parts.machined(np.random.default_rng(seed))
    if seed % 2:
        trimesh.Trimesh(*larviz.build(body).mesh()).export(tmp_path / "part.stl")
        body = nodes.mesh(tmp_path / "part.stl")
    monkeypatch.setattr(crowds, "_HARMLESS", math.inf)
    at_once = offset(body, distance, join=join, sides=8)
    monkeypatch.setattr(crowds, "_HARMLESS", 0)
    monkeypatch.setattr(crowds, "_CROWD", 1)
    # A distance that differs in its last digits keeps the first result from being used again.
    in_steps = offset(body, distance + 1e-13, join=join, sides=8)
    assert (in_steps.volume, in_steps.area) == pytest.approx((at_once.volume, at_once.area))
    assert in_steps.euler == at_once.euler


def test_shrinking_past_a_rounding_gives_sharp_edges_back():
    soft = nodes.offset([nodes.box([9, 8, 7])], 1, sides=12)
    assert offset(soft, -2).volume == pytest.approx(7 * 6 * 5)


@pytest.mark.parametrize("child", [nodes.sphere(1), nodes.cylinder(2, 9, sides=3), nodes.box(9) - nodes.box(8)])
def test_an_offset_that_leaves_nothing_says_so(child):
    with pytest.raises(LarvizError, match="Core.*-1.2 leaves nothing"):
        larviz.build(nodes.offset("Core", [child], -1.2))


@pytest.mark.parametrize(
    ("child", "fields", "words"),
    [
        (nodes.sphere(1, sides=250, rings=100), {}, "25,000 faces, and the limit is 20,000: give round shapes fewer"),
        (nodes.box(1), {"sides": 1000}, "at most 256 sides"),
        (nodes.box(1), {"join": "square"}, "for flat shapes"),
    ],
)
def test_what_cannot_be_done_is_refused(child, fields, words):
    with pytest.raises(LarvizError, match=words):
        offset(child, 1, **fields)


@pytest.mark.parametrize("join", ["round", "miter"])
def test_four_planes_that_nearly_meet_leave_no_sliver(join):
    points, triangles = offset(nodes.torus(20, 6, sides=10, rings=7), -2, join=join).mesh()
    assert np.linalg.norm(points[triangles] - points[np.roll(triangles, 1, axis=1)], axis=2).min() > 1e-3


def test_a_mitre_that_runs_into_itself_keeps_its_distance(parts, gauges):
    body = parts.machined(np.random.default_rng(28))
    points, triangles = offset(body, 0.1, join="miter").mesh()
    assert gauges.signed_distances(larviz.build(body), points[triangles].mean(axis=1)).min() > 0.1 - 1e-8
