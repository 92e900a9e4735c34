"""Sealed groups, copies, patterns, halfspaces and hulls: the nodes whose geometry is other nodes."""

from dataclasses import replace
from pathlib import Path

import pytest

import larviz
from larviz import LarvizError, Scene, nodes
from larviz.scene import build, check, makers, terms

PLATE = nodes.box("Plate", [4, 2, 1])
BORE = nodes.box("Bore", 1, translate=[1, 0.5, 0])


def volumes(scene, *names):
    """By both ways, which must agree."""
    algebra = larviz.arrange(scene)
    found = [algebra.evaluate(name).volume for name in names]
    assert [larviz.build(scene, name).volume for name in names] == pytest.approx(found)
    return pytest.approx(found)


def test_a_saved_scene_of_shaping_nodes_keeps_its_meaning():
    scene = larviz.load(Path(__file__).parent / "version_1" / "shaping.larviz")
    wanted = {
        "Sealed": 6, "Twin": 6, "Row": 3, "Round": 7, "Bevel": 7.75, "Grown": 8, "Sum": 24, "Slice": 2, "Mended": 2,
        "Sheet": 100, "Sign": 6, "Drawn": 6, "Kept": 1, "Relief": 4, "Roof": 0,
    }  # fmt: skip
    assert {name: larviz.build(scene, name).volume for name in wanted} == pytest.approx(wanted)
    assert larviz.build(scene, "Letter").bounds[:, 1] == pytest.approx([0, 4], abs=1e-6)


def test_a_sealed_group_is_one_solid():
    scene = Scene([nodes.group("G", [PLATE, BORE], op="difference", sealed=True, translate=[0, 0, 5])])
    algebra = larviz.arrange(scene)
    assert (algebra.solids, algebra.atom_count, algebra["G"].volume, algebra["G"].bounds[0, 2]) == (("G",), 1, 7, 5)
    with pytest.raises(LarvizError, match='part of the sealed group "G"'):
        larviz.build(scene, "Bore")


def test_a_copy_of_a_solid_shares_its_shape_and_stands_on_its_place():
    copies = [nodes.copy("Twin", "Plate", rotate=90), nodes.copy("Third", "Twin", translate=[0, 0, 3])]
    scene = Scene([nodes.group("G", [PLATE], translate=[10, 0, 0]), nodes.group("H", copies, scale=[1, 1, -1])])
    plate, twin, third = build.solids(scene)
    assert plate.shape is twin.shape is third.shape
    assert larviz.build(scene, "Twin").bounds.tolist() == [[-2, 10, -1], [0, 14, 0]]
    assert larviz.build(scene, "Third").bounds.tolist() == [[-2, 10, -3], [0, 14, -2]]


@pytest.mark.parametrize(("text", "volume"), [("Plate - Bore", 7), ("~Bore & Plate", 7), ("at(1.5, 1, 0.5)", 1)])
def test_a_copy_of_a_formula_follows_it(text, volume):
    scene = Scene([PLATE, BORE, nodes.copy("Other", "half", scale=[-1, 1, 1])], {"half": text})
    assert volumes(scene, "Other", "half | Other") == [volume, 2 * volume]
    edited = replace(scene, formulas={"half": "Plate"})
    assert terms.geometry_key(edited) != terms.geometry_key(scene)
    assert volumes(edited, "Other") == [8]


def test_copies_within_and_from_within_other_nodes():
    low = nodes.extrude("Low", [nodes.rectangle("Outline", 2, translate=[5, 0])], 1, rotate=[90, 0, 0])
    high = nodes.extrude("High", [nodes.copy("Again", "Outline")], 3)
    sealed = nodes.group("Sealed", [PLATE], sealed=True, translate=[0, 0, 9])
    scene = Scene([high, low, sealed, nodes.hull("Hull", [nodes.copy("Inner", "Plate")])])
    assert larviz.build(scene, "High").bounds.tolist() == [[5, 0, 0], [7, 2, 3]]
    assert larviz.build(scene, "Hull").bounds.tolist() == [[0, 0, 9], [4, 2, 10]]


