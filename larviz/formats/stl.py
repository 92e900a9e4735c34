"""STL: text or binary in, binary out."""

import re
import warnings
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import precision
from larviz.formats.faces import Faces
from larviz.formats.lines import Lines
from larviz.formats.part import Part, joined, single_precision
from larviz.formats.soup import Soup
from larviz.formats.text import narrow, wide_encoding

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = 84


def read(data: bytes) -> Soup:
    # A binary header may start with "solid" too, so the size decides first, and then the bytes that text never has.
    promised = int.from_bytes(data[80:_HEADER], "little")
    if len(data) != _HEADER + promised * _FACET.itemsize:
        head = data[:512].decode(wide_encoding(data) or "latin-1", "ignore")
        if not re.search(r"[\0-\x08]", head):
            return _read_text(narrow(data))
    return _read_binary(data, promised)


def _read_binary(data: bytes, promised: int) -> Soup:
    held = (len(data) - _HEADER) // _FACET.itemsize
    if held < promised:
        raise LarvizError(f"truncated: the header promises {promised:,} triangles, and the file holds {max(held, 0):,}")
    if held > promised and data[_HEADER + promised * _FACET.itemsize :].strip(b"\0\x1a \r\n"):
        if (len(data) - _HEADER) % _FACET.itemsize:
            raise LarvizError(f"not an STL file, or damaged: more follows the {promised:,} triangles of its header")
        warnings.warn(
            f"an STL header counts {promised:,} triangles; all {held:,} were read", LarvizWarning, stacklevel=2
        )
        promised = held
    limits.check(promised, limits.FACES, "faces")
    with np.errstate(invalid="ignore"):  # a signalling NaN, which the soup refuses
        points = np.frombuffer(data, _FACET, promised, _HEADER)["corners"].reshape(-1, 3).astype(float)
    return Soup(points, Faces.of_triangles(np.arange(len(points))), precision.estimate(points, precision.SINGLE_DIGITS))


def _read_text(text: bytes) -> Soup:
    if text.count(b"\n") < 5 * (text.count(b"endloop") + text.count(b"ENDLOOP")):  # several statements a line
        text = re.sub(rb"(?i)[ \t](?=(?:facet\s+normal|outer\s+loop|vertex|endloop|endfacet|endsolid)\b)", b"\n", text)
    lines = Lines(text)
    solids, vertices, facets = lines.starting(b"solid"), lines.starting(b"vertex"), lines.starting(b"facet")
    if not solids.any() and not facets.any():
        raise LarvizError("not an STL file: it has neither `solid` nor `facet`")
    closings = np.flatnonzero(lines.starting(b"endsolid") | lines.starting(b"end solid"))
    if not len(closings) or (solids | vertices)[closings[-1] :].any():
        raise LarvizError("truncated: the file ends before `endsolid`")
    rows = lines.rows(vertices, skip=len(b"vertex"))
    points = rows.points()
    rows.require(rows.counts == 3, "a vertex has more than three coordinates")
    facet_of_vertex = np.cumsum(facets)[vertices] - 1
    rows.require(facet_of_vertex >= 0, "this vertex is in no facet")
    sizes = np.bincount(facet_of_vertex, minlength=facets.sum())
    rows.require(sizes[facet_of_vertex] >= 3, "a facet needs three vertices")
    names = ("", *(lines.text(line, len(b"solid")) for line in np.flatnonzero(solids).tolist()))
    rounding = precision.estimate(points, precision.written_digits(rows.text))
    return Soup(points, Faces(np.arange(len(points)), sizes), rounding, np.cumsum(solids)[facets], names)


def write(file: BinaryIO, parts: Sequence[Part]) -> None:
    points, triangles, _ = joined(parts)
    corners = single_precision(points)[triangles]
    # A triangle whose corners round together runs along one edge both ways, so the rest stays closed without it.
    corners = corners[(corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)]
    sides = np.diff(corners.astype(float), axis=1)
    normals = np.cross(sides[:, 0], sides[:, 1])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    facets = np.zeros(len(corners), _FACET)
    facets["corners"], facets["normal"] = corners, normals / np.where(lengths > 0, lengths, 1)
    title = "larviz: " + ", ".join(" ".join(part.name.split()) for part in parts[:40])
    header = title.encode(errors="replace")[:80].decode(errors="ignore").encode().ljust(80)
    file.writelines([header, len(facets).to_bytes(4, "little"), facets.tobytes()])
