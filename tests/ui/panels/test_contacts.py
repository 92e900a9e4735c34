"""The Contacts panel, and the question before a weak result is exported."""

import threading

import numpy as np
from larviz_ui.panels import contacts_model
from PyQt6.QtWidgets import QApplication


def box(name, size, *corner):
    return {"name": name, "type": "box", "size": size, "translate": list(corner)}


ASSEMBLY = {
    "nodes": [
        box("Base", 4, 0, 0, 0),
        box("Core", 1, 1, 1, 1),
        box("Lid", [2, 2, 1], 0, 0, 4),
        box("Hinge", [1, 1, 3], 4, 4, 0),
        box("Bead", 1, 4, -1, 4),
        box("Far", 1, 7, 0, 0),
    ],
    "formulas": {"shell": "Base - Core", "rest": "Lid | Hinge", "whole": "Base"},
}


def rows(panel):
    return [tuple(panel.model.index(k, c).data() for c in range(2)) for k in range(panel.model.rowCount())]


def opened(user):
    user.open(ASSEMBLY)
    user.tab("Contacts")
    panel = user.window.contacts
    user.click(panel.solids)
    user.until(lambda: "4 pairs" in panel.note.text())
    return panel


def test_pairs_are_listed_and_a_click_lights_what_is_hidden(user):
    panel, spotlight = opened(user), user.window.session.spotlight
    assert rows(panel) == [
        ("Base & Core", "1 mm³"),
        ("Base & Lid", "4 mm²"),
        ("Base & Hinge", "3 mm"),
        ("Base & Bead", "1 point"),
    ]
    before = user.color_at(1.4, 1.5, 1.6)
    user.click_row(panel.table, 0)
    user.until(lambda: spotlight.place)
    assert user.area(user.window.spotlight.faces) == 6
    assert np.abs(user.color_at(1.4, 1.5, 1.6) - before).max() > 30
    user.click_row(panel.table, 3)
    user.until(lambda: spotlight.place.points.tolist() == [[4, 0, 4]])
    user.key("Esc")
    assert spotlight.place is None and not panel.table.selectedIndexes()

    user.click(panel.results)
    user.until(lambda: len(rows(panel)) == 3)
    assert rows(panel)[0] == ("shell & rest", "4 mm², 3 mm")
    user.enter(panel.filter, "WHO")
    assert [pair for pair, _ in rows(panel)] == ["shell & whole", "rest & whole"]
    panel.filter.clear()


def test_the_window_goes_on_while_contacts_are_sought(user, monkeypatch):
    panel, gate, search = opened(user), threading.Event(), contacts_model.Pairs.of
    monkeypatch.setattr(contacts_model.Pairs, "of", lambda *given: gate.wait(60) and search(*given))
    user.click(panel.results)
    user.document.switch("whole")
    assert user.volume == 64 and panel.note.text() == "Looking for contacts…"
    user.click(panel.solids)
    gate.set()
    user.until(lambda: len(rows(panel)) == 4)


def test_export_asks_first_and_shows_where(user):
    user.open(ASSEMBLY | {"formulas": {"weak": "Base - Core | Hinge", "sound": "Base | Lid"}})
    path, spotlight, texts = user.folder / "part.stl", user.window.session.spotlight, []

    def look(dialog):
        texts.append(dialog.text())
        dialog.reject()

    with user.answering(path, look):
        user.press("export")
    assert "along an edge, near (4, 4, 1.5)" in texts[0] and "sealed cavity, near (1.5, 1.5, 1.5)" in texts[0]
    assert not path.exists() and user.area(user.window.spotlight.faces) == 6 and user.window.spotlight.lines.visible
    with user.answering(path, "Export Anyway"):
        user.press("export")
    user.until(path.exists)
    assert spotlight.place is None

    user.document.switch("sound")
    with user.answering(user.folder / "sound.stl"):
        user.press("export")
    user.until((user.folder / "sound.stl").exists)
    assert QApplication.activeModalWidget() is None
