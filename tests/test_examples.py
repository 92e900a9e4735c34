"""The examples that are meant to be printed, as they ship and with other parameters."""

from importlib import resources
from pathlib import Path

import pytest

import larviz
from larviz.scene import edit, storage


def example(name, **parameters):
    scene = larviz.load(resources.files("larviz_ui.assets") / "examples" / f"{name}.larviz")
    for key, value in parameters.items():
        scene = edit.set_parameter(scene, key, value)
    return scene


def with_copy(scene, of, **placement):
    return edit.add(scene, larviz.nodes.copy("Placed", of, **placement))


@pytest.mark.parametrize(
    "parameters",
    [{}, {"length": 130, "width": 70, "height": 40, "wall": 3, "corner": 14}, {"length": 50, "corner": 2, "screw": 2}],
)
def test_the_lid_of_the_enclosure_drops_into_its_base(parameters):
    scene = example("enclosure", **parameters)
    length, width, height = (scene.parameters[key] for key in ("length", "width", "height"))
    base, top = larviz.build(scene, "base"), larviz.build(scene, "top")
    assert base.bounds.tolist() == [[0, 0, 0], [length, width, height]] and top.bounds[0, 2] == 0
    assert (base.bodies, base.euler) == (1, 2 - 2 * (1 + length // 12))  # a port and the vents
    assert (top.bodies, top.euler) == (1, 2 - 2 * 4)
    play = with_copy(scene, "top", translate=["0.9*clearance", "width + 10", "seat"])
    assert larviz.build(play, "base & Placed").volume == 0
    jammed = with_copy(scene, "top", translate=["1.5*clearance", "width + 10", "seat"])
    assert larviz.build(jammed, "base & Placed").volume > 0


@pytest.mark.parametrize(
    "parameters", [{}, {"bore": 8, "wall": 3, "bolts": 3, "bolt": 3, "thickness": 4, "height": 15}]
)
def test_the_flange_has_a_bore_a_set_screw_and_its_bolts(parameters):
    scene = example("flange", **parameters)
    flange = larviz.build(scene)
    assert (flange.bodies, flange.euler) == (1, 2 - 2 * (2 + scene.parameters["bolts"]))
    assert flange.bounds[:, 2].tolist() == [0, scene.parameters["height"]]


@pytest.mark.parametrize("parameters", [{}, {"height": 70, "margin": 14, "sprue": 5}])
def test_the_halves_of_the_mould_close_around_the_cast(parameters):
    scene = example("mould", **parameters)
    both = larviz.build(scene)
    assert (both.bodies, both.euler, both.bounds[0, 2]) == (2, 4, 0)
    assert larviz.build(scene, "lower & upper | (lower | upper) & cast").volume == 0
    hollow = larviz.build(scene, "Block - lower - upper - Sockets")
    assert hollow.bodies == 1 and hollow.volume == pytest.approx(larviz.build(scene, "cast | Sprue").volume)


def test_the_manual_rounds_an_upright_and_the_foot_of_a_boss():
    page = (Path(__file__).parents[1] / "docs" / "shaping.md").read_text(encoding="utf-8")
    part = larviz.build(storage.from_text(page.split("```json")[1].split("```")[0]))
    # A spandrel of radius 2 has an area of 0.88, with its centre 0.45 from the wall.
    assert part.volume - (4800 + 499.4) == pytest.approx(0.88 * (6.28 * 4.45 - 6), rel=0.01)
