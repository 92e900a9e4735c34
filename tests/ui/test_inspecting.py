"""Views, explosion, section, measures and the camera."""

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QApplication

from larviz.algebra import palette

# A plate of 4 × 4 × 1 with a square hole of 2 × 2.
FRAME = {
    "nodes": [
        {"name": "Plate", "type": "box", "size": [4, 4, 1]},
        {"name": "Hole", "type": "box", "size": [2, 2, 3], "translate": [1, 1, -1]},
    ],
    "formulas": {"frame": "Plate - Hole"},
}


def own_color(user, *point):
    return palette.colors(np.array([user.atom(*point)]))[0]


def test_each_view_draws_its_own_surfaces(user):
    user.open()
    faces = user.stage.body.faces
    assert user.area(faces) == 24 and user.sees(user.view.colors.solids[0], 1, 0, 1)
    user.press("view_atoms")
    assert user.area(faces) == 42
    assert user.sees(own_color(user, 0.5, 0.5, 0.5), 1, 0, 1) and user.sees(own_color(user, 2.5, 2.5, 2.5), 2.5, 1, 2.5)
    user.press("view_faces")
    assert user.area(faces) == 24 and len(np.unique(faces.colors, axis=0)) == 9
    user.press("view_solids")
    assert user.area(faces) == 48 and len(user.stage.wires.cells) == 24


def test_edges_are_those_of_the_complex(user):
    user.open(FRAME)
    edges = user.stage.body.edges
    ends = edges.points[edges.cells]
    assert len({frozenset(map(tuple, pair)) for pair in ends}) == user.engine.result.counts[1] == 24
    assert ((ends[:, 0] != ends[:, 1]).sum(axis=1) == 1).all(), "no diagonals"


@pytest.mark.parametrize(("view", "area"), [("atoms", 54), ("faces", 24), ("solids", 48)])
def test_explosion_moves_whole_pieces(user, view, area):
    user.open()
    user.press(f"view_{view}")
    before = np.ptp(user.stage.body.faces.points)
    user.slide(user.window.controls.explode, 0.5)
    assert user.area(user.stage.body.faces) == area and np.ptp(user.stage.body.faces.points) > before + 0.5


def test_play_runs_until_it_is_stopped(user):
    user.open()
    controls = user.window.controls
    user.click(controls.play)
    user.until(lambda: controls.explode.value() > 5)
    user.click(controls.play)
    assert not controls.playing and user.view.style.explode > 0


def test_hide_isolate_and_show_all(user):
    user.open()
    user.key("2")
    user.click_at(2.5, 1, 2.5)
    user.key("H")
    assert user.area(user.stage.body.faces) == 24 and "1 hidden" in user.viewport.note
    user.click_at(1.5, 1.5, 2, button=Qt.MouseButton.RightButton)
    menu = QApplication.activePopupWidget()
    user.click(menu, menu.actionGeometry(user.window.menus.actions["isolate"]).center())
    assert user.area(user.stage.body.faces) == 6
    user.key("Shift+H")
    assert user.area(user.stage.body.faces) == 42


def test_opacity_and_colourings(user):
    user.open()
    user.key("2")
    user.choose("View", "Colour", "By Volume")
    assert user.sees((253, 231, 37), 1, 0, 1) and user.sees((253, 231, 37), 2.5, 1, 2.5)
    user.choose("View", "Colour", "By Solid")
    assert user.sees(user.view.colors.solids[1], 2.5, 1, 2.5)
    solid = user.color_at(2.5, 1, 2.5)
    user.slide(user.window.controls.opacity, 0.1)
    assert user.view.style.opacity < 0.3
    assert user.area(user.stage.body.faces) == 48, "inner walls show through"
    assert user.color_at(2.5, 1, 2.5).sum() > solid.sum() + 40


