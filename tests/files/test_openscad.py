import contextlib
import random
import shutil
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import larviz
from larviz import LarvizError, LarvizWarning
from larviz.files.opening import open_scene
from larviz.scene import build, terms

SAMPLES = Path(__file__).parents[1] / "scene" / "version_1"
needs_openscad = pytest.mark.skipif(shutil.which("openscad") is None, reason="openscad is not installed")


@pytest.fixture
def opened(tmp_path):
    def load(text, suffix=".csg", encoding="utf-8"):
        path = (tmp_path / "design").with_suffix(suffix)
        path.write_text(text, encoding=encoding)
        return larviz.load(path)

    return load


def result(scene):
    return larviz.arrange(scene)["result"]


def moved(x=0, y=0, z=0):
    return f"multmatrix([[1, 0, 0, {x}], [0, 1, 0, {y}], [0, 0, 1, {z}], [0, 0, 0, 1]])"


TETRAHEDRON = "polyhedron(points = [[0,0,0], [3,0,0], [0,2,0], [0,0,1]], faces = [[0,1,2], [0,3,1], [1,3,2], [0,2,3]]);"
# The volumes that are not round are those of OpenSCAD 2021.01.
VOLUMES = [
    ("cube(size = [1, 2, 3], center = undef);", 6),
    ("cylinder($fn = 4, $fa = 12, $fs = 2, h = 3, r1 = 0, r2 = 1, center = true);", 2),
    ("cylinder($fn = 0, $fa = 90, $fs = 2, h = 1, r1 = 1, r2 = 1);", 2.377641),
    ("sphere($fn = 4, r = 1);", 2**0.5),
    (TETRAHEDRON, 1),
    ("difference() { cube(2); cube(1); }", 7),
    ("intersection() { cube(2); cube(2, center = true); }", 1),
    ("render(convexity = 2) color([1, 0, 0, 1]) union() { cube(1); /* a\nb */ } // c", 1),
    (f"hull() {{ cube(1); {moved(3)} cube(1); }}", 4),
    ("multmatrix([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, -2, 0], [0, 0, 0, 2]]) cube(1);", 1),
    ("difference() { %cube(9); #cube(2); *cube(9); cube(1); }", 7),
    (f"cube(5); {moved(1)} {{ !cube(1); }}", 1),
    ("cube(0); sphere(r = -1); cylinder(h = 0); polyhedron(points = [], faces = undef); cube(1); group();", 1),
    ("difference() { cube(0); cube(1); }", 0),
    ("difference() { group() { %cube(2); } cube(1); }", 0),
    ("intersection() { cube(1); group(); }", 0),
    (f"linear_extrude(height = 2) {moved(z=5)} square([1, 3]);", 6),
    ("linear_extrude(height = 3, scale = 0) square(2, center = true);", 4),
    ("linear_extrude(1) polygon([[0,0],[4,0],[0,4],[1,1],[2,1],[1,2]], [[3,4,5],[0,1,2]]);", 7.5),
    ("linear_extrude(height = 20, twist = 90) square([20, 10], center = true);", 4299.524),
    ("linear_extrude(40, twist = -360, scale = 0, $fa = 1, $fs = 1) square([20, 10], center = true);", 2785.445),
    (f"rotate_extrude() {moved(4)} square(1);", 27.5532),
    (f"rotate_extrude(angle = 100, $fn = 10) {moved(2)} square(1);", 3.83022),
    (f"rotate_extrude(angle = -80, $fn = 10) {moved(-3)} square(1);", 3.21394),
]


@pytest.mark.parametrize(("text", "volume"), VOLUMES)
def test_volumes(opened, text, volume):
    assert result(opened(text)).volume == pytest.approx(volume, rel=1e-5)


def test_an_empty_file_warns(opened):
    with pytest.warns(LarvizWarning, match="empty"):
        assert opened("\n").nodes == ()


def test_a_flat_design_is_arranged_in_the_plane(opened):
    assert result(opened("difference() { square(4, center = true); circle($fn = 4, r = 1); }")).area == pytest.approx(
        14
    )


