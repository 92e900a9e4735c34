"""The handles that move, turn and scale."""

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt

CONTROL = Qt.KeyboardModifier.ControlModifier


def handle(user, axis, share=0.8):
    pixels = user.viewport.tool.gizmo().handles()[axis]
    return QPoint(*np.round(pixels[int(share * len(pixels))]).astype(int).tolist())


def along(user, start, step):
    """Where a handle's pixel goes when what is under it moves by a step."""
    centre = user.view.selected.bounds.mean(axis=0)
    return start + user.pixel(*(centre + step)) - user.pixel(*centre)


def test_a_drag_of_the_gizmo_snaps_shows_at_once_and_is_one_step(user):
    user.open()
    user.key("O")
    user.select("B")
    start = handle(user, 0)
    with user.dragging(user.viewport.overlay, start, along(user, start, [0.503, 0, 0])):
        assert user.stage.selected_edges.points[:, 0].min() == pytest.approx(1.5)
        user.until(lambda: user.view.live and user.view.live.moving.points[:, 0].tolist().count(1.5))
        assert not user.document.modified, "the result follows while the button is down, and the document waits"
    assert user.document.scene["B"].fields["translate"] == (1.5, 1, 1) and user.document.history.count() == 1
    user.key("Ctrl+Z")
    assert user.volume == 7

    start = handle(user, 2)
    user.drag(user.viewport.overlay, start, along(user, start, [0, 0, 0.33]), keys=CONTROL)
    assert user.document.scene["B"].fields["translate"][2] == pytest.approx(1.33, abs=0.015)


def test_escape_gives_up_a_drag(user):
    user.open()
    user.select("B")
    before, start = user.document.scene, handle(user, 1)
    with user.dragging(user.viewport.overlay, start, start + QPoint(40, -30)):
        assert user.document.proposal != before
        user.key("Esc")
    assert user.document.scene == before and not user.document.modified and user.volume == 7


def test_the_gizmo_turns_and_scales_about_the_middle(user):
    user.open({"nodes": [{"name": "A", "type": "box", "size": [4, 2, 1], "center": True, "translate": [10, 0, 0]}]})
    user.select("A")
    user.key("7", "O", "R")
    middle = user.pixel(10, 0, 0)
    user.drag(user.viewport.overlay, middle + QPoint(66, 0), middle + QPoint(55, -34))
    assert dict(user.document.scene["A"].fields) == {
        "size": (4, 2, 1),
        "center": True,
        "translate": (10, 0, 0),
        "rotate": (0, 0, 30),
    }
    user.settle()
    user.key("S")
    middle, start = user.pixel(10, 0, 0), handle(user, 0)
    user.drag(user.viewport.overlay, start, middle + (start - middle) * 1.5)
    assert user.document.scene["A"].fields["scale"] == (1.5, 1, 1) and user.volume == 12


def test_a_handle_is_lit_only_under_the_mouse(user):
    user.open()
    user.select("B")
    start = handle(user, 0)
    user.move(user.viewport.overlay, start)
    assert user.viewport.tool.lit == 0
    user.drag(user.viewport.overlay, start, start + QPoint(30, 60))
    assert user.viewport.tool.lit is None


def test_a_distance_typed_during_a_drag_goes_the_way_of_the_drag(user):
    user.open()
    user.select("B")
    start = handle(user, 2)
    with user.dragging(user.viewport.overlay, start, start + QPoint(0, 30)):
        user.type("0,25")
        assert user.viewport.overlay.tip == "z 0,25|"
    assert user.document.scene["B"].fields["translate"] == (1, 1, 0.75) and user.view.style.view == "result"


def test_a_face_is_dragged_or_clicked_and_given_its_length(maker):
    maker.user.open({"nodes": [{"name": "A", "type": "box", "size": [40, 30, 20]}]})
    maker.user.select("A")
    maker.drag((0, 15, 10), (-6, 15, 10))
    assert dict(maker.user.document.scene["A"].fields) == {"size": (46, 30, 20), "translate": (-6, 0, 0)}
    maker.click(17, 15, 20)
    maker.type(12.5)
    assert maker.user.volume == 46 * 30 * 12.5 and maker.user.document.history.count() == 2


def test_the_dot_slides_a_solid_over_faces(maker):
    peg = {"name": "Peg", "type": "cylinder", "radius": 2, "height": 6, "translate": [9, 9, 20]}
    maker.user.open({"nodes": [{"name": "A", "type": "box", "size": [40, 30, 20]}, peg]})
    maker.user.select("Peg")
    maker.drag((9, 9, 23), (40, 15, 10))
    fields = maker.user.document.scene["Peg"].fields
    assert (fields["translate"], fields["rotate"]) == ((40, 15, 10), (90, 0, 90))
    maker.drag((43, 15, 10), (40, 17, 11))
    assert maker.user.document.scene["Peg"].fields["translate"] == (40, 17, 11), "also over its own footprint"
