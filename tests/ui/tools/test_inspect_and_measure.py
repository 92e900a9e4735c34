"""Inspecting faces, and measuring."""

import pytest

FRAME = {
    "nodes": [
        {"name": "Plate", "type": "box", "size": [4, 4, 1]},
        {"name": "Hole", "type": "box", "size": [2, 2, 3], "translate": [1, 1, -1]},
    ],
    "formulas": {"frame": "Plate - Hole"},
}


def test_a_face_tells_its_area_loops_and_atoms(user):
    user.open(FRAME)
    user.key("Q")
    user.click_at(2, 0.5, 1)
    card = user.viewport.overlay.card
    assert card.isVisible() and (card.rows["Area"], card.rows["Loops"]) == ("12 mm²", "2, with 4, 4 edges")
    assert (card.rows["Normal"], card.rows["Centre"]) == ("0,  0,  1", "2,  2,  1 mm")
    assert (card.rows["In front"], card.rows["Behind"]) == ("outside", f"atom {user.atom(0.5, 0.5, 0.5)}, in Plate")
    assert user.area(user.stage.marked) == 12
    user.key("Esc")
    assert not card.isVisible() and not user.stage.marked.visible


def test_the_distance_between_two_corners(maker):
    maker.user.open(FRAME)
    maker.key("M")
    maker.click(0.02, 0, 0.02)
    maker.click(3.02, 3.02, 1)
    assert maker.overlay.card.rows == {"Distance": f"{19**0.5:.7g} mm", "Offset": "3,  3,  1 mm"}
    maker.click(2, 0.3, 1)
    assert maker.overlay.card.rows["Wall"] == "1 mm"


def test_a_wall_is_measured_on_the_section(maker):
    maker.user.open(FRAME)
    maker.user.view.set(section_axis=2, section_position=0.5)
    maker.key("M")
    maker.click(1.5, 0, 0.5)
    assert maker.overlay.card.rows == {"Length": "4 mm", "Wall": "1 mm"}


def test_exploded_atoms_are_measured_as_they_truly_lie(maker):
    maker.user.open()
    maker.user.view.set(view="atoms", explode=0.6)
    maker.user.viewport.fit()
    maker.key("M")
    picture = maker.user.view.picture
    for corner in ((0, 0, 0), (3, 3, 3)):
        maker.click(*picture.points[(picture.pieces.points == corner).all(axis=1)][0])
    assert maker.overlay.card.rows["Offset"] == "3,  3,  3 mm"


def test_two_spots_of_one_face_give_the_way_between_them(maker):
    maker.user.open({"nodes": [{"name": "Plate", "type": "box", "size": [10, 10, 0.3]}]})
    maker.key("M")
    maker.click(2, 2, 0.3)
    maker.click(8, 2, 0.3)
    assert float(maker.overlay.card.rows["Distance"].split()[0]) == pytest.approx(6, abs=0.1)
