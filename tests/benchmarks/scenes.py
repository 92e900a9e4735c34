"""The scenes of the benchmark."""

import math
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


def around(degrees, radius):
    return [round(radius * math.cos(math.radians(degrees)), 3), round(radius * math.sin(math.radians(degrees)), 3)]


def studded_drum():
    def stud(name, **placement):
        cutters = [
            nodes.group(
                f"{name}_{k}",
                [nodes.box(f"{name}_cutter{k}", [6, 6, 4], translate=[-3, -6, 0])],
                rotate=[35, 0, 90 * k],
                translate=[0, 0, 3],
            )
            for k in range(4)
        ]
        return nodes.group(
            name, [nodes.cylinder(f"{name}_rod", 2.3, 3, sides=8), *cutters], op="difference", **placement
        )

    places = [(20 * k + 10 * row, 2.5 + 5 * row) for row in range(3) for k in range(18)]
    studs = [
        stud(f"S{k}", rotate=[0, 90, turn], translate=[*around(turn, 13), z]) for k, (turn, z) in enumerate(places)
    ]
    return [nodes.cylinder("Drum", 14, 15, sides=72), *studs]


def prism(name, corners, height, **placement):
    return nodes.extrude(name, [nodes.polygon(f"{name}_profile", corners)], height, **placement)


def tilted_engraving():
    marks = [prism(f"M{k}", [[k % 3, 0], around(1.5 * k, 20), around(1.5 * k + 9, 20)], 2) for k in range(240)]
    plate = nodes.box("Plate", [44, 44, 4], translate=[-22, -22, -3])
    return [nodes.group("Part", [plate, *marks], op="difference", rotate=[31, 17, 43])]


def many_hulls():
    def knot(name, k):
        return nodes.cylinder(name, 1, 1.5, sides=6, translate=[1.7 * k, around(11 * k, 9)[1], around(7 * k, 5)[0]])

    return [nodes.hull(f"H{k}", [knot(f"A{k}", k), knot(f"B{k}", k + 1)]) for k in range(300)]


def slanted_tube():
    walls = [
        nodes.cylinder(name, radius, 70 - radius, sides=4000, center=True) for name, radius in (("A", 10), ("B", 9))
    ]
    return [nodes.group("Tube", walls, op="difference", rotate=[50, 35, 20])]


# Designs whose one result is simple, though their atoms are many or their faces awkward.
HEAVY = {
    "fan_of_bars": lambda: [nodes.box(f"B{k}", [10, 0.5, 1], center=True, rotate=[0, 0, k]) for k in range(180)],
    "turned_cubes": lambda: [
        nodes.box(f"C{k}", 10, center=True, rotate=[37 * k, 59 * k + 3, 83 * k + 7], translate=[k / 100, 0, 0])
        for k in range(1, 41)
    ],
    "studded_drum": studded_drum,
    "tilted_engraving": tilted_engraving,
    "many_extrusions": lambda: [
        prism(f"E{k}", [[0, 0], [2, 0], [0, 1 + k / 1000]], 1, translate=[k % 30 * 4, k // 30 * 4, 0])
        for k in range(600)
    ],
    "many_hulls": many_hulls,
    "slanted_tube": slanted_tube,
    "voxels": lambda: [nodes.box(f"V{k}", 1, translate=cell) for k, cell in enumerate(np.ndindex(20, 20, 20))],
}
