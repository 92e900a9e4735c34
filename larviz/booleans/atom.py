"""The one atom at a point, without the others."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from larviz.algebra.atoms import Atoms, checked_point, on_a_boundary
from larviz.arrangement import pipeline
from larviz.arrangement.cells.partition import Cells
from larviz.arrangement.core.placing import LARGEST
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.prepare.assemble import dimension_of, survey
from larviz.arrangement.prepare.shapes import prepare
from larviz.booleans.boundary import boundary
from larviz.booleans.solve import Solution, shapes_of, solve, solve_all
from larviz.booleans.tree import Boolean
from larviz.exact.affine import Affine


def atom_at(solids: Sequence[Solid], point: Sequence[Fraction], tolerance: float | None) -> tuple[Solid, bool]:
    """The atom of all these solids that holds a point, and False; or for the outer cell, all but that, and True.

    The atom is one connected piece of what is in the solids that hold the point and in no other.
    """
    place, rooms = checked_point(point, dimension_of(solids)), np.zeros(len(solids), dtype=np.intp)
    points, _, (low, high), tolerances = survey(solids, rooms, tolerance)
    xyz = np.array([[float(x) if abs(x) < LARGEST else np.inf] for x in (*place, Fraction(0))[:3]])
    near = [
        solid for solid, ok in zip(solids, ((low <= xyz + points.error) & (xyz - points.error <= high)).all(0)) if ok
    ]
    holders = {id(solid): solid for solid, shape in zip(near, solve_all(near, tolerance)) if _holds(shape, place)}
    others = Boolean("union", tuple(solid for solid in solids if id(solid) not in holders))
    region = Boolean("difference", (Boolean("intersection", tuple(holders.values())), others)) if holders else others
    # Inner walls, loose lines and the faces of a mesh that runs into itself part atoms that lie in the same solids.
    parts = prepare([solid.shape for solid in solids])
    walls = [solid for solid, faces in zip(solids, parts) if faces.suspect.any() or not faces.weight.all()]
    whole = Solid("at", solve(region, tolerance), Affine.identity())
    atoms = Atoms(pipeline.arrange([whole, *walls], tolerance, pipeline.silent, None))
    cell, exact = atoms.locate(place), atoms.arrangement.exact
    inside = (atoms.merged.ancestors[atoms.merged.cell_map] == atoms.merged.ancestors[cell]) != (cell == 0)
    zeros = np.zeros(len(exact.facets), dtype=np.intp)
    shape = Shape(
        exact.dimension,
        exact.points,
        boundary(exact, inside, zeros, zeros, np.arange(len(zeros))),
        made=np.ones(len(exact.points), dtype=bool),
    )
    found = Solution(shape, whole.placement, zeros[:1], [], tolerances)
    return replace(whole, name=next(iter(holders.values()), whole).name, shape=shapes_of([found])[0]), cell == 0


def _holds(shape: Shape, point: tuple[Fraction, ...]) -> bool:
    if not len(shape.faces):
        return False
    sides = np.repeat([[1], [0]], len(shape.faces), axis=1)
    first, second = Cells(shape.dimension, shape.points, shape.faces, sides, 2).beside(point)
    if first != second:
        raise on_a_boundary()
    return first == 1
