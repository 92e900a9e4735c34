"""OFF in and out, as text."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.arrays import ranges
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.lines import Lines, Rows, whole
from larviz.formats.part import NamedMesh, colors, joined, spelled
from larviz.formats.soup import Soup, uncounted_faces
from larviz.formats.text import narrow

# The keyword is optional, and some programs put the counts right after it. The third count, of edges, means nothing.
_GAP = rb"(?:\s|#[^\n]*+)*+"
_COUNT = _GAP + rb"(\d{1,18})\b"
_HEADER = re.compile(_GAP + rb"(?:(ST)?(C)?(N)?OFF)?" + 2 * _COUNT + rb"(?:[ \t]+(\d+)\b)?", re.IGNORECASE)


def read(data: bytes) -> Soup:
    text = narrow(data)
    header = _HEADER.match(text)
    if not header:
        raise LarvizError("not a three-dimensional text OFF file: it must start with OFF and the counts")
    has_texture, has_color, has_normal = map(bool, header.groups()[:3])
    vertex_count, face_count = int(header[4]), int(header[5])
    limits.check(face_count, limits.FACES, "faces")
    lines = Lines(b"\n" * text.count(b"\n", 0, header.end()) + text[header.end() :])
    body = lines.filled()
    # Words after all that was promised are a remark.
    body &= np.cumsum(lines.worded() & (np.cumsum(body) > vertex_count + face_count)) == 0
    rows = lines.rows(body)
    if header[6] is None and rows.counts[:1].tolist() == [1]:  # the count of edges, on a line of its own
        rows = rows.after(1)
    points, rest = _vertices(rows, vertex_count, face_count, 3 + 2 * has_texture + 4 * has_color + 3 * has_normal)
    firsts = _face_starts(rest, face_count)
    sizes = whole(rest.values[firsts], "the sizes of faces")
    faces = FaceList.of(whole(rest.values[ranges(firsts + 1, sizes)], "the corners of faces"), sizes)
    notes = (uncounted_faces(face_count, len(faces)),) if len(faces) > face_count else ()
    return Soup(points, faces, precision.estimate(points, precision.written_digits(rows.text)), notes=notes)


def _vertices(rows: Rows, count: int, face_count: int, width: int) -> tuple[np.ndarray, Rows]:
    """The points (n, 3), and the numbers after them. By the header, each vertex has `width` numbers.

    The format lets them run on over the lines. But many programs keep to a line each and add numbers unannounced.
    """
    counts = rows.counts[:count]
    has_the_lines = len(rows.counts) >= count + face_count and (counts >= 3).all()
    if has_the_lines and (len(np.unique(counts)) == 1 or count * width not in np.cumsum(counts)):
        return rows.values[rows.starts[:count, None] + np.arange(3)], rows.after(int(counts.sum()))
    if count * width > len(rows.values):
        raise LarvizError(f"truncated: the header promises {count:,} vertices, and the file holds fewer")
    return rows.values[: count * width].reshape(count, width)[:, :3], rows.after(count * width)


def _face_starts(rows: Rows, count: int) -> np.ndarray:
    """Where the size of each face stands among the numbers: for `count` faces, and for any that follow those."""
    sizes = rows.values[rows.starts]
    fits = (sizes >= 0) & (sizes < rows.counts)
    if len(fits) >= count and fits[:count].all():  # A line each, where a colour may follow the corners.
        return rows.starts[fits & ((np.arange(len(fits)) < count) | (sizes >= 3))]
    firsts, place, values = [], 0, rows.values.tolist()
    while place < len(values) and 0 <= values[place] < len(values) - place:
        firsts.append(place)
        place += 1 + int(values[place])
    if len(firsts) < count or place < len(values):
        if len(fits) >= count:
            rows.require(fits, "the face has fewer corners than it promises")
        raise LarvizError(f"truncated: the header promises {count:,} faces, and the file holds fewer")
    return np.array(firsts, np.int64)


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    points, triangles, owners = joined(parts)
    if any(part.color is not None for part in parts):
        triangles = np.hstack([triangles, colors(parts)[owners]])
    file.write(f"OFF\n{len(points)} {len(triangles)} 0\n".encode())
    file.writelines(spelled("%r %r %r\n", points))
    file.writelines(spelled("3" + " %d" * triangles.shape[1] + "\n", triangles))
