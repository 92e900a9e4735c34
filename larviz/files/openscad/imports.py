"""OpenSCAD's `import` and `surface` as nodes that refer to their files.

A file that is missing still gives its node, so that it can be relinked; building the node says what is wrong.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.files.openscad.shapes import Made, centering, fineness
from larviz.files.openscad.syntax import Call, finite
from larviz.formats import meshes
from larviz.scene import sources
from larviz.shapes import drawings

_FLAT_SUFFIXES = (".svg", ".dxf")


def is_flat(call: Call) -> bool:
    return str(call.arguments.get("file", call.arguments.get(0))).lower().endswith(_FLAT_SUFFIXES)


def imported(call: Call, folder: Path) -> Made:
    call.bind(("file",), ("layer", "id", "origin", "scale", "center", "dpi", "timestamp"))
    name = call.get("file", str, "")
    path = folder / name
    suffix = path.suffix.lower()
    if suffix not in (*meshes.SUFFIXES, *_FLAT_SUFFIXES):
        raise LarvizError(f'"{name}" cannot be read: the formats are {", ".join((*meshes.SUFFIXES, *_FLAT_SUFFIXES))}.')
    centred = call.flag("center") and sources.stamp(path) is not None
    if suffix == ".svg":
        return "svg", {"file": name, **_svg(call, path, centred)}
    if suffix == ".dxf":
        return "dxf", {"file": name, **_dxf(call, path, centred)}
    if not centred:
        return "mesh", {"file": name}
    points = np.concatenate([piece.material.points for piece in meshes.read_pieces(path)])
    return "mesh", {"file": name, "translate": -(points.min(axis=0) + points.max(axis=0)) / 2}


def surface(call: Call, _folder: Path) -> Made:
    call.bind(("file", "center", "convexity"), ("invert", "timestamp"))
    invert = {"invert": True} if call.flag("invert") else {}
    return "heightmap", {"file": call.get("file", str, ""), **centering(call), **invert, "openscad": True}


def _svg(call: Call, path: Path, centred: bool) -> dict[str, Any]:
    """`origin` and `scale` are for DXF alone."""
    part, layer, dpi = call.get("id", str) or None, call.get("layer", str) or None, call.number("dpi", 72)
    if not 0.001 <= dpi < 1e9:
        raise LarvizError('"dpi" must be a positive number.')
    fields = {"part": part, "layer": layer, "openscad": True, "dpi": None if dpi == 72 else dpi}
    if centred:
        shape, centre = drawings.imported_svg(path, part, layer, dpi)
        fields["translate"] = ([centre.real, centre.imag] - shape.bounds[:, :2].mean(axis=0)).tolist()
    return {key: value for key, value in fields.items() if value is not None}


def _dxf(call: Call, path: Path, centred: bool) -> dict[str, Any]:
    (count, angle, length), origin, scale = fineness(call), call.vector("origin", 2, 0), call.number("scale", 1)
    scale = scale if 0 < scale < math.inf else 1.0
    if not finite(count, angle, length, *origin):
        raise LarvizError("One of its numbers is not finite.")
    # $fs is a length in the model, and so is shorter in a drawing that is scaled up.
    fields: dict[str, Any] = {"openscad": True, "fragments": [max(count, 0), angle, length / scale]}
    if layer := call.get("layer", str):
        fields["layer"] = layer
    if centred:
        origin = drawings.dxf(path, **fields).bounds[:, :2].mean(axis=0).tolist()
    if scale != 1:
        fields["scale"] = scale
    if any(origin):
        fields["translate"] = [-scale * x + 0.0 for x in origin]
    return fields
