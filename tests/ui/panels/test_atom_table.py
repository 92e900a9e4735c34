"""The table of atoms."""

from larviz_ui.panels.atom_model import FIRST_SOLID, SIZE, TICK
from PyQt6.QtCore import QPoint, Qt

CONTROL = Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier


def test_the_table_sorts_filters_and_ticks(user):
    user.open()
    panel = user.window.atoms
    table, model, header = panel.table, panel.model, panel.table.horizontalHeader()
    user.click(header.viewport(), QPoint(header.sectionViewportPosition(SIZE) + 30, 10))
    assert [model.index(row, SIZE).data() for row in range(3)] == ["1", "7", "7"]
    assert [model.index(0, FIRST_SOLID + solid).data() for solid in range(2)] == ["●", "●"]
    user.click_row(table, 0, TICK)
    assert user.document.formula_text == "A - B | (A & B)"
    user.enter(panel.filter, "B - A")
    assert model.cells.tolist() == [user.atom(2.5, 2.5, 2.5)] and panel.count.text() == "1 of 3 atoms"
    user.enter(panel.filter, "")
    user.click_row(table, 0, SIZE)
    user.click_row(table, 2, SIZE, keys=SHIFT)
    user.click_row(table, 0, TICK)
    assert user.document.formula_text == "A - B - (A - B)"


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


def test_with_many_solids_the_table_names_those_that_hold_each_atom(user):
    user.open({"nodes": [{"name": f"B{k}", "type": "box", "size": 2, "translate": [1.5 * k, 0, 0]} for k in range(9)]})
    panel, row = user.window.atoms, user.atom(12.2, 1, 1) - 1
    assert (
        panel.model.columnCount() == FIRST_SOLID + 1 and panel.model.index(row, FIRST_SOLID).data().strip() == "B7, B8"
    )
    user.click(panel.matrix)
    assert "".join(panel.model.index(row, FIRST_SOLID + solid).data() for solid in range(9)) == "·······●●"
