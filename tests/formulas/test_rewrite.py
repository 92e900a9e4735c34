import random

import numpy as np
import pytest

from larviz.formulas.amend import amended
from larviz.formulas.bits import pack, unpack
from larviz.formulas.names import FormulaError, Namespace
from larviz.formulas.rewrite import bracketed, widened
from larviz.formulas.shorten import formula_for

CELLS = 32
SOLIDS = {name: pack(np.arange(CELLS) >> bit & 1 == 1) for bit, name in enumerate("ABCDE")}


def value(text, **other):
    return Namespace(SOLIDS | other, {}, 2**CELLS - 1, None).evaluate(text)


def any_formula(generator, depth=3):
    if depth == 0 or generator.random() < 0.2:
        return generator.choice(["A", "B", "B", "C", "D", "(B)", "~B"])
    left, right = any_formula(generator, depth - 1), any_formula(generator, depth - 1)
    sign = generator.choice("|-&^")
    forms = ["{l} {s} {r}", "{l}{s}{r}", "({l} {s} {r})", "~({l} {s} {r})", "({s}, {l}, {r}, B)", "({s} {l}, {r})"]
    return generator.choice(forms).format(l=left, s=sign, r=right)


@pytest.mark.parametrize(
    ("text", "wider"),
    [
        ("A - B - C", "A - B - E - C"),
        ("B  -  A", "B | E  -  A"),
        ("A & B", "A & (B | E)"),
        ("A ^ B", "A ^ (B | E)"),
        ("A - C", "A - C"),
    ],
)
def test_a_name_is_widened_with_no_needless_brackets(text, wider):
    assert widened(text, "B", ["E"]) == wider


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("part - Hole & Box", "part - (Hole & Box)"),
        ("A&B | ~C ∩ (D - A & E)", "(A&B) | (~C ∩ (D - (A & E)))"),
        ("A & B & ~C", None),
        ("(A - B) & C", None),
        ("A - (B & C)", None),
        ("(+, A & B, C)", None),
    ],
)
def test_assumed_brackets(text, read):
    assert bracketed(text) == (read or text)


def test_widening_and_brackets_mean_what_they_say_in_any_formula():
    generator = random.Random(1)
    for _ in range(600):
        text = any_formula(generator)
        assert value(widened(text, "B", ["E"])) == value(text, B=SOLIDS["B"] | SOLIDS["E"]), text
        assert value(bracketed(text)) == value(text) and bracketed(bracketed(text)) == bracketed(text), text


def test_an_amended_formula_keeps_its_text_and_changes_only_the_chosen_cells():
    generator = random.Random(2)
    for _ in range(100):
        text = any_formula(generator)
        held = unpack(value(text), CELLS)
        wanted = held ^ np.isin(np.arange(CELLS), generator.sample(range(1, CELLS), 2))
        longer = amended(text, held, wanted, lambda cells: formula_for(cells, SOLIDS, None))
        assert longer.startswith(text) and value(longer) == pack(wanted)


@pytest.mark.parametrize("name", ["x-end-motor", "A-side", "base plate", "lid.stl", "2nd"])
def test_a_name_without_its_quotes_is_suggested_with_them(name):
    with pytest.raises(FormulaError, match=f'Did you mean "{name}"') as caught:
        value(f"B | {name} - C", **{name: 1})
    assert (caught.value.position, caught.value.length) == (4, len(name))
