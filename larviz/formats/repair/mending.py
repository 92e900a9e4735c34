"""All the repairs in their order, with a warning for each that a user would want to know of."""

import warnings
from dataclasses import dataclass

import numpy as np

from larviz.errors import LarvizWarning
from larviz.formats.face_list import FaceList
from larviz.formats.repair.bends import bent_faces
from larviz.formats.repair.closing import OpenMeshError, close
from larviz.formats.repair.outward import encloses_nothing, turn_outward


@dataclass(frozen=True, eq=False)
class Mesh:
    """Polygons that use each edge equally often in both directions.

    `points` is (n, 3) float; `corners` (k,) int lists the faces' loops one after another, and `face_sizes` (f,) int
    their lengths. `precision` bounds how far the file's rounding, or welding, may have moved a point.
    """

    points: np.ndarray
    corners: np.ndarray
    face_sizes: np.ndarray
    precision: float


def mend(
    points: np.ndarray,
    corners: np.ndarray,
    face_sizes: np.ndarray,
    name: str,
    *,
    precision: float = 0.0,
    fill_holes: bool = False,
    either_way: bool = False,
) -> Mesh:
    """The faces, closed and outward, over the very same `points`; or `OpenMeshError`. Warnings start with `name`.

    With `either_way`, faces that are closed as given are no fault, even if all point inward or they hold nothing.
    """
    faces = FaceList.of(corners, face_sizes).tidied()
    as_given = Mesh(points, faces.tails, faces.sizes, precision)
    if either_way and not len(faces):
        return as_given
    try:
        closed = close(points, faces, precision, fill_holes)
    except OpenMeshError:
        if either_way and not faces.excess.any():
            return as_given
        raise
    if closed.notes and encloses_nothing(points, closed.faces):
        raise OpenMeshError("the mesh is not closed: it is a flat sheet, with no inside")
    inverted = turn_outward(points, closed.faces, closed.flipped)
    outward, turned, count = closed.faces.reversed(inverted), int((closed.flipped ^ inverted).sum()), len(inverted)
    notes = [*closed.notes, *bent_faces(points, faces, outward)]
    if turned and not (either_way and turned == count):
        fault = "the mesh was inside out" if turned == count else f"{turned} of {count} faces were flipped inside out"
        notes.append(f"{fault}; the orientation was put right")
    for note in notes:
        warnings.warn(f"{name}: {note}", LarvizWarning, stacklevel=2)
    return Mesh(points, outward.tails, outward.sizes, max(precision, closed.moved))
