import io
import math

import ezdxf
import ezdxf.disassemble
import numpy as np
import pytest
import shapely

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import export
from larviz.formats.dxf import Options, read_dxf

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


@pytest.fixture
def document():
    return ezdxf.new(units=4)


@pytest.fixture
def read(document, tmp_path):
    def reading(fmt="asc", **options):
        document.saveas(tmp_path / "a.dxf", fmt=fmt)
        return read_dxf(tmp_path / "a.dxf", Options(**options))

    return reading


def region(drawing):
    whole = shapely.Polygon()
    for loop in drawing.loops:
        whole ^= shapely.make_valid(shapely.Polygon(np.column_stack([loop.real, loop.imag])))
    return whole


def add_lines(space, corners, **attributes):
    for start, end in zip(corners, [*corners[1:], corners[0]]):
        space.add_line(start, end, dxfattribs=attributes)


BULGED = [(0, 0, 1), (9, 0, 0), (9, 9, -0.3)]
FIGURES = {
    "circle": lambda space, on: space.add_circle((3, 4, 0), 5, on),
    "arc": lambda space, on: space.add_arc((3, 4), 5, 300, 100, dxfattribs=on),
    "ellipse": lambda space, on: space.add_ellipse((3, 4), (4, 3), 0.5, 5, 2, on),
    "bulges": lambda space, on: space.add_lwpolyline(BULGED, "xyb", close=True, dxfattribs=on),
    "polyline": lambda space, on: space.add_polyline2d([(0, 0, 0), (9, 0, 2), (9, 9, 0)], "xyb", dxfattribs=on),
    "spline": lambda space, on: space.add_open_spline([(0, 0), (3, 9), (6, -4), (9, 9), (12, 0), (15, 5)]),
    "rational": lambda space, on: space.add_rational_spline([(0, 0), (3, 9), (6, -4), (9, 9)], [1, 5, 0.5, 1], 2),
    "fitted": lambda space, on: space.add_spline([(0, 0), (3, 9), (6, 4), (12, 9)]),
}  # fmt: skip


@pytest.mark.filterwarnings("ignore:.*close no loop")
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("figure", FIGURES)
def test_curves_in_nested_blocks_lie_where_ezdxf_has_them(document, read, figure, mirrored):
    plane = {"extrusion": (0, 0, -1 if mirrored else 1)}
    inner, outer = document.blocks.new("inner", base_point=(1, 2)), document.blocks.new("outer")
    FIGURES[figure](inner, plane)
    outer.add_blockref("INNER", (5, 0), {"rotation": 30, "xscale": -2, "yscale": 2})
    document.modelspace().add_blockref("outer", (7, 9), {"rotation": -70, **plane})
    drawing = read("bin" if mirrored else "asc")
    [entity] = ezdxf.disassemble.recursive_decompose(document.modelspace())
    curve = entity.construction_tool() if entity.dxftype() == "SPLINE" else ezdxf.path.make_path(entity)
    theirs = shapely.LineString([point.vec2 for point in curve.flattening(0.001)])
    sides = np.concatenate([drawing.lines, *(np.column_stack([loop, np.roll(loop, -1)]) for loop in drawing.loops)])
    ours = shapely.multilinestrings(np.stack([sides.real, sides.imag], axis=-1))
    assert ours.hausdorff_distance(theirs) < 0.03


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_versions_and_names_of_layers(tmp_path, version, fmt):
    document = ezdxf.new(version, units=4 * (version != "R12"))
    add_lines(document.modelspace(), SQUARE, layer="Tür")
    document.modelspace().add_circle((5, 5), 2)
    document.saveas(tmp_path / "a.dxf", fmt=fmt)
    assert region(read_dxf(tmp_path / "a.dxf")).area == pytest.approx(100 - 4 * math.pi, rel=1e-3)
    assert region(read_dxf(tmp_path / "a.dxf", Options("TÜR"))).area == 100
    with pytest.raises(LarvizError, match='nothing is on the layer "Door"; it has Tür, 0'):
        read_dxf(tmp_path / "a.dxf", Options("Door"))


