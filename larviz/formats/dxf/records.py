"""A DXF file, text or binary, as sections of records. A record is a run of tags, each a group code and a value."""

import math
import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.text import decode_name, narrow

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\0"
_TRUNCATED = "the file is truncated"
# The group codes of a binary file's numbers, by their format for `struct`. All but these and the chunks are strings.
_NUMBERS = {
    "d": ((10, 59), (110, 149), (210, 239), (460, 469), (1010, 1059)),
    "h": ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070)),
    "i": ((90, 99), (420, 429), (440, 459), (1071, 1071)),
    "q": ((160, 169),),
    "B": ((290, 299),),
}
_CHUNKS = {*range(310, 320), 1004}

Value = bytes | float


@dataclass(eq=False, slots=True)
class Record:
    """`place` says where in the file it starts. `members` are the vertices of a POLYLINE."""

    kind: str
    place: str
    encoding: str
    tags: list[tuple[int, Value]] = field(default_factory=list)
    members: list["Record"] = field(default_factory=list)

    def error(self, cause: str) -> LarvizError:
        return LarvizError(f"{self.place}: {self.kind}: {cause}")

    def first(self, code: int) -> Value | None:
        for own, value in self.tags:
            if own == code:
                return value
        return None

    def name(self, code: int, default: str = "") -> str:
        value = self.first(code)
        if not isinstance(value, bytes):
            return default
        name = decode_name(value)
        if not value.isascii() and name.encode() != value:  # not UTF-8, so in the code page that the file states
            with suppress(LookupError, UnicodeError):
                name = value.decode(self.encoding)
        return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda escape: chr(int(escape[1], 16)), name).strip()

    def parsed(self, value: Value) -> float:
        try:
            number = float(value)
        except ValueError:
            try:  # some programs write the decimal comma of their locale
                number = float(bytes(value).replace(b",", b".")) if isinstance(value, bytes) else math.nan
            except ValueError:
                number = math.nan
        if not abs(number) < 1e30:
            raise self.error(
                f"{decode_name(value[:30]) if isinstance(value, bytes) else value!r} is not a usable number"
            )
        return number

    def number(self, code: int, default: float | None = None) -> float:
        if (value := self.first(code)) is not None:
            return self.parsed(value)
        if default is None:
            raise self.error(f"its value of group code {code} is missing")
        return default

    def flags(self, code: int = 70) -> int:
        return int(self.number(code, 0))

    def numbers(self, code: int) -> np.ndarray:
        return np.array([self.parsed(value) for own, value in self.tags if own == code], float)

    def point(self, code: int, default: tuple[float | None, float | None, float] = (None, None, 0)) -> np.ndarray:
        """(3,) from the codes of x, y and z, which are ten apart."""
        return np.array([self.number(code + 10 * axis, default[axis]) for axis in range(3)])

    def points(self, code: int) -> np.ndarray:
        """(n, 3). The z are 0 unless all are given."""
        x, y, z = (self.numbers(code + 10 * axis) for axis in range(3))
        if len(x) != len(y):
            raise self.error("one of its points lacks a coordinate")
        return np.column_stack([x, y, z if len(z) == len(x) else 0 * x])


def sections(data: bytes) -> dict[str, list[Record]]:
    """The records of each section, by its name. The header's variables are records too, such as "$INSUNITS"."""
    if re.match(rb"AC\d{4}", data):
        raise LarvizError("this is a DWG file; save it as DXF")
    binary = data.startswith(_BINARY)
    found: dict[str, list[Record]] = {}
    records: list[Record] | None = None
    record, encoding, count = Record("", "", ""), "cp1252", 0
    for place, code, value in _binary_tags(data) if binary else _text_tags(narrow(data)):
        if code == 0 or code == 9 and records is found.get("HEADER"):
            if record.kind == "$DWGCODEPAGE":
                encoding = record.name(3).lower().replace("ansi_", "cp")
            kind = decode_name(value).strip().upper() if isinstance(value, bytes) else ""
            if kind == "EOF":
                break
            limits.check(count := count + 1, limits.ELEMENTS, "records")
            record = Record(kind, f"{'byte' if binary else 'line'} {place}", encoding)
            if kind == "ENDSEC":
                records = None
            elif records and kind == "VERTEX":
                records[-1].members.append(record)
            elif records is not None and kind != "SEQEND":
                records.append(record)
        else:
            record.tags.append((code, value))
            if record.kind == "SECTION" and code == 2 and len(record.tags) == 1:
                records = found.setdefault(record.name(2).upper(), [])
    else:
        # Without its last mark a file is whole if it ends after the entities; what follows them holds no geometry.
        if found and ("ENTITIES" not in found or records is found["ENTITIES"] or "BLOCKS" in [*found][-1:]):
            raise LarvizError(f"{_TRUNCATED}: it ends in its {[*found][-1]} section, after {record.place}")
    if not found:
        raise LarvizError("this is not a DXF file: it has no sections")
    return found


def _text_tags(data: bytes) -> Iterator[tuple[int, int, Value]]:
    """The line, the code and the value of each tag."""
    limits.check(data.count(b"\n"), limits.FACES, "lines")
    body = data.lstrip()
    first = data.count(b"\n", 0, len(data) - len(body)) + 1
    lines = body.rstrip(b"\x1a\0 \t\n").split(b"\n")
    for count, (word, value) in enumerate(zip(lines[::2], lines[1::2])):
        try:
            code = int(word)
        except ValueError:
            if not count:
                return
            raise LarvizError(f"line {first + 2 * count}: {decode_name(word[:30])!r} is not a group code") from None
        if code != 999:  # a comment
            yield first + 2 * count, code, value


def _binary_tags(data: bytes) -> Iterator[tuple[int, int, Value]]:
    """The offset, the code and the value of each tag."""
    formats = {
        code: struct.Struct("<" + letter)
        for letter, spans in _NUMBERS.items()
        for low, high in spans
        for code in range(low, high + 1)
    }
    # The first code is 0. It has one byte up to release 12, where 255 announces two, and two bytes since.
    at, wide = len(_BINARY), not data[len(_BINARY) + 1 :].startswith(b"SECTION")
    with suppress(struct.error, IndexError, ValueError):  # the data ends within a tag
        while True:
            start, code = at, data[at]
            if wide or code == 255:
                at += not wide
                code = struct.unpack_from("<H", data, at)[0]
                at += 1
            at += 1
            if code in formats:
                value, at = formats[code].unpack_from(data, at)[0], at + formats[code].size
            elif code in _CHUNKS:
                value, at = b"", at + 1 + data[at]
            else:
                end = data.index(0, at)
                value, at = data[at:end], end + 1
            yield start, code, value
