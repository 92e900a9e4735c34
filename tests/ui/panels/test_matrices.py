"""The Matrices panel, and its ties to the viewport."""

import threading

import numpy as np
import pytest
from larviz_ui.panels import topology
from larviz_ui.style.signs import sign_color
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QColor, QWheelEvent
from PyQt6.QtWidgets import QApplication

SQUARES = {
    "nodes": [
        {"name": "A", "type": "rectangle", "size": 2},
        {"name": "B", "type": "rectangle", "size": 2, "translate": [1, 1]},
    ]
}


@pytest.fixture
def panel(user):
    user.open()
    user.document.switch("both")
    user.key("Ctrl+M")
    yield user.window.matrices
    user.window.enlarger.restore()


def choose(user, panel, place):
    user.click(panel.choices[place])
    k = min(place + 1, user.engine.algebra.dimension)
    user.until(lambda: (shown := panel.view.matrix) and shown.k == k and bool(shown.product) == (place == 3))
    return panel.view


def spot(view, row, column):
    """An entry; or with None, the labels or the bits."""
    y, x = (-12 if index is None else view.lens.pixel(index + 0.5, axis) for axis, index in enumerate((row, column)))
    return QPoint(round(view.margins.left + x), round(view.margins.top + y))


def lit(user):
    user.until(lambda: not user.window.matrices._lighting.busy)
    return user.window.session.spotlight.place


def test_every_entry_is_drawn_in_the_colour_of_its_sign(user, panel):
    view = choose(user, panel, 2)
    user.move(panel.caption, QPoint(3, 3))
    pixels, matrix = user.pixels(view), user.engine.algebra.complex.boundary(3).toarray()
    for (row, column), sign in np.ndenumerate(matrix):
        place = spot(view, row, column) - QPoint(18, 0)
        seen = QColor(*pixels[place.y(), place.x()].tolist()).name()
        assert [seen == sign_color(each) for each in (1, -1)] == [sign == 1, sign == -1]


def test_a_column_or_a_row_lights_its_cell(user, panel):
    view, lens = choose(user, panel, 2), user.atom(1.5, 1.5, 1.5)
    user.move(view, spot(view, None, lens))
    assert len(lit(user).normals) == 6 and user.area(user.window.spotlight.faces) == 6
    assert panel.caption.text().startswith(f"∂₃ a{lens} = ") and "in A, B" in panel.caption.text()
    user.view.set(view="atoms", explode=1.0)
    user.move(view, spot(view, None, user.atom(0.5, 0.5, 0.5)))
    assert (lit(user).corners.min(axis=0) < -0.5).all()
    user.view.set(explode=0.0)

    choose(user, panel, 0)
    user.click(view, spot(view, 5, None))
    user.move(panel.caption, QPoint(3, 3))
    assert np.array_equal(lit(user).corners[0], user.engine.algebra.complex.points[5])
    user.key("Esc")
    assert lit(user) is None


def test_the_model_points_back_at_the_matrix(user, panel):
    view, chains, overlay = choose(user, panel, 2), user.engine.algebra.complex, user.viewport.overlay
    user.move(overlay, user.pixel(2, 2, 3))
    assert view.pointer.column == user.atom(2.5, 2.5, 2.5)
    assert (chains.points[chains.loops(view.pointer.row)[0], 2] == 3).all()
    choose(user, panel, 1)
    user.move(overlay, user.pixel(2, 1.03, 3))
    assert sorted(chains.points[chains.edges[view.pointer.row]].tolist()) == [[1, 1, 3], [3, 1, 3]]
    choose(user, panel, 0)
    user.move(overlay, user.pixel(2.96, 1.04, 3))
    assert chains.points[view.pointer.row].tolist() == [3, 1, 3]


def test_inner_faces_cancel_and_a_bit_can_be_flipped(user, panel):
    view = choose(user, panel, 3)
    assert (panel.kept.text(), panel.cancelled.text()) == ("12 faces kept", "6 cancelled")
    user.click(panel.cancelled)
    user.until(lambda: user.area(user.window.spotlight.faces) == 6)
    user.click(view, spot(view, None, user.atom(1.5, 1.5, 1.5)))
    user.until(lambda: panel.cancelled.text() == "0 cancelled")
    assert user.volume == 14 and np.array_equal(view.matrix.product.chain, user.engine.result.chain)

    user.open(SQUARES)
    user.until(lambda: (panel.kept.text(), panel.cancelled.text()) == ("8 edges kept", "4 cancelled"))
    user.move(user.viewport.overlay, user.pixel(0.5, 0.5, 0))
    assert view.pointer == (None, user.atom(0.5, 0.5)) and len(lit(user).arrows) == 6


def test_the_wheel_zooms_about_the_mouse_and_a_drag_pans(user, panel):
    view = choose(user, panel, 1)
    place, before = spot(view, 20, 9), view.lens.pitch
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view, QWheelEvent(QPointF(place), QPointF(place), QPoint(), QPoint(0, 600), *plain))
    assert (view.lens.pitch > before).all() and view.pointer == (20, 9)
    user.drag(view, place, place + QPoint(0, round(3 * view.lens.pitch[0])))
    user.move(view, place)
    assert view.pointer == (17, 9)


def test_the_other_panels_come_back(user, panel):
    assert not user.window.properties.isVisible()
    user.click(panel.enlarge)
    assert user.window.properties.isVisible()


def test_all_faces_of_the_arrangement_can_be_shown(user, panel):
    user.press("all_faces")
    assert user.area(user.stage.body.faces) == 48
    user.press("all_faces")
    assert user.area(user.stage.body.faces) == 42


def test_topology_is_worked_out_off_the_windows_thread(user, monkeypatch):
    threads, facts = set(), topology._facts
    monkeypatch.setattr(topology, "_facts", lambda *given: threads.add(threading.current_thread()) or facts(*given))
    user.open()
    user.tab("Topology")
    user.document.switch("lens")
    user.until(lambda: user.window.topology.facts.get("Result", {}).get("Volume") == "1")
    assert threads and threading.main_thread() not in threads