@pytest.mark.parametrize("seed", range(8))
def test_shuffled_pieces_with_gaps_and_copies_make_their_loops(document, read, seed):
    random = np.random.default_rng(seed)
    rings = [r * random.uniform(0.8, 1, 12) * np.exp(2j * np.pi * np.arange(12) / 12) for r in (50, 30, 15)]
    sides = np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])
    sides = sides + random.uniform(0, 0.01, sides.shape)
    for a, b in random.permuted(random.permutation(np.vstack([sides, sides[:5] + 0.001])), axis=1):
        document.modelspace().add_line((a.real, a.imag), (b.real, b.imag), {"layer": str(a.real + b.real > 0)})
    areas = [(ring.conj() * np.roll(ring, -1)).imag.sum() / 2 for ring in rings]
    drawing = read()
    assert (region(drawing).area, len(drawing.lines)) == (pytest.approx(np.dot(areas, [1, -1, 1]), rel=2e-3), 0)


def test_a_circle_drawn_twice_is_one_hole(document, read):
    document.modelspace().add_lwpolyline(SQUARE, close=True)
    for layer in "ab":
        document.modelspace().add_circle((5, 5), 2, {"layer": layer})
    assert region(read(sides=4)).area == 100 - 8


def test_a_line_from_an_outline_to_its_hole_only_cuts(document, read):
    add_lines(document.modelspace(), SQUARE)
    add_lines(document.modelspace(), [(2, 2), (4, 2), (4, 4), (2, 4)])
    document.modelspace().add_line((0, 0), (2, 2))
    with pytest.warns(LarvizWarning, match="1 of its curves close no loop"):
        drawing = read()
    assert (region(drawing).area, drawing.lines.tolist()) == (96, [[0, 2 + 2j]])


def test_rooms_that_share_a_wall_are_filled_to_their_outline(document, read):
    add_lines(document.modelspace(), SQUARE)
    add_lines(document.modelspace(), [(10, 0), (30, 0), (30, 10), (10, 10)])
    with pytest.warns(LarvizWarning) as notes:
        drawing = read()
    assert (region(drawing).area, len(drawing.lines)) == (300, 1)
    assert "lines fork at (10, " in str(notes[0].message)


def test_a_gap_is_named(document, read):
    document.modelspace().add_lwpolyline([*SQUARE, (0, 0.5)])
    with pytest.warns(LarvizWarning, match=r"hold no area; one ends at \(0, 0"):
        assert not read().loops


def test_units_and_arrays_of_blocks(document, read):
    document.units = ezdxf.units.IN
    document.blocks.new("tile").add_lwpolyline(SQUARE, close=True)
    document.modelspace().add_blockref("tile", (0, 0), {"rotation": 90}).grid((2, 3), (20, 15))
    assert region(read()).bounds == pytest.approx(25.4 * np.array([-30, 0, 0, 40]))
    assert region(read(units="cm")).area == pytest.approx(6e4)


def test_notes_paper_and_layers_that_are_off_are_left_out(document, read):
    model = document.modelspace()
    model.add_lwpolyline(SQUARE, close=True)
    model.add_linear_dim((0, -5), (0, 0), (10, 0)).render()
    model.add_text("note")
    document.paperspace().add_circle((0, 0), 99)
    document.layers.add("old").freeze()
    model.add_circle((5, 5), 1, {"layer": "old"})
    with pytest.warns(LarvizWarning) as notes:
        assert region(read()).area == 100
    assert "skipped 1 DIMENSION, 1 TEXT" in str(notes[0].message) and '"old" is switched off' in str(notes[1].message)
    assert region(read(layer="old", sides=4)).area == 2


