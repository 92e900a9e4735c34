import numpy as np
import pytest
import shapely

import larviz
from larviz import LarvizError, nodes
from larviz.shapes.projection import section_loops


def projected(child, cut):
    return larviz.build(nodes.projection([child], cut=cut))


@pytest.mark.parametrize("seed", range(10))
def test_shadows_and_sections_agree_with_manifold(parts, gauges, seed):
    body = nodes.group([parts.machined(np.random.default_rng(seed))], translate=[0, 0, 0.123])
    peer = gauges.manifold(larviz.build(body))
    assert projected(body, False).area == pytest.approx(peer.project().area())
    assert projected(body, True).area == pytest.approx(peer.slice(0).area())


@pytest.mark.parametrize("seed", range(10))
def test_faces_in_the_plane_are_part_of_the_section(parts, seed):
    corners, sizes = parts.bricks(np.random.default_rng(seed), 8)
    corners[:, 2] -= 3
    reaching = (corners[:, 2] <= 0) & (corners[:, 2] + sizes[:, 2] >= 0)
    wanted = shapely.union_all(shapely.box(*corners[reaching, :2].T, *(corners + sizes)[reaching, :2].T))
    # Turned there and back, the faces are in the plane but for rounding.
    turned = nodes.group([parts.boxes(corners, sizes, rotate=[20 * (seed % 2), 0, 0])], rotate=[-20 * (seed % 2), 0, 0])
    found = projected(turned, True)
    assert (found.area, found.perimeter) == pytest.approx((wanted.area, wanted.length))


def test_a_plane_that_misses_or_only_touches_gives_nothing():
    for child in (
        nodes.box(1, translate=[0, 0, 1]),
        nodes.box(1, rotate=[45, 0, 0]),
        nodes.box(1, rotate=[40, -40, 0]),
    ):
        assert not section_loops(larviz.build(child)._shape, [0, 0, 0], [0, 0, 1])


@pytest.mark.parametrize("normal", [[0, 0, 1], [0, 0, -3], [1, 2, 9]])
def test_a_section_by_any_plane_is_at_true_size(normal):
    tube = larviz.build(nodes.box([6, 4, 50], center=True) - nodes.box([2, 1, 50], center=True))
    rings = sorted(map(shapely.LinearRing, section_loops(tube._shape, [0, 0, 1], normal)), key=shapely.length)
    stretch = np.linalg.norm(normal) / abs(normal[2])
    assert [shapely.Polygon(ring).area for ring in rings] == pytest.approx([2 * stretch, 24 * stretch])
    assert [ring.is_ccw for ring in rings] == [False, True]


def test_an_upright_section_has_z_up_and_is_not_mirrored():
    (loop,) = section_loops(larviz.build(nodes.box([3, 2, 1], translate=[1, 0, 5]))._shape, [0, 1, 0], [0, -1, 0])
    assert sorted(loop.tolist()) == [[1, 5], [1, 6], [4, 5], [4, 6]]


def test_flat_children_are_refused():
    with pytest.raises(LarvizError, match="must be 3D"):
        projected(nodes.circle(1), False)
