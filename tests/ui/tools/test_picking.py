"""Making a shape by clicking atoms."""

from PyQt6.QtCore import QPoint, Qt

SHIFT = Qt.KeyboardModifier.ShiftModifier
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


def test_clicks_write_a_formula_that_survives_an_edit(user):
    user.open()
    assert not user.stage.ghosts.faces.visible
    user.key("A")
    assert user.area(user.stage.ghosts.faces) == 42
    user.click_at(2.5, 1, 2.5)
    assert user.document.formula_text == user.window.formula_bar.field.text() == "A - B | (B - A)"
    user.click_at(1, 0, 1)
    assert user.document.formula_text.startswith("A - B") and user.area(user.stage.body.faces) == 24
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


def test_inner_atoms_are_reached_by_shift_section_and_explode(user):
    user.open()
    user.click_row(user.window.formulas.list, 2)
    user.press("tool_shape")
    user.click_at(1.5, 1.5, 1.5, keys=SHIFT)
    assert user.volume == 0 and user.viewport.note == "The result is empty"
    user.click(user.window.controls.axes[1])
    user.click_at(1.5, 1.5, 1.5)
    assert user.document.formula_text == "A & B"
    user.click(user.window.controls.axes[1])
    user.slide(user.window.controls.explode, 1)
    user.click_at(1.5, 1.5, 1.5)
    assert user.volume == 0


def test_the_plane_is_seen_from_the_top_and_picked_alike(user):
    user.open(SQUARES)
    assert user.viewport.camera.flat and not user.window.controls.section.isVisible()
    assert user.pixel(0, 0, 0).y() == user.pixel(3, 0, 0).y() and user.pixel(0, 0, 0).x() == user.pixel(0, 3, 0).x()
    user.press("tool_shape")
    user.click_at(1.5, 1.5, 0)
    assert user.document.formula_text == "A | B - (A & B)" and user.area(user.stage.body.faces) == 6
    user.slide(user.window.controls.explode, 0.5)
    user.click_at(-0.3, -0.3, 0)
    assert user.area(user.stage.body.faces) == 3
    with user.answering(user.folder / "shape.svg"):
        user.key("Ctrl+E")
    assert "<path" in (user.folder / "shape.svg").read_text()
