"""Joints without strength, and sealed cavities, from a `Result` and from a `Part`."""

import numpy as np
import pytest
from larviz_ui.cli.main import main
from scipy import ndimage

import larviz
from larviz import nodes
from larviz.inspection import weak_spots as module
from larviz.inspection.weak_spots import weak_spots


def box(size, *corner):
    return nodes.box(size).translate(corner or [0, 0, 0])


def tip(x, y, z, up=1):
    """A pyramid that stands on its tip."""
    base = [[x + dx, y + dy, z + up] for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return nodes.hull(nodes.polyhedron([*base, [x, y, z]], [[0, 1, 2, 3], [1, 0, 4], [2, 1, 4], [3, 2, 4], [0, 3, 4]]))


def ridge(length, *place):
    """A prism along z, with one edge at the place and the rest towards -x."""
    return nodes.extrude(nodes.polygon([[0, 0], [-1, 0.5], [-1, -0.5]]), length).translate(place)


# The hinges, the points and the cavities of each.
CASES = {
    "one body": (box(2) - box(1, 1, 1, 1), (0, 0, 0)),
    "nothing": (box(1) & box(1, 3, 0, 0), (0, 0, 0)),
    "apart by a little": (box(1) | box(1, 1.001, 1, 0), (0, 0, 0)),
    "edge to edge": (box(1) | box(1, 1, 1, 0), (1, 0, 0)),
    "part of an edge": (box(2) | box(2, 2, 2, 1), (1, 0, 0)),
    "corner to corner": (box(1) | box(1, 1, 1, 1), (0, 1, 0)),
    "tip on a face": (box(4) | tip(1.5, 2.25, 4), (0, 1, 0)),
    "tip on the middle of an edge": (box(4) | tip(2, 0, 4), (0, 1, 0)),
    "edge on a face": (box(4) | ridge(2, 0, 2, 1), (1, 0, 0)),
    "edge across a face": (box(4) | ridge(6, 0, 2, -1), (1, 0, 0)),
    "crossed edges": (ridge(2, 0, 0, -1) | ridge(2, 0, 0, -1).rotate([90, 0, 180]), (0, 1, 0)),
    "cavity": (box(3) - box(1, 1, 1, 1), (0, 0, 1)),
    "island in a cavity": (box(5) - box(3, 1, 1, 1) | box(1, 2, 2, 2), (0, 0, 1)),
    "cavity with a tip on the wall": (box(4) - tip(2, 2, 0), (0, 1, 1)),
    "cavity with an edge on the wall": (box(4) - ridge(2, 4, 2, 1), (1, 0, 1)),
    "cavities edge to edge": (box(4) - box(1, 1, 1, 1) - box(1, 2, 2, 1), (1, 0, 2)),
    "bore that grazes the wall": (box(4) - ridge(6, 4, 2, -1), (1, 0, 0)),
    "flat corners": (nodes.rectangle(1) | nodes.rectangle(1).translate([1, 1]), (0, 1, 0)),
    "flat tip on an edge": (nodes.rectangle(4) | nodes.polygon([[1, 4], [2, 5], [0, 5]]), (0, 1, 0)),
    "flat hole that grazes": (nodes.rectangle(4) - nodes.polygon([[1, 4], [1, 3], [2, 3]]), (0, 1, 0)),
    "flat hole": (nodes.rectangle(3) - nodes.rectangle(1).translate([1, 1]), (0, 0, 0)),
}


def both_ways(node):
    return larviz.build(node), larviz.arrange(node)["result"]


def counts(spots):
    return len(spots.hinges), len(spots.points), len(spots.cavities)


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("name", CASES)
def test_each_kind_is_found(name, turned):
    node, expected = CASES[name]
    if turned:
        node = node.rotate(17 if name.startswith("flat") else [17, 29, 41]).translate([300, -20])
    for result in both_ways(node):
        spots = weak_spots(result)
        assert (counts(spots), bool(spots)) == (expected, any(expected))


def test_it_says_where():
    for result in both_ways(box(4) - box(1, 1, 1, 1) | ridge(2, 0, 2, 1) | tip(1.5, 2.25, 4)):
        assert weak_spots(result).sentences("P") == [
            '"P" hangs together only along an edge, near (0, 2, 2)',
            '"P" hangs together only at a point, near (1.5, 2.25, 4)',
            '"P" has a sealed cavity, near (1.5, 1.5, 1.5)',
        ]


@pytest.mark.parametrize("seed", range(4))
def test_the_cavities_of_voxels_are_those_of_a_flood_fill(seed):
    full = np.random.default_rng(seed).random((5, 5, 5)) < 0.75
    for result in both_ways(sum(box(1, *corner) for corner in np.argwhere(full).tolist())):
        assert len(weak_spots(result).cavities) == ndimage.label(~np.pad(full, 1))[1] - 1


def test_an_ordinary_body_is_not_searched(monkeypatch):
    monkeypatch.delattr(module, "touching_segments")
    monkeypatch.delattr(module, "manifold")
    assert not weak_spots(larviz.build(nodes.sphere(2) - nodes.cylinder(1, 6, center=True)))


@pytest.mark.parametrize("command", ["export", "eval"])
def test_the_command_line_warns_of_files_for_printing(command, tmp_path, capsys):
    scene = larviz.save(CASES["cavity"][0], tmp_path / "hollow.larviz").path
    for suffix, warned in ((".stl", True), (".3mf", True), (".obj", False)):
        assert main([command, str(scene), "-o", str(tmp_path / f"out{suffix}")]) == 0
        assert (f'out{suffix}: "result" has a sealed cavity, near (1.5, 1.5, 1.5)' in capsys.readouterr().err) == warned


def test_a_search_that_does_not_fit_in_memory_is_given_up_aloud(monkeypatch):
    def too_large(*_):
        raise MemoryError

    monkeypatch.setattr(module, "touching_segments", too_large)
    with pytest.warns(larviz.LarvizWarning, match="not enough memory"):
        assert counts(weak_spots(larviz.build(CASES["cavity"][0]))) == (0, 0, 1)
