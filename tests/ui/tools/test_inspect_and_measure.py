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
    user.press("tool_inspect")
    user.click_at(2, 0.5, 1)
    card = user.viewport.overlay.card
    assert card.isVisible() and (card.rows["Area"], card.rows["Loops"]) == ("12", "2, with 4, 4 edges")
    assert (card.rows["In front"], card.rows["Behind"]) == ("outside", f"atom {user.atom(0.5, 0.5, 0.5)}, in Plate")
    assert user.area(user.stage.marked) == 12
    user.key("Esc")
    assert not card.isVisible() and not user.stage.marked.visible


def test_the_distance_between_two_vertices(user):
    user.open(FRAME)
    user.key("M")
    user.click_at(0.1, 0, 0.1)
    user.click_at(3.05, 3.1, 1)
    rows = user.viewport.overlay.card.rows
    assert float(rows["Distance"]) == pytest.approx(19**0.5) and rows["Offset"] == "3,  3,  1"
