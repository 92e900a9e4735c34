"""From placed solids to classified atoms."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from larviz.arrangement.cells.classify import members
from larviz.arrangement.cells.partition import Cells, wrap_cells
from larviz.arrangement.congruence.points import glue_vertices
from larviz.arrangement.core.batches import Workers
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.intersect.contacts import Contacts, candidate_pairs, find_contacts
from larviz.arrangement.intersect.sections import crossing_pairs, find_cuts
from larviz.arrangement.merge.draft import Traits
from larviz.arrangement.merge.steps import Merged, merge
from larviz.arrangement.prepare.assemble import Assembly, assemble
from larviz.arrangement.snap.plane import snap_edges
from larviz.arrangement.snap.space import snap
from larviz.arrangement.split.sheets import Pieces, split_edges, split_faces
from larviz.arrays import components, mask_of
from larviz.errors import ArrangementError, LarvizError
from larviz.exact.points import Points

# Called as each stage begins, with its name and the share of the work that is done.
Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Arrangement:
    exact: Cells
    merged: Merged
    members: sparse.csr_array  # (cells, solids) bool
    tolerance: float
    moved: float
    checks: dict[str, bool]


def arrange(
    solids: Sequence[Solid], tolerance: float | None, progress: Progress, executor: Executor | None
) -> Arrangement:
    dimension = _dimension(solids)
    progress("prepare", 0.0)
    assembly = assemble(solids, dimension, tolerance)
    split = _split_space if dimension == 3 else _split_plane
    faces, pieces, snapped = split(assembly, progress, executor)

    progress("wrap", 0.7)
    cells, normals = wrap_cells(assembly.points, pieces.facets, dimension)

    progress("classify", 0.85)
    cover = pieces.cover
    entries = cover.data * faces.weight[cover.indices], faces.solid[cover.indices], cover.indptr
    rises = sparse.csr_array(entries, shape=(cover.shape[0], len(solids)))
    held = members(cells.sides, rises, cells.count, [solid.shape.rule for solid in solids])

    progress("merge", 0.9)
    merged = merge(cells, normals, _traits(assembly, faces, cover, snapped is not None))

    progress("check", 0.97)
    checks = merged.complex.checks()
    if failed := [name for name, holds in checks.items() if not holds]:
        raise ArrangementError(f"the check after wrapping and merging failed: not {failed[0]}")
    progress("done", 1.0)
    moved = max(snapped or 0.0, merged.moved)
    return Arrangement(cells, merged, held[merged.ancestors], assembly.tolerances.largest, moved, checks)


def _split_space(
    assembly: Assembly, progress: Progress, executor: Executor | None
) -> tuple[Faces, Pieces, float | None]:
    points, moved = assembly.points, None
    progress("find", 0.1)
    faces, contacts = _find(points, assembly.faces, assembly.tolerances)
    progress("snap", 0.25)
    if snapped := snap(points, faces, contacts, assembly.tolerances):
        faces, moved = snapped
        faces, contacts = _find(points, faces, None)
    progress("intersect", 0.3)
    cuts = find_cuts(contacts)
    progress("split", 0.4)
    return faces, split_faces(points, faces, contacts, cuts, Workers(executor)), moved


def _split_plane(
    assembly: Assembly, progress: Progress, executor: Executor | None
) -> tuple[Faces, Pieces, float | None]:
    progress("snap", 0.1)
    edges, moved = snap_edges(assembly.points, assembly.faces, assembly.tolerances)
    progress("split", 0.2)
    return edges, split_edges(assembly.points, edges, Workers(executor)), moved


def _find(points: Points, faces: Faces, tolerances: Tolerances | None) -> tuple[Faces, Contacts]:
    reach = tolerances.own if tolerances else np.zeros(int(faces.solid.max(initial=0)) + 1)
    pairs = candidate_pairs(points, faces, reach)
    faces = glue_vertices(points, faces, pairs)
    return faces, find_contacts(points, faces, pairs, crossing_pairs, tolerances)


def _dimension(solids: Sequence[Solid]) -> int:
    names = {solid.shape.dimension: solid.name for solid in solids if len(solid.shape.faces)}
    if len(names) > 1:
        raise LarvizError(f"{names[2]!r} is flat and {names[3]!r} is solid: extrude or revolve the flat shapes")
    return next(iter(names), solids[0].shape.dimension if solids else 3)


def _traits(assembly: Assembly, faces: Faces, cover: sparse.csr_array, snapped: bool) -> Traits:
    tolerances, starts = assembly.tolerances, cover.indptr[:-1]
    solid, flat = faces.solid[cover.indices], faces.flat[cover.indices]
    # A facet that several faces run over shows their flats to be one.
    later = np.flatnonzero(~mask_of(starts, len(flat)))
    links = flat[later], flat[later - 1]
    flat = components(int(flat.max(initial=0)) + 1, *links)[1][flat[starts]]
    made = len(assembly.points) - len(assembly.vertex_solid)
    body = np.full(len(assembly.points), -1)
    body[faces.tails] = body[faces.heads] = np.repeat(faces.body, faces.sizes)
    return Traits(
        tolerance=np.maximum.reduceat(tolerances.own[solid], starts),
        limit=np.minimum.reduceat(tolerances.limit[solid], starts),
        flat=flat,
        body=body,
        contested=mask_of(assembly.points.glued, len(body)),
        snapped=snapped,
        designed=np.append(~tolerances.tessellated[assembly.vertex_solid], np.zeros(made, dtype=bool)),
    )
