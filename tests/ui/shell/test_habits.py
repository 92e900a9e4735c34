"""What a desktop program is expected to do."""

from collections import Counter

import pytest
from larviz_ui.shell.command_search import ranked
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QFont, QFontDatabase, QTextDocumentFragment
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QLabel, QToolButton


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
        user.until(lambda: user.window.docks.by_title["Assembly"].width() > 280)
    user.key("Ctrl+Q")

    again = new_user()
    docks = again.window.docks.by_title
    assert again.window.theme_name == "dark" and not again.view.aids.grid
    assert not docks["Formulas"].isVisible() and docks["Assembly"].width() > 280
    assert again.window.files.recent == [user.folder / "scene.larviz"]
    again.choose("View", "Panels", "Reset")
    assert docks["Formulas"].isVisible()
    again.choose("View", "Theme", "Light")


@pytest.mark.parametrize(("family", "pixels"), [("Arimo", 16), ("Noto Sans", 14), ("DejaVu Sans", 14)])
def test_everything_fits_with_long_names_in_any_ordinary_font(qapp, new_user, request, family, pixels):
    if family not in QFontDatabase.families():
        pytest.skip(f"{family} is not installed")
    usual, font = qapp.font(), QFont(family)
    request.addfinalizer(lambda: qapp.setFont(usual))
    font.setPixelSize(pixels)
    qapp.setFont(font)
    user, long = new_user(), "n" * 300
    window, solid = user.window, {"name": long, "type": "cylinder", "radius": 1, "height": 1}
    user.open({"nodes": [solid], "formulas": {"f" * 300: "all"}}, wait=False)
    user.document.select([long])
    user.view.set(section_axis=0)
    window.showNormal()
    places = [window.menus.places[place] for place in ("toolbar", "toolbar_end", "view_bar", "tree_buttons")]
    for theme, width in (("light", 1280), ("dark", 1024), ("light", 1024)):
        window.set_theme(theme)
        window.resize(width, 700)
        QTest.qWait(50)
        assert window.width() == width and window.height() == 700 and user.viewport.width() > 0.42 * width
        buttons = window.findChildren(QToolButton)
        for action in (window.menus.actions[name] for names in places for name in names if name != "|"):
            own = [each for each in buttons if each.defaultAction() is action]
            assert any(each.visibleRegion().boundingRect() == each.rect() for each in own), action.text()
        assert window.properties.form.widget().width() <= window.properties.form.viewport().width()
        last = user.editor("enabled")
        assert last.visibleRegion().boundingRect() == last.rect()


def test_the_command_search_finds_every_action_and_runs_it(user):
    user.open()
    menus = user.window.menus
    commands = menus.commands(user.window.menu_bar)
    for name in set(menus.declared) - {"search"}:
        command = next(each for each in commands if each.action is menus.actions[name])
        assert command in ranked(commands, command.title)[:3]
    user.command("bound box")
    assert user.view.aids.box and not user.window.search.isVisible()
    user.command("offset wall")
    assert "Not possible now" in user.window.search.tip.text() and not user.document.modified
    user.key("Esc")
    assert not user.window.search.isVisible()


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
