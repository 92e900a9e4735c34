import math
import shutil
import subprocess

import numpy as np
import pytest
import shapely
import trimesh

import larviz
from larviz import LarvizError, nodes


def offset(child, distance, **fields):
    return larviz.build(nodes.offset([child], distance, allow_empty=True, **fields))


@pytest.mark.parametrize("seed", range(12))
def test_round_offsets_agree_with_shapely(parts, seed):
    random = np.random.default_rng(seed)
    figure = parts.drawing(random)
    for distance in random.uniform([-2.5, 0.05], [-0.05, 5]):
        wanted = figure.buffer(distance, quad_segs=256)
        found = offset(parts.flat(figure), distance, sides=512)
        assert found.area == pytest.approx(wanted.area, abs=3e-5 * abs(distance) * figure.length)
        assert found.bodies == len(shapely.get_parts(wanted)) - wanted.is_empty


@pytest.mark.parametrize("seed", range(12))
def test_mitred_bricks_agree_with_arithmetic(parts, seed):
    random = np.random.default_rng(seed)
    corners, sizes = (table[:, :2] for table in parts.bricks(random, 7))
    bricks = [nodes.rectangle(size, translate=corner) for corner, size in zip(corners.tolist(), sizes.tolist())]
    body = nodes.group(bricks, rotate=[0, 0, random.choice([0, 33.0])])
    cells = np.argwhere(np.ones((10, 10))) - 2
    full = ((cells[:, None] >= corners) & (cells[:, None] < corners + sizes)).all(axis=2).any(axis=1)
    for reach in (0.25, 0.5, 0.75):
        material, air = (
            shapely.union_all(shapely.box(*(c - reach).T, *(c + 1 + reach).T)) for c in (cells[full], cells[~full])
        )
        assert offset(body, reach, join="miter").area == pytest.approx(material.area)
        assert offset(body, -reach, join="miter").area == pytest.approx((material - air).area, abs=1e-9)


@pytest.mark.parametrize("distance", [0.9, 1.1, 1.9, 3])
def test_a_hole_shrinks_and_closes(distance):
    washer = nodes.circle(10, sides=4) - nodes.circle(2, sides=3)
    hole = 3 * math.sqrt(3) * max(1 - distance, 0) ** 2
    assert offset(washer, distance, join="miter").area == pytest.approx((math.sqrt(200) + 2 * distance) ** 2 - hole)


def test_edges_along_the_axes_move_exactly():
    found = offset(nodes.rectangle([0.2, 0.7]), 0.1)
    assert found.bounds[:, :2].tolist() == [[-0.1, -0.1], [0.3, 0.8]]


def test_a_square_join_cuts_the_corner_at_the_distance():
    assert offset(nodes.rectangle([3, 4]), 1, join="square").area == pytest.approx(12 + 14 + 8 * math.tan(math.pi / 8))


@pytest.mark.skipif(not shutil.which("openscad"), reason="needs OpenSCAD")
@pytest.mark.parametrize(
    "call", ["r=1.5, $fn=7", "r=-0.8, $fn=11", "r=2, $fn=3", "delta=1", "delta=-0.7, chamfer=true"]
)
def test_offsets_are_openscads_own(tmp_path, call):
    outline = [[0, 0], [12, 1], [13, 7], [7, 4], [8, 12], [1, 9], [4, 5]]
    source = tmp_path / "star.scad"
    source.write_text(f"linear_extrude(1) offset({call}) polygon({outline});")
    subprocess.run(["openscad", "-o", tmp_path / "star.stl", source], check=True, capture_output=True)
    wanted = trimesh.load(tmp_path / "star.stl")
    points = larviz.build(larviz.load(source)).mesh()[0]
    gaps = np.linalg.norm(points[:, None] - wanted.vertices, axis=2)
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-3


@pytest.mark.parametrize("child", [nodes.circle(1, sides=2000), nodes.rectangle([9, 9]) - nodes.rectangle([8, 8])])
def test_an_offset_that_leaves_nothing_says_so(child):
    with pytest.raises(LarvizError, match="Core.*-1.5 leaves nothing"):
        larviz.build(nodes.offset("Core", [child], -1.5))
