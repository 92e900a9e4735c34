import numpy as np

import larviz
from larviz import nodes


def test_a_tip_that_touches_a_crease_cuts_it():
    floor, wall = (
        nodes.box("Floor", [4, 4, 2], translate=[-2, -2, -2]),
        nodes.box("Wall", [2, 2, 2], translate=[-1, -1, -1]),
    )
    corners = [[1, 0, 0], [2, -0.5, 0.5], [2, 0.5, 0.5], [1.5, 0, 1]]
    tip = nodes.polyhedron("Tip", corners, [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]])
    without, algebra = larviz.arrange([floor, wall]), larviz.arrange([floor, wall, tip])
    assert np.subtract(algebra.complex.counts, without.complex.counts).tolist() == [4, 7, 4, 1]
