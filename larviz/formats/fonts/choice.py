"""From what a text node asks for to a typeface, and to others for the letters which that one lacks."""

import warnings
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import uharfbuzz as hb

from larviz.errors import LarvizWarning
from larviz.formats.fonts import catalog, is_font_file
from larviz.formats.fonts.catalog import Entry, folded
from larviz.formats.fonts.typeface import BOLD, REGULAR, Typeface, is_slanted

# Liberation Sans, the default of OpenSCAD, is Arimo under another name.
_DEFAULT_NAMES = ("", "arimo", "liberationsans", "sans", "sansserif")
# Longer words first, where one holds another.
_WEIGHTS = {"thin": 100, "extralight": 200, "ultralight": 200, "light": 300, "medium": 500, "semibold": 600}
_WEIGHTS |= {"demibold": 600, "extrabold": 800, "ultrabold": 800, "bold": BOLD, "black": 900, "heavy": 900}
# What stands in for a missing family with one of these words in its name, best first.
_STAND_INS = {
    ("mono", "courier", "consol"): ("liberationmono", "cousine", "dejavusansmono", "notosansmono", "couriernew"),
    ("serif", "times", "georgia"): ("liberationserif", "tinos", "timesnewroman", "dejavuserif", "notoserif"),
}


class Wish(NamedTuple):
    """`style` is folded, such as "condensedbold"."""

    family: str
    style: str
    weight: int
    italic: bool


def wish(font: str, bold: bool = False, italic: bool = False) -> Wish:
    """From a family's name, after which may come a style as fontconfig writes it: "Arimo:style=Bold Italic"."""
    family, *properties = [font] if is_font_file(font) else font.replace("\\", "").split(":")
    style = folded("".join(text.rpartition("=")[2] for text in properties))
    weight = next((weight for word, weight in _WEIGHTS.items() if word in style), REGULAR)
    slanted = italic or "italic" in style or "oblique" in style
    return Wish(family.strip(), "" if bold or italic else style, max(weight, BOLD) if bold else weight, slanted)


def choose(wanted: Wish, fake: bool) -> Typeface:
    """The nearest face of a file or a family. A family that is missing is replaced, with a warning."""
    if is_font_file(wanted.family):
        path = Path(wanted.family)
        entries = _in_file(path, path.stat().st_mtime_ns if path.is_file() else 0)
    else:
        entries = next(filter(None, map(_family, wanted.family.split(","))), ()) or _stand_in(wanted.family)
    return nearest(entries, wanted, fake)


def is_default(family: str) -> bool:
    return folded(family) in _DEFAULT_NAMES


@lru_cache(maxsize=4096)
def fallback(letters: str, weight: int, italic: bool) -> Typeface | None:
    """A face that has all these letters. Plain sans-serif families come first, to go with the default."""
    for entries in _fallback_order():
        found = tuple(entry for entry in entries if all(ord(letter) in _code_points(entry) for letter in letters))
        if found:
            return nearest(found, Wish("", "", weight, italic), True)
    return None


@lru_cache(maxsize=16)
def _in_file(path: Path, _changed: int) -> tuple[Entry, ...]:
    return catalog.in_file(path)


@lru_cache(maxsize=256)
def _family(name: str) -> tuple[Entry, ...]:
    return catalog.default() if is_default(name) else catalog.named(catalog.installed(), name)


def _stand_in(family: str) -> tuple[Entry, ...]:
    name = folded(family).replace("sansserif", "")
    others = (other for words, names in _STAND_INS.items() if any(word in name for word in words) for other in names)
    entries = next(filter(None, map(_family, others)), catalog.default())
    if name not in ("serif", "mono", "monospace") or entries is catalog.default():
        message = f'The font "{family}" is not installed, so {entries[0].family} is used in its place.'
        warnings.warn(message, LarvizWarning, stacklevel=2)
    return entries


@lru_cache(maxsize=256)
def nearest(entries: tuple[Entry, ...], wanted: Wish, fake: bool) -> Typeface:
    width = 75 if "condensed" in wanted.style or "narrow" in wanted.style else 100

    def distance(entry: Entry) -> tuple[float, ...]:
        font = hb.Font(entry.face)
        font.set_variations({"wght": wanted.weight})
        return (
            not wanted.style or folded(entry.style) != wanted.style,
            is_slanted(font) != wanted.italic,
            abs(font.get_style_value(hb.StyleTag.WIDTH) - width),
            abs(font.get_style_value(hb.StyleTag.WEIGHT) - wanted.weight),
        )

    return _typeface(min(entries, key=distance), wanted.weight, wanted.italic, fake)


_typeface = lru_cache(maxsize=64)(Typeface)


@cache
def _fallback_order() -> list[list[Entry]]:
    families: dict[str, list[Entry]] = {}
    for entry in catalog.usable():
        families.setdefault(entry.family, []).append(entry)
    order = sorted(families, key=lambda name: ("Sans" not in name, "Mono" in name, not name.startswith("Noto"), name))
    return [list(catalog.default()), *(families[name] for name in order)]


@cache
def _code_points(entry: Entry) -> hb.Set:
    return entry.face.unicodes
