"""Read a mesh file as a closed, outward surface."""

import warnings
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats.repair.closing import OpenMeshError, close
from larviz.formats.repair.outward import turn_outward
from larviz.formats.soup import Soup
from larviz.formats.text import FilePath, naming, read_bytes

__all__ = ["SUFFIXES", "Mesh", "OpenMeshError", "part_names", "read_mesh"]

# Each module has `read(data) -> Soup`, and is imported only when it is used.
_MODULES = {".stl": "stl", ".obj": "obj", ".ply": "ply", ".off": "off", ".3mf": "threemf", ".glb": "glb"}
SUFFIXES = tuple(_MODULES)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Polygons that use each edge equally often in both directions.

    `points` is (n, 3) float; `corners` (k,) int lists the faces' loops one after another, and `face_sizes` (f,) int
    their lengths. `precision` bounds how far the file's rounding, or welding, may have moved a point.
    """

    points: np.ndarray
    corners: np.ndarray
    face_sizes: np.ndarray
    precision: float


def read_mesh(path: FilePath, part: str | None = None) -> Mesh:
    """The file as one solid, or only its object named `part`. Warns of faces that had to be turned over."""
    soup = _read_soup(path)
    with naming(path):
        if part is not None:
            soup = soup.only(part)
        closed = close(soup.points, soup.faces, soup.precision)
    inverted = turn_outward(closed.points, closed.faces, closed.flipped)
    turned = int((closed.flipped ^ inverted).sum())
    if turned:
        count = len(inverted)
        fault = "the mesh was inside out" if turned == count else f"{turned} of {count} faces were flipped inside out"
        where = Path(path).name + ("" if part is None else f", object {part!r}")
        warnings.warn(f"{where}: {fault}; the orientation was put right", LarvizWarning, stacklevel=2)
    points, faces = closed.faces.reversed(inverted).compacted(closed.points)
    return Mesh(points, faces.corners, faces.sizes, max(soup.precision, closed.moved))


def part_names(path: FilePath) -> list[str]:
    """The names of the file's objects, all different. A format without objects has one."""
    return _read_soup(path).part_names()


def _read_soup(path: FilePath) -> Soup:
    suffix = Path(path).suffix.lower()
    if suffix not in _MODULES:
        raise LarvizError(f"{Path(path).name}: not a mesh format that can be read; use one of {', '.join(SUFFIXES)}")
    data = read_bytes(path)
    with naming(path):
        if not data:
            raise LarvizError("the file is empty")
        if data.startswith(b"version https://git-lfs"):
            raise LarvizError("this is a Git LFS pointer, not the mesh itself; run `git lfs pull`")
        soup: Soup = import_module(f"larviz.formats.{_MODULES[suffix]}").read(data)
        if not len(soup.faces):
            raise LarvizError("the file holds no faces")
    return soup
