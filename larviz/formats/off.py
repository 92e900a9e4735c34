"""OFF in and out, as text."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.arrays import ranges
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.faces import Faces
from larviz.formats.lines import Lines, whole
from larviz.formats.part import Part, colors, joined, spelled
from larviz.formats.soup import Soup
from larviz.formats.text import narrow

# The keyword is optional, and some programs put the counts right after it.
_GAP = rb"(?:\s|#[^\n]*+)*+"
_HEADER = re.compile(_GAP + rb"(?:(?:ST)?C?N?OFF)?" + _GAP + rb"(\d{1,18})[ \t]+(\d{1,18})\b", re.IGNORECASE)


def read(data: bytes) -> Soup:
    text = narrow(data)
    header = _HEADER.match(text)
    if not header:
        raise LarvizError("not a three-dimensional text OFF file: it must start with OFF and the counts")
    vertex_count, face_count = map(int, header.groups())
    limits.check(face_count, limits.FACES, "faces")
    lines = Lines(text)
    body = lines.filled()
    body[: text.count(b"\n", 0, header.end()) + 1] = False
    place = np.cumsum(body)
    if place[-1] < vertex_count + face_count:
        promise = f"{vertex_count:,} vertices and {face_count:,} faces"
        raise LarvizError(f"truncated: the header promises {promise}, and {place[-1]:,} lines follow")
    coordinates = lines.rows(body & (place <= vertex_count))
    points = coordinates.points()
    loops = lines.rows(body & (place > vertex_count) & (place <= vertex_count + face_count))
    loops.require(loops.counts > 0, "a face must start with its size")
    sizes = whole(loops.values[loops.starts], "the sizes of faces")
    loops.require((sizes >= 0) & (sizes < loops.counts), "the face has fewer corners than it promises")
    corners = whole(loops.values[ranges(loops.starts + 1, sizes)], "the corners of faces")
    return Soup(points, Faces(corners, sizes), precision.estimate(points, precision.written_digits(coordinates.text)))


def write(file: BinaryIO, parts: Sequence[Part]) -> None:
    points, triangles, owners = joined(parts)
    if any(part.color is not None for part in parts):
        triangles = np.hstack([triangles, colors(parts)[owners]])
    file.write(f"OFF\n{len(points)} {len(triangles)} 0\n".encode())
    file.writelines(spelled("%r %r %r\n", points))
    file.writelines(spelled("3" + " %d" * triangles.shape[1] + "\n", triangles))
