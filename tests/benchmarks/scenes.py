"""The scenes of the benchmark."""

from importlib import resources

import numpy as np
import trimesh

import larviz
from larviz import nodes

# fmt: off
ANGLES = [
    [7.7, 21.3, 72.1], [52.4, 8.5, 39.0], [43.1, 14.4, 66.1], [10.2, 35.2, 46.5], [38.8, 52.8, 66.4],
    [86.1, 25.6, 58.4], [62.7, 26.3, 0.1], [87.6, 26.9, 28.3], [80.3, 52.7, 42.4], [69.6, 2.7, 63.6],
    [33.7, 8.2, 59.4], [83.8, 18.6, 56.7], [26.8, 66.8, 65.0], [19.7, 74.7, 59.2], [61.5, 73.8, 38.6],
    [68.3, 79.1, 9.2], [76.5, 35.5, 43.2],
]
# fmt: on
PAIR = {"union": "A | B", "common": "A & B", "cut": "A - B"}


def rounded_cube():
    scene = larviz.load(str(resources.files("larviz_ui.assets") / "examples" / "rounded_cube.larviz"))
    return larviz.Scene(scene.nodes, {"part": "Y & Z - X"}, scene.parameters)


def cubes(count):
    solids = [nodes.box(f"C{k}", [1, 1, 1], center=True, rotate=ANGLES[k]) for k in range(count)]
    signs = {"union": " | ", "core": " & ", "cut": " - "}
    return larviz.Scene(solids, {name: sign.join(node.name for node in solids) for name, sign in signs.items()})


def plate(side):
    places = np.ndindex(side, side)
    bores = [nodes.cylinder(f"H{x}_{y}", 0.3, 1, sides=24, translate=[x + 0.5, y + 0.5, 0]) for x, y in places]
    return larviz.Scene([nodes.box("A", [side, side, 1]), nodes.group("B", bores)], PAIR)


def lattice(side):
    ball = nodes.sphere("B", 4.6, translate=[5.03, 5.07, 4.98], rotate=[10, 20, 30])
    return larviz.Scene([nodes.grid("A", [10, 10, 10], [side] * 3), ball], PAIR)


def spheres(sides):
    fine = {"sides": sides, "rings": sides // 2}
    second = nodes.sphere("B", 1, translate=[0.7, 0.3, 0.2], rotate=[20, 35, 50], **fine)
    return larviz.Scene([nodes.sphere("A", 1, **fine), second], PAIR)


def segments(count):
    return larviz.Scene([nodes.segments("S", np.random.default_rng(count).uniform(0, 10, (count, 2, 2)).round(5))], {})


def scan(folder):
    """A lumpy ball of 20,480 triangles in a six-digit file, against a turned copy."""
    ball = trimesh.creation.icosphere(5)
    ball.vertices *= 1 + 0.15 * np.sin(5 * ball.vertices + 1).prod(axis=1, keepdims=True)
    path = folder / "scan.obj"
    path.write_text(trimesh.exchange.obj.export_obj(ball, include_normals=False, digits=6))
    return larviz.Scene(
        [nodes.mesh("A", path), nodes.mesh("B", path, rotate=[20, 35, 50], translate=[0.1, 0, 0])], PAIR
    )


SCENES = {
    "classic_csg": lambda _: rounded_cube(),
    "cubes_8": lambda _: cubes(8),
    "cubes_17": lambda _: cubes(17),
    "plate_100": lambda _: plate(10),
    "plate_1024": lambda _: plate(32),
    "lattice_343": lambda _: lattice(7),
    "lattice_3375": lambda _: lattice(15),
    "spheres_50k": lambda _: spheres(224),
    "spheres_500k": lambda _: spheres(708),
    "segments_300": lambda _: segments(300),
    "segments_1000": lambda _: segments(1000),
    "scan": scan,
}
# Each small scene with its large one.
GROWTH = list(zip(list(SCENES)[1:-1:2], list(SCENES)[2::2]))
