"""Sets of cells of every dimension, and the contacts between solids."""

import json
from itertools import combinations

import numpy as np
import pytest
from larviz_ui.cli.main import main
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes


def lattice_boxes(seed, dimension):
    random = np.random.default_rng(seed)
    lows, sizes = random.integers(0, 4, (6, dimension)), random.integers(1, 4, (6, dimension))
    make = nodes.box if dimension == 3 else nodes.rectangle
    return [make(f"B{k}", size, translate=low) for k, (low, size) in enumerate(zip(lows, sizes))], lows, lows + sizes


def turned_alone(solids):
    turn, found = np.eye(4), []
    turn[:3, :3] = Rotation.from_euler("xyz", [21, 34, 55], degrees=True).as_matrix()
    for solid in solids:
        shift, fields = np.eye(4), dict(solid.fields)
        shift[:3, 3] = fields.pop("translate", 0)
        found.append(larviz.Node(solid.name, solid.type, fields | {"matrix": turn @ shift}))
    return found


def shared(algebra, first, second):
    return (algebra[first].closure() & algebra[second].closure()).measures


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("dimension", "turned"), [(2, False), (3, False), (3, True)])
def test_lattice_boxes_against_arithmetic(seed, dimension, turned):
    solids, lows, highs = lattice_boxes(seed, dimension)
    algebra, expected = larviz.arrange(turned_alone(solids) if turned else solids), {}
    for a, b in combinations(range(len(solids)), 2):
        sides = np.minimum(highs[a], highs[b]) - np.maximum(lows[a], lows[b])
        if sides.min() >= 0:
            expected[f"B{a}", f"B{b}"] = pytest.approx(
                tuple(np.eye(4)[np.count_nonzero(sides)] * sides[sides > 0].prod())
            )
    assert algebra.contacts() == expected and list(algebra.contacts()) == list(expected)
    assert {pair: shared(algebra, *pair) for pair in expected} == expected


def random_sets(algebra, seed):
    """Sets that are neither open nor closed."""
    random, whole = np.random.default_rng(seed), algebra["all"].closure()
    return [whole._with(random.random(len(whole._cells)) < share) for share in (0.1, 0.5, 0.9)]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("dimension", [2, 3])
def test_kuratowskis_axioms(seed, dimension):
    algebra = larviz.arrange(lattice_boxes(seed, dimension)[0])
    assert not algebra["none"].closure()
    for first, second in combinations(random_sets(algebra, seed), 2):
        assert first <= first.closure() and first.closure().closure() == first.closure() != first
        assert (first | second).closure() == first.closure() | second.closure()
        assert first.boundary() == first.closure() - first.interior() == (~first).boundary()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("dimension", [2, 3])
def test_regularized_operations_are_the_closure_of_the_interior(seed, dimension):
    algebra = larviz.arrange(lattice_boxes(seed, dimension)[0])
    a, b = algebra.evaluate("B0 | B1 | B2"), algebra.evaluate("B3 ^ B4 | B5")
    for operation in ("__and__", "__or__", "__sub__", "__xor__"):
        plain, regular = getattr(a.closure(), operation)(b.closure()), getattr(a, operation)(b)
        assert plain.interior().closure() == regular.closure() and plain.regularized() == regular
    assert (~a.closure()).closure() == (~a).closure() and (~a.closure()).measures[dimension] == np.inf


PLATE = nodes.box("Plate", [6, 6, 1], translate=[-3, -3, -1])
WEDGE = [[0, 1, 2], [3, 5, 4], [0, 3, 4, 1], [1, 4, 5, 2], [0, 2, 5, 3]]


def wedge(start, stop):
    return nodes.polyhedron("Other", [[x, y, abs(y)] for x in (start, stop) for y in (0, -1, 1)], WEDGE)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("other", "measures"),
    [
        (nodes.cylinder("Other", 0, 1, top_radius=1, sides=5, translate=[0.5, 1, 0]), (1, 0, 0, 0)),
        (nodes.sphere("Other", 0.5, sides=6, rings=4, translate=[0, 0, -0.5]), (0, 0, 0, None)),
        (wedge(-1, 1), (0, 2, 0, 0)),
        (wedge(1, 5), (0, 2, 0, 0)),
        (wedge(-4, 4), (0, 6, 0, 0)),
    ],
)
def test_what_only_touches_the_inside_of_a_face(other, measures, turned):
    algebra = larviz.arrange(turned_alone([PLATE, other]) if turned else [PLATE, other])
    measures = pytest.approx([algebra["Other"].volume if size is None else size for size in measures])
    assert list(shared(algebra, "Plate", "Other")) == measures == list(algebra.contacts()["Plate", "Other"])


def test_a_ball_inside_a_plate_touches_its_surface_at_the_poles():
    algebra = larviz.arrange([PLATE, nodes.sphere("Ball", 0.5, sides=6, rings=4, translate=[0, 0, -0.5])])
    touch = algebra["Plate"].boundary() & algebra["Ball"].closure()
    assert touch.measures == (2, 0, 0, 0) and sorted(touch._drawing()[0][:, 2]) == [-1, 0]


def test_loose_segments_in_the_plane():
    lines = [nodes.segments("In", [[[1, 1], [5, 1]]]), nodes.segments("Tip", [[[3, 2], [3, 3]], [[4.5, 0], [4.5, 3]]])]
    algebra = larviz.arrange([nodes.rectangle("Room", [4, 2]), nodes.group("Lines", lines)])
    assert algebra.complex.counts == (5, 5, 2)
    assert algebra.contacts() == {
        ("Room", "In"): (0, 3, 0, 0),
        ("Room", "Tip"): (1, 0, 0, 0),
        ("In", "Tip"): (1, 0, 0, 0),
    }
    assert algebra["Lines"].closure().measures == (0, 8, 0, 0) and not algebra["Lines"].interior()
    assert algebra.contacts(["Room", "Lines"]) == {("Room", "Lines"): (1, 3, 0, 0)}


def test_named_results_touch_where_one_was_cut_from_the_other():
    scene = larviz.Scene([nodes.box("A", 2), nodes.box("B", 2, translate=[1, 1, 1])], {"rest": "A - B"})
    algebra = larviz.arrange(scene)
    assert algebra.contacts(["rest", "B"]) == {("rest", "B"): (0, 0, 3, 0)}
    assert list(algebra) == ["A", "B", "rest"] and "A" in algebra and "C" not in algebra and 1 not in algebra


def test_the_command(tmp_path, capsys):
    solids = [nodes.box("A", 1), nodes.box("B", 1, translate=[1, 0, 0]), nodes.box("C", 1, translate=[9, 0, 0])]
    larviz.save(larviz.Scene(solids), tmp_path / "s.larviz")
    assert main(["contacts", str(tmp_path / "s.larviz"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {
        "contacts": [{"solids": ["A", "B"], "volume": 0, "area": 1, "length": 0, "points": 0}]
    }
    assert main(["contacts", str(tmp_path / "s.larviz")]) == 0 and "A & B" in capsys.readouterr().out


def test_an_empty_scene_has_no_contacts():
    assert larviz.arrange([]).contacts() == {}
