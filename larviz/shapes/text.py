"""Text as a flat shape."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from larviz import limits
from larviz.arrangement.core.solid import Shape
from larviz.formats.fonts import choice, shaping
from larviz.formats.fonts.shaping import Glyph, Manner
from larviz.formats.fonts.typeface import Typeface
from larviz.shapes.loops import filled

CHARACTERS = 10_000
_SHARES = {"left": 0.0, "bottom": 0.0, "center": 0.5, "right": 1.0, "top": 1.0}
# OpenSCAD 2021.01 takes `size` for points at 100 dpi, and divides by 1024 for the pen but by 1000 for the outlines.
_OPENSCAD_EM, _OPENSCAD_PEN = 100 / 72, 1000 / 1024


def text(
    text: str,
    size: Fraction = Fraction(10),
    font: str | None = None,
    bold: bool = False,
    italic: bool = False,
    halign: str = "left",
    valign: str = "baseline",
    spacing: Fraction = Fraction(1),
    line_spacing: Fraction = Fraction(1),
    direction: str = "auto",
    language: str | None = None,
    script: str | None = None,
    sides: int = 32,
    openscad: bool = False,
) -> Shape:
    """The letters, joined where they overlap. `font` is a family or the path of a file."""
    limits.check(len(text), CHARACTERS, "characters in a text")
    limits.check(sides, limits.SIDES, "sides")
    typeface = choice.choose(choice.wish(font or "", bold, italic), fake=not openscad)
    manner = Manner(direction, language, script, ligatures=openscad or spacing == 1)
    if openscad:
        glyphs = shaping.shape_run(text, typeface, manner)
        shaping.warn_of_missing(glyphs, typeface, "its sign for a missing letter is drawn, as in OpenSCAD")
        origins = _openscad_origins(glyphs, typeface, manner.upright, halign, valign, float(spacing))
        points, sizes = _ink(glyphs, origins, typeface, max(sides // 8 + 1, 2), by_turn=False)
        return filled(points * (float(size) * _OPENSCAD_EM / typeface.em), sizes, "nonzero")

    lines = [shaping.shape_line(line, typeface, manner) for line in text.expandtabs(4).splitlines()]
    glyphs = [glyph for line in lines for glyph in line]
    shaping.warn_of_missing(glyphs, typeface, "no installed font has one either, so a gap is left")
    # Columns of upright letters follow each other to the left, as in Chinese and Japanese.
    step = -float(line_spacing) * typeface.line_height * (1 if manner.upright else 1j)
    share = 1 - _SHARES.get(valign, 1.0) if manner.upright else _SHARES[halign]
    rows = [_line_origins(line, typeface, float(spacing), share) + k * step for k, line in enumerate(lines)]
    drawn = [k for k, glyph in enumerate(glyphs) if glyph.number != shaping.MISSING]
    origins = np.concatenate([np.empty(0, complex), *rows])[drawn]
    points, sizes = _ink([glyphs[k] for k in drawn], origins, typeface, sides, by_turn=True)
    if len(points):
        points -= complex(_anchor(points.real, halign), _anchor(points.imag, valign))
    return filled(points / typeface.capital_height * float(size), sizes, "nonzero")


def _anchor(values: np.ndarray, alignment: str) -> float:
    return 0.0 if alignment == "baseline" else values.min() + _SHARES[alignment] * np.ptp(values)


def _line_origins(glyphs: Sequence[Glyph], typeface: Typeface, spacing: float, share: float) -> np.ndarray:
    """(n,) complex, in the steps of `typeface`. The point at `share` of the line's length is at 0."""
    scales = np.array([typeface.em / glyph.typeface.em for glyph in glyphs])
    advances = scales * np.array([glyph.advance for glyph in glyphs], complex)
    offsets = scales * np.array([glyph.offset for glyph in glyphs], complex)
    # The extra room goes before each glyph that moves the pen, so that an accent stays on its letter.
    movers = np.flatnonzero(advances)
    gaps = np.zeros_like(advances)
    gaps[movers[1:]] = (spacing - 1) * advances[movers[:-1]]
    return np.cumsum(advances + gaps) - advances + offsets - share * (advances + gaps).sum()


def _openscad_origins(
    glyphs: Sequence[Glyph], typeface: Typeface, upright: bool, halign: str, valign: str, spacing: float
) -> np.ndarray:
    """(n,) complex. OpenSCAD aligns by the pen's travel across, and by the ink, with the baseline, up and down."""
    advances = np.array([glyph.advance for glyph in glyphs], complex)
    offsets = np.array([glyph.offset for glyph in glyphs], complex)
    low, high = np.array([typeface.box(glyph.number) for glyph in glyphs], complex).reshape(-1, 2).T
    if upright and "vmtx" not in typeface.entry.face.table_tags:
        # For a font with no measures of its own, FreeType centres each glyph in a cell of one height.
        cell = typeface.cell_height
        advances, offsets = np.full(len(glyphs), -1j * cell), offsets.real - 0.5j * (cell + (low + high).imag)
    advances *= spacing
    if upright:
        width, top, bottom = (high - low).real.max(initial=0), advances.sum().imag, 0.0
    else:
        width, top, bottom = advances.sum().real, high.imag.max(initial=0), low.imag.min(initial=0)
    anchor = complex(_SHARES[halign] * width, 0 if valign == "baseline" else bottom + _SHARES[valign] * (top - bottom))
    return _OPENSCAD_PEN * (np.cumsum(advances) - advances + offsets - anchor)


def _ink(
    glyphs: Sequence[Glyph], origins: np.ndarray, typeface: Typeface, fineness: int, by_turn: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The (n,) complex points of all loops, in the steps of `typeface`, and the size of each loop."""
    outlines, count = [], 0
    for glyph in glyphs:
        outlines.append(glyph.typeface.outline(glyph.number, fineness, by_turn))
        limits.check(count := count + len(outlines[-1].points), limits.SIDES, "points in a text")
    points = [
        outline.points * (typeface.em / glyph.typeface.em) + origin
        for glyph, outline, origin in zip(glyphs, outlines, origins)
    ]
    sizes = [outline.sizes for outline in outlines]
    return np.concatenate([np.empty(0, complex), *points]), np.concatenate([np.empty(0, np.intp), *sizes])
