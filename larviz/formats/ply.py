"""PLY: text and both byte orders in, little-endian doubles out."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.arrays import ranges
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.lines import Lines, whole
from larviz.formats.part import NamedMesh, colors, joined
from larviz.formats.soup import Soup, uncounted_faces
from larviz.formats.text import narrow, wide_encoding

_C_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_C_TYPES |= {"float": "f4", "double": "f8"}
_TYPES = _C_TYPES | {np.dtype(code).name: code for code in [*_C_TYPES.values(), "i8", "u8"]}
_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}


@dataclass(frozen=True)
class _Property:
    name: str
    item: np.dtype
    length: np.dtype | None  # set for a list


@dataclass(frozen=True)
class _Element:
    name: str
    count: int
    properties: list[_Property] = field(default_factory=list)


def read(data: bytes) -> Soup:
    if wide_encoding(data):
        data = narrow(data)
    end = re.search(rb"(?i)(?:\r\n|\r|\n)[ \t]*end_header[ \t]*(\r\n|\r|\n|$)", data)
    header = narrow(data[: end.start() if end else 16]).decode(errors="replace").lower().split("\n")
    if "".join(header).lstrip()[:3] != "ply":
        raise LarvizError("not a PLY file: it does not start with `ply`")
    if not end:
        raise LarvizError("truncated: the file ends before `end_header`")
    is_text, elements = _parse_header(header)
    if is_text:
        # Text is a stream of doubles, so the reader of binary records serves for both.
        lines = Lines(narrow(data))
        filled = lines.filled()
        filled[: len(header) + 1] = False
        numbers = lines.rows(filled)
        body, written = numbers.values.tobytes(), precision.written_digits(numbers.text)
    else:
        # Where lines end in CR alone, an LF after the header is already data.
        body, written = data[end.end() - (end[1] == b"\r\n" and b"\n" not in data[: end.end() - 1]) :], 0
    found, notes = _read_elements(body, elements, is_text)
    if "tristrips" in found and "face" not in found:
        raise LarvizError("triangle strips cannot be read; export the mesh with plain faces")
    return replace(_soup(found.get("vertex", {}), found.get("face", {}), written), notes=notes)


def _parse_header(header: list[str]) -> tuple[bool, list[_Element]]:
    """Whether the body is text, and its elements in order."""
    order, elements = None, list[_Element]()

    def dtype(name: str) -> np.dtype:
        return np.dtype(float if order == "=" else f"{order}{_TYPES[name]}")

    for number, line in enumerate(header, 1):
        match line.split():
            case ["format", kind, *_] if kind in _ORDERS and not order:
                order = _ORDERS[kind]
            case ["element", name, count] if order and re.fullmatch(r"[0-9]{1,18}", count):
                elements.append(_Element(name, int(count)))
            case ["property", "list", length, item, name] if elements and {length, item} <= _TYPES.keys():
                elements[-1].properties.append(_Property(name, dtype(item), dtype(length)))
            case ["property", item, name] if elements and item in _TYPES:
                elements[-1].properties.append(_Property(name, dtype(item), None))
            case ["format" | "element" | "property", *_]:
                raise LarvizError(f"line {number}: cannot understand {line.strip()[:60]!r} in the header")
    return order == "=", elements


_Columns = dict[str, tuple[np.ndarray, np.ndarray | None]]


def _read_elements(body: bytes, elements: list[_Element], is_text: bool) -> tuple[dict[str, _Columns], tuple[str, ...]]:
    """The elements by name, and a note if the body holds more than the header counts."""
    found, start, offset = dict[str, _Columns](), 0, 0
    elements = [element for element in elements if element.properties and (element.count or element.name == "face")]
    for element in elements:
        try:
            start, (found[element.name], offset) = offset, _read_element(body, offset, element)
        except LarvizError:
            if {"vertex", "face"} <= found.keys():
                return found, ()  # The shape is whole.
            raise
    if not elements or not (body[offset:] if is_text else body[offset:].strip(b"\0\x1a \t\r\n")):
        return found, ()
    last = elements[-1]
    if last.name == "face" and (more := _count_records(body, offset, last)):
        found["face"] = _read_element(body, start, replace(last, count=last.count + more))[0]
        return found, (uncounted_faces(last.count, last.count + more),)
    return found, ("the file holds more than its header counts; the rest was left out, so faces may be missing",)


def _count_records(body: bytes, offset: int, element: _Element) -> int:
    """How many records fill the body from `offset` on, but for a last line break; 0 if they do not."""
    after, count = _stepper(body, element), 0
    try:
        while len(body) - offset > 2 or body[offset:].strip():
            offset, count = after(offset), count + 1
            limits.check_so_far(element.count + count, limits.FACES, "faces")
    except LarvizError:
        return 0
    return count


def _read_element(body: bytes, offset: int, element: _Element) -> tuple[_Columns, int]:
    """Each property's values, with the lengths if it is a list; and the offset after the element."""
    least = sum((prop.length or prop.item).itemsize for prop in element.properties)
    if offset + element.count * least > len(body):
        raise _truncated(element)
    if element.name == "face":
        limits.check(element.count, limits.FACES, "faces")
    starts = _record_starts(body, offset, element)
    columns: _Columns = {}
    for prop in element.properties:
        lengths, places, size = None, starts, prop.item.itemsize
        if prop.length is not None:
            lengths = whole(_at(body, prop.length)[starts], "the lengths of lists")
            places = np.repeat(starts + prop.length.itemsize, lengths) + size * ranges(0 * lengths, lengths)
        columns[prop.name] = _at(body, prop.item)[places], lengths
        starts = starts + (size if prop.length is None or lengths is None else prop.length.itemsize + size * lengths)
    return columns, int(starts[-1]) if element.count else offset


