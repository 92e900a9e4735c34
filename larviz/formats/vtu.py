"""VTK's XML unstructured grid out: triangles, with their atom and its membership as cell data."""

import zlib
from base64 import b64encode
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz.formats.markup import DECLARATION, quoted
from larviz.formats.part import NamedMesh, colors, joined

_TYPES = {"<f8": "Float64", "<i8": "Int64", "|u1": "UInt8"}
_TRIANGLE = 5


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    points, triangles, owners = joined(parts)
    holders: dict[str, list[int]] = {}
    for k, part in enumerate(parts):
        for solid in part.solids:
            holders.setdefault(solid, []).append(k)
    # The atoms of one formula share its name, and so its number.
    numbers: dict[str, int] = {}
    named = np.array([numbers.setdefault(part.name, len(numbers)) for part in parts], "<i8")
    # VTK spells a string as the codes of its bytes, ended by a zero.
    codes = " ".join(str(code) for name in numbers for code in name.replace("\0", " ").encode(errors="replace") + b"\0")
    file.write(
        f'{DECLARATION}<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
        'header_type="UInt64" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n<FieldData>\n'
        f'<Array type="String" Name="names" NumberOfTuples="{len(numbers)}" format="ascii">{codes}</Array>\n'
        f'</FieldData>\n<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(triangles)}">\n<Points>\n'.encode()
    )
    file.write(_array("points", points.astype("<f8")) + b"</Points>\n<Cells>\n")
    file.write(_array("connectivity", triangles.ravel().astype("<i8")))
    file.write(_array("offsets", np.arange(3, triangles.size + 1, 3, dtype="<i8")))
    file.write(_array("types", np.full(len(triangles), _TRIANGLE, np.uint8)) + b"</Cells>\n<CellData>\n")
    file.write(_array("atom", np.array([-1 if part.atom is None else part.atom for part in parts], "<i8")[owners]))
    file.write(_array("part", named[owners]) + _array("color", colors(parts)[owners]))
    for solid, held in holders.items():
        inside = np.zeros(len(parts), np.uint8)
        inside[held] = 1
        file.write(_array(f"in {solid}", inside[owners]))
    file.write(b"</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")


def _array(name: str, values: np.ndarray) -> bytes:
    packed = zlib.compress(values.tobytes(), 1) if values.size else b""
    # The number of blocks, their size, the size of the last, and each one's size when packed.
    header = np.array([1, values.nbytes, values.nbytes, len(packed)] if values.size else [0, 0, 0], "<u8")
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    tag = f'<DataArray type="{_TYPES[values.dtype.str]}" Name={quoted(name)}{width} format="binary">'
    return tag.encode() + b64encode(header.tobytes()) + b64encode(packed) + b"</DataArray>\n"
