"""Making a shape of atoms: by clicks, in the table, and by formulas."""

from larviz_ui.panels.atom_model import FIRST_SOLID, SIZE, TICK
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QApplication

SHIFT, CONTROL = Qt.KeyboardModifier.ShiftModifier, Qt.KeyboardModifier.ControlModifier
SQUARES = {
    "nodes": [
        {"name": "A", "type": "rectangle", "size": 2},
        {"name": "B", "type": "rectangle", "size": 2, "translate": [1, 1]},
    ]
}


def test_hovering_lights_an_atom_and_names_its_solids(user):
    user.open()
    user.press("tool_shape")
    before = user.color_at(2.5, 1, 2.5)
    user.move(user.viewport.overlay, user.pixel(2.5, 1, 2.5))
    assert f"Atom {user.atom(2.5, 2.5, 2.5)}, in B\nvolume 7" in user.viewport.overlay.tip
    assert user.area(user.stage.hovered) == 24
    assert abs(user.color_at(2.5, 1, 2.5) - before).sum() > 60
    user.move(user.viewport.overlay, QPoint(5, 200))
    assert not user.stage.hovered.visible and not user.viewport.overlay.tip


def test_clicks_write_a_short_formula_that_survives_an_edit(user):
    user.open()
    assert not user.stage.ghosts.faces.visible
    user.key("A")
    assert user.area(user.stage.ghosts.faces) == 42
    user.click_at(2.5, 1, 2.5)
    assert user.document.formula_text == user.window.formula_bar.field.text() == "A ^ B"
    user.click_at(1, 0, 1)
    assert user.document.formula_text == "B - A" and user.area(user.stage.body.faces) == 24
    user.select("B")
    user.set_property("translate", "1.5")
    assert user.volume == 7.5
    user.key("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert user.document.formula_text == "A - B"


def test_at_is_used_only_between_twins(user):
    wall = {"name": "Wall", "type": "box", "size": [1, 3, 3], "translate": [1, -1, -1]}
    user.open({"nodes": [{"name": "Bar", "type": "box", "size": [3, 1, 1]}, wall], "formulas": {"f": "none"}})
    user.key("A", "5")
    user.click_at(2.5, 0, 0.5)
    assert "at(" in user.document.formula_text and user.volume == 1
    user.click_at(0.5, 0, 0.5)
    assert user.document.formula_text == "Bar - Wall"


def test_an_atom_named_by_a_point_is_followed_when_it_moves(user):
    bar = {"name": "Bar", "type": "box", "size": [4, 1, 1]}
    wall = {"name": "Wall", "type": "box", "size": [1, 9, 3], "translate": [1, -1, -1]}
    user.open({"nodes": [bar, wall], "formulas": {"end": "at(3, 0.5, 0.5)"}})
    user.select("Bar")
    user.set_property("translate", "5", axis=1)
    user.settle()
    assert "1 atom away" in user.message
    user.click(user.window.banners.state.button)
    assert user.volume == 2 and not user.message


def test_inner_atoms_are_reached_by_shift_section_and_explode(user):
    user.open()
    user.click_row(user.window.formulas.list, 2)
    user.press("tool_shape")
    user.click_at(1.5, 1.5, 1.5, keys=SHIFT)
    assert user.document.formula_text == "none" and user.viewport.note == "The result is empty"
    user.click(user.window.controls.axes[1])
    user.click_at(1.5, 1.5, 1.5)
    assert user.document.formula_text == "A & B"
    user.click(user.window.controls.axes[1])
    user.slide(user.window.controls.explode, 1)
    user.click_at(1.5, 1.5, 1.5)
    assert user.document.formula_text == "none"


def test_the_plane_is_seen_from_the_top_and_picked_alike(user):
    user.open(SQUARES)
    assert user.viewport.camera.flat and not user.window.controls.section.isVisible()
    assert user.pixel(0, 0, 0).y() == user.pixel(3, 0, 0).y() and user.pixel(0, 0, 0).x() == user.pixel(0, 3, 0).x()
    user.press("tool_shape")
    user.click_at(1.5, 1.5, 0)
    assert user.document.formula_text == "A ^ B" and user.area(user.stage.body.faces) == 6
    user.slide(user.window.controls.explode, 0.5)
    user.click_at(-0.3, -0.3, 0)
    assert user.document.formula_text == "B - A"
    with user.answering(user.folder / "shape"):
        user.key("Ctrl+E")
    assert "<path" in (user.folder / "shape.svg").read_text()


def test_the_table_sorts_filters_and_ticks(user):
    user.open()
    panel = user.window.atoms
    table, model, header = panel.table, panel.model, panel.table.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(SIZE) + 30, 10))
    assert [model.index(row, SIZE).data() for row in range(3)] == ["1", "7", "7"]
    assert [model.index(0, FIRST_SOLID + solid).data() for solid in range(2)] == ["●", "●"]
    user.click_row(table, 0, TICK)
    assert user.document.formula_text == "A"
    user.enter(panel.filter, "B - A")
    assert model.cells.tolist() == [user.atom(2.5, 2.5, 2.5)] and panel.count.text() == "1 of 3 atoms"
    user.enter(panel.filter, "")
    user.click_row(table, 0, SIZE)
    user.click_row(table, 2, SIZE, keys=SHIFT)
    user.click_row(table, 0, TICK)
    assert user.document.formula_text == "none"


