"""Views, explosion and section."""

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication

from larviz.algebra import palette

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


def test_a_round_solid_has_a_silhouette_and_shows_its_facets_in_the_faces_view(user):
    user.open({"nodes": [{"name": "Rod", "type": "cylinder", "radius": 1, "height": 2, "sides": 40}]})
    edges = user.stage.body.edges
    user.pixels()
    rim = edges.silhouette.points[edges.silhouette.cells[:, 0]]
    assert len(edges.cells) == 80 and sorted(np.round(rim @ user.viewport.camera.axes[0])) == [-1, 1]
    user.press("view_faces")
    assert len({frozenset(map(tuple, pair)) for pair in edges.points[edges.cells]}) == 120
    user.press("view_result")
    assert len(edges.cells) == 80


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


def test_the_section_is_capped_in_the_colours_of_the_view_and_keeps_holes(user):
    user.open(FRAME)
    controls = user.window.controls
    user.click(controls.axes[2])
    assert user.area(user.stage.body.caps) == 12 and user.sees(user.view.colors.solids[0], 2, 0.5, 0.5)
    user.press("view_atoms")
    assert user.area(user.stage.body.caps) == 16 and user.sees(own_color(user, 2, 2, 0.5), 2, 2, 0.5)
    user.slide(controls.section, 0.9)
    assert user.area(user.stage.body.caps) == 4
    user.click(controls.flip)
    assert user.view.picture.plane.removes(np.zeros(3))
