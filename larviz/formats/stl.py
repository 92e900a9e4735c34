"""STL: text or binary in, binary out."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.arrays import cross, length
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.lines import Lines
from larviz.formats.part import NamedMesh, joined
from larviz.formats.soup import Soup, uncounted_faces
from larviz.formats.text import narrow, wide_encoding
from larviz.formats.unindexed import unambiguous

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_HEADER = 84
_SPELLED_FACET = re.compile(rb"(?i)outer\s+loop[\s\0]+vertex\s")


def read(data: bytes) -> Soup:
    # A binary header may start with "solid" too, so the size decides first, and then the bytes that text never has.
    # Some programs pad a text's name with those, so a facet that is spelled out overrules them.
    promised = int.from_bytes(data[80:_HEADER], "little")
    if len(data) != _HEADER + promised * _FACET.itemsize:
        head = data[:512].decode(wide_encoding(data) or "latin-1", "ignore")
        if not re.search(r"[\0-\x08]", head) or _SPELLED_FACET.search(data, 0, 2048):
            return _read_text(narrow(data).replace(b"\0", b" "))
    return _read_binary(data, promised)


def _read_binary(data: bytes, promised: int) -> Soup:
    held = (len(data) - _HEADER) // _FACET.itemsize
    if held < promised:
        raise LarvizError(f"truncated: the header promises {promised:,} triangles, and the file holds {max(held, 0):,}")
    notes = []
    if held > promised and data[_HEADER + promised * _FACET.itemsize :].strip(b"\0\x1a \r\n"):
        if (len(data) - _HEADER) % _FACET.itemsize:
            raise LarvizError(f"not an STL file, or damaged: more follows the {promised:,} triangles of its header")
        notes.append(uncounted_faces(promised, held))
        promised = held
    limits.check(promised, limits.FACES, "faces")
    with np.errstate(invalid="ignore"):  # a signalling NaN, which the soup refuses
        points = np.frombuffer(data, _FACET, promised, _HEADER)["corners"].reshape(-1, 3).astype(float)
    rounding = precision.estimate(points, precision.SINGLE_DIGITS)
    return Soup(points, FaceList.of_triangles(np.arange(len(points))), rounding, notes=tuple(notes))


def _read_text(text: bytes) -> Soup:
    if text.count(b"\n") < 5 * (text.count(b"endloop") + text.count(b"ENDLOOP")):  # several statements a line
        text = re.sub(rb"(?i)[ \t](?=(?:facet\s+normal|outer\s+loop|vertex|endloop|endfacet|endsolid)\b)", b"\n", text)
    # A name that was padded to a fixed width may run straight into the first facet.
    lines = Lines(re.sub(rb"(?i)\A(\s*solid[^\n]{0,1024}?)(?=facet\s+normal\s+[-+.\d])", rb"\1\n", text, count=1))
    solids, vertices, facets = lines.starting(b"solid"), lines.starting(b"vertex"), lines.starting(b"facet")
    if not solids.any() and not facets.any():
        raise LarvizError("not an STL file: it has neither `solid` nor `facet`")
    notes = _check_end(lines, facets | vertices)
    rows = lines.rows(vertices, skip=len(b"vertex"))
    points = rows.points()
    rows.require(rows.counts == 3, "a vertex has more than three coordinates")
    facet_of_vertex = np.cumsum(facets)[vertices] - 1
    rows.require(facet_of_vertex >= 0, "this vertex is in no facet")
    sizes = np.bincount(facet_of_vertex, minlength=facets.sum())
    rows.require(sizes[facet_of_vertex] >= 3, "a facet needs three vertices")
    names = ("", *(lines.text(line, len(b"solid")) for line in np.flatnonzero(solids).tolist()))
    rounding = precision.estimate(points, precision.written_digits(rows.text))
    return Soup(
        points, FaceList.of(np.arange(len(points)), sizes), rounding, np.cumsum(solids)[facets], names, notes=notes
    )


def _check_end(lines: Lines, data: np.ndarray) -> tuple[str, ...]:
    """Refuse a text that ends within a facet. `data` (lines,) bool marks the facets and the vertices."""
    last = np.flatnonzero(data).max(initial=0)

    def ends(thing: bytes) -> bool:
        return any(lines.starting(b"end" + gap + thing)[last:].any() for gap in (b"", b" "))

    if ends(b"solid"):
        return ()
    if not ends(b"loop") and not ends(b"facet"):
        raise LarvizError("truncated: the file ends within a facet")
    return ("the file ends before `endsolid`, so it may be truncated",)


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    corners = unambiguous(*joined(parts))
    first, second = (np.subtract(corners[:, k].T, corners[:, 0].T, dtype=float) for k in (1, 2))
    normals = cross(first, second)
    # A slicer turns a whole body over if its first normal looks wrong, and in single precision a needle's may.
    areas = length(normals)
    normals /= np.where(areas > 1e-6 * length(first) * length(second), areas, np.inf)
    facets = np.zeros(len(corners), _FACET)
    facets["corners"], facets["normal"] = corners, normals.T
    title = "larviz: " + ", ".join(" ".join(part.name.split()) for part in parts[:40])
    header = title.encode(errors="replace")[:80].decode(errors="ignore").encode().ljust(80)
    file.writelines([header, len(facets).to_bytes(4, "little"), facets.tobytes()])
