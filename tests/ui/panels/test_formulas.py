"""The formula bar and the list of formulas."""

from PyQt6.QtWidgets import QApplication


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


def test_the_bar_shows_the_brackets_that_it_assumes(user):
    user.open()
    bar = user.window.formula_bar
    user.key("Ctrl+L")
    user.type("A - B & A")
    assert bar.reading.isVisible() and bar.reading.text().endswith("A - (B & A)")
    user.key("Return")
    marked = user.pixels(bar.field)
    assert bar.field.assumed == [(4, 9)] and user.document.formula_text == "A - B & A"
    bar.field.assumed = []
    assert (marked != user.pixels(bar.field)).any()
