"""Grow or shrink a shape by a distance."""

from fractions import Fraction

from larviz.arrangement.core.solid import Shape
from larviz.booleans.tree import Tree
from larviz.errors import LarvizError
from larviz.shapes.offsets.flat_offset import flat_offset
from larviz.shapes.offsets.solid_offset import solid_offset

JOINS = ("round", "miter", "square", "stepped")


def offset(body: Shape, distance: Fraction, join: str, sides: int) -> Shape | Tree:
    """A solved body, grown by a positive distance or shrunk by a negative one. The result may be empty.

    `sides` counts the steps of a full turn of a round join.
    """
    if not distance or not len(body.faces):
        return body
    if body.dimension == 3 and join not in ("round", "miter"):
        raise LarvizError(f'the join "{join}" is for flat shapes; a solid takes "round" or "miter"')
    if -2 * distance >= _thinnest(body):
        return Shape.empty(body.dimension)
    return (flat_offset if body.dimension == 2 else solid_offset)(body, distance, join, sides)


def nothing_left(body: Shape, distance: Fraction) -> LarvizError:
    """The error for an offset of this body that has come out empty."""
    bound = min(_thinnest(body), -2 * float(distance))
    return LarvizError(
        f"an offset of {float(distance):g} leaves nothing, as its children are nowhere thicker than {bound:g}: "
        "use a smaller distance"
    )


def _thinnest(body: Shape) -> float:
    low, high = body.bounds
    return float((high - low)[: body.dimension].min())
