"""Between the cells of a matrix and the picture in the viewport, which may be pulled apart."""

import numpy as np

from larviz.inspection.cells import Cell, Cells

from ...display.picture import Picture
from ...viewport.widget import Viewport
from .content import Matrix, Pointer

NEAR_VERTEX, NEAR_EDGE = 12, 6  # pixels


def pointer_at(matrix: Matrix, viewport: Viewport, position: np.ndarray) -> Pointer:
    """The row or the column of what is under the mouse; for ∂3, the face and the atom behind it."""
    picture, hit, cells = viewport.session.view.picture, viewport.hit(position), matrix.cells
    if picture is None or hit is None or not picture.has_atoms:
        return Pointer()
    on_atoms = picture.pieces is picture.model.atoms
    if hit.triangle is None:  # the cap of a section
        return Pointer(column=hit.piece) if on_atoms and matrix.k == 3 else Pointer()
    face = int(picture.model.face[picture.pieces.rows[hit.triangle]])
    if matrix.k == 3:
        return Pointer(face, hit.piece if on_atoms else None)
    edges = cells.boundary((2, face))[0]
    ends = viewport.camera.project(cells.points[cells.edges[edges]] + _shift(picture, hit.triangle)) - position
    tails, along = ends[:, 0], ends[:, 1] - ends[:, 0]
    shares = np.clip(-(tails * along).sum(axis=1) / np.maximum((along * along).sum(axis=1), 1e-12), 0, 1)
    to_edges, to_ends = np.linalg.norm(tails + shares[:, None] * along, axis=1), np.linalg.norm(ends, axis=2)
    edge = int(edges[to_edges.argmin()])
    if matrix.k == 2:
        return Pointer(row=edge) if to_edges.min() <= NEAR_EDGE else Pointer(column=face)
    vertex = int(cells.edges[edges].ravel()[to_ends.argmin()])
    return Pointer(row=vertex) if to_ends.min() <= NEAR_VERTEX else Pointer(column=edge)


def explosion_shift(cells: Cells, cell: Cell, picture: Picture | None) -> np.ndarray:
    """(3,) how far a cell has moved with a piece that it belongs to: one that is drawn, if there is one."""
    if picture is None or not picture.style.explode or not picture.has_atoms:
        return np.zeros(3)
    pieces, (k, number) = picture.pieces, cell
    if k == cells.dimension and pieces is picture.model.atoms:
        triangles = pieces.of(np.array([number]))
    elif k == 3:  # its faces have gone each their own way
        return np.zeros(3)
    else:
        held = np.arange(cells.counts[k]) == number
        for above in range(k + 1, 3):
            held = held @ cells.boundaries[above].astype(bool)
        triangles = np.flatnonzero(held[picture.model.face.take(pieces.rows)])
    return _shift(picture, triangles[picture.body.drawn[triangles].argmax()]) if len(triangles) else np.zeros(3)


def _shift(picture: Picture, triangle: int) -> np.ndarray:
    return picture.style.explode * picture.pieces.shifts[picture.pieces.triangles[triangle, 0]]
