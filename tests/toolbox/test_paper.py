"""The figures of the paper by Paoluzzi, Shapiro, DiCarlo, Scorzelli and Onofri. It numbers from 1, and we from 0."""

from importlib import resources
from itertools import product
from math import pi

import numpy as np
import pytest

import larviz
from larviz import nodes, toolbox
from larviz.toolbox import Struct, r, t

POINTS = [(x, y) for y, row in enumerate([(0, 1.5, 3), (1, 1.5, 2), (1, 1.5, 2), (0, 1.5, 3)]) for x in row]
EDGES = [(k, k + 1) for k in (0, 1, 3, 4, 6, 7, 9, 10)] + [(0, 9), (3, 6), (5, 8), (2, 11), (1, 4), (7, 10)]
FACES = [[0, 1, 3, 4, 6, 7, 9, 10], [1, 2, 4, 5, 7, 8, 10, 11], [3, 4, 5, 6, 7, 8]]


def example(name):
    return larviz.load(str(resources.files("larviz_ui.assets") / "examples" / f"{name}.larviz"))


def rows(matrix):
    return ["".join(map(str, row)) for row in np.asarray(matrix, dtype=int)]


def test_the_twelve_vertex_complex():
    by_vertices, faces = toolbox.characteristic_matrix(EDGES), toolbox.characteristic_matrix(FACES)
    assert (by_vertices.shape, by_vertices.nnz) == ((14, 12), 28)
    assert rows(faces.toarray()) == ["110110110110", "011011011011", "000111111000"]
    boundary = toolbox.unsigned_boundary(EDGES, FACES)
    assert rows(boundary.T.toarray()) == ["10101010110011", "01010101001111", "00111100011000"]
    assert (boundary.toarray() == (by_vertices @ faces.T).toarray() // 2).all()

    signed = toolbox.complex_from_cells(POINTS, EDGES, FACES)
    for chain, cycle in (([1, 1, 1], [0, 1, 6, 7, 8, 11]), ([1, 1, 0], list(range(12)))):
        assert (
            np.flatnonzero(boundary @ chain % 2).tolist() == np.flatnonzero(signed.boundary_of(chain)).tolist() == cycle
        )

    wrapped = toolbox.gift_wrap(toolbox.complex_from_cells(POINTS, EDGES))
    assert sorted(wrapped.boundary(2).T.toarray()[1:].tolist()) == sorted(signed.boundary(2).T.toarray().tolist())
    assert larviz.arrange(example("twelve_vertices")).complex.counts == wrapped.counts == (12, 14, 4)


def test_two_squares_generate_sixteen_elements():
    algebra = larviz.arrange(example("two_squares"))
    formulas = ["A", "B", "A | B", "A - B", "A & B", "B - A", "A ^ B", "all"]
    elements = {tuple(algebra.evaluate(text).bits.tolist()) for f in formulas for text in (f, f"~({f})")}
    assert elements == set(product([False, True], repeat=4))


def test_three_cubes():
    cube = nodes.box("C1", [1, 1, 1])
    turn = [
        t(0.3, 0.4, 0.25),
        r(pi / 5, 0, 0),
        r(0, 0, pi / 12),
        cube,
        t(-0.2, 0.4, -0.2),
        r(0, pi / 5, 0),
        r(0, pi / 12, 0),
    ]
    for algebra in (larviz.arrange(Struct([cube, *turn, cube])), larviz.arrange(example("three_cubes"))):
        assert algebra.complex.counts == (49, 88, 47, 8)
        assert sorted(rows(algebra.membership)) == ["000", "001", "010", "011", "100", "101", "110", "111"]
        a, b, c = (algebra[name] for name in algebra.solids)
        assert ((a | b | c).counts, (a | b | c).euler) == ((38, 57, 21), 2)
        assert ((a - b - c).counts[2], (a - b - c).volume) == (14, pytest.approx(0.5972138612))


def test_concentric_spheres_have_four_cycles_and_three_cells():
    cells = larviz.arrange(example("concentric_spheres")).complex
    assert (cells.cycles().shape[1], cells.counts[3]) == (4, 3)
    assert not (cells.boundary(2) @ cells.cycles()).count_nonzero() and not cells.cycles().sum(axis=1).any()


def test_three_rods_have_twenty_cycles():
    tube = nodes.cylinder("Tube", 1, 4.5, sides=16, center=True)
    for scene in (Struct([tube, r(pi / 2, 0, 0), tube, r(0, pi / 2, 0), tube]), example("three_rods")):
        algebra = larviz.arrange(scene)
        assert (algebra.complex.cycles().shape[1], algebra.atom_count, algebra.moved) == (20, 19, 0)


def test_nine_formulas_over_the_forty_cells_of_the_rounded_cube():
    scene = example("rounded_cube")
    algebra = larviz.arrange(scene)
    x1, x2, x3, y, z = algebra.membership[:, [algebra.solids.index(n) for n in ("X1", "X2", "X3", "Y", "Z")]].T
    rods = x1 | x2 | x3
    part = y & z & ~rods
    expected = [rods | y | z, part, part | x1, x1 | x2, part | rods & z, rods, x1, y & z | part, rods | y | z]
    assert len(x1) == 40 and algebra.select(part).volume == pytest.approx(3.638579023)
    assert sorted(rows([algebra[name].bits for name in scene.formulas])) == sorted(rows(expected))