def test_blocks_past_the_limits_are_refused(document, read):
    document.blocks.new("dot").add_circle((0, 0), 1)
    insert = document.modelspace().add_blockref("dot", (0, 0)).grid((30000, 30000), (3, 3))
    with pytest.raises(LarvizError, match="too many placed objects"):
        read()
    insert.grid()
    document.blocks["dot"].add_blockref("dot", (1, 1))
    with pytest.raises(LarvizError, match='line .*: INSERT: the block "dot" holds itself'):
        read()


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_a_truncated_file_is_refused_or_whole(document, saved, fmt):
    add_lines(document.modelspace(), SQUARE)
    document.write(stream := io.BytesIO() if fmt == "bin" else io.StringIO(), fmt)
    data = stream.getvalue() if fmt == "bin" else stream.getvalue().encode()
    end = data.index(b"ENDSEC", start := data.index(b"ENTITIES"))
    for length in [*range(100, start, 1499), *range(start, end + 5, 23)]:
        with pytest.raises(LarvizError, match="a.dxf: the file is truncated"):
            read_dxf(saved("a.dxf", data[:length]))
    assert region(read_dxf(saved("a.dxf", data[: end + 200]))).area == 100


@pytest.mark.parametrize(("data", "cause"), [("", "not a DXF"), ("solid a\nb\n", "not a DXF"), ("AC1027\0\0", "DWG")])
def test_other_files_are_refused(saved, data, cause):
    with pytest.raises(LarvizError, match=cause):
        read_dxf(saved("a.dxf", data))


@pytest.mark.filterwarnings("ignore::larviz.errors.LarvizWarning")
@pytest.mark.parametrize("openscad", [None, (0, 12, 2)])
def test_damaged_drawings_are_refused_or_finite(saved, damage, openscad):
    words = (
        "0 SECTION 2 BLOCKS 0 BLOCK 2 b 0 ARC 10 1 20 2 40 3 50 0 51 90 0 ENDBLK 0 ENDSEC 0 SECTION 2 ENTITIES "
        "0 INSERT 2 b 10 1 20 1 41 2 70 2 44 5 0 LWPOLYLINE 70 1 10 0 20 0 42 1 10 5 20 0 10 5 20 5 0 ELLIPSE "
        "10 0 20 0 11 3 21 1 40 .5 230 -1 0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 1 20 4 10 3 20 0 "
        "0 SPLINE 70 1 11 0 21 0 11 4 21 1 11 2 21 6 0 POLYLINE 0 VERTEX 10 1 20 1 42 2 0 VERTEX 10 3 20 0 0 ENDSEC"
    )
    refused = 0
    for data in damage(words.replace(" ", "\n")):
        try:
            drawing = read_dxf(saved("a.dxf", data), Options(openscad=openscad))
        except LarvizError:
            refused += 1
        else:
            assert np.isfinite(np.concatenate([drawing.lines.ravel(), *drawing.loops, [drawing.precision]])).all()
    assert 0 < refused < 200


def test_export_passes_the_audit_and_reads_back(tmp_path):
    outer, hole = np.array([[0, 0], [10 / 3, 0], [0, 7]]), np.array([[1, 1], [1, 2], [2, 1]])
    nothing = np.empty((0, 3)), np.empty((0, 3), int)
    parts = [
        export.NamedMesh("a/漢", *nothing, (9, 8, 7), [outer, hole]),
        export.NamedMesh("A*漢", *nothing, loops=[hole + 9]),
    ]
    export.write(tmp_path / "a.dxf", parts)
    document = ezdxf.readfile(tmp_path / "a.dxf")
    auditor = document.audit()
    assert (auditor.errors, auditor.fixes, document.units) == ([], [], ezdxf.units.MM)
    assert [entity.closed for entity in document.modelspace()] == [True] * 3
    drawing = read_dxf(tmp_path / "a.dxf", Options("a_漢"))
    assert np.concatenate(drawing.loops).tolist() == (np.vstack([outer, hole]) @ [1, 1j]).tolist()
    assert region(read_dxf(tmp_path / "a.dxf", Options("A_漢_2"))).area == 0.5
    with pytest.raises(LarvizError, match="only flat"):
        export.write(tmp_path / "b.dxf", [export.NamedMesh("solid", np.eye(3), np.array([[0, 1, 2]]))])
