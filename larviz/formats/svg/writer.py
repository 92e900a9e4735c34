"""Flat parts as filled paths, in millimetres."""

from collections.abc import Sequence
from typing import BinaryIO

import numpy as np

from larviz.errors import LarvizError
from larviz.formats.markup import DECLARATION, quoted
from larviz.formats.part import NamedMesh, spelled
from larviz.formats.soup import distinct


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    if any(part.loops is None for part in parts):
        raise LarvizError("SVG holds only flat scenes; use OBJ, STL or 3MF for a solid")
    outlines = [[loop[:, :2] * [1.0, -1.0] + 0.0 for loop in part.loops or ()] for part in parts]  # y runs down
    points = np.concatenate([loop for loops in outlines for loop in loops] or [np.eye(2)])
    (left, top), (width, height) = points.min(axis=0).tolist(), np.ptp(points, axis=0).tolist()
    file.write(
        f'{DECLARATION}<svg xmlns="http://www.w3.org/2000/svg" width="{width!r}mm" height="{height!r}mm" '
        f'viewBox="{left!r} {top!r} {width!r} {height!r}" fill-rule="evenodd">\n'.encode()
    )
    for part, name, loops in zip(parts, distinct(part.name for part in parts), outlines):
        data = b" ".join(b"M" + b"".join(spelled("L%r,%r ", loop))[1:] + b"Z" for loop in loops)
        file.write(f'<path id={quoted(name)} fill="{part.hex_color}" d="'.encode() + data + b'"/>\n')
    file.write(b"</svg>\n")
