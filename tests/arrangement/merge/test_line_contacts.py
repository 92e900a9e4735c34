"""Solids that touch along lines keep their atoms when each is turned alone, or comes through a file."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import larviz
from larviz import nodes
from larviz.scene.build import solids as solids_of


def lattice_scene(random):
    """Boxes, grids, rods and cones on a lattice of halves, so that their rims and edges lie on each other's faces."""
    for k in range(random.integers(3, 7)):
        kind, at, turn = random.integers(5), random.integers(-2, 3, 3) / 2, 90 * random.integers(0, 4, 3)
        if kind == 0:
            yield nodes.box(f"S{k}", random.integers(2, 6, 3) / 2, translate=at)
        elif kind == 1:
            yield nodes.grid(f"S{k}", 2, 2, translate=at)
        else:
            radius, height, sides = (
                random.choice([0.5, 1]),
                random.integers(2, 6) / 2,
                random.choice([4, 8, 12, 16, 24]),
            )
            center = bool(random.integers(2))
            top = random.choice([0, 0.5]) if kind == 4 else radius
            yield nodes.cylinder(
                f"S{k}", radius, height, top_radius=top, sides=sides, center=center, translate=at, rotate=turn
            )


def turned_alone(scene, random, seed):
    motion = np.eye(4)
    motion[:3, :3], motion[:3, 3] = Rotation.random(random_state=seed).as_matrix(), random.uniform(-8, 8, 3)
    for node, solid in zip(scene, solids_of(larviz.Scene(scene))):
        own = {key: value for key, value in node.fields.items() if key not in ("translate", "rotate")}
        yield larviz.Node(node.name, node.type, own | {"matrix": motion @ solid.placement.floats})


# These seeds leave, in turn: a wall short of its box, an edge over a diagonal, walls again, and vertices apart.
@pytest.mark.parametrize("seed", [0, 32, 39, 42, 45, *range(1, 8)])
def test_each_turned_alone(seed):
    random = np.random.default_rng(seed)
    scene = list(lattice_scene(random))
    ideal, turned = larviz.arrange(scene), larviz.arrange(list(turned_alone(scene, random, seed)))
    assert np.sort(turned.sizes) == pytest.approx(np.sort(ideal.sizes), abs=1e-7) and all(turned.checks.values())


@pytest.mark.parametrize("seed", [32, 42, 45])
def test_each_through_an_stl(seed, tmp_path):
    random = np.random.default_rng(seed)
    scene = list(lattice_scene(random))
    turned = [node for node in turned_alone(scene, random, seed) if node.type != "grid"]
    for node in turned:
        larviz.build(node).save(tmp_path / f"{node.name}.stl")
    ideal = larviz.arrange([node for node in scene if node.type != "grid"])
    read = larviz.arrange([nodes.mesh(node.name, tmp_path / f"{node.name}.stl") for node in turned])
    assert np.sort(read.sizes) == pytest.approx(np.sort(ideal.sizes), abs=1e-4)
