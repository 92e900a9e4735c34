"""Each kind of corner and end, the flushness of blends, and their refusals."""

import math

import numpy as np
import pytest

import larviz
from larviz import LarvizError, LarvizWarning, nodes
from larviz.shapes.blends import DoesNotFit, SharpEdges

PLATE = nodes.box("Plate", [30, 20, 10])
BOSS = PLATE | nodes.box("Boss", [10, 8, 18], translate=[10, 6, 0])
POCKET = PLATE - nodes.box("Pocket", [20, 12, 8], translate=[5, 4, 4])
WEDGE = nodes.extrude("Wedge", [nodes.polygon("Triangle", [[0, 0], [30, 0], [8, 20]])], 10)
UPRIGHTS = [[0, 0, 5], [30, 0, 5], [30, 20, 5], [0, 20, 5]]
SPANDREL = 1 - 4 * math.sin(math.pi / 16)  # what a round of radius 1 and 32 sides takes from a right angle


def rod(name, radius, height, **fields):
    return nodes.cylinder(name, radius, height, **{"sides": 96, **fields})


def prism(points, height, **fields):
    return nodes.extrude(None, [nodes.polygon(None, points)], height, **fields)


FLAT_SHAFT = rod("Shaft", 8, 12) - nodes.box("Flat", 20, translate=[4, -10, -1])
RIB_ON_ROD = rod("Post", 8, 20) | nodes.box("Rib", [20, 6, 12], translate=[0, -3, 0])
TEE = rod("Main", 6, 30, center=True, rotate=[0, 90, 0]) | rod("Branch", 4, 14)
CROSS_BORE = rod("Bar", 8, 30, center=True, rotate=[0, 90, 0]) - rod("Bore", 4, 30, center=True)

# The changes of volume by a fillet and by a chamfer with true curved faces, from OpenCascade.
# The cross bore's fillet is from integrating along the path of the ball.
KNOWN = {
    "mitre of unequal angles": (WEDGE, 2, [[15, 0, 10], [30, 0, 5]], -77.497, -69.366),
    "one ball": (PLATE, 3, [[15, 0, 10], [30, 0, 5], [30, 10, 10]], -111.365, -252.0),
    "two concave around a convex": (BOSS, 2, [[20, 6, 14], [15, 6, 10], [20, 10, 10]], 8.450, 17.333),
    "pocket": (POCKET, 1.5, None, -101.810, -229.5),
    "tee": (TEE, 2, [[0, 4, 4.5]], 10.763, 50.065),
    "cross bore": (CROSS_BORE, 1.5, [[0, 4, 7]], -40.087, -30.497),
    "slanted rod": (
        PLATE | rod("Rod", 4, 20, translate=[10, 10, 4], rotate=[0, 30, 0]),
        1.5,
        [[13, 14, 10]],
        18.635,
        31.5,
    ),
    "mitre of a line and an arc": (FLAT_SHAFT, 1.5, [[4, 0, 12], [-8, 0, 12]], -21.817, -49.621),
    "straight beside a curved face": (FLAT_SHAFT, 2, [[4, 6.9, 6]], -3.652, -23.126),
    "end against a curved face": (RIB_ON_ROD, 2, [[15, 3, 12]], -10.669, -24.727),
    "foot of a rib": (RIB_ON_ROD, 2, [[7.4, 3, 6]], 2.944, 19.944),
}


@pytest.mark.parametrize("name", KNOWN)
def test_volumes_are_those_of_true_blends(change, name):
    body, size, edges, rounded, bevelled = KNOWN[name]
    assert change(body, size, edges, 96) == pytest.approx(rounded, rel=0.015)
    assert change(body, size, edges, None) == pytest.approx(bevelled, rel=0.005)


@pytest.mark.parametrize(
    "body, edges, length",
    [
        (PLATE | nodes.box("Wall", [10, 40, 30], translate=[0, -10, -5]), [[20, 0, 10]], -20),  # into a wall
        (PLATE | nodes.box("Step", [10, 20, 20]), [[20, 0, 10]], -20),  # into a step that is flush on one side
        (BOSS, [[15, 6, 10]], 10),  # concave, ending in the open
        (PLATE | nodes.box("Lid", [30, 20, 2], translate=[0, 0, 10.01]), [[15, 0, 9]], -30),  # just under another body
    ],
)
def test_a_blend_stops_where_its_edge_does(change, body, edges, length):
    assert change(body, 2, edges) == pytest.approx(4 * SPANDREL * length)


def test_an_edge_that_a_groove_cuts_ends_in_the_groove(change):
    grooved = PLATE - rod("Groove", 5, 40, translate=[15, 25, 10], rotate=[90, 0, 0])
    depths = (np.arange(1000) + 0.5) * 0.003
    assert change(grooved, 3, [[5, 0, 10]], None) == pytest.approx(
        -0.003 * ((3 - depths) * (15 - np.sqrt(25 - depths**2))).sum(), rel=1e-3
    )


