from fractions import Fraction

import numpy as np
import pytest

from larviz.exact import homogeneous
from larviz.shapes import flat, primitives, stretched

A, B, C = Fraction("0.1"), Fraction(7, 3), Fraction("1234.56")


@pytest.mark.parametrize(
    ("make", "arguments"),
    [
        (primitives.box, ((A, B, C), True)),
        (flat.rectangle, ((A, B), False)),
        (flat.circle, (B, 17)),
        (primitives.sphere, (A, 9, 5, False)),
        (primitives.cylinder, (A, A, C, 7, True)),
        (primitives.cylinder, (0 * A, B, C, 7, False)),
    ],
)
def test_it_is_exactly_the_shape_that_is_made_directly(make, arguments):
    direct, quick = make(*arguments), getattr(stretched, make.__name__)(*arguments)
    assert (homogeneous.difference(direct.points.all_exact(), quick.points.all_exact()) == 0).all()
    assert np.abs(homogeneous.to_floats(quick.points.all_exact()) - quick.points.xyz).max() <= quick.points.error
    assert (direct.faces.tails == quick.faces.tails).all()
