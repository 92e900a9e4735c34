"""What a desktop program is expected to do."""

from collections import Counter

from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QTextDocumentFragment
from PyQt6.QtWidgets import QApplication, QLabel, QToolButton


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