def test_the_tree_is_plain_to_edit(opened):
    turn = "multmatrix([[0.866025, -0.5, 0, 0], [0.5, 0.866025, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])"
    scene = opened(f"difference() {{ color([1, 0, 0, 1]) cube(2); {moved(0.1)} {moved(0.2)} {turn} group() cube(1); }}")
    assert [(node.name, dict(node.fields)) for node in scene.walk()] == [
        ("Difference1", {"op": "difference"}),
        ("Box1", {"size": (2, 2, 2), "color": "#ff0000"}),
        ("Box2", {"size": (1, 1, 1), "rotate": (0, 0, 30), "translate": (0.3, 0, 0)}),
    ]


def test_faces_parted_by_six_digits_are_flush_also_after_saving(opened, tmp_path):
    scene = opened(f"cube([33.3333, 10, 10]); {moved(33.3333)} cube([33.3333, 10, 10]); {moved(66.6667)} cube(10);")
    larviz.save(scene, tmp_path / "saved.larviz")
    saved = larviz.load(tmp_path / "saved.larviz")
    assert terms.geometry_key(saved) == terms.geometry_key(scene)
    assert result(saved).bodies == 1


def test_a_gap_in_round_numbers_is_meant(opened):
    assert result(opened(f"{moved(-100)} cube(100); {moved(0.001)} cube(100);")).bodies == 2


def test_a_long_chain_of_transforms_folds(opened):
    assert opened((moved(1) + "{") * 2000 + "cube(1);" + "}" * 2000)["Box1"].fields["translate"] == (2000, 0, 0)


