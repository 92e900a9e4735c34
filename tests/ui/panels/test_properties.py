"""The fields of nodes, and the parameters."""

import pytest
from larviz_ui.common.wording import field_value

from larviz import LarvizError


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
    user.open()
    user.tab("Parameters")
    assert user.window.properties.visibleRegion().isEmpty()
    user.choose("Add", "Sphere")
    user.until(lambda: not user.window.properties.visibleRegion().isEmpty())
