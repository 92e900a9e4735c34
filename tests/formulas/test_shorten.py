import itertools

import numpy as np
import pytest

from larviz.formulas.names import Namespace
from larviz.formulas.shorten import formula_for
from larviz.formulas.syntax import parse


def packed(mask):
    return sum(1 << int(cell) for cell in np.flatnonzero(mask))


class Cells:
    """Cells with the given memberships, after the outer one. Cell k holds the point (k, 0)."""

    def __init__(self, membership, definitions=None):
        self.membership = np.vstack([np.zeros_like(membership[:1]), membership]).astype(bool)
        self.terms = {f"S{k}": packed(column) for k, column in enumerate(self.membership.T)}
        self.definitions = definitions or {}
        universe = (1 << len(self.membership)) - 1
        self.names = Namespace(self.terms, self.definitions, universe, lambda point: int(point[0]))

    def mask(self, text):
        cells = self.names.evaluate(text)
        return np.array([cells >> k & 1 for k in range(len(self.membership))], bool)

    def formula(self, chosen):
        text = formula_for(np.array(chosen, bool), self.terms, lambda cell: (cell, 0), self.definitions)
        assert self.names.evaluate(text) == packed(chosen)
        return text


def every_membership(solids):
    return Cells(np.array(list(itertools.product((0, 1), repeat=solids))[1:]))


def size(text):
    return sum(step.kind in ("name", "at") for step in parse(text))


@pytest.mark.parametrize(
    "text",
    [
        "S3",
        "~S3",
        "S0 & S1 - S2",
        "S0 & S1 - S2 - S3 - S4",
        "S0 | S1 | S2 | S3 | S4 | S5",
        "S0 ^ S2 ^ S3 ^ S5",
        "S0 ^ S1 & S2",
        "S0 & S1 | S2 & S3 | S4 & S5",
        "(S0 | S1) & (S2 | S3) & (S4 | S5)",
        "none",
        "all",
    ],
)
def test_a_simple_formula_comes_back(text):
    cells = every_membership(6)
    assert cells.formula(cells.mask(text)) == text


def test_memberships_that_do_not_occur_go_either_way():
    nested = Cells(np.array([[1, 0, 0], [1, 1, 0], [1, 1, 1]]))
    assert nested.formula([0, 0, 1, 0]) == "S1 - S2"


def test_a_group_stands_for_its_members():
    cells = every_membership(5)
    cells.terms["X"] = cells.names.evaluate("S2 | S3 | S4")
    cells.names = Namespace(cells.terms, {}, (1 << 32) - 1, int)
    assert cells.formula(cells.mask("S0 & S1 - S2 - S3 - S4")) == "S0 & S1 - X"


def test_points_name_only_atoms_that_are_alike():
    cells = Cells(np.array([[1, 0], [1, 0], [1, 0], [1, 1], [0, 0]]))
    assert cells.formula([0, 1, 1, 0, 1, 0]) == "S0 - at(3, 0)"
    assert cells.formula([0, 0, 1, 0, 1, 0]) == "S1 | at(2, 0)"
    assert cells.formula([0, 0, 0, 0, 0, 1]) == "at(5, 0)"
    assert cells.formula([1, 1, 1, 1, 1, 0]) == "all - at(5, 0)"


@pytest.mark.parametrize("taken", [["all"], ["none"], ["all", "none"]])
def test_all_and_none_may_be_the_scenes_own(taken):
    cells = Cells(np.array([[1]]), dict.fromkeys(taken, "S0"))
    assert cells.formula([0, 0]) != cells.formula([1, 1])


def test_every_choice_of_three_solids_is_right_without_points():
    cells = every_membership(3)
    assert not any("at(" in cells.formula(chosen) for chosen in itertools.product((0, 1), repeat=8))


@pytest.mark.parametrize("seed", range(20))
def test_any_choice_is_exactly_right(seed):
    generator = np.random.default_rng(seed)
    cells = Cells(generator.random((generator.integers(1, 400), generator.integers(1, 12))) < generator.random())
    chosen = generator.random(len(cells.membership)) < generator.random()
    for step in parse(cells.formula(chosen)):
        if step.kind == "at":
            cell = int(step.point[0])
            assert (chosen[(cells.membership == cells.membership[cell]).all(axis=1)] != chosen[cell]).any()


@pytest.mark.parametrize("text", ["S0 & S1 - S2", "S0 & S1 | S2 & S3", " ^ ".join(f"S{k}" for k in range(10))])
@pytest.mark.parametrize("cell", [5, 700, 1023])
def test_one_click_adds_at_most_one_product(text, cell):
    cells = every_membership(10)
    chosen = cells.mask(text)
    chosen[cell] ^= True
    assert size(cells.formula(chosen)) <= size(text) + 10


def test_many_solids_need_no_deep_recursion():
    alone = np.eye(400, dtype=bool)
    cells = Cells(np.vstack([alone, alone[::2] | alone[1::2]]))
    assert size(cells.formula(np.arange(601) > 400)) <= len(cells.membership)
