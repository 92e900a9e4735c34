"""What a desktop program is expected to do."""

import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from larviz_ui.common.locations import EXAMPLES
from PIL import Image
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent, QTextDocumentFragment
from PyQt6.QtWidgets import QApplication, QLabel, QToolButton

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


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    handle, spot = user.window.windowHandle(), QPoint(600, 200)
    QApplication.sendEvent(handle, QDragEnterEvent(spot, *rest))
    QApplication.sendEvent(handle, QDropEvent(QPointF(spot), *rest))


def test_a_dropped_scene_opens_and_a_dropped_mesh_joins_it(user, cube_obj):
    drop(user, user.write({"nodes": [{"name": "A", "type": "box", "size": 2}]}))
    user.until(lambda: "A" in user.document.scene)
    (user.folder / "part.obj").write_text(cube_obj(x=4))
    drop(user, user.folder / "part.obj")
    user.until(lambda: "part" in user.document.scene)
    assert user.volume == 9


def test_theme_docks_and_aids_are_remembered(new_user):
    user = new_user()
    user.open()
    light = user.pixels(user.window).mean()
    user.choose("View", "Theme", "Dark")
    assert user.pixels(user.window).mean() < 80 < 180 < light
    user.choose("View", "Panels", "Formulas")
    user.choose("View", "Ground Grid")
    edge = QPoint(user.window.centralWidget().x() - 3, 200)
    with user.dragging(user.window, edge, edge + QPoint(60, 0)):
        user.until(lambda: user.window.docks.by_title["Assembly"].width() > 300)
    user.key("Ctrl+Q")

    again = new_user()
    docks = again.window.docks.by_title
    assert again.window.theme_name == "dark" and not again.view.aids.grid
    assert not docks["Formulas"].isVisible() and docks["Assembly"].width() > 300
    assert again.window.files.recent == [user.folder / "scene.larviz"]
    again.choose("View", "Panels", "Reset")
    assert docks["Formulas"].isVisible()
    again.choose("View", "Theme", "Light")


def test_everything_fits_1280_by_720_with_long_names(user):
    user.open(
        {"nodes": [{"name": "n" * 300, "type": "cylinder", "radius": 1, "height": 1}], "formulas": {"f" * 300: "all"}}
    )
    user.select("n" * 300)
    QApplication.processEvents()
    window = user.window
    assert (window.width(), window.height()) == (1280, 720) and user.viewport.width() > 600
    for name in ("tool_measure", "fit"):
        buttons = [
            each for each in window.findChildren(QToolButton) if each.defaultAction() is window.menus.actions[name]
        ]
        assert buttons[0].visibleRegion().boundingRect() == buttons[0].rect()
    last = window.properties.editors["tolerance"]
    assert last.visibleRegion().boundingRect() == last.rect()


def test_buttons_have_tips_and_no_key_has_two_meanings(user):
    buttons = [each for each in user.window.findChildren(QToolButton) if each.isVisible() and each.objectName() == ""]
    assert len(buttons) > 40 and all(each.toolTip() for each in buttons)
    keys = Counter(key.toString() for action in user.window.menus.actions.values() for key in action.shortcuts())
    assert max(keys.values()) == 1


def test_names_are_never_markup(user):
    name = "<b>bold</b> &amp;"
    user.open({"nodes": [{"name": name, "type": "box", "size": 1}], "formulas": {"<i>f</i>": f'"{name}"'}})
    user.select(name)
    labels = [each for each in user.window.findChildren(QLabel) if "<" in each.text()]
    assert len(labels) >= 2 and all(each.textFormat() == Qt.TextFormat.PlainText for each in labels)
    assert name in QTextDocumentFragment.fromHtml(user.window.tree.items_by_name[name].toolTip(0)).toPlainText()


def test_help_opens(user):
    said = []
    with user.answering(lambda box: (said.append(box.text()), box.accept())):
        user.key("F1")
    assert "pick atoms" in said[0]


def test_drawing_and_picking_agree_at_double_scale(qapp, tmp_path):
    environment = os.environ | {"LARVIZ_CONFIG_DIR": str(tmp_path), "QT_SCALE_FACTOR": "2"}
    done = subprocess.run([sys.executable, "-c", AT_DOUBLE_SCALE], env=environment, capture_output=True, timeout=180)
    assert done.returncode == 0, done.stderr


def run_render(*arguments, environment=None):
    command = [sys.executable, "-m", "larviz_ui", "render", EXAMPLES / "rounded_cube.larviz", *arguments]
    return subprocess.run(command, capture_output=True, text=True, env=environment, timeout=180)


def hues(path):
    hue, saturation, _ = np.asarray(Image.open(path).convert("HSV")).reshape(-1, 3).T
    return int((np.bincount(hue[saturation > 70] // 16) > 3000).sum())


def test_render_draws_the_chosen_formula_and_view(qapp, tmp_path):
    assert run_render("-o", tmp_path / "y.png", "-f", "Y").returncode == 0
    assert run_render("-o", tmp_path / "atoms.png", "--view", "atoms", "--explode", "0.6").returncode == 0
    red, green, blue = np.asarray(Image.open(tmp_path / "y.png"), int).reshape(-1, 3).T
    assert (red > green + 40).mean() > 0.1 and (np.maximum(green, blue) < red + 40).all(), "the red cube alone"
    assert hues(tmp_path / "atoms.png") > 6


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_render_without_a_display_draws_or_says_why_not(tmp_path):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key}
    done = run_render("-o", tmp_path / "out.png", environment=environment)
    assert hues(tmp_path / "out.png") >= 3 if done.returncode == 0 else "OpenGL" in done.stderr
