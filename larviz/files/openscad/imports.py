"""OpenSCAD's `import` as a mesh or svg node."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import rational
from larviz.files.openscad.shapes import Made
from larviz.files.openscad.syntax import Call
from larviz.formats import markup, meshes
from larviz.formats.text import naming, read_bytes
from larviz.scene import sources

_INCH = Fraction(254, 10)
_OWN_DPI = 96


def is_flat(call: Call) -> bool:
    return str(call.arguments.get("file", call.arguments.get(0))).lower().endswith((".svg", ".dxf"))


def imported(call: Call, folder: Path) -> Made:
    call.bind(("file",), ("layer", "id", "origin", "scale", "center", "dpi", "timestamp"))
    name = call.get("file", str, "")
    path = folder / name
    suffix = path.suffix.lower()
    if suffix not in (*meshes.SUFFIXES, ".svg"):
        raise LarvizError(f'"{name}" cannot be read: the formats are {", ".join(meshes.SUFFIXES)} and .svg.')
    kind, fields = "svg" if suffix == ".svg" else "mesh", dict[str, Any](file=name)
    if kind == "svg" and call.get("layer", str):
        raise LarvizError('Choosing a "layer" of a drawing is not supported.')
    if kind == "svg" and call.get("id", str):
        fields["part"] = call.get("id", str)
    if sources.stamp(path) is None:
        return kind, fields  # It can be relinked; building it says that the file is missing.
    scale, lift = _svg_frame(path, call.number("dpi", 72)) if kind == "svg" else (1.0, 0.0)
    if scale != 1:
        fields["scale"] = scale
    if call.flag("center") and len(points := _points(path, fields.get("part"))):
        fields["translate"] = -scale * (points.min(axis=0) + points.max(axis=0)) / 2
    elif lift:
        fields["translate"] = [0, lift]
    return kind, fields


def _points(path: Path, part: str | None) -> np.ndarray:
    if path.suffix.lower() != ".svg":
        return meshes.read_mesh(path).points
    outlines = [outline for name, outline in sources.outlines(path).items() if part in (None, name)]
    return np.concatenate([np.empty((0, 2)), *(curve for outline in outlines for curve in outline.curves)])


def _svg_frame(path: Path, dpi: float) -> tuple[float, float]:
    """The scale and the shift along y from a drawing as larviz reads it to the same as OpenSCAD does.

    OpenSCAD takes a page size without a unit at `dpi`, and without a viewBox it takes user units for millimetres.
    """
    from larviz.formats.svg import values  # Slow to import, and few files need it.

    if not 0.001 <= dpi < 1e9:
        raise LarvizError('"dpi" must be a positive number.')
    data = read_bytes(path)
    with naming(path):
        page = markup.parse(data).attributes
        height = page.get("height", "0").strip()
        by_dpi = float(_OWN_DPI / rational(dpi)) if height[-1:].isdigit() or height.endswith("%") else 1.0
        if page.get("viewBox"):
            return by_dpi, 0.0
        scale = float(_OWN_DPI / _INCH)
        try:
            return scale, values.length(height, 0) / scale * (by_dpi - scale)
        except ValueError:  # Such as "auto". Reading the drawing refuses a height that is wrong.
            return scale, 0.0
