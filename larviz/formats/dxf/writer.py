"""Flat parts as closed polylines in millimetres, with a layer for each part."""

import io
import re
from collections.abc import Sequence
from typing import BinaryIO

import numpy as np
from ezdxf import units
from ezdxf.filemanagement import new

from larviz.errors import LarvizError
from larviz.formats.part import NamedMesh

_RELEASE = "R2004"  # the oldest with true colours; cutters and OpenSCAD read its light polylines


def write(file: BinaryIO, parts: Sequence[NamedMesh]) -> None:
    if any(part.loops is None for part in parts):
        raise LarvizError("DXF holds only flat scenes; export a section, or use OBJ, STL or 3MF for a solid")
    document = new(_RELEASE, units=units.MM)
    model = document.modelspace()
    for part in parts:
        # A layer's name cannot hold these signs, and is the same in either case.
        name = stem = re.sub(r'[<>/\\":;?*|=`,\0-\x1f\ud800-\udfff]', "_", part.name).strip()[:200] or "Part"
        count = 1
        while name in document.layers:
            name = f"{stem}_{(count := count + 1)}"
        document.layers.add(name, true_color=None if part.color is None else int(part.hex_color[1:], 16))
        for loop in part.loops or ():
            polyline = model.add_lwpolyline([], close=True, dxfattribs={"layer": name})
            polyline.lwpoints.set(np.pad(loop[:, :2] + 0.0, [(0, 0), (0, 3)]))  # no widths, and no bulge
    if loops := [loop[:, :2] for part in parts for loop in part.loops or ()]:
        points = np.concatenate(loops)
        low, high = points.min(axis=0), points.max(axis=0)
        model.reset_extents((*low, 0), (*high, 0))
        document.set_modelspace_vport(1.1 * float((high - low).max()), tuple((low + high) / 2))
    document.write(text := io.StringIO())
    file.write(document.encode(text.getvalue()))
