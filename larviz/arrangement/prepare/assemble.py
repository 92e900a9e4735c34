"""Place all solids in one table of points and one of faces."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.placing import LARGEST, SMALLEST, float_matrices, placed_points
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.prepare.shapes import prepare
from larviz.arrays import offsets
from larviz.errors import LarvizError, LarvizWarning
from larviz.exact.points import Points

_ROUND_ALL_BELOW = 256  # points; in a scene this small every coordinate is rounded correctly, cut or not


@dataclass(frozen=True)
class Assembly:
    points: Points
    faces: Faces  # ascending by solid
    tolerances: Tolerances
    vertex_solid: np.ndarray  # (input points,)


def assemble(solids: Sequence[Solid], dimension: int, tolerance: float | None) -> Assembly:
    shapes = [solid.shape for solid in solids] or [Shape.empty(dimension)]
    matrices = float_matrices(solids)
    _check_sizes(solids, matrices)
    counts = np.array([len(solid.shape.points) for solid in solids], dtype=np.intp)
    points = placed_points(solids, matrices)
    if len(points) <= _ROUND_ALL_BELOW:
        points.round(np.arange(len(points)))
    tolerances = Tolerances.of(solids, matrices, points.xyz, tolerance)

    parts = [prepare(shape) for shape in shapes]
    faces = Faces.joined(parts)
    if solids:
        _number_apart(faces, parts, offsets(counts)[:-1], tolerances)
    return Assembly(points, faces, tolerances, np.repeat(np.arange(len(solids)), counts))


def _check_sizes(solids: Sequence[Solid], matrices: np.ndarray) -> None:
    """Refuse a solid that floats cannot hold."""
    bounds = np.array([solid.shape.bounds for solid in solids]).reshape(-1, 2, 3)
    linear = np.abs(matrices[:, :3, :3])
    with np.errstate(over="ignore", invalid="ignore"):
        reach = (linear * np.abs(bounds).max(axis=1)[:, None]).sum(axis=2) + np.abs(matrices[:, :3, 3])
        extents = (bounds[:, 1] - bounds[:, 0]) * linear.max(axis=1)
    magnitudes, sizes = reach.max(axis=1), extents.max(axis=1)
    too_thin = ((bounds[:, 1] > bounds[:, 0]) & (extents < SMALLEST)).any(axis=1)
    for faulty, cause in (
        (~(magnitudes <= LARGEST), f"its coordinates must stay below {LARGEST:g}"),
        (too_thin, f"it must measure at least {SMALLEST:g} each way"),
    ):
        if faulty.any():
            raise LarvizError(f'node "{solids[faulty.argmax()].name}": {cause}')
    if (remote := (sizes > 0) & (sizes < 1e-10 * magnitudes)).any():
        text = "is so far from the origin for its size that its measures and exports lose most of their digits"
        warnings.warn(f'"{solids[remote.argmax()].name}" {text}', LarvizWarning, stacklevel=2)


def _number_apart(faces: Faces, parts: list[Faces], point_starts: np.ndarray, tolerances: Tolerances) -> None:
    """Shift the ids in freshly joined faces, in place, so that each solid has its own."""
    counts = np.array([len(part) for part in parts])
    shift = np.repeat(point_starts, [len(part.tails) for part in parts])
    faces.tails[:] += shift
    faces.heads[:] += shift
    faces.anchors[:] += np.repeat(point_starts, counts)
    faces.solid[:] = np.repeat(np.arange(len(parts)), counts)
    faces.body[:] += np.repeat(offsets(counts)[:-1], counts)
    faces.flat[:] += np.repeat(offsets(counts)[:-1], counts)
    exact = np.flatnonzero(np.repeat(tolerances.own == 0, counts))
    faces.flat[exact] = exact
