"""Seeded random outlines, as flat shapes, prisms and turned parts."""

import math

import numpy as np
import pytest

from larviz import nodes

SPANDREL = 1 - math.pi / 4  # what a round of radius 1 takes from a right angle
SPANDREL_MOMENT = 5 / 6 - math.pi / 4  # its moment about one of the faces


def outline(seed):
    """(n, 2) corners that are all sharp, some of them concave; the signed turn at each; a radius that fits."""
    random = np.random.default_rng(seed)
    while True:
        count = random.integers(3, 9)
        angles = (np.arange(count) + random.uniform(-0.3, 0.3, count)) * math.tau / count
        points = np.round(random.uniform(8, 25, count) * [np.cos(angles), np.sin(angles)], 2).T
        steps = (np.roll(points, -1, axis=0) - points) @ [1, 1j]
        turns = np.angle(steps / np.roll(steps, 1))
        if (np.abs(turns) > 0.6).all() and (np.abs(turns) < 2.5).all():
            return points, turns, round(random.uniform(0.4, 1.0), 2)


def area_lost(turns, radius, sides):
    """At each corner, to a polygon that is inscribed in the arc."""
    steps = np.ceil(np.abs(turns) * sides / math.tau - 0.01)
    return radius**2 * (np.tan(turns / 2) - steps * np.sin(turns / steps) / 2)


@pytest.mark.parametrize("seed", range(6))
def test_corners_in_the_plane(change, seed):
    points, turns, size = outline(seed)
    figure = nodes.polygon("Figure", points.tolist())
    assert change(figure, size, sides=24) == pytest.approx(-area_lost(turns, size, 24).sum())
    assert change(figure, size, points[::2].tolist(), None) == pytest.approx(-(size**2) * np.sin(turns[::2]).sum() / 2)


@pytest.mark.parametrize("seed", range(10, 14))
def test_some_uprights_of_a_turned_and_mirrored_prism(change, seed):
    points, turns, size = outline(seed)
    mirror, (cos, sin) = (-1) ** seed, (math.cos(math.radians(seed)), math.sin(math.radians(seed)))
    prism = nodes.extrude(
        "Prism", [nodes.polygon("Figure", points.tolist())], 7, scale=[mirror, 1, 1], rotate=[seed, 0, 0]
    )
    edges = [[mirror * x, cos * y - sin * 3, sin * y + cos * 3] for x, y in points[1:].tolist()]
    assert change(prism, size, edges) == pytest.approx(-7 * area_lost(turns[1:], size, 32).sum())


@pytest.mark.parametrize("seed", range(20, 24))
def test_all_edges_of_a_prism(change, seed):
    """Each level is the rounded outline, shrunk; so Steiner's formula gives its area."""
    points, turns, radius = outline(seed)
    sides = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
    perimeter = sides.sum() + radius * (np.abs(turns) - 2 * np.tan(np.abs(turns) / 2)).sum()
    uprights = 7 * radius**2 * (np.tan(turns / 2) - turns / 2).sum()
    rims = 2 * (perimeter * radius**2 * SPANDREL - math.tau * radius**3 * SPANDREL_MOMENT)
    prism = nodes.extrude("Prism", [nodes.polygon("Figure", points.tolist())], 7, rotate=[seed, 2 * seed, 5])
    assert change(prism, radius, sides=64) == pytest.approx(-uprights - rims, rel=0.008)


@pytest.mark.parametrize("seed", range(30, 34))
def test_the_rims_of_a_turned_part(change, seed):
    """By Pappus: each rim loses a kite less a sector, or a triangle, carried around the axis."""
    points, turns, size = outline(seed)
    points = points + [40, 0]
    corners = points @ [1, 1j]
    ways = [(np.roll(corners, step) - corners) / np.abs(np.roll(corners, step) - corners) for step in (1, -1)]
    inward, half = ((ways[0] + ways[1]) / np.abs(ways[0] + ways[1])).real, np.abs(turns) / 2
    centres = points[:, 0] + inward * size / np.cos(half)
    kites = size**2 * np.tan(half) * (centres - inward * size * (np.cos(half) + 1 / np.cos(half)) / 3)
    sectors = size**2 * half * (centres - inward * 2 * size * np.sin(half) / (3 * half))
    triangles = size**2 * np.sin(turns) / 2 * (points[:, 0] + size * (ways[0] + ways[1]).real / 3)

    part = nodes.revolve("Part", [nodes.polygon("Profile", points.tolist())], sides=72)
    rounds = math.tau * np.sign(turns) * (kites - sectors)
    assert change(part, size, sides=96) == pytest.approx(-rounds.sum(), abs=0.006 * np.abs(rounds).sum())
    assert change(part, size, sides=None) == pytest.approx(-math.tau * triangles.sum(), rel=0.006)