def _at(body: bytes, dtype: np.dtype) -> np.ndarray:
    """The value that starts at each byte."""
    return np.ndarray(max(len(body) - dtype.itemsize + 1, 0), dtype, body, strides=(1,))


def _steps(body: bytes, element: _Element) -> list[tuple[int, np.ndarray | None]]:
    """For each property, the size of an item; and for a list, the length that would be read at each byte."""
    return [(p.item.itemsize, None if p.length is None else _at(body, p.length)) for p in element.properties]


def _stepper(body: bytes, element: _Element) -> Callable[[int], int]:
    """From where a record begins to where it ends."""
    steps = _steps(body, element)

    def after(place: int) -> int:
        for size, lengths in steps:
            if lengths is None:
                place += size
                continue
            length = lengths.item(place) if place < len(lengths) else -1
            if not 0 <= length <= len(body):
                raise _truncated(element)
            place += lengths.itemsize + size * int(length)
        if place > len(body):
            raise _truncated(element)
        return place

    return after


def _record_starts(body: bytes, offset: int, element: _Element) -> np.ndarray:
    """(count,) where each record begins. Most files have records of one size, which are tried first."""
    if not element.count:
        return np.empty(0, np.int64)
    after, steps = _stepper(body, element), _steps(body, element)
    stride = after(offset) - offset
    if offset + stride * element.count <= len(body):
        starts = places = offset + stride * np.arange(element.count)
        for size, lengths in steps:
            if lengths is not None and (lengths[places] != lengths[places[0]]).any():
                break
            places = places + (size if lengths is None else lengths.itemsize + size * int(lengths[places[0]]))
        else:
            return starts
    # Records of mixed sizes: only the one before tells where each begins.
    walked = [offset]
    for _ in range(element.count):
        walked.append(after(walked[-1]))
    return np.array(walked[:-1])


def _truncated(element: _Element) -> LarvizError:
    return LarvizError(
        f"truncated: the header promises {element.count:,} of `{element.name}`, and the file holds fewer"
    )


def _soup(vertex: _Columns, face: _Columns, written: int) -> Soup:
    if not vertex:
        raise LarvizError("the file holds no faces")
    if not all(axis in vertex and vertex[axis][1] is None for axis in "xyz"):
        raise LarvizError("the vertices have no x, y and z")
    corners, sizes = face.get("vertex_indices") or face.get("vertex_index") or (np.empty(0), None)
    if sizes is None:
        raise LarvizError("the file holds no faces")
    with np.errstate(invalid="ignore"):  # a signalling NaN, which the soup refuses
        points = np.column_stack([vertex[axis][0] for axis in "xyz"]).astype(float)
    written = written or (precision.SINGLE_DIGITS if vertex["x"][0].itemsize <= 4 else precision.DOUBLE_DIGITS)
    return Soup(points, FaceList.of(whole(corners, "the corners of faces"), sizes), precision.estimate(points, written))


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    points, triangles, owners = joined(parts)
    extras = {}
    if any(part.color is not None for part in parts):
        extras = {name: ("uchar", column) for name, column in zip(("red", "green", "blue"), colors(parts)[owners].T)}
    if len(parts) > 1:
        extras["part"] = ("int", owners)
    fields = [(name, "<" + _TYPES[kind]) for name, (kind, _) in extras.items()]
    faces = np.empty(len(triangles), [("size", "u1"), ("corners", "<i4", 3), *fields])
    faces["size"], faces["corners"] = 3, triangles
    for name, (_, column) in extras.items():
        faces[name] = column
    header = [
        "ply",
        "format binary_little_endian 1.0",
        *(f"comment part {k} {_quoted(part.name)}" for k, part in enumerate(parts)),
        f"element vertex {len(points)}",
        *(f"property double {axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        *(f"property {kind} {name}" for name, (kind, _) in extras.items()),
        "end_header\n",
    ]
    file.writelines(["\n".join(header).encode(), points.astype("<f8").tobytes(), faces.tobytes()])


def _quoted(name: str) -> str:
    """A JSON string in ASCII. Many readers end the header at `end_header` even inside a comment."""
    return json.dumps(name).replace("end_header", r"end\u005fheader")