STAR = [
    [round(r * math.cos(k * math.pi / 5), 3), round(r * math.sin(k * math.pi / 5), 3)]
    for k, r in enumerate([12, 5] * 5)
]
BRACKET = nodes.box("Base", [30, 20, 3]) | nodes.box("Back", [3, 20, 20])
ALL_EDGES = {
    "star pocket": nodes.box("Slab", [30, 30, 8], center=True) - prism(STAR, 8),
    "long pyramid": prism([[-15, -9], [15, -9], [15, 9], [-15, 9]], 14, top_scale=0),
    "gusset": BRACKET | prism([[3, 3], [20, 3], [3, 15]], 4, rotate=[90, 0, 0], translate=[0, 12, 0]),
    "gusset to the top": BRACKET | prism([[3, 3], [20, 3], [3, 20]], 4, rotate=[90, 0, 0], translate=[0, 12, 0]),
    "cone": nodes.cylinder("Cone", 10, 12, top_radius=3),
    "dice": nodes.sphere("Ball", 13) & nodes.box("Cube", 20, center=True),
    "equal tee": rod("Main", 6, 30, sides=32, center=True, rotate=[0, 90, 0]) | rod("Branch", 6, 14, sides=32),
    "two edges rounded before": nodes.fillet("First", [PLATE], 3, edges=[[15, 0, 10], [30, 10, 10]]),
}


@pytest.mark.parametrize("name", ALL_EDGES)
def test_rounding_all_edges_leaves_one_atom_and_no_sharp_edge(name):
    algebra = larviz.arrange(nodes.fillet("Soft", [ALL_EDGES[name]], 0.8))
    assert len(algebra.evaluate("Soft").atoms) == 1
    surface = SharpEdges.of_mesh(*algebra["Soft"].mesh()).surface
    assert np.degrees(surface.turn.max()) < 50


def test_a_round_of_the_same_radius_over_rounded_uprights_makes_balls(change):
    rounded = nodes.fillet("Uprights", [PLATE], 2, edges=UPRIGHTS, sides=64)
    both = change(PLATE, 2, UPRIGHTS, 64) + change(rounded, 2, sides=64)
    assert both == pytest.approx(change(PLATE, 2, sides=64), rel=0.002)


def test_a_convex_and_a_concave_edge_alone_roll_into_each_other(change):
    # The foot is 8 long up to the upright's round, and goes on around that at 2 + 0.447 from its axis.
    foot = 4 * SPANDREL * (8 + math.pi / 2 * 2.447)
    assert change(BOSS, 2, [[20, 6, 14], [15, 6, 10]]) == pytest.approx(foot - 4 * SPANDREL * 8, rel=0.02)


def test_a_blend_may_take_its_whole_face(change):
    assert change(PLATE, 5, [[15, 0, 10], [15, 0, 0]]) == pytest.approx(-2 * 30 * 25 * SPANDREL)
    tray = PLATE - nodes.box("Room", [26, 16, 10], translate=[2, 2, 2])
    assert change(tray, 1, sides=None) == pytest.approx(change(tray, 0.9999, sides=None), rel=1e-3)
    assert change(PLATE, 10, [[15, 0, 10]], None) == pytest.approx(-30 * 50)
    assert change(rod("Pin", 5, 12, sides=64), 5, [[5, 0, 12]], 64) == pytest.approx(-math.pi * 125 / 3, rel=0.01)


@pytest.mark.parametrize("imported", [False, True])
def test_a_blend_is_flush_with_its_faces(tmp_path, imported):
    """Beside the sharp body it leaves one atom for each run of blends, and no skin."""
    part = nodes.group("Sharp", [BOSS - rod("Bore", 2, 30, sides=24, translate=[25, 10, 0])], rotate=[11, 22, 33])
    if imported:
        larviz.build(part).save(tmp_path / "part.stl")
        part = nodes.mesh("Sharp", str(tmp_path / "part.stl"))
    turn = larviz.exact.affine.Affine.rotation([11, 22, 33]).floats[:3, :3]
    edges = (np.array([[0, 0, 5], [27, 10, 10], [15, 6, 10]]) @ turn.T).tolist()
    algebra = larviz.arrange([part, nodes.fillet("Soft", [nodes.copy("Twin", "Sharp")], 1, edges=edges)])
    removed, added = algebra.evaluate("Sharp - Soft"), algebra.evaluate("Soft - Sharp")
    assert (len(removed.atoms), len(added.atoms)) == (2, 1)
    assert added.volume == pytest.approx(10 * SPANDREL, rel=1e-3)


