"""Text, surfaces and drawings in a design. The figures are OpenSCAD 2021.01's, checked if it is installed."""

import shutil
import subprocess

import ezdxf
import fontpkg_arimo
import numpy as np
import pytest
import trimesh
from PIL import Image

import larviz
from larviz import nodes
from larviz.errors import LarvizError, LarvizWarning

pytestmark = pytest.mark.filterwarnings("ignore::larviz.errors.LarvizWarning")
needs_openscad = pytest.mark.skipif(not shutil.which("openscad"), reason="needs openscad")
PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
RECT = '<rect x="10" y="20" width="30" height="10"/>'
DRAWINGS = {
    "nonzero": (PAGE, '<path d="M10 10h20v20h-20zM15 15h10v10h-10z"/><circle r="5" cx="50" fill="none"/>'),
    "bare": ('width="200" height="100"', RECT),
    "moved": ('width="200" height="100" viewBox="5 7 100 100"', RECT),
    "percent": ('width="100%" height="100%" viewBox="3 4 200 100"', RECT),
    "sliced": ('width="2in" height="100pt" viewBox="0 0 100 50" preserveAspectRatio="xMaxYMin slice"', RECT),
    "curves": (PAGE, '<path d="M0 0C5 10 8 10 10 0A10 10 0 0 0 0 0z"/><rect x="20" width="30" height="20" rx="4"/>'),
    "strokes": (PAGE, '<path d="M0 5h10v9l3 -9M5 0v10" stroke-width="2"/><line x2="9" transform="scale(2 -3)"/>'),
    "round": (
        PAGE,
        '<polyline points="0,0 9,0 0,9" style="stroke-width:3;stroke-linecap:round;stroke-linejoin:round"/>',
    ),
    "layers": (PAGE, f'<g inkscape:label="Cut" xmlns:inkscape="i">{RECT}</g><rect id="dot" width="2" height="3"/>'),
}
# A call, and the volume, least x and least y of what it makes, extruded by 1 if it is flat.
CALLS = [
    ('text("AVo fig", font = "Arimo")', (130.016, 0.027, -2.882)),
    ('text("Työ", 4, "Arimo:style=Bold", halign = "center", valign = "center", $fn = 40)', (15.451, -4.559, -2.468)),
    ('text("Tag", font = "Arimo", halign = "right", valign = "top", spacing = 1.3)', (74.764, -28.117, -12.22)),
    ('text("Tag", font = "Arimo", direction = "rtl", valign = "bottom")', (74.764, 0.583, -0.063)),
    ('text("Tag", font = "Arimo", direction = "ttb", valign = "center")', (74.764, -3.83, -20.267)),
    ('surface("a.dat", center = true)', (31.5, -1.0, -1.0)),
    ('surface("a.png")', (321.668, 0.0, 0.0)),
    ('surface("a.png", invert = true)', (208.538, 0.0, 0.0)),
    ('import("a.dxf")', (305.109, 0.0, 0.0)),
    ('import("a.dxf", layer = "plate", origin = [3, 4], scale = 2, $fn = 20)', (880.32, -6.0, -8.0)),
    ('import("a.dxf", layer = "plate", $fn = 7)', (218.927, 0.0, 0.0)),
    ('import("nonzero.svg")', (378.216, 10.0, 70.0)),
    ('import("bare.svg")', (300.001, 10.0, 5.278)),
    ('import("moved.svg")', (37.336, 19.403, 22.225)),
    ('import("percent.svg")', (300.0, 7.0, 66.0)),
    ('import("sliced.svg")', (149.343, -12.7, 14.111)),
    ('import("curves.svg")', (644.255, 0.0, 80.0)),
    ('import("strokes.svg")', (127.513, -1.0, 84.877)),
    ('import("round.svg")', (69.472, -1.5, 89.5)),
    ('import("moved.svg", center = true, dpi = 96)', (21.001, -5.292, -3.175)),
    ('import("strokes.svg", center = true)', (127.513, -10.0, -8.312)),
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    for name, (page, body) in DRAWINGS.items():
        (folder / f"{name}.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg" {page}>{body}</svg>')
    (folder / "a.dat").write_text("# heights\n5 6 7\n8 9\n-2 0.5 3\n")
    Image.fromarray(np.random.default_rng(0).integers(50, 256, (3, 4, 4), np.uint8)).save(folder / "a.png")
    document = ezdxf.new(units=ezdxf.units.IN)
    model, hole = document.modelspace(), document.blocks.new("hole", base_point=(1, 1))
    hole.add_circle((0, 0), 2)
    model.add_blockref("hole", (5, 5), {"layer": "plate", "xscale": 1.5, "rotation": 20})
    model.add_lwpolyline([(20, 0, 0), (0, 0, 0.5), (0, 10, 0), (20, 10, 0)], "xyb", dxfattribs={"layer": "plate"})
    model.add_arc((20, 5), 5, 270, 90, dxfattribs={"layer": "plate"})
    model.add_ellipse((40, 5), (4, 3), 0.5)
    model.add_lwpolyline([(50, 0), (60, 0), (60, 9)])
    document.saveas(folder / "a.dxf")
    return folder


def design(folder, call):
    (folder / "a.csg").write_text(call + ";" if call.startswith("surface") else f"linear_extrude(height = 1) {call};")
    return folder / "a.csg"


def measured(file):
    result = larviz.arrange(larviz.load(file)).evaluate("result")
    return result.volume, *result.mesh()[0].min(axis=0)[:2]


def by_openscad(file):
    subprocess.run(["openscad", "-o", file.with_suffix(".stl"), file], capture_output=True, check=True)
    mesh = trimesh.load(file.with_suffix(".stl"))
    return mesh.volume, *mesh.bounds[0, :2]


def near(figures):
    return [pytest.approx(figures[0], rel=5e-4), *(pytest.approx(x, abs=0.01) for x in figures[1:])]


@pytest.mark.parametrize(("call", "expected"), CALLS, ids=[call for call, _ in CALLS])
def test_calls_give_what_openscad_gives(folder, call, expected):
    assert list(measured(design(folder, call))) == near(expected)


@needs_openscad
def test_the_figures_are_those_of_openscad(folder, monkeypatch):
    if b"2021.01" not in subprocess.run(["openscad", "--version"], capture_output=True, check=True).stderr:
        pytest.skip("needs OpenSCAD 2021.01")
    monkeypatch.setenv("OPENSCAD_FONT_PATH", str(fontpkg_arimo.ROOT / "files"))
    for call, expected in CALLS:
        assert list(by_openscad(design(folder, call))) == near(expected), call


def test_layers_and_ids_pick_from_an_svg(folder):
    assert measured(design(folder, 'import(file = "layers.svg", layer = "Cut")')) == (300, 10, 70)
    assert measured(design(folder, 'import(file = "layers.svg", id = "dot", center = true)')) == (6, -1, -1.5)
    with pytest.raises(LarvizError, match='nothing has the id "gone"'):
        measured(design(folder, 'import(file = "layers.svg", id = "gone")'))


def test_thin_strokes_keep_their_width_in_a_file_of_few_decimals(tmp_path):
    data = "M693.117 167.72c6.524 0 11.813 5.284 11.813 11.807m0 94.49c0 6.522-5.29 11.81-11.813 11.81"
    path = f'<path d="{data}m11.813-106.3v94.49" stroke-width=".295" stroke-linecap="round"/>'
    (tmp_path / "a.svg").write_text(f"<svg>{path}</svg>")
    assert measured(design(tmp_path, 'import(file = "a.svg")'))[0] == pytest.approx(38.7506, rel=2e-4)


def test_where_openscad_departs_from_the_picture_there_is_a_warning(tmp_path):
    (tmp_path / "a.svg").write_text(f'<svg {PAGE}><g id="r">{RECT}</g>\n<use href="#r" y="50"/></svg>')
    with pytest.warns(LarvizWarning, match="line 2: as in OpenSCAD 2021.01, <use> was skipped"):
        assert measured(design(tmp_path, 'import(file = "a.svg")'))[0] == 300


def test_a_font_beside_the_design_is_found_by_its_family(tmp_path):
    font = (fontpkg_arimo.ROOT / "files/Arimo[wght].ttf").read_bytes()
    (tmp_path / "own.ttf").write_bytes(font.replace("Arimo".encode("utf-16-be"), "Other".encode("utf-16-be")))
    scene = larviz.load(design(tmp_path, 'text(text = "H", font = "Other")'))
    assert scene["Text1"].fields["font"] == "own.ttf"


@needs_openscad
def test_openscad_reads_an_exported_dxf(tmp_path):
    plate = larviz.arrange([nodes.rectangle("Plate", [30, 14], translate=[-2, -2]), nodes.text("Word", "B8o")])
    (result := plate.evaluate("Plate - Word")).save(tmp_path / "a.dxf")
    assert list(by_openscad(design(tmp_path, 'import(file = "a.dxf")'))) == near((result.area, -2, -2))
