"""Read a mesh file, or take arrays, as closed and outward surfaces."""

import warnings
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import precision
from larviz.formats.face_list import FaceList
from larviz.formats.repair.closing import OpenMeshError
from larviz.formats.repair.mending import Mesh, mend
from larviz.formats.soup import Soup
from larviz.formats.text import FilePath, naming, opened, read_bytes

__all__ = [
    "SUFFIXES",
    "Mesh",
    "OpenMeshError",
    "Piece",
    "from_arrays",
    "mend",
    "objects",
    "part_names",
    "read_mesh",
    "read_pieces",
    "read_points",
    "units_unknown",
]

# Each module has `read(data) -> Soup`, and is imported only when it is used. If it also has `check_size(file)`, that
# is called before the file is taken into memory.
_MODULES = {
    ".stl": "stl",
    ".obj": "obj",
    ".ply": "ply",
    ".off": "off",
    ".3mf": "threemf.reader",
    ".glb": "glb.reader",
    ".step": "step",
    ".stp": "step",
}
SUFFIXES = tuple(_MODULES)


@dataclass(frozen=True, eq=False)
class Piece:
    """Material, and the negative volumes that are to be taken from it."""

    material: Mesh
    cutters: tuple[Mesh, ...] = ()


def read_pieces(
    path: FilePath, part: str | None = None, *, fill_holes: bool = False, fineness: float | None = None
) -> list[Piece]:
    """The file, or only its object named `part`, as pieces whose union it is. Only a slicer's 3MF has several.

    `fineness` is the widest gap between the triangles and the true faces of a STEP file, in millimetres.
    """
    soup, untold = _file(path, fineness, keep=part is not None)
    while untold:
        warnings.warn(f"{Path(path).name}: {untold.pop(0)}", LarvizWarning, stacklevel=2)
    name = Path(path).name + ("" if part is None else f", object {part!r}")

    @cache
    def cutter(negative: int) -> Mesh:
        label = f"negative volume {soup.names[negative]!r}"
        try:
            return _mended(*soup.only([negative]), soup.precision, f"{name}, {label}", fill_holes)
        except LarvizError as error:
            error.args = (f"{label}: {error}",)
            raise

    with naming(path):
        cut_alike: dict[tuple[int, ...], list[int]] = {}
        for index in soup.material(part):
            cut_alike.setdefault(soup.cuts.get(index, ()), []).append(index)
        return [
            Piece(_mended(*soup.only(parts), soup.precision, name, fill_holes), tuple(map(cutter, negatives)))
            for negatives, parts in cut_alike.items()
        ]


def read_mesh(path: FilePath, part: str | None = None, *, fill_holes: bool = False) -> Mesh:
    """As `read_pieces`, for a file that needs no Boolean."""
    first, *others = read_pieces(path, part, fill_holes=fill_holes)
    if others or first.cutters:
        raise LarvizError(f"{Path(path).name}: it has negative volumes, so it is no plain mesh")
    return first.material


def read_points(path: FilePath, part: str | None = None, *, fineness: float | None = None) -> tuple[np.ndarray, float]:
    """The (n, 3) corners of the material's faces, closed or not, and their precision. Negative volumes do not cut."""
    soup = _file(path, fineness, keep=part is not None)[0]
    with naming(path):
        points, faces = soup.only(soup.material(part))
    return faces.compacted(points)[0], soup.precision


def from_arrays(
    points: np.ndarray, corners: np.ndarray, face_sizes: np.ndarray, name: str, *, fill_holes: bool = False
) -> Mesh:
    """A mesh from (n, 3) floats and the (k,) corners of all its faces, checked and repaired as if from a file."""
    digits = precision.SINGLE_DIGITS if points.dtype.itemsize <= 4 else precision.DOUBLE_DIGITS
    points = points.astype(float)
    faces = FaceList.of(corners.astype(np.int64), face_sizes.astype(np.int64))
    soup = Soup(points, faces, precision.estimate(points, digits))
    return _mended(points, faces, soup.precision, name, fill_holes)


def part_names(path: FilePath) -> list[str]:
    """The names of the file's objects, all different. A format without objects has one."""
    return _file(path, None, keep=True)[0].part_names()


def objects(path: FilePath) -> dict[str, list[str]]:
    """The `part_names`, by the name of the object that holds them."""
    return _file(path, None, keep=True)[0].objects()


def units_unknown(path: FilePath) -> bool:
    """Whether to ask for the file's units and up axis: GLB is meant to be in metres with y up, but is often not."""
    if Path(path).suffix.lower() != ".glb":
        return False
    from larviz.formats.glb.container import Container

    data = read_bytes(path)
    with naming(path):
        return not Container(data).is_ours


def _mended(points: np.ndarray, faces: FaceList, rounding: float, name: str, fill_holes: bool) -> Mesh:
    try:
        mesh = mend(points, faces.tails, faces.sizes, name, precision=rounding, fill_holes=fill_holes)
    except OpenMeshError as error:
        if error.fillable:
            error.args = (f'{error}. To close its holes, set "fill_holes" on the mesh node',)
        raise
    points, faces = FaceList.of(mesh.corners, mesh.face_sizes).compacted(points)
    return Mesh(points, faces.tails, faces.sizes, mesh.precision)


def _file(path: FilePath, fineness: float | None, keep: bool) -> tuple[Soup, list[str]]:
    """The file, and its notes that nobody has been told yet. Those whose objects are asked for one by one are kept."""
    if not keep:
        return _read(path, fineness)
    with opened(path):
        status = Path(path).stat()
    return _kept(Path(path).absolute(), fineness, (status.st_ino, status.st_size, status.st_mtime_ns))


@lru_cache(maxsize=4)
def _kept(path: Path, fineness: float | None, _version: object) -> tuple[Soup, list[str]]:
    return _read(path, fineness)


def _read(path: FilePath, fineness: float | None) -> tuple[Soup, list[str]]:
    name, suffix = Path(path).name, Path(path).suffix.lower()
    if suffix not in _MODULES:
        raise LarvizError(f"{name}: not a mesh format that can be read; use one of {', '.join(SUFFIXES)}")
    module = import_module(f"larviz.formats.{_MODULES[suffix]}")
    if hasattr(module, "check_size"):
        with opened(path) as file, naming(path):
            module.check_size(file)
    data = read_bytes(path)
    with naming(path):
        if not data:
            raise LarvizError("the file is empty")
        if data.startswith(b"version https://git-lfs"):
            raise LarvizError("this is a Git LFS pointer, not the mesh itself; run `git lfs pull`")
        soup: Soup = module.read(data, fineness) if _MODULES[suffix] == "step" else module.read(data)
        if not len(soup.faces) or not soup.material():
            raise LarvizError("; ".join(["the file holds no faces", *soup.notes]))
    return soup, list(soup.notes)
