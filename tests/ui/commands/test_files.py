"""Opening, importing and exporting."""

import numpy as np
import pytest
from larviz_ui.common.locations import EXAMPLES
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PyQt6.QtWidgets import QApplication

import larviz

MESH = {"name": "M", "type": "mesh", "file": "part.obj", "translate": [0, 0, 5]}
BOX = {"name": "A", "type": "box", "size": 2}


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


def test_a_moved_mesh_is_marked_and_relinked(user, cube_obj):
    (user.folder / "moved").mkdir()
    (user.folder / "moved" / "part.obj").write_text(cube_obj())
    user.open({"nodes": [BOX, MESH]})
    assert "missing" in user.window.tree.items_by_name["M"].toolTip(0) and '"M"' in user.message and user.volume == 8
    user.key("Ctrl+E")
    assert "would lack" in user.message
    with user.answering(user.folder / "moved" / "part.obj"):
        user.click(user.window.banners.state.button)
    assert user.volume == 9 and not user.message
    user.key("Ctrl+S")
    assert larviz.load(user.folder / "scene.larviz")["M"].fields["file"] == "moved/part.obj"


def test_the_open_edges_of_a_mesh_are_shown(user, cube_obj):
    (user.folder / "part.obj").write_text(cube_obj(faces=5))
    user.open({"nodes": [BOX, MESH]})
    edges = user.stage.open_edges
    assert "4" in user.message and len(edges.cells) == 4 and (edges.points[:, 2] == 6).all()
    spot = user.pixel(0.5, 0, 6)
    assert (user.pixels()[spot.y() - 2 : spot.y() + 3, spot.x()] @ [1, -1, 0] > 100).any()


@pytest.mark.parametrize(("answer", "solids"), [("One solid", ("pair",)), ("A solid for each", ("left", "right"))])
def test_a_file_of_several_objects(user, cube_obj, answer, solids):
    (user.folder / "pair.obj").write_text(f"o left\n{cube_obj()}o right\n{cube_obj(x=2, before=8)}")
    with user.answering(user.folder / "pair.obj", answer):
        user.key("Ctrl+I")
    assert user.volume == 2 and user.engine.algebra.solids == solids


def test_a_mended_mesh_warns(user, cube_obj):
    lines = [line.split() for line in cube_obj().splitlines()]
    (user.folder / "part.obj").write_text("\n".join(" ".join(["f", *w[:0:-1]] if w[0] == "f" else w) for w in lines))
    user.open({"nodes": [MESH]})
    assert "inside out" in user.message and user.volume == 1


def test_bad_files_and_failed_saves_keep_the_model(user):
    user.open()
    (user.folder / "bad.larviz").write_text('{"larviz": 1,\n"nodes": [}')
    with user.answering(user.folder / "bad.larviz"):
        user.key("Ctrl+O")
    assert "bad.larviz" in user.message and "line 2" in user.message and user.volume == 7
    user.press("add_box")
    (user.folder / "scene.larviz").unlink()
    (user.folder / "scene.larviz").mkdir()
    user.key("Ctrl+S")
    assert "scene.larviz" in user.message and user.window.isWindowModified()


@pytest.mark.parametrize("suffix", ["stl", "3mf", "glb", "off"])
def test_exports_read_back(user, suffix):
    user.open()
    with user.answering(user.folder / f"cut.{suffix}"):
        user.press("export")
    assert larviz.arrange(larviz.load(user.folder / f"cut.{suffix}"))["result"].volume == pytest.approx(7)


def test_atoms_formulas_complex_and_picture_are_exported(user):
    user.open()
    entries = {"Export Atoms": "atoms.obj", "Export All": "all.obj", "Export Chain": "c.npz", "Save Picture": "p.png"}
    for entry, name in entries.items():
        with user.answering(user.folder / name):
            user.choose("File", entry)
    objects = [line for line in (user.folder / "all.obj").read_text().splitlines() if line.startswith("o ")]
    assert objects == ["o cut", "o both", "o lens"]
    assert (user.folder / "atoms.obj").read_text().count("\no ") == 3
    assert np.load(user.folder / "c.npz")["boundary3_shape"][1] == 4
    spot = user.pixel(1, 0, 1)
    assert QImage(str(user.folder / "p.png")).pixelColor(spot).getRgb()[:3] == tuple(user.color_at(1, 0, 1))


def test_the_examples_menu_lists_what_ships(user):
    assert len(user.window.menus.submenus["examples"].actions()) == len(list(EXAMPLES.glob("*.larviz"))) > 0
