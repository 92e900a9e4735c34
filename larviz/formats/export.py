"""Write parts to a file, in the format that its suffix names."""

import warnings
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import atomic
from larviz.formats.part import NamedMesh
from larviz.formats.text import FilePath, naming

__all__ = ["FLAT_ONLY", "ONE_MESH", "SUFFIXES", "NamedMesh", "write"]

# Each module has `write(file, parts)`, and is imported only when it is used.
_MODULES = {
    ".obj": "obj",
    ".ply": "ply",
    ".stl": "stl",
    ".3mf": "threemf.writer",
    ".glb": "glb.writer",
    ".dae": "collada",
    ".off": "off",
    ".vtu": "vtu",
    ".svg": "svg.writer",
    ".dxf": "dxf.writer",
}
SUFFIXES = tuple(_MODULES)
FLAT_ONLY = (".svg", ".dxf")
ONE_MESH = (".stl", ".off")
"""The formats that cannot keep parts apart by name."""
_FOR_SLICERS = (".stl", ".3mf")


def write(path: FilePath, parts: Sequence[NamedMesh]) -> None:
    """Write `parts` atomically. Empty parts are left out, and with none left the file is valid and empty."""
    suffix = Path(path).suffix.lower()
    if suffix not in _MODULES:
        raise LarvizError(f"{Path(path).name}: cannot write this kind of file; use one of {', '.join(SUFFIXES)}")
    module = import_module(f"larviz.formats.{_MODULES[suffix]}")
    with atomic.write(path) as file, naming(path):
        module.write(file, [part for part in parts if len(part.triangles) or part.loops])
    if suffix in _FOR_SLICERS and any(part.loops for part in parts):
        fault = "the scene is flat, so its mesh is an open sheet that no slicer can print"
        warnings.warn(f"{Path(path).name}: {fault}; extrude it, or write SVG or DXF", LarvizWarning, stacklevel=2)
