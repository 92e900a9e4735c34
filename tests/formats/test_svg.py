import math

import numpy as np
import pytest
import shapely
import svgelements

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import export
from larviz.formats.svg import read_svg

PAGE = 'width="100mm" height="100mm" viewBox="0 0 100 100"'
SQUARE = '<rect width="10" height="10"/>'


@pytest.fixture
def drawn(saved):
    def draw(body, page=PAGE, prolog=""):
        return read_svg(saved("a.svg", f'{prolog}<svg xmlns="http://www.w3.org/2000/svg" {page}>\n{body}\n</svg>'))

    return draw


def areas(drawing):
    return [shapely.Polygon(loop).area for shape in drawing.shapes for loop in shape.loops]


def bounds(drawing):
    points = np.vstack([loop for shape in drawing.shapes for loop in shape.loops])
    return [*points.min(axis=0), *points.max(axis=0)]


def rooms(drawing):
    """The areas that the lines enclose, on a grid far finer than any gap in these tests."""
    outlines = [shapely.LinearRing(loop) for shape in drawing.shapes for loop in shape.loops]
    lines = shapely.GeometryCollection([*shapely.linestrings(drawing.lines), *outlines])
    lines = shapely.snap(lines, shapely.multipoints(drawing.lines.reshape(-1, 2)), 1e-10)
    return sorted(shapely.area(shapely.get_parts(shapely.polygonize([shapely.union_all(lines)]))))


@pytest.mark.parametrize(
    ("body", "area"),
    [
        ('<rect width="20" height="10" rx="2"/>', 200 - (4 - math.pi) * 4),
        ('<rect width="20" height="10" rx="99"/>', math.pi * 50),
        ('<rect width="50%" height="0.25in"/>', 50 * 24),
        ('<circle r="10" fill="none" stroke="red" stroke-width=".1"/>', math.pi * 100),
        ('<ellipse rx="10" ry="4"/>', math.pi * 40),
        ('<polygon points="0,0 10,0 0-10" fill="none" stroke="red" stroke-width=".1"/>', 50),
        ('<polyline points="0,0 10,0 0,10"/>', 50),
        ('<polyline points="0,0 10,0 0,10 0,0" fill="none" stroke="red" stroke-width=".1"/>', 50),
        ('<path d="m10.001 10h20.002v20h-20.002L10 10.001" fill="none" stroke="red" stroke-width=".1"/>', 400),
        ('<path d="M0 0a1 1 0 0110 0z"/>', math.pi * 12.5),
        ('<path d="M0 0A100 100 0 0 1 10 0z"/>', 1e4 * math.asin(0.05) - 5 * math.sqrt(1e4 - 25)),
        ('<path d="M0 0Q5 10 10 0z"/>', 100 / 3),
        ('<path d="M0,0 1e1.0.5e1,10z"/>', 50),
    ],
)
def test_a_filled_or_closed_shape_is_a_solid(drawn, body, area):
    drawing = drawn(body)
    assert (areas(drawing), len(drawing.lines)) == ([pytest.approx(area, rel=5e-3)], 0)


@pytest.mark.parametrize("seed", range(12))
def test_paths_and_transforms_agree_with_svgelements(drawn, seed):
    random = np.random.default_rng(seed)
    data = "M5 5"
    # S only after C and T only after Q, since svgelements mirrors a control point of either degree.
    for letter in "".join(random.choice(["L", "H", "V", "CSs", "QTt", "A", "lS", "hT", "v", "cs", "qt", "a"], 8)):
        numbers = random.uniform(1, 30, {"h": 1, "v": 1, "l": 2, "t": 2, "c": 6, "a": 7}.get(letter.lower(), 4)).round(
            3
        )
        words = [str(k) for k in numbers]
        if letter in "Aa":
            words[3:5] = random.choice(["0", "1"], 2)
        data += letter + " ".join(words)
    inner, outer = "rotate(25 3 4) skewX(10)", "translate(3,4) scale(-.5 .7) skewY(5) matrix(1 .1 .2 1 3 4)"
    ours = drawn(f'<g transform="{outer}"><path transform="{inner}" d="{data}"/></g>').shapes[0].loops[0]
    matrix = svgelements.Matrix(f"{outer} {inner}")
    theirs = np.vstack([piece.npoint(np.linspace(0, 1, 200)) for piece in svgelements.Path(data)[1:]])
    theirs = theirs @ [[matrix.a, matrix.b], [matrix.c, matrix.d]] + [matrix.e, matrix.f]
    assert shapely.LineString(ours * [1, -1] + [0, 100]).hausdorff_distance(shapely.LineString(theirs)) < 0.15


