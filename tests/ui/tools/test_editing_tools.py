"""Placing, blending, aligning and sketching: what is shown on the way, Escape, and one step to undo."""

import pytest
from PyQt6.QtCore import QPoint

BLOCK = {"nodes": [{"name": "Block", "type": "box", "size": [40, 30, 20]}]}


def test_a_new_solid_follows_the_mouse_and_escape_leaves_no_trace(maker):
    user = maker.user
    user.open(BLOCK)
    before = user.document.scene
    maker.press("add_box")
    maker.type(4, 6, "2+")
    maker.hover(20, 15, 20)
    assert "Height" in maker.tool.options.problem.text() and user.document.proposal is None
    maker.type(4, 6, 2)
    maker.hover(40, 15, 10)
    assert maker.tool.spot.mark == "face centre" and "Box" in user.document.proposal
    maker.key("Esc")
    assert user.document.scene is before and user.document.proposal is None and user.view.tool == "move"
    maker.press("add_box")
    maker.click(40, 15, 10)
    assert user.volume == 24_000 + 48 and user.document.history.count() == 1
    maker.key("Ctrl+Z")
    assert user.document.scene is before


def test_a_chamfer_is_dragged_refused_where_it_does_not_fit_and_picked_again(maker):
    user = maker.user
    user.open(BLOCK)
    maker.key("Shift+C")
    maker.click(40, 0, 10)
    maker.type(35)
    assert user.view.tool == "blend" and maker.tool.options.problem.text() and not user.document.modified
    maker.type(2, then=None)
    foot, tip = maker.tool.arrow()
    maker.drag(tip, tip + (tip - foot))
    distance = user.document.scene["Chamfer"].fields["distance"]
    assert distance > 2 and user.volume == 24_000 - 10 * distance**2 and user.document.history.count() == 1
    maker.menu("Tools", "Pick the Edges")
    maker.click(0, 0, 10)
    maker.key("Return")
    assert user.volume == 24_000 - 20 * distance**2 and len(list(user.document.scene)) == 2


def test_align_scale_to_size_and_lay_flat(maker):
    user = maker.user
    user.open({"nodes": [*BLOCK["nodes"], {"name": "Cap", "type": "box", "size": 10, "translate": [3, 2, 20]}]})
    maker.key("L")
    maker.click(30, 0, 5)
    maker.click(8, 7, 30)
    user.click(maker.overlay, maker.at(maker.tool.dots()[0, 0.5]))
    maker.step()
    assert user.document.scene["Cap"].fields["translate"] == (15, 2, 20)
    maker.menu("Tools", "Scale to Size")
    maker.type(20)
    assert user.volume == 25_000 / 8
    maker.key("D")
    maker.click(30, 15, 5)
    assert user.engine.part.bounds[:, 2] == pytest.approx([0, 20]) and user.document.history.count() == 3


def test_a_pocket_is_sketched_pushed_in_and_edited_later(maker):
    user = maker.user
    user.open(BLOCK)
    maker.key("K")
    maker.click(10, 10, 20)
    maker.option("rectangles")
    maker.click(5, 5, 20)
    maker.hover(15, 12, 20)
    maker.type(20, 10)
    maker.option("lines")
    maker.drag((15, 5, 20), (15, 15, 20))
    maker.click(30, 25, 20)
    maker.click(35, 25, 20)
    maker.key("Ctrl+Z")
    assert len(user.document.scene["Sketch"].fields["lines"]) == 1 and not maker.tool.stage.pen.points
    maker.key("Return")
    maker.click(20, 10, 20)
    tip = maker.at(maker.tool.stage.arrow()[1])
    with user.dragging(maker.overlay, tip, tip + QPoint(0, 40)):
        assert maker.tool.options.number_in("height") < 0
        user.type("-3")
    maker.step()
    assert user.volume == 24_000 - 300 and user.document.formula_text == "Block - Extrude"
    maker.key("K")
    maker.option("reopen")
    maker.drag((25, 15, 20), (35, 15, 20))
    maker.key("Esc")
    assert user.volume == 24_000 - 600
