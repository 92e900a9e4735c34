"""What an SVG file shows, which is not all that it holds."""

import io
import shutil
import subprocess
import warnings

import numpy as np
import pytest
import shapely
from PIL import Image

from larviz import limits
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.svg import read_svg

pytestmark = pytest.mark.filterwarnings("error")
MARK = '<rect x="60" y="60" width="20" height="20"/>'


@pytest.fixture
def page(saved):
    def save(body, size='width="100mm" height="100mm"'):
        return saved("a.svg", f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 100 100">\n{body}</svg>')

    return save


def area(drawing):
    """Of shapes that do not overlap, and whose holes run the other way."""
    rings = ([loop @ [1, 1j] for loop in shape.loops] for shape in drawing.shapes)
    return sum(abs(sum((z.conj() * np.roll(z, -1)).imag.sum() for z in loops)) / 2 for loops in rings)


UNPAINTED = [
    'fill="none"',
    'opacity="0"',
    'style="opacity:0%" stroke="red" stroke-width="9"',
    'fill-opacity="0"',
    'fill="rgba(1, 2, 3, 0)"',
    'fill="#ff000000"',
    'color="transparent" fill="currentColor"',
    'fill="url(#gone)"',
    'fill="url(#Clear)"',
    'fill="none" stroke="red" stroke-width="0"',
    'fill="none" stroke="red" stroke-opacity="0"',
]
CLEAR = '<linearGradient id="Clear"><stop stop-opacity="0"/></linearGradient>'
SHOWN = {
    **{f'{CLEAR}<g {paint}><rect width="30" height="30"/></g>{MARK}': 400 for paint in UNPAINTED},
    '<g fill-opacity="0"><rect width="9" height="9" fill-opacity="1"/></g>': 81,
    f'<g opacity="0"><rect width="9" height="9" opacity="1"/></g>{MARK}': 400,
    '<rect width="9" height="9" fill="url(#gone) rgb(0,0,0)"/>': 81,
    '<rect font-size="10" width="2em" height="2em"/>': 400,
    '<g font-size="5"><g style="font-size:200%"><rect font-size="1.5em" width="2em" height="2ex"/></g></g>': 450,
    '<rect style="font: italic 700 10px/2 Arial" width="2em" height="2em"/>': 400,
    '<g font-size="12"><rect id="r" width="1em" height="1em"/></g><use href="#r" x="20" font-size="5"/>': 169,
    f'<switch><rect systemLanguage="xx" width="9" height="9"/>{MARK}</switch>': 400,
    f'<switch><g systemLanguage="de"/><rect systemLanguage="fr, en-US" width="9" height="9"/>{MARK}</switch>': 81,
    '<svg x="10" y="10" width="20" height="10"><rect x="-5" y="5" width="50" height="50"/></svg>': 100,
    '<svg width="20" height="10" overflow="visible"><rect width="50" height="50"/></svg>': 2500,
    '<svg width="50" height="50"><svg x="40" width="50" height="20"><rect width="90" height="90"/></svg></svg>': 200,
    '<svg width="50" height="50"><path d="M-9 -9h99v99h-99z M9 9v9h99v-9z"/></svg>': 2500 - 41 * 9,
    '<svg width="30" height="10" viewBox="0 0 5 5" preserveAspectRatio="xMidYMid slice"><circle r="9"/></svg>': 300,
    f'<svg width="0" height="9"><rect width="9" height="9"/></svg>{MARK}': 400,
}


@pytest.mark.parametrize("body", SHOWN, ids=range(len(SHOWN)))
def test_only_what_shows_is_solid(page, body):
    assert area(read_svg(page(body))) == pytest.approx(SHOWN[body])


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="needs rsvg-convert")
def test_librsvg_shows_the_same(page, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "en_US")
    for body, expected in SHOWN.items():
        png = subprocess.run(["rsvg-convert", "-w", "100", "-h", "100", page(body)], capture_output=True, check=True)
        ink = np.asarray(Image.open(io.BytesIO(png.stdout)).convert("RGBA"))[..., 3].sum() / 255
        assert ink == pytest.approx(expected, rel=0.01), body


def test_the_page_can_be_sized_in_ems(page):
    assert area(read_svg(page(MARK, 'font-size="10mm" width="5em" height="5em"'))) == pytest.approx(100)


