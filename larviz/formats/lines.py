"""Lines of numbers, parsed all at once."""

import re
import warnings
from dataclasses import dataclass

import numpy as np

from larviz.errors import LarvizError
from larviz.formats.text import decode_name

_BLANKS = bytes.maketrans(b"\t\v\f\x1a", b"    ")
_SPACE, _NEWLINE = ord(" "), ord("\n")
_NUMBER = re.compile(rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf)", re.IGNORECASE)
_INTEGER = re.compile(rb"[-+]?\d+")


def parse_numbers(text: bytes, dtype: type = float) -> np.ndarray | None:
    """All the words of `text` as numbers, or None if one is not."""
    if not text or text.isspace():  # NumPy reads blanks alone as one number
        return np.empty(0, dtype)
    with warnings.catch_warnings():
        warnings.simplefilter("error", DeprecationWarning)  # older NumPy only warns of a bad word
        try:
            return np.fromstring(text, dtype, sep=" ")
        except (ValueError, DeprecationWarning):
            return None


def whole(values: np.ndarray, what: str) -> np.ndarray:
    """Counts or indices as int64, though the file may have stored them as floats."""
    if values.dtype.kind == "f" and not ((np.abs(values) < 2.0**53) & (values == np.floor(values))).all():
        raise LarvizError(f"{what} must be whole numbers")
    return values.astype(np.int64)


@dataclass(frozen=True, eq=False)
class Rows:
    """The numbers on some lines of a file."""

    values: np.ndarray  # (k,) row after row
    counts: np.ndarray  # (r,) how many each row has
    line_numbers: np.ndarray  # (r,)
    text: bytes

    @property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.counts) - self.counts

    def after(self, count: int) -> "Rows":
        """Without the first `count` numbers, and without the rows that are then empty."""
        counts = np.minimum(self.counts, np.cumsum(self.counts) - count)
        return Rows(self.values[count:], counts[counts > 0], self.line_numbers[counts > 0], self.text)

    def require(self, good: np.ndarray, cause: str) -> None:
        """Refuse the first row where `good` (r,) bool is not set."""
        if not good.all():
            raise LarvizError(f"line {self.line_numbers[good.argmin()]}: {cause}")

    def points(self) -> np.ndarray:
        """(r, 3): the first three numbers of each row."""
        self.require(self.counts >= 3, "a vertex needs three coordinates")
        points = self.values[self.starts[:, None] + np.arange(3)]
        self.require(np.isfinite(points).all(axis=1), "a coordinate is not finite")
        return points


class Lines:
    """A text with LF line ends, cut into lines that are picked by (lines,) bool masks."""

    def __init__(self, text: bytes) -> None:
        text = b"\n" + text.translate(_BLANKS).replace(b"\xc2\xa0", b" ") + b"\n"
        self._text = re.sub(rb"\n +", b"\n", text)
        self._bytes = np.frombuffer(self._text, np.uint8)
        breaks = np.flatnonzero(self._bytes == _NEWLINE)
        self._starts, self._lengths = breaks[:-1] + 1, np.diff(breaks)
        self._initials = self._bytes[self._starts]

    def filled(self) -> np.ndarray:
        """The lines that are neither empty nor comments."""
        return (self._initials != _NEWLINE) & (self._initials != ord("#"))

    def worded(self) -> np.ndarray:
        """The lines that start with a letter."""
        return (self._initials | 0x20 >= ord("a")) & (self._initials | 0x20 <= ord("z"))

    def starting(self, keyword: bytes) -> np.ndarray:
        """The lines whose first word is `keyword`, in any case."""
        found = np.flatnonzero((self._initials | 0x20 == keyword[0]) & (self._lengths > len(keyword)))
        for offset, letter in enumerate(keyword[1:], 1):
            found = found[self._bytes[self._starts[found] + offset] | 0x20 == letter]
        mask = np.zeros(len(self._starts), bool)
        mask[found] = self._bytes[self._starts[found] + len(keyword)] <= _SPACE
        return mask

    def text(self, line: int, skip: int = 0) -> str:
        """One line, counted from 0, without its first `skip` bytes."""
        start = self._starts[line]
        return decode_name(self._text[start + skip : start + self._lengths[line]]).strip()

    def rows(self, mask: np.ndarray, skip: int = 0, dtype: type = float, cut: bytes = b"") -> Rows:
        """The numbers on the chosen lines, after `skip` bytes of each. Each word ends at the character `cut`."""
        keep = np.repeat(mask, self._lengths)
        for offset in range(skip):
            keep[self._starts[mask] - 1 + offset] = False
        text = self._bytes[1:][keep].tobytes()
        if b"#" in text:
            text = re.sub(rb"#[^\n]*", b"", text)
        if cut and cut in text:
            text = re.sub(re.escape(cut) + rb"\S*", b"", text)
        characters = np.frombuffer(text, np.uint8)
        blank = characters <= _SPACE
        word_ends = np.flatnonzero(blank[1:] & ~blank[:-1])
        counts = np.diff(np.searchsorted(word_ends, np.flatnonzero(characters == _NEWLINE)), prepend=0)
        line_numbers = np.flatnonzero(mask) + 1
        values = parse_numbers(text, dtype)
        if values is None or len(values) != len(word_ends):
            raise _bad_word(text, line_numbers, dtype)
        return Rows(values, counts, line_numbers, text)


def _bad_word(text: bytes, line_numbers: np.ndarray, dtype: type) -> LarvizError:
    pattern, kind = (_NUMBER, "a number") if dtype is float else (_INTEGER, "a whole number")
    for number, line in zip(line_numbers, text.split(b"\n")):
        for word in line.split():
            if not pattern.fullmatch(word):
                hint = "; use a decimal point, and spaces between numbers" if b"," in word else ""
                return LarvizError(f"line {number}: {decode_name(word[:30])!r} is not {kind}{hint}")
    return LarvizError("the numbers cannot be read")
