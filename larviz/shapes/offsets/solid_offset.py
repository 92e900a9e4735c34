"""Offsets in space. To shrink a solid, its outside is grown."""

from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.shapes import spanned
from larviz.arrays import compact, mask_of
from larviz.booleans.tree import Tree
from larviz.limits import LimitError
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.ball import ball
from larviz.shapes.offsets.convex import is_convex, shrunk
from larviz.shapes.offsets.convolution import convolution
from larviz.shapes.offsets.mitre import Mitre
from larviz.shapes.offsets.surface import Surface, reversed_faces
from larviz.shapes.offsets.sweep import Sweep
from larviz.shapes.offsets.winding import noise_of, unplaced

SOLID_FACES = 20_000
SIDES = 256
_ORIGIN = np.array([[0], [0], [0], [1]], dtype=object)


def solid_offset(body: Shape, distance: Fraction, join: str, sides: int) -> Shape | Tree:
    check_faces(body)
    inward, noise = distance < 0, noise_of(body)
    surface = Surface.of(body, inverted=inward)
    convex = is_convex(surface, inward)
    # Where the moving surface has no convex edge, there is nothing to round.
    if join == "round" and not (convex and inward):
        if sides > SIDES:
            raise LimitError(f"a round offset in space takes at most {SIDES} sides, not {sides:,}")
        sweep = convolution(surface, Surface.of(ball(surface, abs(distance), sides)), _ORIGIN)
        if convex:
            return unplaced("offset", convex_shape(sweep.top_points(), body.precision))
        return sweep.tree("offset", inward, body.precision)

    mitre = Mitre(surface, abs(distance), noise)
    if convex and mitre.regular and mitre.exactly_flat:
        return _finished(mitre.sweep(), inward, body.precision)
    if convex and inward and not mitre.regular:
        return unplaced("offset", shrunk(surface, -distance, noise, body.precision))
    return mitre.sweep().tree("offset", inward, body.precision)


def check_faces(body: Shape) -> None:
    if len(body.faces) > SOLID_FACES:
        raise LimitError(
            f"its children have {len(body.faces):,} faces, and the limit is {SOLID_FACES:,}: give round shapes fewer "
            "sides, simplify a mesh first, or work on a flat profile and extrude that"
        )


def _finished(sweep: Sweep, inward: bool, precision: float) -> Shape:
    used = compact(sweep.tops.tails, len(sweep.points))[0]
    tops = sweep.tops.renumbered(np.cumsum(mask_of(used, len(sweep.points))) - 1)
    points, faces = (
        sweep.points.taken(used),
        Faces.of(reversed_faces(tops) if inward else tops, simple=True, suspect=False),
    )
    return Shape(3, points, spanned(points, faces), precision=precision)
