"""3MF in and out, in millimetres."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from typing import BinaryIO
from urllib.parse import unquote

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import markup, precision
from larviz.formats.faces import Faces
from larviz.formats.lines import parse_numbers
from larviz.formats.markup import Element, quoted
from larviz.formats.part import Part, spelled
from larviz.formats.reuse import Node, assemble
from larviz.formats.soup import Soup

_MILLIMETRES = {"micron": 0.001, "millimeter": 1, "centimeter": 10, "inch": 25.4, "foot": 304.8, "meter": 1000}
_BULK = {"vertex": ("x", "y", "z"), "triangle": ("v1", "v2", "v3")}
_NO_MATERIAL = {"support", "solidsupport", "other"}
_MODEL = "3D/3dmodel.model"
_SCHEMAS = "http://schemas.openxmlformats.org/package/2006"
_TYPES = (
    f'<Types xmlns="{_SCHEMAS}/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>\n'
)
_RELATIONSHIPS = (
    f'<Relationships xmlns="{_SCHEMAS}/relationships"><Relationship Id="model" Target="/{_MODEL}" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>\n'
)
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError)


def read(data: bytes) -> Soup:
    package = _Package(data)
    path = package.main_path()
    model = package.model(path)
    items = [package.reference(item, path) for item in model.find("build", "item")]
    unit = model.get("unit", "millimeter").lower()
    if unit not in _MILLIMETRES:
        raise model.error(f"unknown unit {unit!r}")
    return assemble([Node("the model", np.diag([_MILLIMETRES[unit]] * 3 + [1.0]), children=items)])


class _Package:
    """The models in the archive, each read when something first refers to it."""

    def __init__(self, data: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS:
            raise LarvizError("not a 3MF file, or truncated: it is no whole ZIP archive") from None
        entries = self._archive.infolist()
        limits.check(sum(entry.file_size for entry in entries), limits.UNPACKED_BYTES, "bytes when unpacked")
        self._entries = {_normal(entry.filename): entry for entry in entries}
        self._models: dict[str, Element] = {}
        self._definitions: dict[tuple[str, str], Element] = {}
        self._contents: dict[tuple[str, str], tuple[Soup | None, list[Node]]] = {}

    def main_path(self) -> str:
        links = self._parse("_rels/.rels").children if "_rels/.rels" in self._entries else []
        return _normal(next((link.get("Target") for link in links if link.get("Type").endswith("/3dmodel")), _MODEL))

    def model(self, path: str) -> Element:
        if path not in self._models:
            self._models[path] = model = self._parse(path)
            self._definitions |= {(path, found.get("id")): found for found in model.find("resources", "object")}
        return self._models[path]

    def reference(self, element: Element, path: str, depth: int = 1) -> Node:
        """A build item or a component: an object under a placement."""
        limits.check(depth, limits.NESTING, "levels of nesting")
        path = _normal(element.get("path", path))
        self.model(path)
        key = path, element.get("objectid")
        if key not in self._definitions:
            raise element.error(f"there is no object {key[1]!r}")
        source = self._definitions[key]
        if key not in self._contents:
            solid = source.get("type") not in _NO_MATERIAL
            components = list[Node]()  # known before it is filled, so that a circle ends here
            self._contents[key] = _mesh(source) if solid else None, components
            if solid:
                components += (self.reference(c, path, depth + 1) for c in source.find("components", "component"))
        numbers = parse_numbers((element.get("transform") or "1 0 0 0 1 0 0 0 1 0 0 0").encode())
        if numbers is None or len(numbers) != 12:
            raise element.error("a transform must be twelve numbers")
        matrix = np.vstack([numbers.reshape(4, 3).T, [0, 0, 0, 1]])
        # A build item is one part, whatever it is made of.
        name = (source.get("name") or f"object_{key[1]}") if depth == 1 else None
        return Node(f"object {key[1]}", matrix, *self._contents[key], name)

    def _parse(self, path: str) -> Element:
        if path not in self._entries:
            raise LarvizError(f"the archive has no {path}")
        try:
            with self._archive.open(self._entries[path]) as entry:
                # With a size, no more is unpacked than the archive's directory owned up to.
                data = entry.read(self._entries[path].file_size)
        except _ZIP_ERRORS as error:
            raise LarvizError(f"{path} is damaged or cannot be unpacked: {error}") from None
        return markup.parse(data, _BULK)


def _normal(path: str) -> str:
    return unquote(path).replace("\\", "/").lstrip("/").lower()


def _mesh(source: Element) -> Soup | None:
    for unknown in *source.find("mesh", "beamlattice"), *source.find("booleanshape"), *source.find("displacementmesh"):
        raise unknown.error("this extension of 3MF cannot be read; export a plain mesh")
    vertices, triangles = source.find("mesh", "vertices"), source.find("mesh", "triangles")
    if not vertices or not triangles:
        return None
    points = _triples(vertices[0], float, "each vertex needs the numbers x, y and z")
    faces = Faces.of_triangles(_triples(triangles[0], np.int64, "each triangle needs the indices v1, v2 and v3"))
    return Soup(points, faces, precision.estimate(points, precision.written_digits(bytes(vertices[0].rows[:8192]))))


def _triples(element: Element, dtype: type, cause: str) -> np.ndarray:
    numbers = parse_numbers(bytes(element.rows), dtype)
    if numbers is None or len(numbers) != 3 * element.rows.count(b"\n"):
        raise element.error(cause)
    return numbers.reshape(-1, 3)


def write(file: BinaryIO, parts: Sequence[Part]) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        archive.writestr("[Content_Types].xml", markup.DECLARATION + _TYPES)
        archive.writestr("_rels/.rels", markup.DECLARATION + _RELATIONSHIPS)
        archive.writestr(_MODEL, b"".join(_model(parts)))


def _model(parts: Sequence[Part]) -> Iterator[bytes]:
    """Each part is an object with a base material of its own, which is what slicers assign a filament to."""
    yield markup.DECLARATION.encode()
    yield b'<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">\n<resources>\n'
    if parts:
        bases = "".join(f'<base name={quoted(part.name)} displaycolor="{part.hex_color}"/>\n' for part in parts)
        yield f'<basematerials id="1">\n{bases}</basematerials>\n'.encode()
    for k, part in enumerate(parts):
        yield f'<object id="{k + 2}" name={quoted(part.name)} type="model" pid="1" pindex="{k}">\n'.encode()
        yield b"<mesh>\n<vertices>\n"
        yield from spelled('<vertex x="%r" y="%r" z="%r"/>\n', part.points)
        yield b"</vertices>\n<triangles>\n"
        yield from spelled('<triangle v1="%d" v2="%d" v3="%d"/>\n', part.triangles)
        yield b"</triangles>\n</mesh>\n</object>\n"
    items = "".join(f'<item objectid="{k + 2}"/>\n' for k in range(len(parts)))
    yield f"</resources>\n<build>\n{items}</build>\n</model>\n".encode()
