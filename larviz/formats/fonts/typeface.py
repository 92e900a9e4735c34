"""One face of a font at one weight, with the outlines of its glyphs."""

import math
import struct
from functools import cached_property
from typing import NamedTuple

import numpy as np
import uharfbuzz as hb

from larviz import limits
from larviz.arrays import expand
from larviz.formats.fonts.catalog import Entry

REGULAR, BOLD = 400, 700
# HarfBuzz places glyphs on whole numbers, and a variable font's advances fall between the font's own units.
_STEPS_A_UNIT = 16
_FAKE_BOLD, _FAKE_SLANT = 0.02, 0.2  # of an em, and a slope; as word processors have them


class Outline(NamedTuple):
    """`points` (n,) complex, loop after loop, with the ink on their left; `sizes` (loops,) int."""

    points: np.ndarray
    sizes: np.ndarray


class _Curves:
    """A pen for HarfBuzz to draw with. It keeps each piece as the four control points of a cubic."""

    def __init__(self) -> None:
        self.rows: list[tuple[complex, complex, complex, complex]] = []
        self.straight: list[bool] = []
        self.loop_ends: list[int] = []
        self._at = 0j

    def moveTo(self, to: tuple[float, float]) -> None:
        self._at = complex(*to)

    def lineTo(self, to: tuple[float, float]) -> None:
        self._add(self._at, complex(*to), complex(*to), True)

    def qCurveTo(self, control: tuple[float, float], to: tuple[float, float]) -> None:
        pull, end = 2 * complex(*control), complex(*to)
        self._add((self._at + pull) / 3, (end + pull) / 3, end, False)

    def curveTo(self, first: tuple[float, float], second: tuple[float, float], to: tuple[float, float]) -> None:
        self._add(complex(*first), complex(*second), complex(*to), False)

    def closePath(self) -> None:
        self.loop_ends.append(len(self.rows))

    def _add(self, first: complex, second: complex, end: complex, straight: bool) -> None:
        if not self._at == first == second == end:
            self.rows.append((self._at, first, second, end))
            self.straight.append(straight)
        self._at = end


class Typeface:
    """Lengths are in steps, of which `em` make an em. With `fake`, a bold or italic that the face lacks is imitated."""

    def __init__(self, entry: Entry, weight: int, italic: bool, fake: bool) -> None:
        self.entry, self.weight, self.italic = entry, weight, italic
        self.font = font = hb.Font(entry.face)
        self.em = entry.face.upem * _STEPS_A_UNIT
        font.scale = (self.em, self.em)
        if entry.face.has_var_data:
            font.set_variations({"wght": weight} | ({"ital": 1, "slnt": -12} if italic else {}))
        if fake and weight >= BOLD and font.get_style_value(hb.StyleTag.WEIGHT) < 600:
            font.synthetic_bold = (_FAKE_BOLD, 0.0, False)
        if fake and italic and not is_slanted(font):
            font.synthetic_slant = _FAKE_SLANT
        self._outlines: dict[tuple[int, int, bool], Outline] = {}

    def has(self, character: str) -> bool:
        return bool(self.font.get_nominal_glyph(ord(character)))

    @cached_property
    def capital_height(self) -> float:
        """Measured on the H, since the height that a font states is often absent or wrong."""
        if self.has("H") and (top := self.box(self.font.get_nominal_glyph(ord("H")))[1].imag) > 0:
            return top
        return max(self.font.get_metric_position(hb.OTMetricsTag.CAP_HEIGHT) or 0, 0) or 0.7 * self.em

    @cached_property
    def line_height(self) -> float:
        extents = self.font.get_font_extents("ltr")
        return max(extents.ascender - extents.descender + extents.line_gap, self.em)

    @cached_property
    def cell_height(self) -> float:
        """From the typographic descender to the ascender."""
        table = self.entry.face.reference_table("OS/2").data
        if len(table) < 72:
            return self.line_height
        ascender, descender = struct.unpack_from(">hh", table, 68)
        return (ascender - descender) * _STEPS_A_UNIT

    def box(self, glyph: int) -> tuple[complex, complex]:
        """The lower left and the upper right corner of a glyph's ink."""
        left, top, width, height = self.font.get_glyph_extents(glyph) or (0, 0, 0, 0)
        return complex(left, top + height), complex(left + width, top)

    def outline(self, glyph: int, fineness: int, by_turn: bool) -> Outline:
        """Each curve is cut into `fineness` sides; or if `by_turn`, into that many for a full turn of its heading."""
        key = glyph, fineness, by_turn
        if key not in self._outlines:
            pen = _Curves()
            self.font.draw_glyph_with_pen(glyph, pen)
            self._outlines[key] = _flattened(pen, fineness, by_turn)
        return self._outlines[key]


def is_slanted(font: hb.Font) -> bool:
    return bool(font.get_style_value(hb.StyleTag.ITALIC) or font.get_style_value(hb.StyleTag.SLANT_ANGLE))


def _flattened(pen: _Curves, fineness: int, by_turn: bool) -> Outline:
    if not pen.rows:
        return Outline(np.empty(0, complex), np.empty(0, np.intp))
    controls = np.array(pen.rows).T
    steps = np.full(len(pen.rows), fineness)
    if by_turn:
        legs = np.diff(controls, axis=0)
        legs[[0, 2]] = np.where(legs[[0, 2]] == 0, legs[1], legs[[0, 2]])
        bends = np.abs(np.angle(legs[1:] * legs[:-1].conj())).sum(axis=0)
        turn = np.maximum(bends, np.abs(np.angle(legs[2] * legs[0].conj())))
        steps = np.ceil(turn / math.tau * fineness - 0.01).astype(np.intp).clip(1)
    steps[pen.straight] = 1
    limits.check(int(steps.sum()), limits.SIDES, "points in a letter")
    piece, step = expand(0 * steps, steps)
    t, (a, b, c, d) = step / steps[piece], controls[:, piece]
    # From the start of the piece, so that a coordinate which its controls share is kept exactly.
    points = a + 3 * (1 - t) * t * ((1 - t) * (b - a) + t * (c - a)) + t**3 * (d - a)
    sizes = np.diff(np.append(0, np.cumsum(steps))[[0, *pen.loop_ends]])
    points, sizes = points[np.repeat(sizes > 2, sizes)], sizes[sizes > 2]
    # TrueType runs clockwise and PostScript the other way, and letters of both may overlap in one line.
    if (controls[:-1].conj() * controls[1:]).imag.sum() < 0:
        points, sizes = points[::-1], sizes[::-1]
    return Outline(points, sizes)
