import random
from fractions import Fraction

import pytest

from larviz import LarvizError
from larviz.scene.expressions import number, renamed

NAMES = {"width": Fraction(3), "größe": Fraction(1, 2)}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1 + 0.2", "0.3"),
        ("width / 2 - größe", "1"),
        ("1 / 3 * 3", "1"),
        ("8 / 4 / 2 - 1 - 1", "-1"),
        ("-2 ^ 2", "-4"),
        ("2 ** 3 ^ 2", "512"),
        ("2 ^ -1 * -(1 + .5e1)", "-3"),
        ("7 % 4", "3"),
        ("sqrt(0.09)", "0.3"),
        ("sin(30) + cos(180) + tan(45)", "0.5"),
        ("atan2(1, 1) + asin(0.5)", "75"),
        ("max(1, width, 2) + min(4) + abs(-1)", "8"),
        ("round(2.5) + round(-0.5) + floor(1.9) + ceil(1.1)", "5"),
        ("round(pi * 100)", "314"),
    ],
)
def test_arithmetic_is_exact(text, value):
    assert number(text, NAMES) == Fraction(value)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "missing"),
        ("1 +", "missing"),
        ("(1", "missing"),
        ("1,5", 'Unexpected ","'),
        ("2 width", "Unexpected"),
        ("1 / (width - 3)", "divides by zero"),
        ("sqrt(-1)", "not a finite real"),
        ("9 ^ 9 ^ 9", "not a finite real"),
        ("1e999999999", "out of range"),
        ("sin(1, 2)", "does not take 2"),
        ("(" * 5000, "nested"),
        ("-" * 5000 + "1", "nested"),
        ("__import__('os')", "Unknown function"),
        ("width.real", "Unexpected"),
    ],
    ids=lambda text: text[:20],
)
def test_mistakes(text, says):
    with pytest.raises(LarvizError, match=says):
        number(text, NAMES)


def test_renaming_leaves_functions_and_exponents_alone():
    assert renamed((1, "e5 + 1e5 * e5(e5)"), "e5", "w") == (1, "w + 1e5 * e5(w)")


def test_any_text_gives_a_number_or_a_message():
    generator = random.Random(3)
    words = [*"()+-*/^%,.09e²٣ ", "width", "tan(", "sqrt(", "90", "1e300"]
    good = 0
    for _ in range(5000):
        try:
            good += isinstance(number("".join(generator.choices(words, k=generator.randint(1, 6))), NAMES), Fraction)
        except LarvizError as error:
            assert str(error).endswith((".", "?"))
    assert good > 100
