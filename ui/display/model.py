"""Everything about an arrangement that drawing needs and no formula changes. The worker makes it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .outlines import Outlines, box_of
from .pieces import Pieces, centres, face_borders, gather

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra


@dataclass(frozen=True)
class Model:
    dimension: int
    bounds: np.ndarray  # (2, 3)
    atoms: Pieces  # a piece is a cell
    beyond: np.ndarray  # for each triangle of `atoms`, the cell on its other side
    faces: Pieces  # a piece is a 2-cell
    solids: Pieces  # a piece is a solid
    cells: np.ndarray  # (t, 2) the cells at the sides of each row of the tessellation
    face: np.ndarray  # (t,) the 2-cell of each row
    source: np.ndarray  # (t,) a solid on whose surface each row lies, or -1
    atom_source: np.ndarray  # the same for each triangle of `atoms`
    holders: tuple[np.ndarray, np.ndarray]  # the pairs (cell, solid) of the membership matrix
    sizes: np.ndarray  # (cells,)
    outlines: Outlines
    solid_shifts: np.ndarray  # (solids, 3) how far an explosion of 1 moves each

    @property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.bounds[1] - self.bounds[0])) or 1.0


def spatial(points: np.ndarray) -> np.ndarray:
    """(n, 3) float from (n, 2) or (n, 3)."""
    points = np.asarray(points, float)
    return points if points.shape[1] == 3 else np.column_stack([points, np.zeros(len(points))])


def build_model(algebra: "Algebra", outlines: Outlines) -> Model:
    from scipy import sparse

    tessellation = algebra.tessellation
    points, triangles = spatial(tessellation.points), np.asarray(tessellation.triangles, np.int64)
    cells, face = np.asarray(tessellation.cells, np.int64), np.asarray(tessellation.faces, np.int64)
    bounds = box_of(points if len(points) else outlines.segments)
    bounds = np.zeros((2, 3)) if bounds is None else bounds
    middle = bounds.mean(axis=0)
    borders = face_borders(triangles, face)

    # A face with one cell on both sides bounds nothing, and would break the parity of a section's cap.
    rows, side = np.nonzero((cells != 0) & (cells != cells[:, ::-1]))
    atoms = gather(points, triangles, borders, rows, cells[rows, side], spatial(algebra.centroids) - middle)

    membership = sparse.csr_array(algebra.membership, dtype=np.int8)
    rows, solid = (membership[cells[:, 0]] - membership[cells[:, 1]]).nonzero()
    source = np.full(len(triangles), -1)
    source[rows[::-1]] = solid[::-1]

    solid_shifts = centres(points - middle, triangles[rows], solid, len(algebra.solids))
    face_shifts = centres(points - middle, triangles, face, face.max(initial=0) + 1)
    return Model(
        dimension=algebra.dimension,
        bounds=bounds,
        atoms=atoms,
        beyond=cells[atoms.rows].sum(axis=1) - atoms.piece,
        faces=gather(points, triangles, borders, np.arange(len(triangles)), face, face_shifts),
        solids=gather(points, triangles, borders, rows, solid, solid_shifts),
        cells=cells,
        face=face,
        source=source,
        atom_source=source[atoms.rows],
        holders=membership.nonzero(),
        sizes=np.asarray(algebra.sizes, float),
        outlines=outlines,
        solid_shifts=solid_shifts,
    )
