from importlib import resources
from pathlib import Path

import pytest

import larviz
from larviz import LarvizError, Scene, nodes
from larviz.scene import storage

SAMPLES = Path(__file__).parents[1] / "scene" / "version_1"
EXAMPLES = Path(str(resources.files("larviz_ui.assets"))) / "examples"


def test_a_mesh_is_one_solid_or_one_for_each_object():
    whole, parts = (larviz.arrange(larviz.load(SAMPLES / "parts.obj", parts=split)) for split in (False, True))
    assert (whole.solids, parts.solids) == (("parts",), ("small", "large"))
    assert whole["result"].volume == parts["result"].volume == pytest.approx(13 / 6)


def test_a_drawing_has_a_solid_for_each_shape_and_its_lines_cut():
    algebra = larviz.arrange(larviz.load(SAMPLES / "logo.svg"))
    assert (algebra.solids, algebra.atom_count) == (("mark", "patch", "lines"), 4)
    assert algebra["result"].area == pytest.approx(20)


def test_a_file_may_be_named_like_the_formula(tmp_path):
    (tmp_path / "result.OBJ").write_bytes((SAMPLES / "parts.obj").read_bytes())
    assert larviz.load(tmp_path / "result.OBJ").named_formulas == {"result": "result2"}


@pytest.mark.parametrize(("name", "says"), [("gone.stl", "not found"), ("a.dwg", "cannot open"), (".", "not a file")])
def test_what_cannot_be_opened(tmp_path, name, says):
    (tmp_path / "a.dwg").write_text("AC1032")
    with pytest.raises(LarvizError, match=says):
        larviz.load(tmp_path / name)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.larviz")), ids=lambda path: path.stem)
def test_each_formula_of_each_example_is_a_shape(path):
    scene = larviz.load(path)
    algebra = larviz.arrange(scene)
    assert all(algebra[name].bounded and len(algebra[name].atoms) for name in scene.named_formulas)
    assert storage.to_text(scene) == path.read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "atoms"), [("rounded_cube", 39), ("twelve_vertices", 3), ("floor_plan", 9)])
def test_the_atoms_of_an_example(name, atoms):
    assert larviz.arrange(larviz.load(EXAMPLES / f"{name}.larviz")).atom_count == atoms


def test_the_atoms_of_the_rounded_cube_give_its_formula_back():
    algebra = larviz.arrange(larviz.load(EXAMPLES / "rounded_cube.larviz"))
    assert algebra.formula_for(algebra["part"]) == "Y & Z - X"


def test_a_shape_that_paints_nothing_is_a_solid_only_where_it_is_named(tmp_path):
    shapes = '<rect id="frame" width="9" height="9" opacity="0"/><rect id="mark" width="2" height="3"/>'
    page = 'xmlns="http://www.w3.org/2000/svg" width="9mm" height="9mm" viewBox="0 0 9 9"'
    (tmp_path / "a.svg").write_text(f"<svg {page}>{shapes}</svg>")
    assert list(larviz.load(tmp_path / "a.svg")) == ["mark"]
    drawing = nodes.svg("D", tmp_path / "a.svg")
    assert larviz.arrange(drawing).solids == ("mark",)
    algebra = larviz.arrange(Scene([drawing], {"rest": "frame - mark"}))
    assert (algebra["D"].area, algebra["rest"].area) == pytest.approx((6, 75))