def test_a_copy_of_a_disabled_node_is_empty():
    scene = Scene([nodes.copy("C", "Off"), nodes.rectangle("Off", 1, enabled=False), nodes.rectangle("On", 2)])
    assert [larviz.arrange(scene)[name].area for name in ("C", "result")] == [0, 4]


def test_a_long_chain_of_copies():
    chain = [nodes.copy(f"C{k}", f"C{k + 1}", translate=[1, 0, 0]) for k in range(1500)]
    assert larviz.build([*chain, nodes.box("C1500", 1)], "C0").bounds[0, 0] == 1500


def doubled(times):
    groups = [[nodes.copy(f"{side}{k}", f"G{k}") for side in "AB"] for k in range(times)]
    return Scene([nodes.box("G0", 1), *(nodes.group(f"G{k + 1}", pair) for k, pair in enumerate(groups))])


@pytest.mark.parametrize(
    ("scene", "says"),
    [
        (Scene([nodes.copy("A", "A")]), '"A": It is a copy of itself, in a circle: A → A'),
        (Scene([nodes.copy("A", "B"), nodes.copy("B", "A")]), "circle: . → . → ."),
        (Scene([nodes.hull("H", [PLATE, nodes.copy("A", "H")])]), "circle: A → H → A"),
        (Scene([PLATE, nodes.copy("A", "f")], {"f": "Plate | A"}), "circle: A → f → A"),
        (Scene([PLATE, nodes.copy("A", "result")]), "circle: A → result → A"),
        (Scene([PLATE, nodes.copy("A", "Plat")]), 'Did you mean "Plate"'),
        (Scene([PLATE, nodes.copy("A", "f")], {"f": "Plate |"}), 'Formula "f"'),
        (Scene([PLATE, nodes.copy("A", "f")], {"f": "g", "g": "f"}), "circle: f → g → f"),
        (Scene([PLATE, nodes.copy("A", "f")], {"f": "~Plate"}), '"A": It is unbounded'),
        (doubled(60), "too many solids"),
        (Scene([nodes.pattern("P", [PLATE], 10**9)]), '"P": too many copies: 1,000,000,000'),
        (Scene([nodes.pattern("P", [nodes.pattern("Q", [PLATE], 1000)], 1000)]), '"P": too many solids'),
        (Scene([nodes.pattern("P", [nodes.sphere(1)], 100_000)]), '"P": too many faces'),
        (Scene([nodes.pattern("P", [nodes.circle(1)], 2, step=[0, 0, 1])]), "out of the plane"),
        (Scene([nodes.offset("O", [nodes.rectangle(1)], -1)]), '"O": .*nothing'),
        (Scene([nodes.projection("P", [nodes.circle("C", 1)])]), '"C": It is 2D, .* must be 3D'),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_faults(scene, says):
    with pytest.raises(LarvizError, match=says):
        larviz.arrange(scene)


def test_a_pattern_turns_each_copy_and_then_moves_it():
    part = larviz.build(nodes.pattern([nodes.box(1, translate=[2, 0])], 3, turn=90, step=[0, 0, 2]))
    assert (part.volume, part.bounds.tolist()) == (3, [[-3, -1, 0], [3, 3, 5]])
    assert larviz.build(nodes.pattern([nodes.rectangle([2, 1])], 5, step=[1, 0])).area == 6


def test_a_halfspace_reaches_past_all_other_solids():
    far = nodes.box("Far", 2, translate=[1000, -500, -1])
    scene = Scene([nodes.halfspace("Below", translate=[0, 0, 0.25]), PLATE, far])
    assert volumes(scene, "Plate & Below", "Far & Below", "Far - Below") == [2, 5, 3]
    assert volumes(Scene([PLATE, nodes.halfspace("Below", translate=[0, 0, -99])]), "Plate & Below") == [0]


def test_a_halfspace_with_nothing_to_reach_to_gets_a_warning():
    with pytest.warns(larviz.LarvizWarning, match='"Below" has no end'):
        larviz.build(nodes.halfspace("Below"))


def test_what_is_made_of_halfspaces_reaches_as_far():
    block = nodes.box("Block", 100, center=True, translate=[0, 0, 1000])
    side = nodes.halfspace("Side", rotate=[0, 90, 0])
    wedge = nodes.group("Wedge", [side, nodes.halfspace(rotate=[90, 0, 0])], op="intersection", sealed=True)
    fan = nodes.pattern("Fan", [nodes.copy("Again", "Side")], 2, turn=90)
    scene = Scene([block, wedge, fan, nodes.copy("Twin", "Wedge", translate=[10, 0, 0])])
    assert volumes(scene, "Block & Wedge", "Block & Fan", "Block & Twin") == [250_000, 750_000, 300_000]


def test_a_hull_takes_only_points():
    base, sheet = nodes.box([6, 6, 1]), [[0, 0, 0], [6, 0, 0], [0, 6, 0], [0, 0, 6]]
    loft = [nodes.rectangle(2), nodes.rectangle(2, translate=[1, 0, 3])]
    bitten = (nodes.box([6, 9, 9]) - nodes.box(9, translate=[0, 6, 0])).scale([1, 1, 0]).translate([0, 0, 5])
    cases = [(loft, 12), ([base, bitten], 180), ([nodes.polyhedron(sheet, [[0, 1, 2], [0, 1, 3]])], 36)]
    cases.append(([nodes.mesh((sheet, [[0, 1, 2], [0, 1, 3]]))], 36))
    assert [larviz.build(nodes.hull(children)).volume for children, _ in cases] == [size for _, size in cases]
    with pytest.raises(LarvizError, match="singular"):
        larviz.build(nodes.hull([base - nodes.box(1, scale=[1, 1, 0])]))


def test_only_what_a_name_needs_is_made():
    scene = Scene([PLATE, nodes.mesh("Gone", "gone.stl"), BORE], {"part": "Plate - Bore"})
    assert [solid.name for solid in build.Builder(scene).solids(["part"])] == ["Plate", "Bore"]


def test_a_generation_is_solved_in_one_call(monkeypatch):
    calls, solve_all = [], build.solve_all
    monkeypatch.setattr(build, "solve_all", lambda trees, *rest: calls.append(len(trees)) or solve_all(trees, *rest))
    rods = [nodes.extrude([nodes.circle(1 + k % 5 / 7)], 1.234, translate=[9 * k, 0]) for k in range(20)]
    build.solids(Scene(rods))
    assert calls == [5]


def test_a_fault_leaves_only_its_own_solids_empty():
    twins = [nodes.mesh(name, "gone.stl") for name in ("A", "B")]
    faults = []
    solids = build.solids(
        Scene([twins[0], nodes.hull("H", [PLATE, nodes.group([twins[1]], op="xor")]), BORE]),
        lambda *fault: faults.append(fault),
    )
    assert [len(solid.shape.faces) > 0 for solid in solids] == [False, True, True]
    assert [(name, str(error)[:8]) for name, error in faults] == [("A", 'node "A"'), ("B", 'node "B"')]


def test_a_scene_is_checked_and_collected_once(monkeypatch, tmp_path):
    larviz.save(Scene([PLATE, BORE], {"part": "Plate - Bore"}), tmp_path / "a.larviz")
    calls, check_nodes, collector = [], check._check_nodes, terms._Collector
    monkeypatch.setattr(check, "_check_nodes", lambda scene: calls.append("check") or check_nodes(scene))
    monkeypatch.setattr(terms, "_Collector", lambda scene: calls.append("terms") or collector(scene))
    scene = larviz.load(tmp_path / "a.larviz")
    assert volumes(scene, "part") == [7]
    assert calls == ["check", "terms"]


def test_hulls_that_other_processes_make_are_the_same(monkeypatch):
    def rods(length):
        ends = [[nodes.box(1), nodes.sphere(1, sides=20).translate([length + k, 0])] for k in range(4)]
        return [nodes.hull(pair).translate([0, 0, k / 2]) for k, pair in enumerate(ends)]

    alone = larviz.build(rods(3)).volume
    build._recent.clear()
    monkeypatch.setattr(makers, "_WORTH_SHARING", 0)
    assert larviz.build(rods(3)).volume == pytest.approx(alone, rel=1e-12)
