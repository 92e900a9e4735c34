import pickle
import random
from fractions import Fraction

import pytest

from larviz.errors import LarvizError
from larviz.formulas import syntax
from larviz.formulas.names import Combination, FormulaError, Namespace

# Eight cells, one for each membership. Cell 0 is in no solid.
A, B, C, ALL = 0b10101010, 0b11001100, 0b11110000, 0b11111111


def namespace(definitions=None, locate=lambda point: int(point[0]), **solids):
    return Namespace({"A": A, "B": B, "C": C, **solids}, definitions or {}, ALL, locate)


@pytest.mark.parametrize(
    ("texts", "cells"),
    [
        (["~A", "!A", "(!, A)", "(~A)", "all - A", "~~~A"], ALL ^ A),
        (["A & B", "A*B", "A ∩ B", "(*, A, B)", "@CSG (*,A,B)"], A & B),
        (["A | B | C", "A + B ∪ C", "(+ A,B,C)", "(+, A | B, C)"], A | B | C),
        (["A - B - C", "A \\ B ∖ C", "(-, A, B, C)", "A - (B | C)", "A & ~B & ~C"], A & ~B & ~C),
        (["A ^ B ⊕ C", "(^, A, B, C)"], A ^ B ^ C),
        (["A | B & C", "(+, A, (*, B, C))"], A | B & C),
        (["A | B - C", "(-, (+, A, B), C)"], (A | B) & ~C),
        (["A - B | C"], A & ~B | C),
        (["~A & B"], B & ~A),
        (["A", '"A"', " ((A))\n", "@CSG A", "(+, A)", "(-, A)", "A | none"], A),
        (["at(3, 0, 0)", "at (3,-.5e1)", "at(3.0, +1.)"], 1 << 3),
    ],
)
def test_spellings_and_binding(texts, cells):
    assert [namespace().evaluate(text) for text in texts] == [cells] * len(texts)


def test_a_point_is_the_decimal_that_it_spells():
    points = []
    namespace(locate=lambda point: points.append(point) or 1).evaluate("at(0.1, -2, 3e-1)")
    assert points == [(Fraction(1, 10), -2, Fraction(3, 10))]


@pytest.mark.parametrize("name", ["left rod", 'say "hi"', "back\\slash\\", "2nd", "A|B", "größe", "at", "line\nbreak"])
def test_any_name_can_be_quoted(name):
    assert namespace(**{name: 6}).evaluate(f"{syntax.quote(name)} & (B)") == 4


def test_a_scene_may_define_all_and_none():
    assert namespace({"all": "A | B"}, none=C).evaluate("all - none") == (A | B) & ~C


def test_groups_and_formulas_are_names():
    names = namespace({"G": Combination("difference", ("A", "B")), "E": Combination("intersection", ()), "f": "G | C"})
    assert (names.lookup("f"), names.lookup("E")) == (A & ~B | C, 0)


@pytest.mark.parametrize(
    ("text", "marked", "position", "says"),
    [
        ("", "", 0, "empty"),
        ("A &", "&", 2, "missing"),
        ("A & | B", "|", 4, "missing"),
        ("A B", "B", 2, "operator is missing"),
        ("A & (B | C", "(", 4, "never closed"),
        ("A)", ")", 1, "closes nothing"),
        ("()", ")", 1, "missing"),
        ("(A, B)", ",", 2, "prefix form"),
        ("(+, , A)", ",", 4, "missing"),
        ("(-A)", "-", 1, "complement"),
        ('A | "B', '"B', 4, "quote"),
        ("A # B", "#", 2, "Unexpected"),
        ("A | at(1, 2", "at(1, 2", 4, "numbers of a point"),
        ("at(1, 2, 3, 4)", "at(1, 2, 3, 4)", 0, "numbers of a point"),
        ("at(1e999999999, 0)", "at(1e999999999, 0)", 0, "numbers of a point"),
        ("A | Plaet", "Plaet", 4, 'Did you mean "Plate"'),
        ("A | broken", "broken", 4, 'Formula "broken", column 5: Unknown name "Q"'),
        ("A | f", "f", 4, "circle: f → g → f"),
    ],
)
def test_a_mistake_is_marked(text, marked, position, says):
    with pytest.raises(FormulaError, match=says) as caught:
        namespace({"broken": "A & Q", "f": "g", "g": "A | f"}, Plate=A).evaluate(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.position, text[error.position :][: error.length]) == (position, marked)


def test_a_point_that_cannot_be_located_is_marked():
    def locate(_point):
        raise LarvizError("on a face")

    with pytest.raises(FormulaError, match="on a face") as caught:
        namespace(locate=locate).evaluate("A | at(0, 0, 0)")
    assert caught.value.position == 4


def test_length_and_depth_have_no_limit():
    count = 10_000
    assert namespace().evaluate(" ^ ".join(["A"] * count + ["B"])) == B
    assert namespace().evaluate("(A ^ " * count + "B" + ")" * count) == B
    assert namespace().evaluate("(+, A, " * count + "B" + ")" * count) == A | B
    assert namespace({f"f{k}": f"~f{k + 1}" for k in range(count)} | {f"f{count}": "C"}).lookup("f0") == C


def test_rename_changes_only_that_name():
    assert syntax.rename('A|AB -  "A" & at(1, 2)', "A", "my part") == '"my part"|AB -  "my part" & at(1, 2)'


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("B & A - C", "B - C"),
        ("A - B | C", "C"),
        ("~A", "none"),
        ("(*, (+, A, B, C), ~(B - (C | B)))", "(B | C) & ~(B - (C | B))"),
        ("B*C", "B*C"),
    ],
)
def test_leaving_a_name_out(text, left):
    assert syntax.without(text, {"A"}) == left


def test_any_text_gives_cells_or_a_marked_mistake():
    generator = random.Random(1)
    words = [*'AB()(),,&|-^~"\\ ', "at(", "1", "at(1,2)", "@CSG", "²", "\0"]
    good = 0
    for _ in range(5000):
        text = "".join(generator.choices(words, k=generator.randint(1, 7)))
        try:
            assert 0 <= namespace().evaluate(text) <= ALL
            good += 1
        except FormulaError as error:
            assert 0 <= error.position <= error.position + error.length <= len(text)
    assert good > 50
