"""Results and atoms as the parts of a file."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Protocol

import numpy as np

from larviz.algebra import palette
from larviz.algebra.atoms import Atoms
from larviz.algebra.surface import manifold
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import export
from larviz.formats.export import NamedMesh


class Exportable(Protocol):
    """What a result gives for its file, whether it was picked from the atoms or built on its own."""

    @property
    def bounded(self) -> bool: ...

    def mesh(self) -> tuple[np.ndarray, np.ndarray]: ...

    def _outlines(self) -> list[np.ndarray] | None:
        """In the plane, its loops, each (n, 2)."""

    def _cells(self) -> tuple[Atoms, Sequence[str], np.ndarray] | None:
        """If it was picked from atoms: all of those, the names of the solids, and the ids of its own."""


def save_results(path: str | PathLike[str], results: Mapping[str, Exportable]) -> None:
    """Write each result under its name."""
    parts: list[NamedMesh] = []
    for index, (name, result) in enumerate(results.items(), 1):
        if not result.bounded:
            raise LarvizError(f'{Path(path).name}: "{name}" is unbounded; intersect it with a solid to export it')
        # This format is for looking at cell data, so a result goes there as its atoms.
        cells = result._cells() if Path(path).suffix.lower() == ".vtu" else None
        if cells and len(cells[2]):
            parts += (replace(part, name=name) for part in _atom_parts(*cells, 0))
        else:
            color = _color(index) if len(results) > 1 else None
            parts.append(NamedMesh(name, *result.mesh(), color, result._outlines()))
    export.write(path, parts)
    for part in parts:
        if not len(part.triangles):
            warnings.warn(f'{Path(path).name}: "{part.name}" is empty', LarvizWarning, stacklevel=2)


def save_atoms(
    path: str | PathLike[str], atoms: Atoms, names: Sequence[str], cells: np.ndarray, explode: float
) -> None:
    """Write each of the bounded `cells` as one object. `explode` moves each away from the middle, by that share."""
    parts = _atom_parts(atoms, names, cells, explode)
    export.write(path, parts)
    if not parts:
        warnings.warn(f"{Path(path).name}: there are no atoms, so the file is empty", LarvizWarning, stacklevel=3)


def _atom_parts(atoms: Atoms, names: Sequence[str], cells: np.ndarray, explode: float) -> list[NamedMesh]:
    tessellation, held = atoms.tessellation, atoms.arrangement.members
    cell, triangles = tessellation.by_cell()
    rows = np.isin(cell, cells)
    # Giving each atom its own copy of the points lets one pass make all of them manifolds.
    width = max(len(tessellation.points), 1)
    keys, corners = np.unique(cell[rows, None] * width + triangles[rows], return_inverse=True)
    owners, sources = np.divmod(keys, width)
    copies = np.column_stack([tessellation.points[sources], owners])
    surface = manifold(copies, corners.reshape(-1, 3), tessellation.slack[sources])
    point_cell = surface.points[:, 3].astype(np.intp)
    order = np.argsort(point_cell, kind="stable")
    triangles = np.argsort(order)[surface.triangles[np.argsort(point_cell[surface.triangles[:, 0]], kind="stable")]]
    points, point_cell = surface.points[order, :3], point_cell[order]
    triangle_cell = point_cell[triangles[:, 0]]
    middle = (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else 0
    shifts = explode * (atoms.centroids - middle) if explode else np.zeros((atoms.count, 3))
    parts = []
    for atom in cells.tolist():
        own, faces = (slice(*np.searchsorted(owner, [atom, atom + 1])) for owner in (point_cell, triangle_cell))
        outlines = None
        if atoms.dimension == 2:
            outlines = [atoms.complex.points[loop] + shifts[atom, :2] for loop in atoms.complex.loops(atom)]
        solids = tuple(names[k] for k in sorted(held.indices[held.indptr[atom] : held.indptr[atom + 1]]))
        mesh = points[own] + shifts[atom], triangles[faces] - own.start
        parts.append(NamedMesh(f"atom_{atom}", *mesh, _color(atom), outlines, atom, solids))
    return parts


def _color(number: int) -> tuple[int, int, int]:
    red, green, blue = palette.colors(np.array([number]))[0].tolist()
    return red, green, blue
