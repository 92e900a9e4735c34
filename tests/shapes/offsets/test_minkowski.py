import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import Manifold, OpType

import larviz
from larviz import LarvizError, nodes


def summed(*children):
    return larviz.build(nodes.minkowski(children))


def convex_pieces(figure):
    return [np.array(piece.exterior.coords) for piece in shapely.constrained_delaunay_triangles(figure).geoms]


@pytest.mark.parametrize("seed", range(9))
def test_flat_sums_agree_with_shapely(parts, seed):
    random = np.random.default_rng(seed)
    first, second = parts.drawing(random), shapely.affinity.scale(parts.drawing(random), 0.2, 0.1)
    first, second = (first.convex_hull if seed % 3 == 2 else first), (second.convex_hull if seed % 3 else second)
    clouds = [(a[:, None] + b).reshape(-1, 2) for a in convex_pieces(first) for b in convex_pieces(second)]
    wanted = shapely.union_all(shapely.convex_hull(shapely.multipoints(np.array(clouds))))
    found = summed(parts.flat(first), parts.flat(second))
    assert (found.area, found.perimeter) == pytest.approx((wanted.area, wanted.length))


@pytest.mark.parametrize("seed", range(6))
def test_sums_of_bricks_agree_with_arithmetic(parts, seed):
    random = np.random.default_rng(seed)
    (corners, sizes), (tool_corners, tool_sizes) = parts.bricks(random), parts.bricks(random, 1 + seed % 3)
    tool_corners, tool_sizes = tool_corners / 4, tool_sizes / 4
    pairs = (corners[:, None] + tool_corners).reshape(-1, 3), (sizes[:, None] + tool_sizes).reshape(-1, 3)
    wanted = larviz.build(parts.boxes(*pairs))
    found = summed(parts.boxes(corners, sizes), parts.boxes(tool_corners, tool_sizes))
    assert (found.volume, found.area) == pytest.approx((wanted.volume, wanted.area))
    assert len(found.mesh()[1]) == len(wanted.mesh()[1])


@pytest.mark.parametrize("seed", range(6))
def test_solid_sums_agree_with_manifold(parts, gauges, seed):
    random = np.random.default_rng(seed)
    body = parts.machined(random)
    tool = nodes.cylinder(1, 1.5, top_radius=seed % 3 / 2, sides=6, rotate=[30 * (seed % 4), 0, 0], translate=[5, 0, 1])
    (points, triangles), tool_points = larviz.build(body).mesh(), larviz.build(tool).mesh()[0]
    pieces = [Manifold.hull_points((points[corners, None] + tool_points).reshape(-1, 3)) for corners in triangles]
    core = gauges.manifold(larviz.build(body)).translate(tool_points.mean(axis=0))
    assert summed(body, tool).volume == pytest.approx(Manifold.batch_boolean([core, *pieces], OpType.Add).volume())


def test_a_ball_fills_a_bore_that_it_touches_all_round():
    tube = nodes.cylinder(5, 20, sides=8) - nodes.cylinder(1, 20, sides=8)
    assert summed(tube, nodes.sphere(2, sides=8, rings=4)).euler == 2


def test_a_tool_may_swallow_the_other_body_or_be_hollow():
    case = nodes.box(10, center=True) - nodes.box(8, center=True)
    pair = nodes.box(1) | nodes.box(1, translate=[2, 0, 0])
    assert summed(case, pair).volume == pytest.approx(13 * 11 * 11 - 5 * 7 * 7)
    assert summed(case, nodes.box(30)).volume == pytest.approx(40**3)


def test_three_convex_children_and_parallel_edges():
    assert summed(nodes.box([1, 2, 3]), nodes.box(1), nodes.box(2)).volume == pytest.approx(4 * 5 * 6)
    found = summed(nodes.circle(1, sides=12), nodes.circle(2, sides=12), nodes.circle(3, sides=12))
    assert (found.area, len(found.mesh()[0])) == pytest.approx((3 * 36, 12))


def test_fine_convex_children_scale():
    small, large = (nodes.sphere(radius, sides=16, rings=8) for radius in (1, 2))
    assert summed(small, large).volume == pytest.approx(27 * larviz.build(small).volume)


def test_two_intricate_children_are_refused():
    with pytest.raises(LarvizError, match="both children are concave.*put one child in a hull"):
        summed(nodes.torus(5, 2), nodes.torus(2, 1))


def test_a_tool_from_a_file_is_convex_but_for_rounding(tmp_path):
    body, tool = nodes.torus(9, 3, sides=20, rings=12), nodes.sphere(1, sides=24, rings=12, rotate=[10, 20, 30])
    trimesh.Trimesh(*larviz.build(tool).mesh()).export(tmp_path / "tool.stl")
    assert summed(body, nodes.mesh(tmp_path / "tool.stl")).volume == pytest.approx(summed(body, tool).volume)


@pytest.mark.parametrize("seed", range(2))
def test_a_concave_tool_adds_as_its_parts_do(parts, tmp_path, seed):
    body, turn = parts.machined(np.random.default_rng(seed)), [17 * seed, 40, 5]
    arms = [nodes.box(size, rotate=turn) for size in ([2, 0.5, 0.5], [0.5, 1, 0.5], [0.5, 0.5, 1.5])]
    tool = nodes.group(arms)
    if seed % 2:
        trimesh.Trimesh(*larviz.build(tool).mesh()).export(tmp_path / "tool.stl")
        tool = nodes.mesh(tmp_path / "tool.stl")
    wanted = larviz.build(nodes.group([nodes.minkowski([body, arm]) for arm in arms]))
    found = summed(body, tool)
    assert (found.volume, found.area) == pytest.approx((wanted.volume, wanted.area), rel=1e-5)


def test_concave_children_with_many_parallel_edges():
    """Their partial sums have faces of no area, and come within rounding of each other."""
    ball = nodes.sphere(2, sides=8, rings=4, translate=[3, -1, 3])
    body = nodes.group([nodes.box(4, translate=[3, 2, 3]), nodes.box(4), ball], op="xor")
    found = larviz.build(nodes.minkowski([body, body.translate([1, -1, -3])], translate=[0.1, 2.6, 2.9]))
    assert found.volume == pytest.approx(1613.1165316)  # as Manifold's minkowski_sum has it, after ten seconds