def test_the_table_and_the_viewport_share_their_selection(user):
    user.open()
    user.press("view_atoms")
    panel, inner, far = user.window.atoms, user.atom(1.5, 1.5, 1.5), user.atom(2.5, 2.5, 2.5)
    user.click_row(panel.table, inner - 1, SIZE)
    assert user.area(user.stage.marked) == 6
    user.click_at(2.5, 1, 2.5)
    assert [index.row() for index in panel.table.selectionModel().selectedRows()] == [far - 1]
    user.click_at(1, 0, 1, keys=CONTROL)
    assert len(panel.table.selectionModel().selectedRows()) == 2


def test_the_table_takes_twenty_thousand_rows(user):
    user.open({"nodes": [{"name": "G", "type": "grid", "size": 1, "cells": [40, 25, 20]}]})
    table = user.window.atoms.table
    user.click_row(table, 0, SIZE)
    user.key("Ctrl+End", "Up", "Down")
    assert table.rowAt(table.viewport().height() - 3) in (-1, 19_999) and user.view.marked.tolist() == [20_000]
    user.key("Ctrl+A")
    assert len(user.view.marked) == 20_000


def test_a_half_typed_formula_keeps_the_picture_and_marks_the_mistake(user):
    user.open()
    bar = user.window.formula_bar
    user.key("Ctrl+L")
    user.type("A | B")
    assert user.area(user.stage.body.faces) == 42 and user.document.formula_text == "A - B"
    clean = user.pixels(bar.field)
    user.type(" - Q")
    assert user.area(user.stage.body.faces) == 42
    assert bar.field.mistake == (8, 1) and '"Q"' in bar.error.text() and bar.error.isVisible()
    reddened = (user.pixels(bar.field) - clean)[5:-3, 5:-5] @ [1, -1, 0] > 60
    assert reddened.any() and abs(reddened.nonzero()[1].mean() + 5 - bar.field.cursorRect().center().x()) < 10
    user.key("Return")
    assert user.document.formula_text == "A - B"
    user.key("Esc")
    assert bar.field.text() == "A - B" and user.area(user.stage.body.faces) == 24 and not bar.error.isVisible()


def test_names_complete(user):
    user.open({"nodes": [{"name": "base plate", "type": "box", "size": 2}, {"name": "Pin", "type": "box", "size": 1}]})
    user.key("Ctrl+L")
    user.type("ba")
    assert QApplication.activePopupWidget()
    user.key("Tab")
    user.type(" - p")
    user.key("Return", "Return")
    assert user.document.formula_text == '"base plate" - Pin' and user.volume == 7


def test_a_formula_that_builds_on_itself_becomes_a_new_one(user):
    user.open()
    user.enter(user.window.formula_bar.field, "cut | lens")
    assert user.document.formula == "cut2" and user.document.scene.formulas["cut"] == "A - B" and user.volume == 8


def test_named_formulas_are_added_renamed_and_removed(user):
    user.open()
    panel = user.window.formulas
    user.click(panel.add_button)
    user.type("mine")
    user.key("Return")
    assert user.document.formula == "mine" and user.document.formula_text == "A - B"
    user.click_row(panel.list, 3, twice=True)
    user.type("both")
    user.key("Return")
    assert "in use" in user.message and panel.list.topLevelItem(3).text(0) == "mine"
    user.select("A")
    user.click_row(panel.list, 1)
    user.key("Del")
    assert list(user.document.scene.formulas) == ["cut", "lens", "mine"] and "A" in user.document.scene


def test_formulas_by_mouse_alone(user):
    user.open()
    user.select("B", "A")
    user.press("difference")
    assert (user.document.formula, user.document.formula_text) == ("difference", "B - A")
    user.select("A")
    user.press("union")
    assert user.volume == 15
    user.select("B")
    user.press("intersection")
    assert user.document.formula_text == "A & B" and user.volume == 1


def test_operations_names_and_colours_start_no_job(user):
    user.open()
    user.select("A", "B")
    user.key("Ctrl+G")
    user.enter(user.window.formula_bar.field, "Group")
    jobs = user.engine.driver.number
    for volume in (1, 7, 14, 15):
        user.click(user.window.tree.viewport(), user.row("Group", 1))
        assert user.volume == volume
    user.click(user.window.tree.viewport(), user.row("A"), twice=True)
    user.type("Big one")
    user.key("Return")
    assert user.document.scene.formulas["both"] == '"Big one" | B'
    user.set_property("color", "#c02020")
    user.click(user.viewport.overlay, QPoint(5, 200))
    assert user.sees((192, 32, 32), 1, 0, 1)
    assert user.engine.driver.number == jobs
