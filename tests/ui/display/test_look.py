"""Which lines are drawn, how faces are shaded, and what a solid outside the formula may change of that: nothing."""

import numpy as np
import pytest
import trimesh
from larviz_ui.display import scenes
from larviz_ui.display.colors import Colors
from larviz_ui.display.model import build_model
from larviz_ui.display.outlines import outline_solids
from larviz_ui.display.picture import Style, compose
from larviz_ui.display.section import axis_and_tilt, tilted_axis

import larviz
from larviz import Node, Scene
from larviz.scene import build

ROD = Node("Rod", "cylinder", {"radius": 1, "height": 4, "sides": 48})
BALL = Node("Ball", "sphere", {"radius": 1, "sides": 24, "rings": 12})
CUBE = Node("Cube", "box", {"size": 2})
STRAY = Node("Stray", "box", {"size": 3, "translate": [0.1, -1, 0.3], "rotate": [10, 20, 30]})
RIM = 96 * np.sin(np.pi / 48)


def picture_of(nodes, formula, **style):
    scene = Scene(nodes)
    algebra = larviz.arrange(scene)
    model = build_model(algebra, outline_solids(build.solids(scene)))
    named = np.array([name in formula for name in algebra.solids])
    colors = Colors(model, 50 * np.arange(len(named)).repeat(3))
    return compose(model, algebra.evaluate(formula).bits, Style(**style), colors, None, named)


def total(points, ends):
    return pytest.approx(np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1).sum())


@pytest.mark.parametrize("others", [[], [STRAY]])
def test_a_cylinder_has_two_creases_and_its_facets_on_request(others):
    picture = picture_of([*others, ROD], "Rod")
    assert total(picture.points, picture.body.lines.sharp) == 2 * RIM
    picture = picture_of([*others, ROD], "Rod", all_edges=True)
    assert total(picture.points, picture.body.lines.all) == 2 * RIM + 48 * 4
    assert (picture.body.colors == 50 * len(others)).all()


@pytest.mark.parametrize("others", [[], [STRAY]])
def test_a_ball_is_shaded_as_a_ball_whatever_cuts_it(others):
    picture = picture_of([*others, BALL], "Ball")
    used = np.unique(picture.body.triangles)
    points, normals = picture.points[used], picture.pieces.normals[used]
    cosines = np.abs(np.einsum("ij,ij->i", normals, points)) / np.linalg.norm(points, axis=1)
    assert np.degrees(np.arccos(cosines.min())) < 3, "a facet's own normal is 10° off at its corners"
    assert not len(picture.body.lines.sharp)


def test_a_flat_face_stays_flat_beside_its_fillet():
    picture = picture_of([Node("Round", "fillet", {"radius": 1}, [Node("Slab", "box", {"size": 20})])], "Round")
    top = picture.body.triangles[(picture.points[picture.body.triangles, 2] > 20 - 1e-9).all(axis=1)]
    assert len(top) and np.abs(picture.pieces.normals[top, 2]).min() > np.cos(np.radians(0.5))


def test_a_flush_solid_outside_the_formula_leaves_no_colour_in_the_result_or_its_section():
    twin = Node("Twin", "box", {"size": [1, 2, 2]})
    picture = picture_of([twin, CUBE], "Cube", section_axis=2)
    assert (picture.body.colors == 50).all() and (picture.cap_colors[picture.caps.piece] == 50).all()
    assert total(picture.points, picture.body.lines.all) == 24 and total(picture.caps.points, picture.caps.lines) == 8
    assert len(set(picture.surface.face)) == 6 and set(picture.surface.solid) == {1}


def test_in_the_plane_too():
    squares = [Node(name, "rectangle", {"size": 2, "translate": [k, k]}) for k, name in enumerate(["P", "Q"])]
    picture = picture_of(squares, "Q")
    assert (picture.body.colors == 50).all() and total(picture.points, picture.body.lines.all) == 8
    assert picture.wires.points[:, :2].min() == 1


def test_edges_where_four_faces_meet_are_creases():
    picture = picture_of([CUBE, Node("Other", "box", {"size": 2, "translate": [1, 1, 1]})], "Cube ^ Other")
    ends = np.sort(picture.points[picture.body.lines.sharp], axis=1)
    assert np.ptp(np.unique(ends, axis=0), axis=1).sum() == 48 + 6


def test_the_outline_of_a_mesh_has_no_diagonals(tmp_path):
    trimesh.creation.box([1, 2, 3]).apply_transform(trimesh.transformations.rotation_matrix(1, [1, 2, 3])).export(
        tmp_path / "box.stl"
    )
    outlines = outline_solids(build.solids(Scene([Node("M", "mesh", {"file": str(tmp_path / "box.stl")})])))
    assert len(outlines.segments) == 12 and outlines.sharp.all()


def test_a_tilted_section_at_a_position_cuts_where_it_says():
    picture = picture_of([CUBE], "Cube", section_axis=2, section_tilt=(0, 45), section_position=2**0.5)
    assert picture.section.normal == pytest.approx([0.5**0.5, 0, 0.5**0.5])
    assert picture.cut[..., 0] + picture.cut[..., 2] == pytest.approx(2)
    a, b, c = picture.caps.points[picture.caps.triangles.T]
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(4 * 2**0.5, rel=1e-3)
    assert picture.section_share == pytest.approx(0.5)


def test_any_normal_is_an_axis_and_a_tilt():
    for normal in np.random.default_rng(0).normal(size=(20, 3)):
        normal /= np.linalg.norm(normal)
        assert abs(tilted_axis(*axis_and_tilt(normal)) @ normal) == pytest.approx(1)


@pytest.mark.parametrize(("view", "has_atoms", "lines"), [("result", False, 96), ("faces", True, 288)])
def test_a_picture_without_a_window_has_each_view_as_it_first_is(view, has_atoms, lines):
    picture = scenes.picture_of(Scene([ROD]), "Rod", view)
    assert picture.has_atoms == has_atoms and len(picture.body.lines.sharp) == lines


def test_the_faces_view_can_show_the_whole_arrangement():
    picture = picture_of(
        [CUBE, Node("Other", "box", {"size": 2, "translate": [1, 1, 1]})], "none", view="faces", all_faces=True
    )
    assert len(set(picture.pieces.piece[picture.body.chosen])) == 18
