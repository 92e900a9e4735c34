"""Close a mesh by the gentlest means that does it: as indexed, welded, welded within rounding, or sewn."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from larviz.errors import LarvizError
from larviz.formats.faces import Faces
from larviz.formats.precision import single_rounding
from larviz.formats.repair.patches import stray_flips
from larviz.formats.repair.repeats import one_sided, without_repeats
from larviz.formats.repair.rows import equal_rows
from larviz.formats.repair.welding import sew, weld_near


class OpenMeshError(LarvizError):
    """A mesh has no inside. `edges` (k, 2, 3) float holds the ends of its open edges, in the file's coordinates."""

    def __init__(self, message: str, edges: np.ndarray | None = None) -> None:
        super().__init__(message)
        self.edges = np.empty((0, 2, 3)) if edges is None else edges


@dataclass(frozen=True, eq=False)
class Closed:
    """`flipped` (f,) bool marks the faces that were turned over; `moved` is the longest move of a point."""

    points: np.ndarray
    faces: Faces
    flipped: np.ndarray
    moved: float


def close(points: np.ndarray, faces: Faces, precision: float) -> Closed:
    """The faces with every edge used equally often both ways, or `OpenMeshError`. A hole is never filled."""
    for joined, moved in _ever_more_joined(points, faces.tidied(), precision):
        if not len(joined):
            raise LarvizError("no face of the mesh has any area")
        fewest_open = joined = one_sided(joined)
        for attempt in without_repeats(joined):
            flipped = stray_flips(points, attempt)
            if flipped is not None:
                return Closed(points, attempt.reversed(flipped), flipped, moved)
            fewest_open = min(fewest_open, attempt, key=lambda some: some.edges.loose.sum())
    raise _open_mesh(points, fewest_open)


def _ever_more_joined(points: np.ndarray, faces: Faces, precision: float) -> Iterator[tuple[Faces, float]]:
    if len(points) < len(faces.corners):  # else no point is shared, as in STL
        yield faces, 0.0
    faces = faces.renumbered(equal_rows(points))
    yield faces, 0.0
    # Two roundings of one point differ by twice the precision. Tessellators that work in single precision leave
    # cracks of a few last places, however many digits they then write.
    reach = max(2 * precision, 8 * single_rounding(points))
    apart, tried, moved = faces, np.arange(len(points)), 0.0
    for radius in reach / 4096, reach / 16, reach / 4, reach:
        target = weld_near(points, apart, radius)
        if (target != tried).any():
            faces, tried = apart.renumbered(target), target
            moved = float(np.linalg.norm(points[target] - points, axis=1).max())
            yield faces, moved
    for attempt in without_repeats(faces):  # a repeat can hide the open edge of a seam
        sewn, gap = sew(points, attempt, reach)
        if sewn is not attempt:
            yield sewn, max(moved, gap)


def _open_mesh(points: np.ndarray, faces: Faces) -> OpenMeshError:
    edges = faces.edges
    is_open = edges.loose.any()
    ends = points[edges.ends[edges.loose if is_open else edges.excess != 0]]

    def spot(point: np.ndarray) -> str:
        return "(" + ", ".join(f"{x + 0.0:.6g}" for x in point) + ")"

    count = f"{len(ends):,} open edge{'s' * (len(ends) > 1)}"
    fault = "the mesh is not closed" if is_open else "the mesh is not closed, as its faces cannot all point outward"
    where = f"between {spot(ends.min(axis=(0, 1)))} and {spot(ends.max(axis=(0, 1)))}"
    return OpenMeshError(f"{fault}: {count} {where}; one runs from {spot(ends[0, 0])} to {spot(ends[0, 1])}", ends)
