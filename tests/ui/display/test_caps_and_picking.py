"""Caps and picking against the kernel's own answers, on curved, concave and hollow atoms."""

import numpy as np
import pytest
from larviz_ui.display.colors import Colors
from larviz_ui.display.model import build_model
from larviz_ui.display.outlines import outline_solids
from larviz_ui.display.picking import Ray, pick
from larviz_ui.display.picture import Style, compose
from larviz_ui.display.section import Plane, cap, tilted_axis

import larviz
from larviz import Node, Scene
from larviz.scene import build

SCENE = Scene(
    [
        Node("Ring", "torus", {"radius": 1, "tube_radius": 0.4, "sides": 12, "rings": 6, "rotate": [20, 10, 0]}),
        Node("Block", "box", {"size": [3.5, 1.5, 1.2], "center": True, "rotate": [5, 7, 31]}),
        Node("Void", "sphere", {"radius": 0.2, "sides": 6, "rings": 4}),
    ]
)


@pytest.fixture(scope="module")
def arranged():
    algebra = larviz.arrange(SCENE)
    return algebra, build_model(algebra, outline_solids(build.solids(SCENE)))


@pytest.mark.parametrize(("axis", "tilt"), [(0, (0, 0)), (1, (0, 0)), (2, (0, 0)), (2, (25, -40))])
def test_the_caps_of_each_atom_add_up_to_its_volume(arranged, axis, tilt):
    algebra, model = arranged
    atoms, normal = model.atoms, tilted_axis(axis, tilt)
    levels, step = np.linspace((atoms.points @ normal).min(), (atoms.points @ normal).max(), 300, retstep=True)
    volumes = np.zeros(len(algebra.sizes))
    for level in levels:
        caps = cap(atoms.points, atoms.triangles, atoms.piece, Plane(normal, level))
        a, b, c = caps.points[caps.triangles.T]
        volumes += step * np.bincount(caps.piece, np.linalg.norm(np.cross(b - a, c - a), axis=1) / 2, len(volumes))
    assert volumes[1:] == pytest.approx(algebra.sizes[1:], rel=0.005, abs=1e-4)


@pytest.mark.parametrize("section", [None, 0])
def test_a_ray_picks_the_atom_that_it_enters_first(arranged, section):
    algebra, model = arranged
    style = Style(view="atoms", section_axis=section)
    picture = compose(model, algebra.evaluate("none").bits, style, Colors(model, np.zeros((3, 3))))
    random = np.random.default_rng(1)
    for direction, aim in zip(random.normal(size=(40, 3)), random.uniform(-0.3, 0, (40, 3))):
        direction /= np.linalg.norm(direction)
        ray = Ray(aim - 10 * direction, direction)
        hit = pick(picture, ray)
        before, after = ray.at(hit.depth - 1e-6), ray.at(hit.depth + 1e-6)
        assert algebra.locate(after) == hit.piece
        assert algebra.locate(before) == 0 or picture.plane.removes(before)