@pytest.mark.parametrize("seed", range(10))
def test_clipping_agrees_with_shapely(page, seed):
    random = np.random.default_rng(seed)
    star = (25 + 20j + random.uniform(5, 45, 24) * np.exp(2j * np.pi * np.arange(24) / 24)).view(float).reshape(-1, 2)
    inner = f'<svg width="50" height="40"><polygon points="{" ".join(map(str, star.flat))}"/></svg>'
    drawing = read_svg(page(f'<g transform="rotate({seed * 37}) scale({(-1) ** seed} 1) skewX(9)">{inner}</g>'))
    assert area(drawing) == pytest.approx(shapely.Polygon(star).intersection(shapely.box(0, 0, 50, 40)).area)


def test_clipping_parts_what_it_cuts_through(page):
    body = '<svg width="20" height="10"><path d="M1 -5h8v20H7V-1H3v16H1z"/><line x1="12" y1="5" x2="99" y2="5"/></svg>'
    drawing = read_svg(page(body))
    assert [shapely.Polygon(loop).area for loop in drawing.shapes[0].loops] == [20, 20]
    assert drawing.lines.tolist() == [[[12, 95], [20, 95]]]


def test_names_do_not_depend_on_what_shows(page):
    body = (
        '<rect width="9" height="9" fill="none"/><svg width="5" height="5"><rect x="9" width="2" height="2"/></svg>'
        f'<switch><rect systemLanguage="de" width="3" height="3"/><rect width="4" height="4"/></switch>{MARK}'
        '<path d="M0 0h5" opacity="0"/>'
    )
    drawing = read_svg(page(body))
    assert [(s.name, shapely.Polygon(s.loops[0]).area) for s in drawing.shapes] == [("rect4", 400), ("rect5", 16)]
    hidden = [(s.name, shapely.Polygon(s.loops[0]).area) for s in drawing.hidden]
    assert hidden == [("rect1", 81), ("rect2", 4), ("rect3", 9)]
    assert (len(drawing.lines), len(drawing.hidden_lines)) == (0, 1)


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ('<path d="M0 0h9" marker-end="url(#m)"/>', "markers"),
        ('<g style="marker:url(#m)"><line x2="9"/></g>', "markers"),
        ('<g transform="scale(2)" stroke="red" stroke-width="2"><line x2="9"/></g>', "a stroke 4 mm wide"),
        ('<rect systemLanguage="de" width="9" height="9"/>', "other languages"),
    ],
)
def test_what_is_lost_warns(page, body, note):
    with pytest.warns(LarvizWarning, match=f"a.svg: line 2: .*{note}"):
        assert area(read_svg(page(body + MARK))) == 400


@pytest.mark.parametrize(
    ("paint", "expected"), [('fill="none" stroke="red" stroke-opacity="0"', 400), ('opacity="0"', 0)]
)
def test_a_drawing_that_paints_nothing_warns(page, paint, expected):
    with pytest.warns(LarvizWarning, match="nothing in the drawing is painted"):
        assert area(read_svg(page(f"<g {paint}>{MARK}</g>"))) == expected


def test_a_hairline_is_an_outline_and_no_loss(page):
    with warnings.catch_warnings(action="error"):
        assert area(read_svg(page(MARK.replace("/>", ' fill="none" stroke="red" stroke-width=".2"/>')))) == 400


def test_a_layer_is_picked_by_its_label_or_id(page):
    file = page(f'<g id="l1" inkscape:label="Cut" display="none">{MARK}</g><g id="l2"><rect width="1" height="2"/></g>')
    assert [area(read_svg(file, layer)) for layer in (None, "Cut", "l1", "l2")] == [2, 400, 400, 2]
    with pytest.raises(LarvizError, match='no layer "cut"; it has Cut, l2'):
        read_svg(file, "cut")


@pytest.mark.parametrize(
    "body",
    [
        '<path d="M0 0' + "a9 9 0 1 1 1 0" * 2000 + '"/>',
        '<polyline points="' + "1,2 " * 110_000 + '"/>',
        '<circle r="1"/>' * 1100,
        '<path id="p" d="M0 0' + "c9 0 9 9 1 9" * 100 + '"/>' + '<use href="#p"/>' * 100,
    ],
    ids=["arcs", "polyline", "circles", "reuse"],
)
def test_too_many_points_are_refused_before_they_are_drawn(page, body, monkeypatch):
    monkeypatch.setattr(limits, "FACES", 100_000)
    with pytest.raises(LarvizError, match="too many points in a drawing, by a sample"):
        read_svg(page(body))


def test_a_long_text_of_few_points_is_not_refused(page, monkeypatch):
    monkeypatch.setattr(limits, "FACES", 10_000)
    assert area(read_svg(page('<path d="M0 0' + "l1.0000000 0.0000000" * 9000 + 'v2z"/>'))) == 9000
