"""Wavefront OBJ in and out."""

import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.lines import Lines
from larviz.formats.part import NamedMesh, spelled
from larviz.formats.soup import Soup, distinct
from larviz.formats.text import narrow


def check_size(file: BinaryIO) -> None:
    """Count the words `f` and `v` as the file streams by, so that too many are refused before any is parsed."""
    faces = vertices = 0
    text = b"\n"
    while chunk := file.read(2**18):
        text = text[-2:] + chunk.replace(b"\0", b"")  # which makes UTF-16 narrow
        letters = np.frombuffer(text, np.uint8)
        places = np.flatnonzero(letters[1:-1] > ord("E"))  # few of a mesh's bytes are letters
        words = letters[1:][places] | 0x20
        alone = (letters[places] <= ord(" ")) & (letters[2:][places] <= ord(" "))
        faces += int(np.count_nonzero(alone & (words == ord("f"))))
        vertices += int(np.count_nonzero(alone & (words == ord("v"))))
        limits.check_so_far(faces, limits.FACES, "faces")
        limits.check_so_far(vertices, limits.POINTS, "vertices")


def read(data: bytes) -> Soup:
    # A backslash continues a line of numbers. At the end of a name or a comment it must not swallow a statement.
    lines = Lines(re.sub(rb"\\[ \t]*\n(?=[ \t]*[-+.\d])", b" ", narrow(data)))
    if (surfaces := lines.starting(b"surf")).any():
        raise LarvizError(f"line {surfaces.argmax() + 1}: free-form surfaces cannot be read; export them as polygons")
    vertices, faces = lines.starting(b"v"), lines.starting(b"f")
    coordinates = lines.rows(vertices, skip=1)
    points = coordinates.points()
    loops = lines.rows(faces, skip=1, dtype=np.int64, cut=b"/")
    # Elsewhere a face of under three corners only has no area.
    last = loops.line_numbers == np.flatnonzero(lines.filled()).max(initial=0) + 1
    loops.require((loops.counts >= 3) | ~last, "truncated: the file ends in a face of fewer than three corners")
    so_far = np.repeat(np.cumsum(vertices)[faces], loops.counts)
    corners = np.where(loops.values < 0, so_far + loops.values, loops.values - 1)
    polygons = FaceList.of(corners, loops.counts)
    known = np.bincount(polygons.owners[(corners < 0) | (corners >= len(points))], minlength=len(polygons)) == 0
    loops.require(known, f"the face uses a vertex that is not among the file's {len(points)}")
    rounding = precision.estimate(points, precision.written_digits(coordinates.text))
    return Soup(points, polygons, rounding, *_parts(lines, faces))


def _parts(lines: Lines, faces: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    """Each face's object, and the objects' names. Groups stand in where there are not two objects."""
    objects, groups = lines.starting(b"o"), lines.starting(b"g")
    headings = groups if objects.sum() < 2 and groups.sum() > objects.sum() else objects
    places = {"": 0}  # a name that comes again resumes its part
    parts = [places.setdefault(lines.text(line, 1), len(places)) for line in np.flatnonzero(headings).tolist()]
    return np.array([0, *parts])[np.cumsum(headings)[faces]], tuple(places)


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    file.write(b"# larviz\n")
    first = 1
    for part, name in zip(parts, distinct(_one_line(part.name) for part in parts)):
        # Colours ride on the vertices, so that there is no second file to lose.
        color = "" if part.color is None else "".join(f" {channel / 255:.4f}" for channel in part.rgb)
        file.write(f"o {name}\n".encode(errors="replace"))
        file.writelines(spelled(f"v %r %r %r{color}\n", part.points))
        file.writelines(spelled("f %d %d %d\n", part.triangles.astype(np.int64) + first))
        first += len(part.points)


def _one_line(name: str) -> str:
    """OBJ has no escapes: line breaks become spaces, and a last backslash is kept from joining two lines."""
    name = re.sub(r"[\0-\x1f\x7f\x85\u2028\u2029]", " ", name).strip() or "part"
    return name + "_" if name.endswith("\\") else name