@pytest.mark.parametrize(
    ("page", "expected"),
    [
        (PAGE, [0, 90, 10, 100]),
        ('width="96" height="96"', [0, 25.4 * 86 / 96, 254 / 96, 25.4]),
        ('width="100%" viewBox="0 0 96 96"', [0, 25.4 * 86 / 96, 254 / 96, 25.4]),
        ('width="2in" viewBox="-10 0 20 10"', [25.4, 0, 50.8, 25.4]),
        ('width="4cm" height="2cm" viewBox="0 0 10 10"', [10, 0, 30, 20]),
        ('width="4cm" height="2cm" viewBox="0 0 10 10" preserveAspectRatio="none"', [0, 0, 40, 20]),
        ('width="4cm" height="2cm" viewBox="0 0 10 10" preserveAspectRatio="xMinYMax slice"', [0, 0, 40, 40]),
    ],
)
def test_millimetres_with_y_up(drawn, page, expected):
    assert bounds(drawn(SQUARE, page)) == pytest.approx(expected, abs=1e-9)


def test_use_symbols_and_names(drawn):
    drawing = drawn(
        '<defs><rect id="tile" width="2" height="3"/></defs><use href="#tile"/><use xlink:href="#tile" x="5"/>'
        '<use id="big" href="#tile" x="1" transform="scale(2)"/>'
        f'<symbol id="s" viewBox="0 0 10 10">{SQUARE}</symbol><use href="#s" x="50" width="30" height="30"/>'
    )
    assert [shape.name for shape in drawing.shapes] == ["tile", "tile_2", "big", "rect1"]
    assert areas(drawing) == pytest.approx([6, 6, 24, 900])
    assert [shape.loops[0][:, 0].min() for shape in drawing.shapes] == [0, 5, 2, 50]


def test_styles_cascade(drawn):
    corner = 'd="M0 0h9v9"'
    drawing = drawn(
        "<style>/* { */ @import url(x.css); @media print { path {display:none} } .line, #x { fill: none }"
        "* { stroke: red; stroke-width: .1 }"
        "g.odd > path { fill-rule: evenodd } g .gone { display: none !important } #solid { fill: red }</style>"
        f'<path class="line" fill="red" {corner}/><path id="solid" class="line" {corner}/>'
        f'<g class="odd" fill="none"><path id="odd" style="FILL:blue" {corner}/><path {corner}/>'
        f'<a><path id="deep" fill="red" {corner}/><path class="gone" style="display:inline" {corner}/></a></g>'
        f'<g visibility="hidden">{SQUARE}</g><clipPath>{SQUARE}</clipPath><metadata>{SQUARE}</metadata>'
    )
    assert [(s.name, s.rule) for s in drawing.shapes] == [("solid", "nonzero"), ("odd", "evenodd"), ("deep", "nonzero")]
    assert len(drawing.lines) == 4


def test_what_encloses_nothing_is_a_line(drawn):
    drawing = drawn('<line x2="5"/><path d="M0 9h5h5z M0 20h9v9z"/><circle r="0"/><path d=""/>')
    assert (areas(drawing), drawing.lines[..., 1].max(axis=1).tolist()) == ([40.5], [100, 91, 91, 91])


@pytest.mark.parametrize("seed", range(8))
def test_a_rounded_floor_plan_keeps_its_rooms(drawn, seed):
    walls = [0, 0, 60, 60 + 40j, 40j], [20, 20 + 40j], [20 + 15j, 60 + 15j], [45 + 15j, 45 + 40j], [20 + 15j, 10j]
    lines = [(a, b) for wall in walls for a, b in zip(wall, wall[1:])] + [(40j, 0)]
    random = np.random.default_rng(seed)
    ends = np.array(lines) * np.exp(1j * random.uniform(0, 6)) + random.uniform(0, 0.006, (len(lines), 2))
    body = "".join(f'<path d="M{a.real:.2f} {a.imag:.2f}L{b.real:.2f} {b.imag:.2f}"/>' for a, b in ends)
    assert rooms(drawn(body)) == pytest.approx([250, 375, 550, 600, 625], rel=2e-3)


def test_a_line_meets_the_curve_it_was_drawn_to(drawn):
    x, y = 40 * math.cos(0.36), 40 * math.sin(0.36)
    spokes = "".join(f'<line x1="{k * x}" y1="{k * y}" x2="{k * x * 1.25}" y2="{k * y * 1.25}"/>' for k in (1, -1))
    assert len(rooms(drawn(f'<circle r="40"/><circle r="50"/>{spokes}'))) == 3


