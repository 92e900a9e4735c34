import random
from fractions import Fraction

import numpy as np
import pytest

from larviz import LarvizError
from larviz.exact.affine import Affine
from larviz.scene.tables import Coordinates, Packed, exact_points


def test_points_are_the_decimals_that_they_spell():
    generator = random.Random(1)
    for _ in range(200):
        powers = generator.choice([(0, 0), (-3, 3), (-20, 12), (-30, -25)])
        texts = [
            repr(float(f"{generator.uniform(-9, 9):.{generator.choice([0, 2, 5, 16])}f}e{generator.randint(*powers)}"))
            for _ in range(12)
        ]
        exact = exact_points([Coordinates.of_decimals(list(map(float, texts)), 3)]).exact(np.arange(4))
        assert [Fraction(x, point[3]) for point in exact.T for x in point[:3]] == list(map(Fraction, texts))


def test_a_third_stays_a_third():
    table = Coordinates.of_rationals(((Fraction(1, 3), Fraction(0)),), 2)
    assert table != Coordinates.of_decimals([1 / 3, 0], 2)
    assert exact_points([table]).exact(np.arange(1))[:, 0].tolist() == [1, 0, 0, 3]


@pytest.mark.parametrize("text", ["", "AAAA", "int32:AAAAAA==", "float32:AAA=", "float32:AA!AAAA==", "float32:ü"])
def test_damaged_packed_numbers(text):
    with pytest.raises(LarvizError, match="damaged"):
        Packed(text, whole=False)


def test_placements_compose_and_invert_as_matrices_do():
    generator = random.Random(2)
    for _ in range(50):
        first, second = (
            Affine.from_rows([[generator.randint(-99, 99) / 8 for _ in "xyzw"] for _ in "xyz"]) for _ in "ab"
        )
        assert np.allclose((first @ second).floats, first.floats @ second.floats)
        assert first @ first.inverse() == Affine.identity()
        assert float(first.determinant) == pytest.approx(np.linalg.det(first.floats))
