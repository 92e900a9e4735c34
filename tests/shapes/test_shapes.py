import math

import numpy as np
import pytest

import larviz
from larviz import nodes


def alone(node):
    return larviz.arrange(node)[node.name]


def polygon_area(radius, sides):
    return sides / 2 * radius**2 * math.sin(2 * math.pi / sides)


SQUARE = nodes.rectangle("P", [1, 1], translate=[2, 0])
FRAME = nodes.polygon("P", [[0, 0], [4, 0], [4, 4], [0, 4]], holes=[[[1, 1], [2, 1], [2, 2], [1, 2]]])


@pytest.mark.parametrize(
    ("node", "volume", "counts", "euler"),
    [
        (nodes.box("S", [1, 2, 3], scale=[-1, 1, 1]), 6, (8, 12, 6), 2),
        (nodes.cylinder("S", 2, 3, sides=7), 3 * polygon_area(2, 7), (14, 21, 9), 2),
        (nodes.cylinder("S", 2, 3, sides=3, top_radius=0), polygon_area(2, 3), (4, 6, 4), 2),
        (nodes.sphere("S", 1, sides=4, rings=2), 4 / 3, (6, 12, 8), 2),
        (nodes.torus("S", 2, 1, sides=4, rings=4), 16, (16, 32, 16), 0),
        (nodes.grid("S", [2, 2, 1], [2, 2, 1]), 4, (18, 32, 16), 2),
        (nodes.extrude("S", [FRAME], 2), 30, (16, 24, 10), 0),
        (nodes.extrude("S", [SQUARE], 3, top_scale=0), 1, (5, 8, 5), 2),
        (nodes.revolve("S", [SQUARE], sides=4), 10, (16, 24, 10), 0),
        (nodes.revolve("S", [SQUARE], sides=4, angle=-90), 2.5, (8, 12, 6), 2),
        (nodes.revolve("S", [nodes.rectangle("P", [1, 1])], sides=4, angle=180), 1, (6, 9, 5), 2),
        (
            nodes.hull("S", [nodes.box("P", [1, 1, 1]), nodes.box("Q", [1, 1, 1], translate=[3, 0, 0])]),
            4,
            (8, 12, 6),
            2,
        ),
    ],
)
def test_volume_and_cells(node, volume, counts, euler, closed_volume):
    result = alone(node)
    assert (result.counts, result.euler) == (counts, euler)
    assert result.volume == pytest.approx(volume) == closed_volume(*result.mesh())


def test_a_twist_turns_the_top_counter_clockwise():
    algebra = larviz.arrange(nodes.extrude("S", [SQUARE], 1, twist=90))
    assert [algebra.locate(point) for point in ([2.5, 0.5, 0.01], [-0.5, 2.5, 0.99], [0.5, -2.5, 0.99])] == [1, 1, 0]


def test_a_profile_across_the_axis_is_refused():
    with pytest.raises(larviz.LarvizError, match="crosses the axis"):
        alone(nodes.revolve("S", [nodes.circle("P", 1)]))


def test_an_open_polyhedron_is_refused():
    with pytest.raises(larviz.LarvizError, match='"S".*3 open edges'):
        alone(nodes.polyhedron("S", [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], [[0, 2, 1], [0, 1, 3], [1, 2, 3]]))


def test_only_the_bent_faces_of_a_polyhedron_become_triangles():
    corners = [[x, y, z + x * y * z] for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    faces = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
    with pytest.warns(larviz.LarvizWarning, match="far from flat"):
        assert alone(nodes.polyhedron("S", corners, faces)).counts == (8, 13, 7)


@pytest.mark.parametrize("scale", [[1, 0], [0, 1]])
@pytest.mark.parametrize("turn", [0, 180])
def test_a_wedge_keeps_its_ridge(scale, turn):
    corners = [[20, 0], [0, 7], [0, -7]]
    profile = nodes.polygon("P", corners if scale[0] else [corner[::-1] for corner in corners], rotate=turn)
    wedge = alone(nodes.extrude("S", [profile], 8, top_scale=scale))
    assert (
        wedge.volume == pytest.approx(2240 / 3)
        and np.ptp(wedge.mesh()[0][wedge.mesh()[0][:, 2] == 8], axis=0).max() == 20
    )


@pytest.mark.parametrize(("fill", "area"), [(None, 9), ("evenodd", 10), ("nonzero", 16)])
def test_holes_that_overlap(fill, area):
    holes = [[[x, x], [x + 2, x], [x + 2, x + 2], [x, x + 2]] for x in (0.5, 1.5)]
    rule = {"fill": fill} if fill else {}
    assert alone(nodes.polygon("S", [[0, 0], [4, 0], [4, 4], [0, 4]], holes=holes, **rule)).area == area
