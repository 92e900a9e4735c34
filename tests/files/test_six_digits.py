"""Six digits part faces that were flush, and what mends that must never swallow a wall that was meant."""

import math
import random

import numpy as np
import pytest

import larviz
from larviz import nodes
from larviz.exact.affine import Affine

TURN = math.degrees(math.atan(0.3))


@pytest.fixture
def opened(tmp_path):
    def load(text):
        (tmp_path / "design.csg").write_text(text)
        return larviz.load(tmp_path / "design.csg")

    return load


def matrix(rows):
    return "multmatrix([" + ", ".join("[" + ", ".join(f"{x:g}" for x in row) + "]" for row in rows) + "]) "


def moved(x=0, y=0, z=0):
    return matrix(Affine.translation([x, y, z]).floats)


def turned(x=0, y=0, z=0):
    return matrix(Affine.rotation([x, y, z]).floats)


def sizes(scene):
    """By both ways."""
    return [
        part.volume if part.dimension == 3 else part.area
        for part in (larviz.build(scene), larviz.arrange(scene)["result"])
    ]


def above(height, size):
    return f"{moved(-size / 2, -size / 2, height)} cube({size:g});"


@pytest.mark.parametrize("size", [1e5, 1e6, 1e6 / 3])
@pytest.mark.parametrize("floor", [0.4, 0.01])
def test_a_huge_cutter_leaves_a_thin_floor(opened, size, floor):
    part, turn, cutter = "cube([20, 12, 6]);", turned(z=TURN), above(floor, size)
    designs = [
        f"difference() {{ {part} {turn} {cutter} }}",
        f"intersection() {{ {turned(x=180, z=TURN)} {above(-floor, size)} {part} }}",
        f"{moved(1234.56)} {turned(TURN, TURN)} difference() {{ {part} {turn} {cutter} }}",
        f"intersection() {{ {part} {turn} difference() {{ {above(0, size)} {cutter} }} }}",
    ]
    assert [sizes(opened(text)) for text in designs] == [pytest.approx([240 * floor] * 2, rel=1e-4)] * 4


@pytest.mark.parametrize("size", [1000, 1e6, 1e6 / 3])
def test_a_huge_tilted_cutter(opened, size):
    scene = opened(f"difference() {{ cube([20, 12, 7]); {moved(z=3)} {turned(x=TURN)} {above(0, size)} }}")
    assert sizes(scene) == pytest.approx([240 * 4.8] * 2, rel=1e-5)


@pytest.mark.parametrize("size", [1e5, 1e6 / 3])
def test_a_huge_cutter_in_the_plane(opened, size):
    cutter = f"{moved(y=0.05)} {turned(z=TURN)} {moved(-size / 2)} square({size:g});"
    flat = f"difference() {{ {turned(z=TURN)} square([20, 12]); {cutter} }}"
    area = 20 * 0.05 * math.cos(math.radians(TURN))
    assert sizes(opened(flat)) == pytest.approx([area] * 2, rel=1e-3)
    assert sizes(opened(f"linear_extrude(2) {flat}")) == pytest.approx([2 * area] * 2, rel=1e-3)


def test_a_small_part_that_only_huge_solids_bound(opened):
    ways = [turned(), turned(180), turned(90), turned(-90), turned(y=90), turned(y=-90)]
    sides = "".join(f"{turned(z=TURN)} {way} {above(-0.1, 1e6 / 3)}" for way in ways)
    assert sizes(opened(f"intersection() {{ {sides} }}")) == pytest.approx([0.008] * 2, rel=1e-4)


def test_a_huge_cutter_on_an_imported_part(opened, tmp_path):
    larviz.build(nodes.box([20, 12, 6])).save(tmp_path / "part.stl")
    scene = opened(f'difference() {{ import("part.stl"); {turned(z=TURN)} {above(0.05, 1e6 / 3)} }}')
    assert sizes(scene) == pytest.approx([12] * 2, rel=1e-4)


def test_a_huge_solid_beside_a_small_part_does_not_coarsen_it(opened):
    cup = f"difference() {{ cube(10); {moved(z=0.005)} cube(10); }}"
    scene = opened(f"{turned(z=TURN)} {{ {cup} {moved(z=-2e5)} cube(1e5); }}")
    assert larviz.build(scene, "Difference1").volume == pytest.approx(0.5, rel=1e-4)


def test_the_rounding_is_no_tolerance_of_the_users(opened):
    scene = opened(f"cube([33.3333, 10, 10]); {moved(33.3333)} cube(10); {moved(z=20)} cube(1);")
    assert [node.fields.get("rounding") for node in scene.walk()] == [5e-5, 5e-5, None]
    assert not any("tolerance" in node.fields for node in scene.walk())


def test_what_was_flush_is_flush(opened):
    """Blocks in a row, each placed alone by rounded numbers, and a pocket that is level with their top."""
    generator = random.Random(3)
    for _ in range(6):
        turn = Affine.rotation([generator.uniform(0, 90) for _ in range(3)])
        widths = [generator.uniform(5, 40) for _ in range(3)]
        starts, tall = np.cumsum([0, *widths]), generator.uniform(5, 20)

        def block(x, y, z, *size, turn=turn):
            return (
                f"{matrix((turn @ Affine.translation([x, y, z])).floats)} cube([{', '.join(f'{s:g}' for s in size)}]);"
            )

        row = "".join(block(start, 0, 0, width, 20, tall) for start, width in zip(starts, widths))
        scene = opened(
            f"difference() {{ union() {{ {row} }} {block(2, 2, tall / 3, starts[-1] - 4, 9, tall * 2 / 3)} }}"
        )
        for part in (larviz.build(scene), larviz.arrange(scene)["result"]):
            area = 2 * (starts[-1] * (20 + tall) + 20 * tall) + 2 * (starts[-1] + 5) * tall * 2 / 3
            assert (part.bodies, part.euler, part.area) == (1, 2, pytest.approx(area, rel=1e-4))


def test_a_polyhedron_whose_points_were_parted_is_closed(opened):
    points = "[[0, 0, 0], [33.3333, 0, 0], [0, 2, 0], [0, 0, 9], [2.4e-15, 2, 0], [33.3334, 0, 0]]"
    scene = opened(f"polyhedron({points}, [[0, 1, 2], [0, 3, 1], [5, 3, 4], [0, 2, 3]]);")
    assert sizes(scene) == pytest.approx([100] * 2, rel=1e-5)


def test_a_scene_that_was_saved_with_a_derived_tolerance_opens(tmp_path):
    cutter = nodes.box("Cutter", 1e5, translate=[-5e4, -5e4, 3], tolerance=1.6)
    larviz.save(nodes.box([20, 12, 6]) - cutter, tmp_path / "old.larviz")
    assert sizes(larviz.load(tmp_path / "old.larviz")) == pytest.approx([720] * 2)
