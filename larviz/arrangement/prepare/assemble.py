"""Place all solids in one table of points and one of faces."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.placing import LARGEST, SMALLEST, float_matrices, joined_faces, placed_points, solid_boxes
from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Solid
from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.prepare.shapes import prepare
from larviz.errors import LarvizError, LarvizWarning
from larviz.exact.points import Points

_ROUND_ALL_BELOW = 256  # points; in a scene this small every coordinate is rounded correctly, cut or not


@dataclass(frozen=True)
class Assembly:
    """What the stages start from. The table of points is the arrangement's own, and they add to it."""

    dimension: int
    solids: Sequence[Solid]
    points: Points
    faces: Faces  # ascending by solid, and so by room
    tolerances: Tolerances  # by `faces.leaf`
    # If only one result is wanted: (solids,) +1 for a solid that adds to it, -1 for one that takes away, 0 for both.
    # Snapping then closes the cracks and skins of that result, and leaves all other contacts as they are.
    senses: np.ndarray | None = None


def assemble(solids: Sequence[Solid], tolerance: float | None) -> Assembly:
    """The solids of one scene. `tolerance` is the scene's own setting."""
    rooms = np.zeros(len(solids), dtype=np.intp)
    points, _, _, tolerances = survey(solids, rooms, tolerance)
    if len(points) <= _ROUND_ALL_BELOW:
        points.round(np.arange(len(points)))
    return assemble_rooms(solids, points, rooms, np.arange(len(solids)), np.arange(len(solids)), tolerances)


def assemble_rooms(
    solids: Sequence[Solid],
    points: Points,
    rooms: np.ndarray,
    first_leaves: np.ndarray,
    leaves: np.ndarray,
    tolerances: Tolerances,
) -> Assembly:
    """Solids in (solids,) ascending `rooms`.

    `leaves` has, for each solid in turn from its `first_leaves`, the place in `tolerances` of each leaf of its faces.
    """
    parts = prepare([solid.shape for solid in solids])
    faces = joined_faces(solids, parts)
    faces.room[:] = rooms[faces.solid]
    faces.leaf[:] = leaves[faces.leaf + first_leaves[faces.solid]]
    # A mirror turns a surface inside out, which only the rule "positive" can tell.
    turned = [solid.shape.rule == "positive" and solid.placement.determinant < 0 for solid in solids]
    faces.weight[np.array(turned, dtype=bool)[faces.solid]] *= -1
    exact = np.flatnonzero(tolerances.own[faces.leaf] == 0)
    faces.pane[exact] = len(faces) + exact
    return Assembly(dimension_of(solids), solids, points, faces, tolerances)


def survey(
    solids: Sequence[Solid], rooms: np.ndarray, given: float | None
) -> tuple[Points, np.ndarray, np.ndarray, Tolerances]:
    """The placed points, (s, 3, 4) placements, (2, 3, s) boxes and tolerances. Each room is a scene of its own."""
    matrices = float_matrices(solids)
    bounds = np.array([solid.shape.bounds for solid in solids]).reshape(-1, 2, 3)
    _check_sizes(solids, matrices, bounds)
    points = placed_points(solids, matrices)
    boxes = solid_boxes(solids, points)
    return points, matrices, boxes, Tolerances.of(solids, matrices, bounds, boxes, rooms, given)


def dimension_of(solids: Sequence[Solid]) -> int:
    names = {solid.shape.dimension: solid.name for solid in solids if len(solid.shape.faces)}
    if len(names) > 1:
        raise LarvizError(f"{names[2]!r} is flat and {names[3]!r} is solid: extrude or revolve the flat shapes")
    return next(iter(names), solids[0].shape.dimension if solids else 3)


def _check_sizes(solids: Sequence[Solid], matrices: np.ndarray, bounds: np.ndarray) -> None:
    """Refuse a solid that floats cannot hold."""
    linear = np.abs(matrices[:, :, :3])
    with np.errstate(over="ignore", invalid="ignore"):
        reach = (linear * np.abs(bounds).max(axis=1)[:, None]).sum(axis=2) + np.abs(matrices[:, :, 3])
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
