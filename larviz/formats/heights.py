"""Height maps: a picture, or a table of numbers. Heights are whole numbers, so that flat parts are exactly flat."""

import io
import re
import warnings
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import numpy as np

from larviz import limits
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.lines import Lines
from larviz.formats.text import FilePath, naming, narrow, read_bytes

SAMPLES = 2_000_000
_PICTURES = {"PNG": b"\x89PNG", "JPEG": b"\xff\xd8\xff", "BMP": b"BM", "GIF": b"GIF8"}
_LUMA = np.array([2126, 7152, 722])  # ten-thousandths of red, green and blue, by Rec. 709
_DIGITS = 14  # kept of a table's largest number


class Heights(NamedTuple):
    """`levels` is (rows, columns) int64, by rising y and x. Each is worth `step`; in a picture, white is 1."""

    levels: np.ndarray
    step: Fraction
    is_picture: bool


def read_heights(path: FilePath, openscad: bool = False) -> Heights:
    """As OpenSCAD does it, a picture has 8 bits and no transparency. Otherwise what is transparent is black."""
    data = read_bytes(path)
    with naming(path):
        is_picture = any(data.startswith(mark) for mark in _PICTURES.values())
        heights = _picture(data, openscad) if is_picture else _table(narrow(data), Path(path).name, openscad)
        if min(heights.levels.shape) < 2:
            raise LarvizError("a height map needs at least two rows and two columns")
    return heights


def _picture(data: bytes, openscad: bool) -> Heights:
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image: Image.Image = Image.open(io.BytesIO(data), formats=list(_PICTURES))
        limits.check(image.width * image.height, SAMPLES, "pixels in a height map")
        if not openscad:
            image = ImageOps.exif_transpose(image) or image
        if image.mode.startswith("I"):  # grey of 16 bits
            levels = np.asarray(image, np.int64)[::-1]
            return (
                Heights(levels >> 8, Fraction(1, 255), True) if openscad else Heights(levels, Fraction(1, 65535), True)
            )
        colors = np.asarray(image.convert("RGBA"), np.int64)[::-1]
    except Image.DecompressionBombError:
        raise limits.LimitError(f"too many pixels in a height map: the limit is {SAMPLES:,}") from None
    except (OSError, SyntaxError, ValueError):
        raise LarvizError("the picture is truncated or damaged") from None
    levels = colors[..., :3] @ _LUMA * (255 if openscad else colors[..., 3])
    return Heights(levels, Fraction(1, 255 * 255 * int(_LUMA.sum())), True)


def _table(text: bytes, name: str, openscad: bool) -> Heights:
    """Rows of numbers, parted by blanks; or as spreadsheets write them, by commas or semicolons."""
    if b"\0" in text:
        raise LarvizError(f"this is neither a table of numbers nor a picture in {', '.join(_PICTURES)}")
    if fault := re.search(rb"#(?:N/A|[A-Z/0]+[!?])", text):  # it would pass for a comment, and its row be lost
        raise LarvizError(f"line {_line(text, fault)}: {fault[0].decode()} is a spreadsheet's error, not a height")
    text = re.sub(rb"(?m)(?:#|^%|\Asep=).*", b"", text).replace(b'"', b"")
    if b";" in text or re.search(rb"\d,\d+[ \t]+[-+\d]", text):  # then a comma is the decimal sign
        text = text.replace(b",", b".")
    if gap := re.search(rb"(?m)(?:^|[,;]) *[,;] *[-+.\d]", text):
        raise LarvizError(f"line {_line(text, gap)}: a cell is empty")
    limits.check(len(text), 40 * SAMPLES, "characters in a height map")
    lines = Lines(text.replace(b";", b" ").replace(b",", b" "))
    rows = lines.rows(lines.filled())
    columns = int(rows.counts.max(initial=0))
    limits.check(len(rows.counts) * columns, SAMPLES, "samples in a height map")
    if not openscad:
        rows.require(rows.counts == columns, f"it has fewer than the {columns} numbers of the longest row")
    elif (rows.counts < columns).any():
        line = rows.line_numbers[rows.counts.argmin()]
        warnings.warn(f"{name}: line {line} is short, and was filled up with zeros", LarvizWarning, stacklevel=2)
    table = np.zeros((len(rows.counts), columns))
    table[np.arange(columns) < rows.counts[:, None]] = rows.values
    rows.require(np.abs(table).max(axis=1, initial=0) < 1e30, "a height is not finite, or is too large")
    decimals = _DIGITS - int(np.ceil(np.log10(max(np.abs(table).max(initial=0), 1e-30))))
    return Heights(np.round(table * 10.0**decimals).astype(np.int64), Fraction(10) ** -decimals, False)


def _line(text: bytes, match: re.Match[bytes]) -> int:
    return text.count(b"\n", 0, match.start()) + 1
