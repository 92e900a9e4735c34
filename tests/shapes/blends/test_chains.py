"""What one point picks."""

import pytest

import larviz
from larviz import nodes
from larviz.shapes.blends import SharpEdges


def edges_of(body):
    return SharpEdges.of_mesh(*larviz.build(body).mesh())


@pytest.mark.parametrize("sides, chains, rims", [(8, 24, 0), (12, 2, 2), (64, 2, 2)])
def test_sharp_is_a_turn_of_over_thirty_degrees(sides, chains, rims):
    found = edges_of(nodes.cylinder("Rod", 5, 10, sides=sides, rotate=[10, 20, 30])).chains
    assert (len(found), sum(chain.closed for chain in found)) == (chains, rims)


def test_each_anchor_picks_its_own_chain_and_a_face_has_its_own():
    edges = edges_of(nodes.box("Plate", [30, 20, 10]) | nodes.cylinder("Boss", 4, 20, translate=[15, 10, 0]))
    assert [edges.nearest(chain.anchor) for chain in edges.chains] == list(range(14))
    assert [chain.closed for chain in edges.chains if not chain.convex] == [True]
    top = (edges.surface.corners[:, :, 2] == 10).all(axis=1).argmax()
    assert sorted(edges.chains[number].anchor[2] for number in edges.around(top)) == [10] * 5
