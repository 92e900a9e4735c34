"""The fields of nodes, and the parameters."""

import pytest
from larviz_ui.common.wording import field_value
from PyQt6.QtCore import QPoint, Qt

from larviz import LarvizError

SIZED = {"parameters": {"w": 10}, "nodes": [{"name": "A", "type": "box", "size": ["w", "w - 1", 1]}]}


def test_a_bad_field_says_why_and_keeps_the_model(user):
    user.open()
    user.select("A")
    before, form = user.document.scene, user.window.properties
    for text, why in (("-1", "positive"), ("widht", "widht"), ("1/0", "zero"), ("", "Type a number")):
        user.set_property("size", text)
        assert why in form.error.text() and user.document.scene is before
    user.key("Esc")
    assert form.editors["size"].inputs[0].text() == "2" and not form.error.isVisible()


def test_text_left_in_a_field_goes_to_the_node_it_was_typed_for(user):
    user.open()
    user.select("A")
    user.click(user.window.properties.editors["size"].inputs[0])
    user.key("Ctrl+A")
    user.type("5")
    user.select("B")
    assert (user.document.scene["A"].fields["size"], user.document.scene["B"].fields["size"]) == ((5, 2, 2), 2)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5),
        (" -,5", -0.5),
        ("3", 3),
        ("w * 2,5", "w * 2.5"),
        ("max(1,5) + (0,5)", "max(1,5) + (0.5)"),
        ("1e3", 1000),
    ],
)
def test_decimal_commas(text, value):
    assert field_value(text) == value


def test_an_empty_field_is_no_number():
    with pytest.raises(LarvizError):
        field_value(" ")


def test_a_parameter_is_renamed_in_its_uses_and_kept_while_it_has_any(user):
    user.open({"parameters": {"w": 2}, "nodes": [{"name": "A", "type": "box", "size": "w"}]})
    user.tab("Parameters")
    panel = user.window.parameters
    user.click_row(panel.list, 0, twice=True)
    user.type("side")
    user.key("Return")
    assert user.document.scene["A"].fields["size"] == "side"
    user.click(panel.remove_button)
    assert "in use" in panel.error.text() and user.volume == 8


def test_the_colour_dialog(user):
    from PyQt6.QtGui import QColor

    user.open()
    user.select("A")
    with user.answering(lambda dialog: (dialog.setCurrentColor(QColor("#20c040")), dialog.accept())):
        user.click(user.window.properties.editors["color"].swatch)
    user.key("Esc")
    assert user.document.scene["A"].fields["color"] == "#20c040" and user.sees((32, 192, 64), 1, 0, 1)


def test_a_new_solid_brings_its_fields_to_the_front(user):
    user.window.docks.by_title["Properties"].close()
    user.choose("Add", "Sphere")
    user.until(lambda: not user.window.properties.visibleRegion().isEmpty())


def scrubbing(user, widget, pixels, start=None, **options):
    start = start or widget.rect().center()
    return user.dragging(widget, start, start + QPoint(pixels, 0), **options)


def test_a_scrubbed_number_shows_as_it_goes_and_is_one_step(user):
    user.open()
    user.select("A")
    before, field = user.document.scene, user.field("size", 1)
    with scrubbing(user, field, 40):
        assert user.document.proposal["A"].fields["size"] == (2, 2.5, 2) and field.text() == "2.5"
        assert user.document.scene is before
    assert user.volume == 8.5 and user.document.history.count() == 1 and not field.hasFocus()
    with scrubbing(user, field, 40, keys=Qt.KeyboardModifier.ShiftModifier):
        assert field.text() == "2.55"
        user.key("Esc")
    assert field.text() == "2.5" and user.document.history.count() == 1 and user.document.selection == ("A",)
    with scrubbing(user, field, -320):
        pass
    assert 0 < user.document.scene["A"].fields["size"][1] < 2.5, "it stops short of a size that cannot be"