def test_a_door_stays_open(drawn):
    assert len(rooms(drawn('<rect width="80" height="40"/><line x1="30" x2="30" y2="39.5"/>'))) == 1


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("<text>Hall</text>", "skipped text"),
        ('<image href="a.png"/>', "skipped images"),
        ('<use href="other.svg#a"/>', "outside content"),
        ('<use href="#gone"/>', "lacks"),
        ('<g clip-path="url(#c)"/>', "clip-path"),
    ],
)
def test_what_is_skipped_warns(drawn, body, note):
    with pytest.warns(LarvizWarning, match=f"a.svg: line 2: .*{note}"):
        assert areas(drawn(body + SQUARE)) == [100]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("<g>\n</a>", "line 3: malformed XML"),
        ('\n<path d="M0 0 L5 x"/>', "line 3: <path>: .*'L5 x'"),
        ('<path d="L5 5"/>', "line 2: .*start with M"),
        ('<rect width="wide" height="2"/>', "line 2: <rect>: 'wide' is not a length"),
        ('<circle r="-1"/>', "line 2: .*negative"),
        ('<circle r="1e999"/>', "line 2: .*too large"),
        ('<g transform="spin(3)"/>', "line 2: <g>: spin"),
        ('<g id="a"><use href="#a"/></g>', "line 2: <g> holds itself"),
        ("<g>" * 5000 + "</g>" * 5000, "nesting"),
        ("".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 10 + "</g>" for k in range(12)), "too many placed"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_drawings_are_refused(drawn, body, message):
    with pytest.raises(LarvizError, match=f"a.svg: .*{message}"):
        drawn(body)


def test_a_hundred_levels_are_fine(drawn):
    assert areas(drawn("<g>" * 100 + SQUARE + "</g>" * 100)) == [100]


def test_entities(drawn, saved):
    assert areas(drawn('<rect width="&w;" height="2"/>', prolog='<!DOCTYPE svg [<!ENTITY w "7">]>')) == [14]
    for declarations, message in (
        (f'<!ENTITY a SYSTEM "{saved("other.txt", SQUARE).as_uri()}">', "outside content"),
        ('<!ENTITY b "ha"><!ENTITY a "&b;&b;">', "never expanded"),
        ('<!ENTITY b "ha"><!ENTITY a "&#38;b;&#38;b;">', "never expanded"),
        (f'<!ENTITY a "{"x" * 20000}">', "too many characters"),
    ):
        with pytest.raises(LarvizError, match=f"line 1: .*{message}"):
            drawn("&a;" * 1000, prolog=f"<!DOCTYPE svg [{declarations}]>")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_encodings(saved, encoding):
    text = '\r\n<?xml version="1.0" encoding="ISO-8859-1"?><svg><rect id="Tür" width="1" height="1"/></svg>'
    assert read_svg(saved("a.SVG", text.encode(encoding))).shapes[0].name == "Tür"


def test_export_reads_back(tmp_path):
    outer, hole = np.array([[0, 0], [10 / 3, 0], [0, 7]]), np.array([[1, 1], [1, 2], [2, 1]])
    name = 'a "b" <c>\nd'
    export.write(
        tmp_path / "a.svg", [export.NamedMesh(name, np.empty((0, 3)), np.empty((0, 3), int), loops=[outer, hole])]
    )
    [shape] = read_svg(tmp_path / "a.svg").shapes
    assert (shape.name, shape.rule) == (name, "evenodd")
    assert np.vstack(shape.loops) == pytest.approx(np.vstack([outer, hole]), abs=1e-12)
    [path] = svgelements.SVG.parse(tmp_path / "a.svg").select(lambda element: isinstance(element, svgelements.Path))
    assert np.ptp(np.reshape(path.bbox(), (2, 2)), axis=0) * 25.4 / 96 == pytest.approx([10 / 3, 7], rel=1e-4)


@pytest.mark.filterwarnings("ignore::larviz.errors.LarvizWarning", "error::RuntimeWarning")
def test_damaged_drawings_are_refused_or_finite(drawn, damage):
    template = (
        '<style>{}</style><g transform="{}"><path id="p" fill="none" d="{}"/></g><use href="#p" x="{}"/>'
        '<svg viewBox="{}"><polyline fill="none" points="{}"/><rect width="{}" height="4" rx="1"/></svg>'
    )
    fields = "g > #p{fill:none}|rotate(30 1 2) scale(2)|M1 2c1 2 3 4 5 1s1 2 3 4a5 4 3 0 1 9 9zm3 3h9t4 4|"
    fields += "5|0 0 9 9|1 2 3 4 5 9|7mm"
    refused = 0
    for data in damage(fields):
        try:
            drawing = drawn(template.format(*data.decode("latin-1").split("|"), *"1" * 7))
        except LarvizError as error:
            assert str(error).startswith("a.svg: line ")
            refused += 1
        else:
            assert np.isfinite([*drawing.lines.flat, *areas(drawing), drawing.precision]).all()
    assert refused
