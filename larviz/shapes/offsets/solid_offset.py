"""Offsets in space. To shrink a solid, its outside is grown."""

from fractions import Fraction

import numpy as np

from larviz.arrangement.core.polygons import Faces
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.planar import spanned
from larviz.arrangement.prepare.shapes import prepare
from larviz.booleans.tree import Tree
from larviz.limits import LimitError
from larviz.shapes.hull import convex_shape
from larviz.shapes.offsets.ball import ball
from larviz.shapes.offsets.convex import is_convex, shrunk
from larviz.shapes.offsets.convolution import convolution
from larviz.shapes.offsets.mitre import Mitre
from larviz.shapes.offsets.surface import Surface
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

    return _mitred(surface, distance, convex, noise, body.precision)


def check_faces(body: Shape) -> None:
    if len(body.faces) > SOLID_FACES:
        raise LimitError(
            f"its children have {len(body.faces):,} faces, and the limit is {SOLID_FACES:,}: give round shapes fewer "
            "sides, simplify a mesh first, or work on a flat profile and extrude that"
        )


def _mitred(surface: Surface, distance: Fraction, convex: bool, noise: float, precision: float) -> Shape | Tree:
    mitre, inward = Mitre(surface, abs(distance), noise), distance < 0
    if mitre.regular:
        solid = mitre.direct().solid("offset", inward, precision)
        if convex and mitre.exactly_flat:
            points, faces = solid.shape.points, Faces.of(solid.shape.faces, simple=True, suspect=False)
            return Shape(3, points, spanned(points, faces), precision=precision)
        # A face that has run into itself has swept part of its way backward, and may have taken material away.
        if convex or not prepare([solid.shape])[0].suspect.any():
            return solid
    if convex and inward:
        return unplaced("offset", shrunk(surface, -distance, noise, precision))
    return mitre.by_prisms().tree("offset", inward, precision)