@pytest.mark.parametrize("edges", [None, "foot"])
def test_letters_with_a_narrow_flat_in_a_crotch(change, edges):
    letter = prism([[0, 0], [9, 0], [9, 9], [4.51, 3], [4.49, 3], [0, 9]], 3, translate=[10, 5, 9])
    foot = [[x, y, 10] for x, y in ([14, 5], [19, 9], [17, 11.3], [14.5, 8], [12, 11.3], [10, 9])]
    assert change(PLATE | letter, 0.3, edges and foot, 16) != 0
    assert change(nodes.extrude("Word", [nodes.text("Text", "Rk&", bold=True)], 2), 0.2, sides=12) < 0


SLOT = nodes.extrude("Slot", [nodes.fillet("Ends", [nodes.rectangle("Strip", [30, 6])], 3)], 10)
HOLES = nodes.pattern(
    "Holes",
    [nodes.pattern("Row", [rod("Hole", 0.5, 10, sides=12, translate=[4, 4, 0])], 7, step=[3, 0, 0])],
    3,
    step=[0, 5, 0],
)
TOO_LARGE = {
    "the face ends": (PLATE, [[15, 0, 10]], 10, "the edge from (0, 0, 10) to (30, 0, 10)"),
    "two blends overlap": (PLATE, [[15, 0, 10], [15, 0, 0]], 5, "the edge from"),
    "corners overlap": (PLATE, None, 5, "the edge from"),
    "a boss stands near": (PLATE | rod("Pin", 2, 14, translate=[15, 4, 0]), [[5, 0, 10]], 2, "the edge from"),
    "a hole is near": (PLATE - rod("Pin", 0.5, 14, translate=[15, 1.5, 0]), [[5, 0, 10]], 1, "the edge from"),
    "a wall is thin": (PLATE - nodes.box("Room", [28, 18, 8], translate=[1, 1, 1]), [[30, 0, 5]], 3.41, "the edge"),
    "a cavity is near": (PLATE - nodes.box("Bubble", 0.02, translate=[15, 0.98, 9]), [[5, 0, 10]], 3.34, "the edge"),
    "a rim is too tight": (rod("Pin", 4, 30, sides=32), [[4, 0, 30]], 4, "the rim through"),
    "a rim is too narrow": (SLOT, [[15, 0, 10]], 3, "the rim through"),
    "many holes": (PLATE - HOLES, None, 0.965, "the rim through"),
    "in the plane": (nodes.rectangle("Sheet", [30, 8]), None, 4, "the corner at ("),
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_radius_that_does_not_fit_names_the_edge_and_the_most(change, name):
    body, edges, most, place = TOO_LARGE[name]
    with pytest.raises(DoesNotFit, match='node "Blend": the radius 12 does not fit') as refusal:
        change(body, 12, edges)
    assert refusal.value.most == pytest.approx(most, abs=0.011)
    message, turned = str(refusal.value), "the edge from (30, 0, 10) to (0, 0, 10)"
    assert message.endswith(f"the most that fits is {refusal.value.most:g}") and (place in message or turned in message)
    assert change(body, refusal.value.most, edges) < 0


def test_other_bad_input(change):
    ball = nodes.sphere("Ball", 5)
    with pytest.warns(LarvizWarning, match="changes nothing"):
        assert change(ball, 1) == pytest.approx(0)
    for arguments, cause in (
        ((ball, 1, [[5, 0, 0]]), "no sharp edge to pick"),
        ((PLATE, 1e-9), "too small"),
        ((PLATE, 1e30, None, None), "the distance 1e.30 does not fit .* 5$"),
        ((PLATE, 1, None, 100_000), "too many faces"),
    ):
        with pytest.raises(LarvizError, match=cause):
            change(*arguments)


@pytest.mark.parametrize("sides", [16, None])
def test_the_rim_of_a_rough_scan_is_one_chain_over_its_wrinkles(change, sides):
    points, triangles = larviz.build(nodes.sphere("Ball", 20, sides=96, rings=48)).mesh()
    points *= 1 + np.random.default_rng(1).uniform(-0.008, 0.008, (len(points), 1))
    dome = nodes.mesh("Scan", (points, triangles)) & nodes.box("Top", 50, translate=[-25, -25, 0.3])
    assert SharpEdges.of_mesh(*larviz.build(dome).mesh()).surface.wrinkle.any()
    # As on a smooth ball, give or take the roughness.
    assert change(dome, 2, [[20, 0, 0.3]], sides) == pytest.approx(-140 if sides else -245, rel=0.2)


@pytest.mark.parametrize("sides", [32, 64, 128])
@pytest.mark.parametrize(("facets", "section"), [(None, 0.5), (32, SPANDREL)])
def test_a_mitre_on_a_curved_face_may_reach_past_its_first_facet(change, sides, facets, section):
    groove = rod("Groove", 6, 40, sides=sides, center=True, rotate=[90, 0, 0], translate=[15, 10, 10])
    taken = -change(PLATE - groove, 1, [[21, 10, 10], [15, 20, 4]], facets)
    assert taken == pytest.approx(section * (20 + 6 * math.pi), rel=0.15)
