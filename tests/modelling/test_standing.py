"""New solids on faces, and positions that follow a part's size."""

import numpy as np
import pytest

from larviz import LarvizError, Node, Scene, build
from larviz.modelling import following
from larviz.modelling.frames import Frame
from larviz.modelling.hollowing import hollow
from larviz.modelling.splitting import split
from larviz.modelling.stamps import Stamp
from larviz.modelling.standing import Wish, stand
from larviz.modelling.sums import Sum
from larviz.scene import edit

PEG = Stamp("cylinder", {"diameter": 4})


@pytest.mark.parametrize(
    ("given", "written"),
    [("a - 7 + 2", "a - 5"), ("-(b - a) / 2", "a / 2 - b / 2"), ("a - a", 0), ("max(a, b) + 1", "(max(a, b) + 1)")],
)
def test_sums_are_written_briefly(given, written):
    assert Sum.of(Scene(parameters={"a": 8, "b": 3}), given).written == written


def test_a_position_is_written_from_the_nearest_end_or_the_middle(seen, block):
    stood = stand(block, "result", Wish(PEG, height=5), seen(block).spot(34, 15, 10), "Block")
    assert stood.scene[stood.name].fields["translate"] == ("length - 6", "width / 2", "height")
    assert dict(stood.scene.parameters) == {"length": 40, "width": 30, "height": 10}
    assert stood.wires.reshape(-1, 3).max(axis=0) == pytest.approx([36, 17, 15])
    assert build(edit.set_parameter(stood.scene, "height", 20)).bounds[1, 2] == 25


def test_four_holes_and_what_stands_on_one_of_four_bosses_follow(seen, block, disc):
    scene = stand(block, "result", Wish(PEG, height=5, repeat="corners"), seen(block).spot(6, 6, 10), "Block").scene
    wish = Wish(Stamp("cylinder", {"diameter": 2}), "through")
    scene = stand(scene, "result", wish, seen(scene).spot(34, 6, 15), "Cylinders").scene
    assert scene["Hole"].fields["translate"][0] == "length - 6"
    scene = edit.set_parameter(edit.set_parameter(scene, "length", 60), "height", 12)
    assert build(scene).volume == pytest.approx(60 * 30 * 12 + 4 * 5 * disc(2) - 17 * disc(1))


@pytest.mark.parametrize(("role", "depth"), [("hole", 1), ("wall", 3), ("through", 6)])
def test_holes_in_a_turned_tube_are_square_to_its_face(seen, disc, role, depth):
    turn = {"center": True, "rotate": [20, 30, 0]}
    nodes = [Node("A", "box", {"size": 30, **turn}), Node("B", "box", {"size": [24, 40, 24], **turn})]
    scene = Scene(nodes, {"tube": "A - B"})
    view = seen(scene)
    spot = view.spot(*15 * np.array([np.cos(np.radians(20)) / 2, -np.sin(np.radians(20)), 0.8138]))
    assert spot.mark == "face centre"
    part = build(stand(scene, "tube", Wish(PEG, role, 1), spot, "A").scene)
    assert view.part.volume - part.volume == pytest.approx(depth * disc(2))
    assert part.euler == {"hole": 0, "wall": -2, "through": -4}[role], "no skin is left"


def test_a_hole_through_a_wall_stays_open_when_the_wall_grows(seen, block, disc):
    scene = hollow(block, "result", 2, [seen(block).face(20, 15, 10)])[0]
    drilled = stand(scene, "result", Wish(PEG, "wall"), seen(scene).spot(40, 15, 6), "Block").scene
    before, after = (build(edit.set_parameter(each, "wall", 3)).volume for each in (scene, drilled))
    assert before - after == pytest.approx(3 * disc(2))


def test_a_peg_on_a_round_face_is_sunk_until_it_holds(seen):
    scene = Scene([Node("Ball", "sphere", {"radius": 10})])
    view = seen(scene)
    stood = stand(scene, "result", Wish(PEG, height=5), view.spot(4, -6, 6.9), "Ball")
    assert 5.2 < stood.scene[stood.name].fields["height"] < 5.8 and build(stood.scene).bodies == 1
    assert not stood.scene.parameters


def test_text_reads_upright_on_a_wall(seen, block):
    wish = Wish(Stamp("text", {"text": "T", "size": 6}), height=1)
    points = build(stand(block, "result", wish, seen(block).spot(40, 15, 5), "Block").scene).mesh()[0]
    letter = points[points[:, 0] > 40.5]
    assert np.ptp(letter[letter[:, 2] > 7.9, 1]) > 3 * np.ptp(letter[letter[:, 2] < 2.1, 1])


def test_a_key_has_a_socket_in_the_other_half(seen, block):
    plane = Frame.facing(np.array([0.0, 0, 1]), np.array([0, 0, 4.0]))
    scene, halves = split(block, "result", plane, build(block).mesh()[0])
    wish = Wish(Stamp("box", {"length": 4, "width": 4}), "key", 2, "pair", clearance=0.5)
    scene = stand(scene, "lower", wish, seen(scene, "lower").spot(6, 6, 4), "Split").scene
    assert [build(scene, half).volume for half in halves] == pytest.approx([4800 + 64, 7200 - 2 * 25 * 2.5])


def test_what_cannot_be_done_says_why(seen, block):
    view = seen(block)
    for wish, point, words in (
        (Wish(PEG, "hole"), (60, 0, 0), "face"),
        (Wish(PEG, "key"), (9, 9, 10), "Split it first"),
        (Wish(PEG, "hole", -1), (9, 9, 10), "depth must be more than 0"),
    ):
        with pytest.raises(LarvizError, match=words):
            stand(block, "result", wish, view.spot(*point), "Block")
    with pytest.raises(LarvizError, match="does not pass through"):
        split(block, "result", Frame.facing(np.array([0.0, 0, 1]), np.array([0, 0, 10.0])), view.surface.points)


def test_only_a_box_that_is_square_to_the_axes_is_followed():
    for rotate, expected in ((90, ["-width", 0, 0]), (30, None)):
        scene = Scene(
            [Node("A", "box", {"size": ["length", "width", 1], "rotate": rotate})], None, {"length": 4, "width": 2}
        )
        found = following.block(scene, "A")
        assert (found and [each.written for each in found.low]) == expected