def test_imported_files(opened, tmp_path):
    for name in ("parts.obj", "layers.svg"):
        shutil.copy(SAMPLES / name, tmp_path)
    assert result(opened('import(file = "parts.obj", center = true);')).bounds.tolist() == [[-3, -1, -1], [3, 1, 1]]
    assert result(opened('linear_extrude(2) import(file = "layers.svg", dpi = 72);')).volume == pytest.approx(44)


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("cube(1);\nsquare(1);", "line 2: square is 2D"),
        ("cube(1);\nmultmatrix([[0, 0, 0, 0]]) cube(2);", "line 2: multmatrix is singular"),
    ],
)
def test_nothing_is_dropped_in_silence(opened, text, says):
    with pytest.warns(LarvizWarning, match=says):
        assert result(opened(text)).volume == 1


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("cube(1);\nroof() {\n square(); }", "line 2: roof is not supported"),
        ("hull() { cube(1);\nroof() square(); }", "line 2: roof is not supported"),
        ('\n\nimport(file = "a.amf");', r"line 3: import: .*\.amf"),
        ("group() {\n cube(1);\n", 'line 2: Expected the "}" that closes the group of line 1'),
        ("cube(1);\n}", "line 2: Expected the name of a node"),
        ("\ncube(size = [1, 2", "line 2: Expected"),
        ("\ncube(1)", "line 2: Expected"),
        ("cube(1)\nsphere(1);", "line 1: cube: It takes no children"),
        ("\ncube(sise = 2);", 'line 2: cube: Unknown argument "sise"'),
        ('cube(size = "2");', "line 1: cube"),
        ("polygon([[0, 0], [1, 0], [0, 1]], [[0, 1, 3]]);", "uses point 3"),
        ("sphere($fn = 1e9);", "too many sides"),
        ("rotate_extrude() circle(1);", "both sides of the axis"),
        ("difference() { cube(1);" * 2000 + "}" * 2000, "levels of nesting"),
        ('import("gone.stl");', "missing"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_told_with_its_line(opened, text, says):
    with pytest.raises(LarvizError, match=f"^design.csg: .*{says}"):
        opened(text)


def test_damaged_text_gives_a_scene_or_a_message(opened):
    generator = random.Random(5)
    junk = ["", "[", "]", "[]", "{", "}", ";", '"', '"a"', "nan", "inf", "-", "1e308", "undef", "true", "0", "/*", ","]
    scenes = []
    for _ in range(500):
        text = generator.choice([text for text, _ in VOLUMES if "twist" not in text])
        at = generator.randrange(len(text))
        with warnings.catch_warnings(), contextlib.suppress(LarvizError):
            warnings.simplefilter("ignore", LarvizWarning)
            scenes.append(opened(text[:at] + generator.choice(junk) + text[at + generator.randint(0, 3) :]))
    assert 10 < len(scenes) < 400


def test_scad_without_openscad_says_what_to_do(opened, monkeypatch):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(LarvizError, match="needs `openscad`"):
        opened("cube(1);", ".scad")


@needs_openscad
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_scad_is_run_by_openscad(opened, tmp_path, encoding):
    shutil.copy(SAMPLES / "layers.svg", tmp_path)
    (tmp_path / "sizes.scad").write_text("tall = 3;")
    scene = opened('include <sizes.scad>\nlinear_extrude(tall) import("layers.svg");', ".scad", encoding)
    assert result(scene).volume == pytest.approx(66)


@needs_openscad
def test_openscad_is_heard(opened):
    with pytest.raises(LarvizError, match="design.scad: OpenSCAD says: .*line 2"):
        opened("cube(1);\ncube(1 +);", ".scad")
    with pytest.warns(LarvizWarning, match="nothing"):
        opened("nothing(); cube(1);", ".scad")


@needs_openscad
@pytest.mark.parametrize(
    "source",
    [
        "difference() { sphere(5, $fn = 7); rotate([20, 30, 40]) cylinder(h = 9, d1 = 1, d2 = 5); }",
        "for (k = [0:6]) rotate(k * 360 / 7) mirror([1, 1, 0]) cube([5, 1, 1]);",
        "rotate_extrude($fn = 5) translate([-3, 0]) circle(1);",
        "rotate_extrude(angle = -130) translate([9, 0]) square(2);",
        "linear_extrude(5, twist = 100, center = true) translate([3, 0]) difference() { square(4); circle(1); }",
        "linear_extrude(20, scale = [2, 0.5]) rotate(30) square([20, 10]);",
        "linear_extrude(9, twist = 50, scale = [2, 0.5], $fn = 5) square([2, 1]);",
        "linear_extrude(1) hull() { circle(2); translate([5, 1]) square(1); }",
    ],
)
def test_openscad_agrees(opened, tmp_path, source):
    trimesh = pytest.importorskip("trimesh")
    ours = result(opened(source, ".scad"))
    subprocess.run(
        ["openscad", "-o", tmp_path / "theirs.stl", tmp_path / "design.scad"], check=True, capture_output=True
    )
    theirs = trimesh.load(tmp_path / "theirs.stl")
    # Releases differ in how they divide a sweep.
    version = subprocess.run(["openscad", "--version"], capture_output=True, text=True, check=True).stderr
    if "extrude" in source and "2021.01" not in version:
        pytest.skip("sweeps follow OpenSCAD 2021.01")
    assert ours.volume == pytest.approx(theirs.volume, rel=1e-4)
    assert np.allclose(ours.bounds, theirs.bounds, atol=1e-3)


@needs_openscad
@pytest.mark.parametrize(
    "source",
    [
        "linear_extrude(1) offset(r = 2, $fn = 9) difference() { square(10); square(5); }",
        "linear_extrude(1) offset(delta = -1) difference() { square(10); square(5); }",
        "linear_extrude(1) { offset(delta = 1, chamfer = true) square(4); offset(-9) square(3); offset(0) circle(2); }",
        "minkowski() { cube([4, 2, 1]); group(); cylinder(r = 1, h = 1, $fn = 5); }",
        "linear_extrude(1) projection() rotate([30, 20, 0]) cube(3);",
        "linear_extrude(1) projection(cut = true) rotate([30, 20, 0]) cube(3, center = true);",
        "resize([10, 0, 3], auto = [false, true, false]) translate([1, 0]) difference() { cube(4); cube([1, 4, 4]); }",
        "linear_extrude(1) resize([0, 5]) circle(1, $fn = 5);",
        "hull() { cube([6, 6, 1]); translate([0, 0, 5]) scale([1, 1, 0]) rotate([10, 0, 0]) cube(3); }",
        'linear_extrude(file = "square.dxf", layer = "cut", height = 2);',
    ],
)
@pytest.mark.filterwarnings("ignore::larviz.LarvizWarning")
def test_openscad_agrees_on_shaping(opened, tmp_path, source):
    shutil.copy(SAMPLES / "square.dxf", tmp_path)
    test_openscad_agrees(opened, tmp_path, source)


def test_an_extrusion_along_a_direction(opened):
    part = result(opened("linear_extrude(height = 5, v = [0.6, 0, 0.8]) square(1);"))
    assert (part.volume, part.bounds[1].tolist()) == (pytest.approx(4), pytest.approx([4, 1, 4]))


def test_what_is_unknown_is_marked_and_the_rest_opens(tmp_path):
    (tmp_path / "a.csg").write_text("cube(2);\nresize([1, 1, 1])\nroof() square(1);\n%fill() circle(1);")
    scene = open_scene(tmp_path / "a.csg")
    assert [node.type for node in scene.walk()] == ["box", "unknown", "unknown", "rectangle", "unknown", "circle"]
    faults = {}
    assert [len(solid.shape.faces) for solid in build.solids(scene, faults.__setitem__)] == [6, 0]
    assert list(faults) == ["Unknown1"]
    with pytest.raises(LarvizError, match="line 2: resize: line 3: roof is not supported"):
        larviz.build(scene)


def test_calls_that_are_left_out_shift_no_name_that_the_first_release_gave(opened):
    scene = opened("""
        %minkowski() { cube(1); sphere(1); }
        %linear_extrude(1) text("a");
        group() { group(); cube(2); }
    """)
    names = [node.name for node in scene.walk() if not node.name.startswith("Unused")]
    assert names == ["Group1", "Extrude1", "Group2", "Group3", "Group4", "Box1"]
    assert (larviz.build(scene, "Box1").volume, scene["UnusedText1"].fields["text"]) == (8, "a")


def test_both_readers_give_the_same(opened):
    """One takes lines as OpenSCAD writes them, and the other all from the first line that is written otherwise."""
    lines = [
        "color([1, 0, 0, 1]) {", f"\t{moved(1.5, -2e-5, 1e6)} {{", "group($fn = 5) {", "#circle(r = 2);", "}",
        "%polygon(points = [[0, 0], [1, 0.5], [0, 1]], paths = undef, convexity = 1);", "", "// a note",
        'text(text = "a\\"){", size = 3);', "}", "}", "square(size = [1, inf], center = false);",
    ]  # fmt: skip
    whole = opened("\r\n".join(lines))
    assert whole["Circle1"].fields["sides"] == 5
    for count in range(len(lines)):
        assert opened("\n".join([*lines[:count], "/*", "*/", *lines[count:]])).nodes == whole.nodes


def test_equal_branches_share_their_shape(opened):
    rod = "linear_extrude(height = 2) {\ncircle(r = 1.23456);\n}\n"
    first, second = build.solids(opened(f"{rod}{moved(55.5555)} {{\n{rod}}}"))
    assert first.shape is second.shape


def test_empty_groups_keep_their_numbers_since_formulas_may_name_the_others(opened):
    scene = opened(
        "group(); group() { group(); cube(1); } hull() { group() { cube(1); cube(2); } } group() { cube(2); cube(3); }"
    )
    algebra = larviz.arrange(scene)
    assert [algebra[f"Group{number}"].volume for number in (1, 2, 3, 5)] == pytest.approx([0, 1, 0, 27])


@pytest.mark.parametrize(
    "text", ["group(); minkowski() { cube(1); }", "group() { group(); " * 200 + "cube(1);" + "}" * 200]
)
def test_idle_groups_are_left_out_where_no_name_is_at_stake(opened, text):
    assert "group" not in {node.type for node in opened(text).walk()}