def test_a_scrub_keeps_expressions_and_moves_a_parameter_that_a_field_names(user):
    user.open(SIZED)
    user.select("A")
    for axis in (0, 1):
        with scrubbing(user, user.field("size", axis), 40):
            pass
    assert user.document.scene.parameters["w"] == 12 and user.document.scene["A"].fields["size"] == ("w", "w + 4", 1)
    with user.qtbot.waitSignal(user.window.session.told) as told:
        user.set_property("size", "20")
    assert user.volume == 20 * 24 and "w is now 20" in told.args[1]
    user.set_property("size", "=5")
    assert user.volume == 5 * 24


def test_a_parameter_is_scrubbed_in_its_list(user):
    user.open(SIZED)
    user.tab("Parameters")
    names = user.window.parameters.list
    with scrubbing(user, names.viewport(), 40, names.visualRect(names.model().index(0, 1)).center()):
        assert user.document.proposal.parameters["w"] == 12 and names.topLevelItem(0).text(2) == "12"
    assert user.volume == 12 * 11 and user.document.history.count() == 1


def test_tab_goes_on_through_the_parameters(user):
    user.open(SIZED)
    user.tab("Parameters")
    user.click(user.window.parameters.add_button)
    for text, key in (
        ("wall", "Tab"),
        ("3", "Shift+Backtab"),
        ("skin", "Shift+Backtab"),
        ("7", "Tab"),
        ("rim", "Return"),
    ):
        user.type(text)
        user.key(key)
    assert dict(user.document.scene.parameters) == {"w": 7, "rim": 3}


def test_a_shared_field_edits_all_and_leaves_their_other_entries(user):
    rod = {"type": "cylinder", "radius": 1, "height": 2}
    ball = {"name": "C", "type": "sphere", "radius": 2, "translate": [9, 0, 0]}
    user.open({"nodes": [{"name": "A", **rod}, {"name": "B", **rod, "translate": [5, 1, 0]}, ball]})
    user.select("A", "B", "C")
    assert "height" not in user.window.properties.editors
    assert [(user.field(name).text(), user.field(name).placeholderText()) for name in ("radius", "translate")] == [
        ("", "mixed")
    ] * 2
    user.set_property("radius", "1.5")
    user.set_property("translate", "4", axis=2)
    found = [(node.fields["radius"], node.fields["translate"]) for node in user.document.scene.nodes]
    assert found == [(1.5, (0, 0, 4)), (1.5, (5, 1, 4)), (1.5, (9, 0, 4))] and user.document.history.count() == 2


def test_long_entries_are_neither_clipped_nor_rounded_away(user):
    turn, place = [12.3456789012, -123.456789012, 1e-5 / 3], ["w * 2 - w / 3", "(w + 1) * (w - 1)", 123456.5]
    user.open({**SIZED, "nodes": [{"name": "A", "type": "box", "size": 1, "rotate": turn, "translate": place}]})
    user.select("A")
    for field in (*user.editor("rotate").inputs, *user.editor("translate").inputs):
        user.until(lambda field=field: field.fontMetrics().horizontalAdvance(field.text()) + 10 <= field.width())
    assert user.field("rotate").text() == "12.346…"
    user.click(user.field("rotate"))
    assert user.field("rotate").selectedText() == "12.3456789012"
    user.set_property("rotate", "5", axis=2)
    assert user.document.scene["A"].fields["rotate"] == (*turn[:2], 5)


def test_the_tolerance_waits_under_the_advanced_heading(user):
    user.open()
    assert not user.window.properties.editors["tolerance"].isVisible()
    user.set_property("tolerance", "0.01")
    assert user.document.scene.tolerance == 0.01 and "1 set" in user.window.properties.form.advanced.text()


def test_words_take_several_lines_and_a_copy_another_original(user):
    words = {"name": "T", "type": "text", "text": "I"}
    square = {"name": "R", "type": "rectangle", "size": 2, "translate": [-9, 0]}
    user.open({"nodes": [words, square, {"name": "C", "type": "copy", "of": "T", "translate": [0, 30]}]})
    user.select("T")
    user.click(user.editor("text").lines.viewport())
    user.key("Ctrl+End", "Shift+Return")
    user.type("E")
    user.key("Return")
    assert user.document.scene["T"].fields["text"] == "I\nE" and user.editor("font").box.currentText() == "Arimo"
    user.select("C")
    user.click(user.editor("of").box)
    user.key("Down", "Return")
    assert user.document.scene["C"].fields["of"] == "R"
