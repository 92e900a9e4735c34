import shutil
from pathlib import Path

import numpy as np
import pytest

import larviz
from larviz import nodes
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import fonts
from larviz.formats.fonts import bidi, catalog, choice, shaping
from larviz.shapes.text import text

pytestmark = pytest.mark.filterwarnings("error")
ARIMO = Path(next(entry.path for entry in catalog.default() if entry.style == "Regular"))


def box(words, **fields):
    """Left, bottom, right and top."""
    return text(words, **fields).bounds[:, :2].ravel()


def result(words, **fields):
    return larviz.arrange(nodes.extrude("Label", [nodes.text("Words", words, **fields)], height=1)).evaluate("Label")


def order(line, direction="auto"):
    glyphs = shaping.shape_line(line, choice.choose(choice.wish(""), True), shaping.Manner(direction))
    return "".join(glyph.character for glyph in glyphs)


@pytest.mark.parametrize("style", [{}, {"bold": True}, {"italic": True}, {"font": str(ARIMO)}])
def test_size_is_the_height_of_a_capital(style):
    assert box("HEL", size=7, **style)[[0, 1, 3]].tolist() == [0, 0, 7]


def test_letters_have_their_dots_and_holes():
    label = result("Hi8 ö")
    assert (label.bodies, label.euler) == (7, 8)


def test_letters_that_overlap_are_joined():
    assert result("HH", spacing=0.5).bodies == 1


def test_pairs_are_kerned():
    assert box("AV")[2] < (box("AA")[2] + box("VV")[2]) / 2 - 0.5


def test_accents_sit_on_their_letters_however_they_are_typed():
    assert np.array_equal(text("e\u0301").points.xyz, text("é").points.xyz)
    assert box("q\u0323", spacing=3)[2] == pytest.approx(box("q")[2], abs=0.1)


def test_bold_is_heavier_and_italic_leans():
    assert result("l", bold=True).volume > 1.4 * result("l").volume
    assert box("l", italic=True)[2] > 2 * box("l")[2]
    assert np.array_equal(box("l", font="Liberation Sans:style=Bold Italic"), box("l", bold=True, italic=True))


def test_a_style_that_a_file_lacks_is_imitated():
    assert box("l", font=str(ARIMO), italic=True)[2] > 2 * box("l")[2]


def test_alignment_is_by_the_ink():
    left, bottom, right, top = box("Tag\nline two", halign="center", valign="center")
    assert (left, bottom) == pytest.approx((-right, -top))
    assert box("Tag", halign="right", valign="top")[2:].tolist() == [0, 0]
    assert box("Tag", valign="bottom")[1] == 0


def test_lines_are_stacked_and_aligned_with_each_other():
    step = -box("H\nH")[1]
    assert 15 < step < 18
    assert box("H\r\n\nH", line_spacing=1.5)[1] == pytest.approx(-3 * step)
    x, y, _ = text("HHHHH\nH", halign="center").points.xyz
    assert x[y < 0].min() == pytest.approx(-x[y < 0].max())
    assert np.ptp(box("HHH", direction="ttb").reshape(2, 2), axis=0)[0] == pytest.approx(box("H")[2])


@pytest.mark.parametrize(
    ("line", "direction", "expected"),
    [
        ("ab אבג cd", "auto", "ab גבא cd"),
        ("אב 12.5% ג", "auto", "ג 12.5% בא"),
        ("אב cd ef!", "auto", "!cd ef בא"),
        ("אב cd ef!", "ltr", "בא cd ef!"),
        ("ab (cd)", "rtl", "ab (cd)"),
    ],
)
def test_mixed_directions(line, direction, expected):
    assert order(line, direction) == expected


def test_digits_after_arabic_letters_keep_their_order():
    assert bidi.levels("a ب 1,2", None) == [0, 0, 1, 1, 2, 2, 2]


@pytest.mark.skipif(not choice.fallback("سلام", 400, False), reason="needs a font with Arabic")
def test_another_script_comes_from_an_installed_font_and_joins():
    with pytest.warns(LarvizWarning, match=r"Arimo has no glyph for .*U\+0633.*is used there"):
        assert result("سلم").bodies == 1


def test_a_missing_glyph_is_named_and_leaves_a_gap():
    with pytest.warns(LarvizWarning, match=r"no glyph for U\+10FFFD: no installed font"):
        gapped = text("H\U0010fffdH")
    assert len(gapped.faces) == len(text("HH").faces) and gapped.bounds[1, 0] > box("HH")[2] + 3


def test_a_missing_font_is_named():
    with pytest.warns(LarvizWarning, match='"No Such Face" is not installed, so Arimo'):
        assert np.array_equal(box("Hi", font="No Such Face:style=Bold"), box("Hi", bold=True))


def test_installed_families_are_listed_and_found():
    default, *others = fonts.families()
    assert default == "Arimo"
    for family in others[:: len(others) // 5 + 1]:
        assert family in choice.choose(choice.wish(family.upper()), True).entry.names


@pytest.mark.parametrize(
    ("name", "spoil", "cause"),
    [
        ("a.ttf", lambda data: data[:5000], "truncated"),
        ("a.ttf", lambda data: data[:6], "truncated"),
        ("a.otf", lambda data: b"hello", "not a TrueType or OpenType font"),
        ("a.ttf", lambda data: data[:600] + bytes(len(data)), "damaged"),
        ("a.woff2", lambda data: b"wOF2", "web font"),
    ],
)
def test_a_broken_font_is_refused(tmp_path, name, spoil, cause):
    (tmp_path / name).write_bytes(spoil(ARIMO.read_bytes()))
    with pytest.raises(LarvizError, match=f'"Words".*{name}: .*{cause}'):
        result("Hi", font=str(tmp_path / name))


def test_a_font_file_is_found_beside_the_scene(tmp_path):
    shutil.copy(ARIMO, tmp_path / "own.ttf")
    scene = '{"larviz": 1, "nodes": [{"name": "T", "type": "text", "text": "Hi", "font": "own.ttf"}]}'
    (tmp_path / "a.larviz").write_text(scene)
    assert larviz.arrange(larviz.load(tmp_path / "a.larviz")).evaluate("T").area == pytest.approx(result("Hi").volume)


def test_nothing_to_draw_and_too_much():
    assert [len(text(words).faces) for words in ("", " \t", "\n")] == [0, 0, 0]
    with pytest.raises(LarvizError, match="too many characters"):
        text("a" * 10**5)
    with pytest.raises(LarvizError, match="too many points"):
        text("o" * 100, sides=10**5)
