"""The camera, and what is drawn beside the model."""

import os
import subprocess
import sys

import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QApplication

AT_DOUBLE_SCALE = """
import numpy as np
from PyQt6 import sip
from larviz_ui.shell.app import start
app, window = start(None)
while window.session.engine.busy:
    app.processEvents()
viewport = window.viewport
image, picture = viewport.image(), window.session.view.picture
assert image.width() == 2 * viewport.width()
columns = [x for x in range(0, viewport.width(), 3) if viewport.hit(np.array([x, viewport.height() / 2]))]
colorful = [x for x in range(viewport.width()) if image.pixelColor(2 * x, viewport.height()).saturation() > 80]
assert abs(columns[0] - colorful[0]) < 6 and abs(columns[-1] - colorful[-1]) < 6, (columns, colorful)
window.close()
sip.delete(window)
"""
FRAME = {
    "nodes": [
        {"name": "Plate", "type": "box", "size": [4, 4, 1]},
        {"name": "Hole", "type": "box", "size": [2, 2, 3], "translate": [1, 1, -1]},
    ],
    "formulas": {"frame": "Plate - Hole"},
}


def test_drawing_and_picking_agree_at_double_scale(qapp, tmp_path):
    environment = os.environ | {"LARVIZ_CONFIG_DIR": str(tmp_path), "QT_SCALE_FACTOR": "2"}
    done = subprocess.run([sys.executable, "-c", AT_DOUBLE_SCALE], env=environment, capture_output=True, timeout=180)
    assert done.returncode == 0, done.stderr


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
