"""Each check holds on sound complexes, and fails on one that is broken in its way."""

import numpy as np
import pytest

import larviz
from larviz import nodes
from larviz.algebra.surface import Surface
from larviz.chain.complex import ChainComplex, facet_boundary

EULER, SIZES, TWO = (
    "Euler's identity, with holes and shells",
    "each atom has a positive size",
    "two different cells at each facet",
)


def solids(dimension):
    """One with a hole through it and a cavity in it, and one apart."""
    make = nodes.box if dimension == 3 else nodes.rectangle
    sizes = {
        "Block": ([9, 9, 4], 0),
        "Bore": ([1, 1, 4], [1, 1, 0]),
        "Cavity": ([1, 1, 1], [5, 5, 1]),
        "Apart": ([1, 1, 1], [20, 0, 0]),
    }
    return [
        make(name, size[:dimension], translate=np.broadcast_to(at, 3)[:dimension]) for name, (size, at) in sizes.items()
    ]


def relabelled(cells, sides):
    lower = [cells.boundary(k) for k in range(1, cells.dimension)]
    return ChainComplex(cells.points, [*lower, facet_boundary(sides.T, sides.max() + 1)])


def failing(cells):
    return [name for name, holds in cells.checks().items() if not holds]


@pytest.fixture(params=[2, 3])
def algebra(request):
    return larviz.arrange(solids(request.param))


def test_all_hold_on_a_sound_complex(algebra):
    assert {EULER, SIZES, TWO} < algebra.checks.keys() and all(algebra.checks.values())


def test_all_hold_where_solids_touch_themselves_and_each_other():
    cubes = [
        nodes.box(f"C{k}", 1, translate=at) for k, at in enumerate([[0, 0, 0], [1, 1, 0], [2, 2, 1], [0.5, 0.5, 0.5]])
    ]
    assert all(larviz.arrange([*cubes, nodes.torus("Ring", 2, 0.5, sides=6, rings=4)]).checks.values())


def test_one_cell_on_both_sides_of_every_facet(algebra):
    assert failing(relabelled(algebra.complex, 0 * algebra.complex.sides)) == [TWO]


def test_cells_that_are_inside_out(algebra):
    assert failing(relabelled(algebra.complex, algebra.complex.sides[:, ::-1])) == [SIZES]


def test_two_atoms_taken_for_one(algebra):
    last = algebra.atom_count
    apart, cavity = (int(algebra[name].atoms[0]) for name in ("Apart", "Cavity"))
    numbers = np.arange(last + 1)
    numbers[max(apart, cavity)] = min(apart, cavity)
    assert failing(relabelled(algebra.complex, np.unique(numbers, return_inverse=True)[1][algebra.complex.sides])) == [
        EULER
    ]


def test_a_face_that_has_lost_its_edges():
    cells = larviz.arrange(nodes.box("A", 1)).complex
    faces = cells.boundary(2).tolil()
    faces[:, 0] = 0
    assert failing(ChainComplex(cells.points, [cells.boundary(1), faces.tocsc(), cells.boundary(3)])) == ["∂2∂3 = 0"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda t: t[1:],
        lambda t: np.vstack([t, t[:1]]),
        lambda t: np.vstack([t[:1, ::-1], t[1:]]),
        lambda t: np.vstack([t, t]),
    ],
)
def test_a_surface_with_a_triangle_missing_doubled_or_flipped_is_not_closed(spoil):
    result = larviz.arrange(nodes.box("A", 1))["A"]
    points, triangles = result.mesh()
    assert result.closed and not Surface(points, spoil(triangles), None).closed()
