"""Results and atoms as the parts of a file."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from larviz.algebra import palette
from larviz.algebra.atoms import Atoms
from larviz.algebra.result import Result
from larviz.algebra.surface import manifold
from larviz.chain.complex import trace_loops
from larviz.errors import LarvizError, LarvizWarning
from larviz.formats import export
from larviz.formats.export import Part


def save_results(path: str | PathLike[str], results: Mapping[str, Result]) -> None:
    """Write each result as one named object."""
    parts = []
    for index, (name, result) in enumerate(results.items(), 1):
        if not result.bounded:
            raise LarvizError(f'{Path(path).name}: "{name}" is unbounded; intersect it with a solid to export it')
        if Path(path).suffix.lower() == ".vtu" and len(result.atoms):
            # This format is for looking at cell data, so a result goes there as its atoms.
            parts += (
                replace(part, name=name) for part in _atom_parts(result._geometry, result._solids, result.atoms, 0)
            )
            continue
        outlines = None
        if result._geometry.dimension == 2:
            corners, ends = result._corners()
            outlines = [corners.xyz[:2, loop].T for loop in trace_loops(ends.T)]
        parts.append(Part(name, *result.mesh(), _color(index) if len(results) > 1 else None, outlines))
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


def _atom_parts(atoms: Atoms, names: Sequence[str], cells: np.ndarray, explode: float) -> list[Part]:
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
        parts.append(Part(f"atom_{atom}", *mesh, _color(atom), outlines, atom, solids))
    return parts


def _color(number: int) -> tuple[int, int, int]:
    red, green, blue = palette.colors(np.array([number]))[0].tolist()
    return red, green, blue
