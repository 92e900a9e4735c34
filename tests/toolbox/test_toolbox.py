from math import pi
from pathlib import Path

import numpy as np
import pytest

import larviz
from larviz import nodes, toolbox
from larviz.toolbox import Struct, r, s, t


@pytest.fixture(scope="module")
def block():
    """A block with a bore, and the plug in that bore."""
    return larviz.arrange([nodes.box("A", [4, 4, 1]), nodes.box("B", [1, 1, 1], translate=[1, 1, 0])]).complex


def skeleton(cells):
    return larviz.ChainComplex(cells.points, [cells.boundary(1), cells.boundary(2)])


def test_incidence_and_adjacency(block):
    assert sorted(block.incidence(3, 0).sum(axis=1)) == [8, 16, 16]
    assert (block.adjacency(3).toarray() == ~np.eye(3, dtype=bool)).all()
    assert (block.adjacency(0).sum(axis=1) == 3).all() and (block.coboundary(1) != block.boundary(2).T).nnz == 0
    assert block.euler == 16 - 24 + 12 - 3


def test_loops_come_outline_first_and_follow_the_signs(block):
    holed = [face for face in range(block.counts[2]) if len(block.loops(face)) == 2]
    assert len(holed) == 2
    for face in holed:
        outline, hole = block.loops(face)
        assert np.ptp(block.points[outline, 0]) == 4 and np.ptp(block.points[hole, 0]) == 1
        column = block.boundary(2)[:, [face]].toarray().ravel()
        expected = {tuple(ends[::sign]) for ends, sign in zip(block.edges.tolist(), column) if sign}
        assert {pair for loop in (outline, hole) for pair in zip(loop, np.roll(loop, -1))} == expected


def test_wrapping_the_skeleton_of_an_arrangement_gives_its_cells_back():
    solids = [nodes.box(f"C{k}", [1, 1, 1], center=True, rotate=[17 * k, 29 * k, 43 * k]) for k in range(3)]
    cells = larviz.arrange([*solids, nodes.sphere("Inner", 0.1, sides=5, rings=3)]).complex
    found, expected = (c.boundary(3).T.toarray().tolist() for c in (toolbox.gift_wrap(skeleton(cells)), cells))
    assert found[0] == expected[0] and sorted(found) == sorted(expected)


def test_congruence_glues_the_loose_faces_of_a_cube():
    cube = larviz.arrange(nodes.box("A", [1, 1, 1])).complex
    corners = np.concatenate([cube.points[cube.loops(face)[0]] for face in [*range(6), 0]])
    corners += np.random.default_rng(0).uniform(-1e-7, 1e-7, corners.shape)
    faces = np.arange(28).reshape(7, 4)
    loose = toolbox.complex_from_cells(corners, np.stack([faces, np.roll(faces, -1, 1)], -1).reshape(-1, 2), faces)
    assert toolbox.congruence(loose, 1e-9).counts == (28, 28, 7)
    wrapped = toolbox.gift_wrap(toolbox.congruence(loose, 1e-6))
    assert wrapped.counts == (8, 12, 6, 2) and all(wrapped.checks().values())


def test_wrapping_refuses_edges_that_cross_and_ignores_those_that_dangle():
    square, sides = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 2)], [(0, 1), (1, 2), (2, 3), (3, 0)]
    with pytest.raises(larviz.LarvizError, match="cut each other"):
        toolbox.gift_wrap(toolbox.complex_from_cells(square, [*sides, (0, 2), (1, 3)]))
    wrapped = toolbox.gift_wrap(toolbox.complex_from_cells(square, [*sides, (2, 4)]))
    assert wrapped.sides.tolist() == [[1, 0]] * 4 + [[-1, -1]]


def test_a_complex_is_a_solid_with_its_inner_walls(block):
    algebra = larviz.arrange([toolbox.as_node("Both", block), nodes.box("Top", [9, 9, 1], translate=[-1, -1, 0.5])])
    assert sorted(algebra.sizes[algebra["Both"].atoms]) == pytest.approx([0.5, 0.5, 7.5, 7.5])


def test_a_plane_complex_is_a_solid_too():
    cells = larviz.arrange([nodes.rectangle("A", [4, 4]), nodes.rectangle("B", [1, 1], translate=[1, 1])]).complex
    algebra = larviz.arrange(toolbox.as_node("Plan", cells))
    assert sorted(algebra.sizes[algebra["Plan"].atoms]) == [1, 15]


def test_a_nested_struct_restores_the_transform():
    cube = nodes.box("Cube", [1, 1, 1], translate=[1, 0, 0])
    algebra = larviz.arrange(Struct([t(0, 0, 5), Struct([r(pi / 2), s(2, 2, 2), cube]), cube, t(10, 0, 0), cube]))
    assert [algebra[name].bounds[0].tolist() for name in algebra.solids] == [[-2, 2, 5], [1, 0, 5], [11, 0, 5]]


@pytest.mark.parametrize(
    ("edges", "faces", "message"),
    [
        ([(0, 3)], None, "numbered from 0"),
        ([(1, 1)], None, "different vertices"),
        ([(0, 1), (1, 2)], [[0, 1, 2]], "closed loops"),
    ],
)
def test_bad_cells_are_refused(edges, faces, message):
    with pytest.raises(larviz.LarvizError, match=message):
        toolbox.complex_from_cells([(0, 0), (1, 0), (0, 1)], edges, faces)


def test_the_manual_names_every_tool():
    page = (Path(__file__).parents[2] / "docs" / "method.md").read_text(encoding="utf-8")
    assert all(f"`{name}" in page for name in toolbox.__all__)
