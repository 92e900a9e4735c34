"""From one line of text to glyphs. HarfBuzz shapes runs of one direction, script and typeface; this finds the runs."""

import unicodedata
import warnings
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import uharfbuzz as hb

from larviz.errors import LarvizWarning
from larviz.formats.fonts import bidi, choice
from larviz.formats.fonts.typeface import Typeface

MISSING = 0
"""The number of the glyph that a font shows for a character which it lacks."""
_MOST_NAMED = 6


class Glyph(NamedTuple):
    """`offset` is from the pen to the glyph's origin, and `advance` moves the pen; both in the typeface's steps."""

    typeface: Typeface
    number: int
    offset: complex
    advance: complex
    character: str


class Manner(NamedTuple):
    """`direction` is "auto", "ltr", "rtl", "ttb" or "btt". Without `ligatures`, letters can be spaced evenly."""

    direction: str = "auto"
    language: str | None = None
    script: str | None = None
    ligatures: bool = True

    @property
    def upright(self) -> bool:
        """Whether the letters stand one above the other."""
        return self.direction in ("ttb", "btt")


def shape_line(line: str, typeface: Typeface, manner: Manner) -> list[Glyph]:
    """The glyphs in the order of the pen. Letters that the typeface lacks come from other fonts."""
    levels = bidi.levels(line, {"auto": None, "rtl": True}.get(manner.direction, False))
    marks = zip([0] * len(line) if manner.upright else levels, _scripts(line), _typefaces(line, typeface))
    runs, start = [], 0
    for (level, script, face), run in groupby(marks):
        length = len(list(run))
        direction = manner.direction if manner.upright else "rtl" if level % 2 else "ltr"
        own = manner._replace(direction=direction, script=manner.script or script)
        runs.append((level, shape_run(line[start : start + length], face, own)))
        start += length
    order = bidi.visual_order([level for level, _ in runs])
    return [glyph for k in (order[::-1] if manner.direction == "btt" else order) for glyph in runs[k][1]]


def shape_run(text: str, typeface: Typeface, manner: Manner) -> list[Glyph]:
    """The glyphs of a text that is all of one direction and script, in this typeface alone."""
    if not text:
        return []
    buffer = hb.Buffer()
    buffer.add_codepoints(list(map(ord, text)))
    if manner.direction != "auto":
        buffer.direction = manner.direction
    if manner.script and manner.script.isascii():
        buffer.script = manner.script
    # Left out, the language would be the machine's, and a scene would differ from place to place.
    buffer.language = manner.language if manner.language and manner.language.isascii() else "und"
    buffer.guess_segment_properties()
    hb.shape(typeface.font, buffer, {} if manner.ligatures else {"liga": False, "clig": False})
    return [
        Glyph(
            typeface,
            info.codepoint,
            complex(place.x_offset, place.y_offset),
            complex(place.x_advance, place.y_advance),
            _culprit(text, info.cluster, typeface) if info.codepoint == MISSING else text[info.cluster],
        )
        for info, place in zip(buffer.glyph_infos, buffer.glyph_positions)
    ]


def warn_of_missing(glyphs: Iterable[Glyph], typeface: Typeface, outcome: str) -> None:
    """Name the characters that `typeface` lacks, and the font that gave each; or the `outcome`, if none did."""
    lacking: dict[str, dict[str, None]] = {}
    for glyph in glyphs:
        if glyph.number == MISSING or glyph.typeface is not typeface and not typeface.has(glyph.character):
            fate = outcome if glyph.number == MISSING else f"{glyph.typeface.entry.family} is used there"
            lacking.setdefault(fate, {})[glyph.character] = None
    for fate, characters in lacking.items():
        names = [f'"{c}" (U+{ord(c):04X})' if c.isprintable() else f"U+{ord(c):04X}" for c in characters]
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        message = f"The font {typeface.entry.family} has no glyph for {', '.join(names[:_MOST_NAMED])}{more}: {fate}."
        warnings.warn(message, LarvizWarning, stacklevel=2)


def _culprit(text: str, cluster: int, typeface: Typeface) -> str:
    """A cluster is known by its first character, but it may be an accent on it that is missing."""
    return next((character for character in text[cluster:] if not typeface.has(character)), text[cluster])


@lru_cache(maxsize=4096)
def _script(character: str) -> str | None:
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(character)])
    buffer.guess_segment_properties()
    return buffer.script


def _scripts(line: str) -> list[str | None]:
    """Spaces, digits and punctuation take the script of the letters before them, or else after."""
    found = list(map(_script, line))
    current = next(filter(None, found), None)
    return [current := script or current for script in found]


def _typefaces(line: str, typeface: Typeface) -> list[Typeface]:
    """A typeface for each character. A letter and its accents share one, and a word keeps to one if it can."""
    attached = [unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf") for character in line]
    starts = [k for k in range(len(line)) if not (k and attached[k])]
    found: list[Typeface] = []
    for start, stop in zip(starts, [*starts[1:], len(line)]):
        letters = "".join(filter(_is_drawn, unicodedata.normalize("NFC", line[start:stop])))
        chosen = next((face for face in (typeface, *found[-1:]) if all(map(face.has, letters))), None)
        for wanted in letters, letters[:1]:
            chosen = chosen or choice.fallback(wanted, typeface.weight, typeface.italic)
        found += [chosen or typeface] * (stop - start)
    return found


def _is_drawn(character: str) -> bool:
    """Joiners, spaces of all widths and selectors of variants need no glyph of their own."""
    return unicodedata.category(character) not in ("Cf", "Zs") and not "\ufe00" <= character <= "\ufe0f"
