import numpy as np
import pytest
from PIL import Image

import larviz
from larviz import nodes
from larviz.errors import LarvizError
from larviz.shapes.heightmap import heightmap


def under(heights):
    """The volume between a grid's surface and z = 0."""
    return (heights[:-1, :-1] + heights[1:, :-1] + heights[:-1, 1:] + heights[1:, 1:]).sum() / 4


@pytest.mark.parametrize("seed", range(8))
def test_terraces_are_closed_and_can_be_cut(tmp_path, closed_volume, seed):
    random = np.random.default_rng(seed)
    heights = random.integers(0, 2 + seed % 3, (4, 5)).repeat(1 + seed % 2, axis=0).repeat(2, axis=1) / 10
    np.savetxt(tmp_path / "a.dat", heights, "%.1f")
    cutter = nodes.box("Cut", [3, 20, 5], translate=[0, -1, -2])
    algebra = larviz.arrange([nodes.heightmap("Map", tmp_path / "a.dat"), cutter])
    assert closed_volume(*algebra.evaluate("Map").mesh()) == pytest.approx(under(heights + 1))
    assert closed_volume(*larviz.build(nodes.heightmap("Map", tmp_path / "a.dat")).mesh()) == pytest.approx(
        under(heights + 1)
    )
    assert algebra.evaluate("Map - Cut").volume == pytest.approx(under(heights[:, 3:] + 1))


def test_a_ramp_has_six_faces_and_needs_no_check(tmp_path):
    np.savetxt(tmp_path / "a.dat", np.add.outer(0.1 * np.arange(30), 0.7 * np.arange(20)) + 3, "%.1f")
    shape = heightmap(tmp_path / "a.dat")
    assert (len(shape.faces), len(shape.points), shape.clean, shape.bounds[0, 2]) == (6, 8, True, 0)


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "RGBA", "I;16"])
def test_a_picture_stands_upright_with_white_high(tmp_path, mode):
    grey = np.array([[255, 0, 0], [0, 0, 51]], np.uint8)
    image = Image.fromarray(grey.astype(np.uint16) * 257) if mode == "I;16" else Image.fromarray(grey).convert(mode)
    image.save(tmp_path / "a.png")
    x, y, z = heightmap(tmp_path / "a.png", width=20, height=5, base=2, center=True).points.xyz
    assert (x[z.argmax()], y[z.argmax()], z.max(), z.min()) == pytest.approx((-10, 5, 5, -2))
    x, y, z = heightmap(tmp_path / "a.png", height=5, invert=True).points.xyz
    assert z[(x == 2) & (y == 0)].max() == pytest.approx(4)


@pytest.mark.parametrize(
    "table", ["# title\n1.5 2\n\n3\t4\n", "1.5,2\r\n3,4", "1,5;2\n3;4\n", '\ufeff"1.5", "2"\n3, 4,', "1,5\t2\n3\t4"]
)
def test_tables_as_people_save_them(tmp_path, table):
    (tmp_path / "a.csv").write_bytes(table.encode())
    assert sorted(set(heightmap(tmp_path / "a.csv").points.xyz[2].round(9))) == [0, 1.5, 2, 2.625, 3, 4]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"1 2\n3 x\n", "line 2: 'x' is not a number"),
        (b"1 2\n3\n", "line 2: it has fewer"),
        (b"1,,2\n3,,4\n", "line 1: a cell is empty"),
        (b"1 2\n3 nan\n", "line 2: .*not finite"),
        (b"#DIV/0!,2\n3,4\n5,6", "line 1: #DIV/0! is a spreadsheet's error"),
        (b"1 2 3\n", "two rows"),
        (b"", "two rows"),
        (b"\x89PNG\r\n\x1a\n\0\0", "truncated or damaged"),
    ],
)
def test_bad_maps_are_refused(tmp_path, data, cause):
    (tmp_path / "a.dat").write_bytes(data)
    with pytest.raises(LarvizError, match=f"a.dat: .*{cause}"):
        heightmap(tmp_path / "a.dat")


def test_a_huge_picture_is_refused(tmp_path):
    Image.new("1", (3000, 3000)).save(tmp_path / "a.png")
    with pytest.raises(LarvizError, match="too many pixels"):
        heightmap(tmp_path / "a.png")
