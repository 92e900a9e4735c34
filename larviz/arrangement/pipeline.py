"""From placed solids to classified atoms: the stages in their order, each given what the ones before it found."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from larviz.arrangement.cells.classify import members
from larviz.arrangement.cells.partition import Cells, wrap_cells
from larviz.arrangement.congruence.points import glue_vertices
from larviz.arrangement.core.batches import Workers
from larviz.arrangement.core.placing import made_points
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Solid
from larviz.arrangement.intersect.candidates import candidate_pairs
from larviz.arrangement.intersect.contacts import find_contacts
from larviz.arrangement.intersect.sections import crossing_pairs, find_cuts
from larviz.arrangement.merge.steps import Merged, merge
from larviz.arrangement.merge.traits import Traits
from larviz.arrangement.prepare.assemble import Assembly, assemble
from larviz.arrangement.snap.cracks import crack_pairs
from larviz.arrangement.snap.plane import snap_edges
from larviz.arrangement.snap.space import Snapped, snap
from larviz.arrangement.split.sheets import Pieces, split_edges, split_faces
from larviz.chain import invariants
from larviz.errors import ArrangementError
from larviz.exact.points import Points

# Called as each stage begins, with its name and the share of the work that is done.
Progress = Callable[[str, float], None]


def silent(stage: str, done: float) -> None:
    """The `Progress` that tells nobody."""


@dataclass(frozen=True)
class Cutting:
    """The faces, as snapping left them, and the pieces that they cut each other into."""

    points: Points
    faces: Faces
    pieces: Pieces
    snapped: Snapped


@dataclass(frozen=True)
class Partition:
    """The exact cells, before anything is merged."""

    cutting: Cutting
    cells: Cells
    normals: np.ndarray  # (3, facets) times the area
    members: sparse.csr_array  # (cells, solids) bool
    traits: Traits


@dataclass(frozen=True)
class Arrangement:
    exact: Cells
    merged: Merged
    members: sparse.csr_array  # (cells, solids) bool
    tolerance: float
    moved: float
    tips: np.ndarray  # as `Pieces` has them
    lines: sparse.csr_array  # (exact facets, solids) true where a solid that is only loose lines runs


def arrange(
    solids: Sequence[Solid], tolerance: float | None, progress: Progress, executor: Executor | None
) -> Arrangement:
    progress("prepare", 0.0)
    assembly = assemble(solids, tolerance)
    found = partition(assembly, progress, executor)

    progress("merge", 0.9)
    merged = merge(found.cells, found.normals, found.traits)

    progress("check", 0.97)
    checks = invariants.of_matrices(merged.complex._boundaries)
    if failed := [name for name, holds in checks.items() if not holds]:
        raise ArrangementError(f"the check after wrapping and merging failed: not {failed[0]}")
    progress("done", 1.0)
    moved = max(found.cutting.snapped.distance, merged.moved)
    held, tips = found.members[merged.ancestors], found.cutting.pieces.tips
    return Arrangement(
        found.cells, merged, held, assembly.tolerances.largest, moved, tips, _lines(assembly, found.cutting)
    )


def _lines(assembly: Assembly, cutting: Cutting) -> sparse.csr_array:
    loose = np.array(
        [solid.shape.dimension == 2 and not solid.shape.faces.weight.any() for solid in assembly.solids], dtype=bool
    )
    shape = len(cutting.pieces.facets), len(loose)
    if not loose.any():
        return sparse.csr_array(shape, dtype=bool)
    cover = cutting.pieces.cover
    facet, solid = np.repeat(np.arange(shape[0]), np.diff(cover.indptr)), cutting.faces.solid[cover.indices]
    return sparse.csr_array(
        (np.ones(loose[solid].sum(), dtype=bool), (facet[loose[solid]], solid[loose[solid]])), shape=shape
    )


def partition(assembly: Assembly, progress: Progress = silent, executor: Executor | None = None) -> Partition:
    """Cut the faces, wrap the pieces into cells, and find the solids that hold each."""
    cutting = cut(assembly, progress, executor)
    faces, pieces = cutting.faces, cutting.pieces

    progress("wrap", 0.7)
    cells, normals = wrap_cells(cutting.points, pieces.facets, assembly.dimension, faces.room[pieces.first_face])

    progress("classify", 0.85)
    cover = pieces.cover
    entries = cover.data * faces.weight[cover.indices], faces.solid[cover.indices], cover.indptr
    rises = sparse.csr_array(entries, shape=(cover.shape[0], len(assembly.solids)))
    held = members(cells.sides, rises, cells.count, [solid.shape.rule for solid in assembly.solids])
    traits = Traits.of(
        faces,
        cover,
        assembly.tolerances,
        pieces.glued.ids,
        made_points(assembly.solids),
        cutting.snapped.panes,
        len(cutting.points),
    )
    return Partition(cutting, cells, normals, held, traits)


def cut(assembly: Assembly, progress: Progress = silent, executor: Executor | None = None) -> Cutting:
    """Snap the faces, and split each by all others. They need not be closed."""
    points, workers = assembly.points, Workers(executor)
    if assembly.dimension == 2:
        progress("snap", 0.1)
        edges, glued, moved = snap_edges(points, assembly.faces, assembly.tolerances)
        progress("split", 0.2)
        return Cutting(points, edges, split_edges(points, edges, glued, workers), Snapped.plain(points, edges, moved))
    progress("find", 0.1)
    faces, tolerances = assembly.faces, assembly.tolerances
    pairs = candidate_pairs(points, faces, tolerances.own[faces.leaf])
    faces, glued = glue_vertices(points, faces, pairs)
    near = pairs if assembly.senses is None else crack_pairs(points, faces, pairs, tolerances, assembly.senses)
    contacts = find_contacts(points, faces, near, crossing_pairs, tolerances)
    progress("snap", 0.25)
    if snapped := snap(points, faces, contacts, tolerances, touches=assembly.senses is None):
        # Two faces that were found apart, and have not changed, are still apart.
        points, faces = snapped.points, snapped.faces
        fresh = candidate_pairs(points, faces, 0.0, settled=snapped.earlier >= 0)
        faces, glued = glue_vertices(points, faces, np.append(fresh, snapped.unchanged(pairs)))
        pairs = np.hstack([snapped.unchanged(contacts.ids[contacts.pairs] if pairs is near else pairs), fresh])
    if pairs is not near:
        contacts = find_contacts(points, faces, pairs, crossing_pairs)
    progress("intersect", 0.3)
    cuts = find_cuts(contacts, glued)
    progress("split", 0.4)
    pieces = split_faces(points, faces, contacts, cuts, workers)
    return Cutting(points, faces, pieces, snapped or Snapped.plain(points, faces))


def cut_faces(solids: Sequence[Solid], tolerance: float | None = None) -> tuple[Points, Faces, Pieces]:
    """`cut` for a caller that classifies the pieces itself."""
    cutting = cut(assemble(solids, tolerance))
    return cutting.points, cutting.faces, cutting.pieces
