"""The buttons of the Properties panel that lead to a tool or a file, and what follows an edit there."""

import math
from pathlib import Path

import fontpkg_arimo
import pytest
from PyQt6.QtWidgets import QToolButton

ROUNDED = {
    "name": "Round",
    "type": "fillet",
    "radius": 1,
    "edges": [[10, 0, 5]],
    "children": [{"name": "Block", "type": "box", "size": 10}],
}
CORNER = 10 * (1 - math.pi / 4)


def test_a_font_file_is_chosen(user):
    italic = next(path for path in Path(fontpkg_arimo.__file__).parent.rglob("*.ttf") if "Italic" in path.name)
    user.open({"nodes": [{"name": "Label", "type": "text", "text": "l", "size": 10}]})
    upright = user.engine.result.bounds[1][0]
    user.select("Label")
    with user.answering(italic):
        user.click(user.editor("font").findChild(QToolButton))
    user.settle()
    assert not user.engine.problems and user.engine.result.bounds[1][0] > upright + 0.5


def test_a_picked_edge_follows_a_size_and_another_is_picked(user):
    user.open({"nodes": [ROUNDED]})
    user.select("Block")
    user.set_property("size", "30")
    user.settle()
    user.until(lambda: user.document.scene["Round"].fields["edges"][0][0] == 30)
    user.settle()
    assert user.engine.result.volume == pytest.approx(3000 - CORNER, abs=0.1)
    assert not user.engine.result.bits[user.atom(29.95, 0.05, 5)]
    user.select("Round")
    user.click(user.editor("edges").pick)
    user.until(lambda: user.view.tool == "blend")
    user.move(user.viewport.overlay, user.pixel(0, 0, 5))
    user.click_at(0, 0, 5)
    user.key("Return")
    user.settle()
    assert user.engine.result.volume == pytest.approx(3000 - 2 * CORNER, abs=0.2)
