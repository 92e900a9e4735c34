"""Close a mesh by the gentlest means that does it: as indexed, welded, sewn, rid of strays, or with holes filled."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from larviz.errors import LarvizError
from larviz.formats.face_list import FaceList
from larviz.formats.precision import single_rounding
from larviz.formats.repair.holes import filled
from larviz.formats.repair.patches import stray_flips
from larviz.formats.repair.repeats import one_sided, without_repeats
from larviz.formats.repair.rows import equal_rows
from larviz.formats.repair.strays import without_flaps, without_walls
from larviz.formats.repair.welding import sew, weld_near
from larviz.formats.repair.wording import counted, spot


class OpenMeshError(LarvizError):
    """A mesh has no inside. `edges` (k, 2, 3) float holds the ends of its open edges, in the file's coordinates.

    `fillable` tells whether they are the rims of holes, which `fill_holes` would close.
    """

    def __init__(self, message: str, edges: np.ndarray | None = None, fillable: bool = False) -> None:
        super().__init__(message)
        self.edges, self.fillable = np.empty((0, 2, 3)) if edges is None else edges, fillable


@dataclass(frozen=True, eq=False)
class Closed:
    """`flipped` (f,) bool marks the faces that were turned over; `moved` is the longest move of a point.

    `notes` tell of the faces that were left out or added.
    """

    faces: FaceList
    flipped: np.ndarray
    moved: float
    notes: tuple[str, ...] = ()


def close(points: np.ndarray, faces: FaceList, precision: float, fill_holes: bool = False) -> Closed:
    """The faces with every edge used equally often both ways, or `OpenMeshError`."""
    for joined, moved in _ever_more_joined(points, faces.tidied(), precision):
        if not len(joined):
            raise LarvizError("no face of the mesh has any area")
        joined = one_sided(joined)
        if closed := _turned_to_close(points, joined, moved):
            return closed
    # Only now may faces go or come: before the last welding, a face that hangs by a crack looks like a flap.
    joined = min(without_repeats(joined), key=lambda some: some.loose.sum())
    for changed, notes in _ever_more_changed(points, joined, max(precision, moved), fill_holes):
        if notes and (closed := _turned_to_close(points, changed, moved)):
            return replace(closed, notes=tuple(notes))
    raise _open_mesh(points, joined, fill_holes)


def _turned_to_close(points: np.ndarray, faces: FaceList, moved: float) -> Closed | None:
    for attempt in without_repeats(faces):
        if (flipped := stray_flips(points, attempt)) is not None:
            return Closed(attempt.reversed(flipped), flipped, moved)
    return None


def _ever_more_changed(
    points: np.ndarray, faces: FaceList, precision: float, fill_holes: bool
) -> Iterator[tuple[FaceList, list[str]]]:
    faces, notes = without_flaps(points, faces, spare_bowls=fill_holes)
    yield faces, notes
    capped, fills = filled(points, faces, faces.edges.counts == 1, precision) if fill_holes else (faces, [])
    if fills:
        yield capped, notes + fills
    hollowed, walls = without_walls(points, capped)
    if walls:
        yield hollowed, notes + fills + walls
    if fill_holes:  # A rim may run along edges where bodies touch, which look like those of a wall.
        capped, fills = filled(points, faces, faces.edges.counts != 2, precision)
        yield capped, notes + fills


def _ever_more_joined(points: np.ndarray, faces: FaceList, precision: float) -> Iterator[tuple[FaceList, float]]:
    if len(points) < len(faces.tails):  # else no point is shared, as in STL
        yield faces, 0.0
    faces = faces.welded(equal_rows(points))
    yield faces, 0.0
    # Two roundings of one point differ by twice the precision. Tessellators that work in single precision leave
    # cracks of a few last places, however many digits they then write.
    reach = max(2 * precision, 8 * single_rounding(points))
    apart, tried, moved = faces, np.arange(len(points)), 0.0
    for radius in reach / 4096, reach / 16, reach / 4, reach:
        target = weld_near(points, apart, radius)
        if (target != tried).any():
            faces, tried = apart.welded(target), target
            moved = float(np.linalg.norm(points[target] - points, axis=1).max())
            yield faces, moved
    for attempt in without_repeats(faces):  # a repeat can hide the open edge of a seam
        sewn, gap = sew(points, attempt, reach)
        if sewn is not attempt:
            yield sewn, max(moved, gap)


def _open_mesh(points: np.ndarray, faces: FaceList, was_filled: bool) -> OpenMeshError:
    is_open = bool(faces.loose.any())
    ends = points[faces.edges.ends.T[faces.loose if is_open else faces.excess != 0]]
    fault = "the mesh is not closed" if is_open else "the mesh is not closed, as its faces cannot all point outward"
    if is_open and was_filled:
        fault += ", and filling its holes does not close it"
    where = f"between {spot(ends.min(axis=(0, 1)))} and {spot(ends.max(axis=(0, 1)))}"
    first = f"one runs from {spot(ends[0, 0])} to {spot(ends[0, 1])}"
    return OpenMeshError(
        f"{fault}: {counted(len(ends), 'open edge')} {where}; {first}", ends, is_open and not was_filled
    )
