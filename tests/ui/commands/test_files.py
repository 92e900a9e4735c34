"""Opening, importing and exporting."""

import numpy as np
import pytest
import trimesh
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
    user.select("A")
    user.press("duplicate")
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


def test_the_holes_of_an_open_mesh_are_filled_by_the_button(user, cube_obj):
    (user.folder / "part.obj").write_text(cube_obj(faces=5))
    user.open({"nodes": [BOX, MESH]})
    assert user.window.banners.state.button.text() == "Fill holes"
    user.click(user.window.banners.state.button)
    assert user.volume == 9 and user.document.scene["M"].fields["fill_holes"] and not user.engine.problems


def test_a_foreign_glb_is_asked_about_and_our_own_is_not(user):
    trimesh.creation.box(bounds=[[0, 0, 0], [1, 2, 3]]).export(user.folder / "theirs.glb")

    def in_centimetres(dialog):
        dialog.unit.setCurrentText("centimetres")
        dialog.accept()

    with user.answering(user.folder / "theirs.glb", in_centimetres):
        user.key("Ctrl+I")
    assert user.volume == 6000 and user.engine.result.bounds.tolist() == [[0, -30, 0], [10, 0, 20]]
    user.engine.result.save(user.folder / "ours.glb")
    user.open(user.folder / "ours.glb")
    assert user.volume == 6000


@pytest.mark.parametrize("suffix", ["svg", "dxf"])
def test_a_drawing_comes_into_space_extruded(user, suffix):
    flat = larviz.Scene([larviz.nodes.rectangle("R", [3, 4], translate=[10, 0])])
    larviz.arrange(flat)["result"].save(user.folder / f"logo.{suffix}")
    user.open({"nodes": [{**BOX, "translate": [0, 0, 5]}]})
    with user.answering(user.folder / f"logo.{suffix}"):
        user.key("Ctrl+I")
    made = user.document.scene[user.document.selection[0]]
    assert made.type == "extrude" and user.volume == 8 + 12 * made.fields["height"] and not user.message


def test_an_imported_scene_keeps_its_holes(user):
    other = user.write({"nodes": [BOX, {**BOX, "name": "B", "size": 1}], "formulas": {"f": "A - B"}}, "other.larviz")
    user.open({"nodes": [{**BOX, "translate": [5, 0, 0]}]})
    with user.answering(other):
        user.key("Ctrl+I")
    assert user.volume == 15


def test_all_formulas_as_stl_are_a_file_each_and_the_format_is_remembered(user):
    user.open()
    with user.answering(user.folder / "all.stl"):
        user.choose("File", "Export All")
    volumes = {path.name: round(trimesh.load(path).volume) for path in user.folder.glob("*.stl")}
    assert volumes == {"all_cut.stl": 7, "all_both.stl": 15, "all_lens.stl": 1}
    (user.folder / "all_cut.stl").write_text("mine")
    with user.answering(user.folder / "all.stl", "Cancel"):
        user.choose("File", "Export All")
    assert (user.folder / "all_cut.stl").read_text() == "mine"
    for name in ("first.ply", "second"):
        with user.answering(user.folder / name):
            user.key("Ctrl+E")
    assert (user.folder / "second.ply").exists()


@pytest.mark.parametrize("suffix", ["svg", "dxf"])
def test_the_section_is_placed_by_numbers_and_exported_at_its_true_size(user, suffix):
    user.open()
    fields, path = user.window.section, user.folder / f"section.{suffix}"
    assert not fields.isVisible()
    user.click(user.window.controls.axes[2])
    for position, tilt, area in (("1,5", "0", 3), ("0.5", "10", 4 / np.cos(np.radians(10)))):
        user.enter(fields.tilts[0], tilt)
        user.enter(fields.position, position)
        path.unlink(missing_ok=True)
        with user.answering(path):
            user.press("export_section")
        assert larviz.arrange(larviz.load(path))["result"].area == pytest.approx(area)


def test_flat_and_solid_scenes_each_keep_their_format(user):
    offered = []

    def note(dialog):
        offered.append(dialog.defaultSuffix())
        dialog.reject()

    flat = {"nodes": [{"name": "Disc", "type": "circle", "radius": 1}]}
    user.open(flat)
    with user.answering(user.folder / "disc.dxf"):
        user.press("export")
    user.open()
    with user.answering(user.folder / "cut.stl"):
        user.press("export")
    user.open(flat)
    with user.answering(note):
        user.press("export")
    assert offered == ["dxf"]
