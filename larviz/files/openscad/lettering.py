"""OpenSCAD's `text` as a text node."""

import math
from pathlib import Path
from typing import Any

from larviz.errors import LarvizError
from larviz.files.openscad.shapes import Made, fragments
from larviz.files.openscad.syntax import Call

# OpenSCAD, like HarfBuzz, goes by the first letter of a direction.
_DIRECTIONS = {"l": "ltr", "r": "rtl", "t": "ttb", "b": "btt"}
_ALIGNMENTS = {"halign": ("center", "right"), "valign": ("bottom", "center", "top")}


def text(call: Call, folder: Path) -> Made:
    call.bind(("text", "size", "font"), ("halign", "valign", "spacing", "direction", "language", "script"))
    words, size, spacing = call.get("text", (str, float), ""), call.number("size", 10), call.number("spacing", 1)
    words = words if isinstance(words, str) else f"{words:g}"
    if not words.strip(" ") or not 0 < size < math.inf:
        return None
    if not math.isfinite(spacing):
        raise LarvizError('"spacing" must be a finite number.')
    fields: dict[str, Any] = {"text": words, "size": size, **_font(call.get("font", str, ""), folder)}
    # Any other word, such as "default", leaves the text where it is.
    fields |= {key: word for key, words in _ALIGNMENTS.items() if (word := call.get(key, str)) in words}
    if spacing != 1:
        fields["spacing"] = spacing
    direction = _DIRECTIONS.get(call.get("direction", str, "")[:1].lower(), "auto")
    script, language = call.get("script", str, ""), call.get("language", str, "en")
    if not (words.isascii() and direction in ("auto", "ltr") and script in ("", "Latn")):  # else both go without saying
        fields |= {"direction": direction, **({"script": script} if script else {})}
    if language not in ("", "en"):
        fields["language"] = language
    return "text", fields | {"sides": fragments(call, size), "openscad": True}


def _font(font: str, folder: Path) -> dict[str, Any]:
    """A design can `use` a font file, which a .csg does not record. So the files beside it come first."""
    from larviz.formats.fonts import catalog, choice, typeface  # Here, so that only text needs HarfBuzz.

    wanted = choice.wish(font)
    if not choice.is_default(wanted.family):
        beside = catalog.named(catalog.in_folder(folder) + catalog.in_folder(folder / "fonts"), wanted.family)
        if beside:
            entry = choice.nearest(beside, wanted, False).entry
            # A file of one weight is that style already, but a variable one must be told.
            bold = {"bold": True} if entry.face.has_var_data and wanted.weight >= typeface.BOLD else {}
            return {"font": Path(entry.path).relative_to(folder).as_posix(), **bold}
    return {"font": font} if font else {}
