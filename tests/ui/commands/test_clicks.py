"""Clicks on atoms keep what the user wrote."""

import random

import numpy as np
from larviz_ui.commands import formulas

TEXT = "outer - inner | bosses - holes - Box"


def box(name, size, at):
    return {"name": name, "type": "box", "size": size, "translate": at}


ENCLOSURE = {
    "nodes": [
        box("outer", [10, 8, 6], [0, 0, 0]),
        box("inner", [8, 6, 6], [1, 1, 1]),
        box("bosses", [2, 2, 4], [0.5, 0.5, 0.5]),
        box("holes", [1, 1, 6], [1, 1, -1]),
        box("Box", [12, 2, 2], [-1, 3, 2]),
    ],
    "formulas": {"part": TEXT},
}


def test_any_clicks_keep_the_text_and_their_opposites_restore_it(user):
    user.open(ENCLOSURE)
    session, generator = user.window.session, random.Random(3)
    for _ in range(8):
        atoms = generator.sample(range(1, user.engine.algebra.atom_count + 1), 3)
        wanted, texts = user.engine.result.bits.copy(), []
        for atom in atoms:
            texts.append(user.document.formula_text)
            formulas.choose_atoms(session, [atom])
            wanted[atom] = not wanted[atom]
            assert user.document.formula_text.startswith(TEXT) and np.array_equal(user.engine.result.bits, wanted)
        formulas.choose_atoms(session, [atoms.pop()])
        assert user.document.formula_text == texts[-1]
        for atom in atoms:
            formulas.choose_atoms(session, [atom])
        assert user.document.formula_text == TEXT


def test_the_opposite_click_restores_the_text_after_a_move_too(user):
    user.open()
    formulas.choose_atoms(user.window.session, [user.atom(1.5, 1.5, 1.5)])
    user.select("B")
    user.set_property("translate", "0.5")
    assert user.volume == 8
    formulas.choose_atoms(user.window.session, [user.atom(1.5, 1.5, 1.5)])
    assert user.document.formula_text == "A - B"


def test_shortening_is_a_command(user):
    user.open()
    formulas.choose_atoms(user.window.session, [user.atom(1.5, 1.5, 1.5)])
    user.choose("Model", "Shorten")
    assert user.document.formula_text == "A"
