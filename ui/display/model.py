"""Everything about an arrangement that drawing needs and no formula changes. The worker makes it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from larviz.arrays import compact, least_of_each, mask_of, one_of_each

from .creases import FLAT, GENTLE, Joints, detail_at_points, find_joints
from .outlines import Outlines, box_of
from .pieces import Pieces, Rows, centres, gather
from .shading import Shading, shade

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

RESULT_ALONE = np.array([False, True])  # the bits of the result in a model without atoms


@dataclass(frozen=True)
class Model:
    """Without atoms there is one cell beside the outer one: the result."""

    dimension: int
    has_atoms: bool
    bounds: np.ndarray  # (2, 3) of all solids
    atoms: Pieces  # a piece is a cell
    beyond: np.ndarray  # for each triangle of `atoms`, the cell on its other side
    faces: Pieces  # a piece is a 2-cell
    solids: Pieces  # a piece is a solid
    cells: np.ndarray  # (t, 2) the cells at the sides of each row of the tessellation
    face: np.ndarray  # (t,) the 2-cell of each row
    source: np.ndarray  # (t,) the first solid on whose surface each row lies, or -1
    flush: tuple[np.ndarray, np.ndarray]  # the pairs (row, solid) of rows that lie on several solids, ascending
    holders: tuple[np.ndarray, np.ndarray]  # the pairs (cell, solid) of the membership matrix
    sizes: np.ndarray  # (cells,)
    outlines: Outlines
    solid_shifts: np.ndarray  # (solids, 3) how far an explosion of 1 moves each

    @property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.bounds[1] - self.bounds[0])) or 1.0

    def source_among(self, named: np.ndarray | None) -> np.ndarray:
        """(t,) as `source`, but where there is a choice, a solid at which (solids,) `named` is true."""
        rows, solid = self.flush
        if named is None or named[solid].all():
            return self.source
        source, kept = self.source.copy(), np.flatnonzero(named[solid])[::-1]
        source[rows[kept]] = solid[kept]
        return source


def spatial(points: np.ndarray) -> np.ndarray:
    """(n, 3) float from (n, 2) or (n, 3)."""
    points = np.asarray(points, float)
    return points if points.shape[1] == 3 else np.column_stack([points, np.zeros(len(points))])


def build_model(algebra: "Algebra", outlines: Outlines) -> Model:
    from scipy import sparse

    tessellation = algebra.tessellation
    points, triangles = spatial(tessellation.points), np.asarray(tessellation.triangles, np.int64)
    cells, face = np.asarray(tessellation.cells, np.int64), np.asarray(tessellation.faces, np.int64)
    bounds = _bounds(points, outlines)
    middle, count = bounds.mean(axis=0), len(algebra.solids)

    membership = sparse.csr_array(algebra.membership, dtype=np.int8)
    rises = sparse.coo_array(membership[cells[:, 0]] - membership[cells[:, 1]])
    order = np.lexsort((rises.col, rises.row))
    rows, solid = rises.row[order].astype(np.intp), rises.col[order].astype(np.intp)
    shared = np.bincount(rows, minlength=len(triangles))[rows] > 1
    if algebra.dimension == 3:
        table, shading = _shade_solids(points, triangles, face, rows, solid, rises.data[order] < 0)
    else:
        upward, coarse = np.tile([0.0, 0.0, 1.0], (len(face), 1)), np.full(len(points), np.inf, np.float32)
        table, shading = Rows.of(points, coarse, triangles, upward, 0 * face, face), None

    # A face with one cell on both sides bounds nothing, and would break the parity of a section's cap.
    walls, side = np.nonzero((cells != 0) & (cells != cells[:, ::-1]))
    atoms = gather(table, shading, walls, cells[walls, side], spatial(algebra.centroids) - middle)
    solid_shifts = centres(points - middle, triangles[rows], solid, count)
    face_shifts = centres(points - middle, triangles, face, face.max(initial=0) + 1)
    return Model(
        dimension=algebra.dimension,
        has_atoms=True,
        bounds=bounds,
        atoms=atoms,
        beyond=cells[atoms.rows].sum(axis=1) - atoms.piece,
        faces=gather(table, shading, np.arange(len(triangles)), face, face_shifts),
        solids=gather(table, shading, rows, solid, solid_shifts),
        cells=cells,
        face=face,
        source=np.append(solid, -1)[one_of_each(rows, len(triangles))],
        flush=(rows[shared], solid[shared]),
        holders=membership.nonzero(),
        sizes=np.asarray(algebra.sizes, float),
        outlines=outlines,
        solid_shifts=solid_shifts,
    )


def result_model(
    dimension: int, points: np.ndarray, triangles: np.ndarray, solid: np.ndarray, outlines: Outlines
) -> Model:
    """From a result alone: its (t, 3) triangles that face outward, and the (t,) solid that each lies on."""
    points, triangles = spatial(points), np.asarray(triangles, np.int64)
    joints, every = find_joints(points, triangles, solid), np.ones(len(triangles), np.int64)
    face = joints.regions(FLAT)[1]
    shading = shade(points, triangles, joints) if (joints.bends == GENTLE).any() else None
    table = Rows.of(points, detail_at_points(points, triangles, joints), triangles, joints.normals, solid, face)
    pieces = gather(table, shading, np.arange(len(triangles)), every, np.zeros((2, 3)))
    # The solid with the most surface is the best guess at what the result is made of.
    a, b, c = points.take(triangles.T, axis=0)
    areas = np.bincount(solid + 1, np.linalg.norm(np.cross(b - a, c - a), axis=1), 1)
    return Model(
        dimension=dimension,
        has_atoms=False,
        bounds=_bounds(points, outlines),
        atoms=pieces,
        beyond=0 * every,
        faces=pieces,
        solids=pieces,
        cells=np.column_stack([every, 0 * every]),
        face=face,
        source=solid,
        flush=(every[:0], every[:0]),
        holders=(np.ones(1, np.intp), np.array([areas.argmax() - 1])),
        sizes=np.array([np.inf, 1.0]),
        outlines=outlines,
        solid_shifts=np.zeros((len(outlines.boxes), 3)),
    )


def _bounds(points: np.ndarray, outlines: Outlines) -> np.ndarray:
    """The same with and without atoms, so that a section stays where it is when they come."""
    bounds = outlines.bounds
    bounds = box_of(points) if bounds is None else bounds
    return np.zeros((2, 3)) if bounds is None else bounds


def _shade_solids(
    points: np.ndarray, triangles: np.ndarray, face: np.ndarray, rows: np.ndarray, solid: np.ndarray, inward: np.ndarray
) -> tuple[Rows, Shading | None]:
    """Shade each solid's whole surface, so that no formula changes a normal. Row `rows[i]` lies on `solid[i]`.

    There is a shading only if some face is round.
    """
    inner = np.flatnonzero(~mask_of(rows, len(triangles)))  # the inner walls of a complex lie on no solid
    rows, solid = np.append(rows, inner), np.append(solid, np.full(len(inner), solid.max(initial=0) + 1))
    inward = np.append(inward, np.zeros(len(inner), bool))
    outward = np.where(inward[:, None], triangles[rows, ::-1], triangles[rows])
    joints = find_joints(points, outward, solid, apart=True)
    # Of solids that are flush, a round one must win, or a box that touches one facet would flatten it.
    chosen = least_of_each(rows, ~_on_round_faces(joints), len(triangles))
    flip = inward[chosen]
    normals = joints.normals[chosen] * np.where(flip, -1, 1)[:, None]
    table = Rows.of(points, detail_at_points(points, outward, joints), triangles, normals, solid[chosen], face)
    if not (joints.bends == GENTLE).any():
        return table, None
    shading = shade(points, outward, joints)
    # A row keeps its own turning sense, so one that faces into its solid needs copies whose normals do too.
    corners = 2 * shading.triangles[chosen]
    used, corners = compact(np.where(flip[:, None], corners[:, ::-1] + 1, corners), 2 * len(shading.source))
    signs = (1 - 2 * (used % 2)).astype(np.float32)[:, None]
    return table, Shading(shading.source[used // 2], shading.normals[used // 2] * signs, corners)


def _on_round_faces(joints: Joints) -> np.ndarray:
    """(t,) bool."""
    count, facet = joints.regions(FLAT)
    return mask_of(facet[np.flatnonzero(joints.bends == GENTLE) // 3], count)[facet]
