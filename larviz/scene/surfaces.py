"""The makers of nodes that are given by their points: in the scene itself, or in a file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from larviz.arrangement.core.solid import Rule, Shape, Solid
from larviz.arrays import compact
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.exact.points import Points
from larviz.formats import meshes
from larviz.formats.precision import estimate
from larviz.formulas.wording import nearest, shown
from larviz.scene import sources
from larviz.scene.tables import Coordinates, Loops, Packed, exact_points
from larviz.shapes import flat, primitives
from larviz.shapes.levels import without_repeats


def polygon(points: Coordinates, holes: Sequence[Coordinates], fill: Rule | None) -> Shape:
    loops = [points, *holes]
    return flat.polygon_of(exact_points(loops), np.array([len(loop) for loop in loops]), fill)


def polyhedron(points: Coordinates, faces: Loops, name: str) -> Shape:
    """It is repaired as a mesh is, but keeps its exact points."""
    mend = partial(meshes.mend, points.floats, faces.corners, faces.sizes, name, either_way=True)
    try:
        mended = mend()
    except meshes.OpenMeshError:  # Rounding may have parted points that were one.
        mended = mend(precision=estimate(points.floats, 0))
    table = exact_points([points])
    used, corners = compact(table.first_equal(np.arange(len(table)))[mended.corners], len(table))
    return primitives.raw_shape(table.taken(used), without_repeats(corners, mended.face_sizes), mended.precision)


def cellular(points: Coordinates, faces: Loops) -> Shape:
    return primitives.cellular(list(points), faces.lists())


def mesh(file: Path, part: str | None, fill_holes: bool, fineness: Fraction | None) -> Shape | Tree:
    pieces = meshes.read_pieces(file, part, fill_holes=fill_holes, fineness=_float(fineness))
    if len(pieces) == 1 and not pieces[0].cutters:
        return _shape(pieces[0].material)

    def cut(piece: meshes.Piece) -> Tree:
        shapes = map(_shape, (piece.material, *piece.cutters))
        return Boolean("difference", tuple(Solid(file.name, shape, Affine.identity()) for shape in shapes))

    return Boolean("union", tuple(map(cut, pieces)))


def embedded(vertices: Packed, corners: Packed, face_sizes: Packed | None, fill_holes: bool, name: str) -> Shape:
    return _shape(meshes.from_arrays(*_arrays(vertices, corners, face_sizes), name, fill_holes=fill_holes))


def svg(file: Path, part: str | None, **own: Any) -> Shape:
    if own["openscad"] or own["layer"] is not None:
        from larviz.shapes import drawings  # Slow to import.

        return drawings.svg(file=file, part=part, **own)
    parts, part = sources.outlines(file), part or ""
    if part not in parts:
        raise LarvizError(f'{file.name} has no shape named "{shown(part)}".{nearest(part, parts)}')
    outline = parts[part]
    if outline.fill is None:
        return flat.segments(outline.curves, precision=outline.precision)
    return flat.polygon(outline.curves[0], outline.curves[1:], outline.fill, precision=outline.precision)


def points_of(kind: str, own: Mapping[str, Any]) -> Shape | Tree:
    """For a hull, only the points that the faces of a polyhedron or a mesh use. It may be open."""
    if kind == "polyhedron":
        return bare(exact_points([own["points"]]).taken(np.unique(own["faces"].corners)))
    if kind == "embedded":
        points, corners, _ = _arrays(own["vertices"], own["corners"], own["face_sizes"])
        return bare(primitives.float_points(points[np.unique(corners)].T.astype(float)))
    try:
        return mesh(**own)  # Its negative volumes may take points away.
    except meshes.OpenMeshError:
        points, precision = meshes.read_points(own["file"], own["part"], fineness=_float(own["fineness"]))
        return bare(primitives.float_points(points.T), precision)


def _float(number: Fraction | None) -> float | None:
    return None if number is None else float(number)


def bare(points: Points, precision: float = 0.0) -> Shape:
    """Points in space, with no faces."""
    return replace(Shape.empty(3), points=points, precision=precision)


def _shape(mended: meshes.Mesh) -> Shape:
    return primitives.mesh(mended.points, mended.corners, mended.face_sizes, mended.precision)


def _arrays(vertices: Packed, corners: Packed, face_sizes: Packed | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    numbers, indices = vertices.numbers, corners.numbers
    sizes = face_sizes.numbers if face_sizes else np.full(len(indices) // 3, 3)
    if len(numbers) % 3 or not len(sizes) or sizes.min() < 1 or sizes.sum() != len(indices):
        raise LarvizError("Its vertices, corners and face sizes do not fit together.")
    if not 0 <= indices.min() <= indices.max() < len(numbers) // 3:
        raise LarvizError(f"A face uses a point that is not among the {len(numbers) // 3:,} that it has.")
    if not np.isfinite(numbers).all():
        raise LarvizError("One of its points is not finite.")
    return numbers.reshape(-1, 3), indices, sizes