def test_the_section_is_capped_in_the_atoms_colours_and_keeps_holes(user):
    user.open(FRAME)
    controls = user.window.controls
    user.click(controls.axes[2])
    assert user.area(user.stage.body.caps) == 12 and user.sees(own_color(user, 0.5, 0.5, 0.5), 2, 0.5, 0.5)
    user.press("view_atoms")
    assert user.area(user.stage.body.caps) == 16 and user.sees(own_color(user, 2, 2, 0.5), 2, 2, 0.5)
    user.slide(controls.section, 0.9)
    assert user.area(user.stage.body.caps) == 4
    user.click(controls.flip)
    assert user.view.picture.plane.removes(np.zeros(3))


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


def test_topology_and_status(user):
    user.open(FRAME)
    user.tab("Topology")
    panel = user.window.topology
    user.until(lambda: panel.facts.get("Result", {}).get("Volume") == "12")
    result = panel.facts["Result"]
    assert (result["Euler characteristic"], result["Genus of each shell"], result["Bounding box"]) == (
        "0",
        "1",
        "4 × 4 × 1",
    )
    assert set(panel.facts["Checks"].values()) == {"✓"}
    assert [caption[:2] for caption, _ in panel.spies.pictures] == ["∂1", "∂2", "∂3"]
    matrix, image = user.engine.algebra.complex.boundary(3).toarray(), panel.spies.pictures[2][1]
    assert [[image.pixelColor(x, y).alpha() > 0 for x in range(5)] for y in range(len(matrix))] == (
        matrix != 0
    ).tolist()
    status = user.window.status
    user.until(lambda: "volume 12" in status.measures.text())
    assert "closed" in status.measures.text() and "nothing moved" in status.accuracy.text()


def test_the_status_says_how_far_snapping_moved(user):
    boxes = [
        {"name": "A", "type": "box", "size": 1},
        {"name": "B", "type": "box", "size": 1, "translate": [1.001, 0, 0]},
    ]
    user.open({"nodes": boxes})
    user.set_property("tolerance", "0,01")
    user.settle()
    assert "tolerance 0.01, moved 0.001" in user.window.status.accuracy.text() and user.engine.result.bodies == 1


def test_the_camera(user):
    user.open(FRAME)
    overlay, middle = user.viewport.overlay, user.pixel(2, 2, 0.5)
    user.key("7")
    assert user.pixel(0, 0, 0) != user.pixel(0, 0, 1)
    user.press("orthographic")
    assert user.pixel(0, 0, 0) == user.pixel(0, 0, 1) and user.sees(user.view.colors.solids[0], 0.5, 0.5, 1)
    user.drag(overlay, QPoint(100, 100), QPoint(160, 140), button=Qt.MouseButton.RightButton)
    assert (user.pixel(2, 2, 0.5) - middle - QPoint(60, 40)).manhattanLength() <= 2
    corner, far = user.pixel(0, 0, 0), user.pixel(4, 0, 0)
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(overlay, QWheelEvent(QPointF(corner), QPointF(), QPoint(), QPoint(0, 240), *plain))
    assert (user.pixel(0, 0, 0) - corner).manhattanLength() <= 1 and user.pixel(4, 0, 0).x() > far.x() + 50
    user.drag(overlay, QPoint(100, 200), QPoint(140, 120))
    assert user.viewport.camera.elevation < 70
    user.key("F")
    assert user.pixel(2, 2, 0.5) == middle


@pytest.mark.parametrize("entry", ["Ground Grid", "Axes", "Bounding Box", "Edges"])
def test_aids_are_drawn_or_not(user, entry):
    user.open(FRAME)
    before = user.pixels(user.viewport)
    user.choose("View", entry)
    assert (abs(user.pixels(user.viewport) - before).sum(axis=2) > 30).sum() > 200


def test_a_tiny_scene_far_away_is_drawn_and_picked(user):
    user.open({"nodes": [{"name": "A", "type": "box", "size": 0.002, "translate": [1e5, 0, 0]}]})
    assert user.sees(user.view.colors.solids[0], 1e5 + 0.001, 0, 0.001)
    user.click_at(1e5 + 0.001, 0, 0.001)
    assert user.document.selection == ("A",)
