"""Sealing a scene that has no groups."""

import random

import pytest

from larviz import Scene, arrange, build, nodes
from larviz.scene import edit


def boxes(generator, count=6):
    return [nodes.box(f"B{k}", 2, translate=[round(generator.random(), 2) for _ in "xyz"]) for k in range(count)]


def test_solids_that_no_formula_tells_apart_are_sealed_together():
    scene = Scene(boxes(random.Random(0)), {"part": "B0 | B1 - B2 - B3 - B4", "cutters": "B4 | B3 | B2 | B5"})
    fewer = edit.seal_groups(scene)
    assert [[child.name for child in node.children] for node in fewer.nodes] == [["B0", "B1"], ["B2", "B3", "B4"], []]
    assert arrange(fewer).atom_count < arrange(scene).atom_count


def test_no_formula_changes_its_result():
    generator, sealed = random.Random(1), 0

    def formula():
        names = generator.sample([f"B{k}" for k in range(6)], generator.randint(1, 5))
        return names[0] + "".join(f" {generator.choice('|||---&^')} {name}" for name in names[1:])

    for _ in range(25):
        scene = Scene(boxes(generator), {"one": formula(), "two": formula()})
        if fewer := edit.seal_groups(scene):
            sealed += 1
            for name in scene.formulas:
                assert build(fewer, name).volume == pytest.approx(build(scene, name).volume), scene.formulas
    assert sealed > 5
