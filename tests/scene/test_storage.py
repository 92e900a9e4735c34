import json
import pickle
import random
import shutil
from pathlib import Path

import pytest

import larviz
from larviz import LarvizError, Scene, limits, nodes
from larviz.files.opening import open_scene
from larviz.scene import schema, sources, storage, terms

FOLDER = Path(__file__).parent / "version_1"
EVERYTHING = FOLDER / "everything.larviz"
BOX = {"name": "A", "type": "box", "size": 1}
SQUARE = {"name": "S", "type": "rectangle", "size": 1}


def scene_text(*items, **more):
    return json.dumps({"larviz": 1, "nodes": list(items), **more})


def test_the_kept_scenes_use_every_type_and_key():
    used = {
        (node.type, key) for path in FOLDER.glob("*.larviz") for node in open_scene(path).walk() for key in node.fields
    }
    assert used >= {(kind.name, field.name) for kind in schema.TYPES.values() for field in kind.fields}
    assert {key for _, key in used} >= {field.name for field in (*schema.PLACEMENT, *schema.COMMON)}


def test_saving_changes_nothing_that_was_written():
    scene = pickle.loads(pickle.dumps(larviz.load(EVERYTHING)))
    assert storage.to_text(scene) == EVERYTHING.read_text()


def test_files_are_found_after_saving_elsewhere(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "früher hier")
    (tmp_path / "new").mkdir()
    scene = larviz.load(tmp_path / "früher hier" / EVERYTHING.name)
    saved = larviz.save(scene, tmp_path / "new" / "copy.larviz")
    assert saved == larviz.load(tmp_path / "new" / "copy.larviz")
    assert saved["Bought part"].fields["file"] == "../früher hier/parts.obj"
    assert terms.geometry_key(saved) == terms.geometry_key(scene)


def test_a_full_path_becomes_relative_only_beside_the_scene(tmp_path):
    scene = Scene([nodes.mesh("near", tmp_path / "sub" / "a.stl"), nodes.mesh("far", FOLDER / "parts.obj")])
    files = [node.fields["file"] for node in larviz.save(scene, tmp_path / "a.larviz").nodes]
    assert files == ["sub/a.stl", str(FOLDER / "parts.obj")]


def test_a_path_written_on_windows_is_found():
    scene = Scene([nodes.mesh("A", "version_1\\parts.obj")], path=Path(__file__))
    assert sources.missing_files(scene) == []


def test_a_refused_save_leaves_the_old_file(tmp_path):
    for name, scene in {"a.larviz": Scene([nodes.box("A", -1)]), "a.stl": Scene()}.items():
        (tmp_path / name).write_text("old")
        with pytest.raises(LarvizError):
            larviz.save(scene, tmp_path / name)
        assert (tmp_path / name).read_text() == "old"


def test_a_scene_with_a_missing_file_opens_but_does_not_load(tmp_path):
    path = tmp_path / "a.larviz"
    drawing = {"name": "D", "type": "svg", "file": "gone.svg", "enabled": False}
    path.write_text(scene_text({"name": "M", "type": "mesh", "file": "gone.stl"}, drawing, formulas={"f": "M | shape"}))
    assert [node.name for node in sources.missing_files(open_scene(path))] == ["M", "D"]
    with pytest.raises(LarvizError, match=r'a\.larviz: node "M": The file "gone\.stl" is missing'):
        larviz.load(path)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_text_as_people_save_it(tmp_path, encoding):
    text = storage.to_text(Scene([nodes.box("Größe", 1)]))
    (tmp_path / "A.LARVIZ").write_bytes(text.replace("\n", "\r\n").replace("  ", "\t").encode(encoding))
    assert storage.to_text(larviz.load(tmp_path / "A.LARVIZ")) == text


def nested(levels):
    start = "".join(f'{{"name": "G{k}", "type": "group", "children": [' for k in range(levels - 1))
    return f'{{"larviz": 1, "nodes": [{start}{json.dumps(BOX)}{"]}" * (levels - 1)}]}}'


def test_the_deepest_tree_works():
    scene = storage.from_text(nested(limits.NESTING))
    assert storage.from_text(storage.to_text(pickle.loads(pickle.dumps(scene)))) == scene


def box(**fields):
    return scene_text(BOX | fields)


def other(kind, **fields):
    return scene_text({"name": "A", "type": kind, **fields})


BAD = [
    ('{"larviz": 1,\n "nodes": [\n {"name" "A"}]}', "Broken JSON at line 3"),
    ("", "The file is empty"),
    ("[1]", "no larviz scene"),
    ('{"larviz": 2, "future": 1}', "version 2, newer"),
    ('{"nodes": []}', '"larviz", must be 1'),
    ('{"larviz": 1, "nodes": {}}', "must be a list"),
    (scene_text(formula={}), 'Unknown key "formula". Did you mean "formulas"'),
    (box(centre=True), 'node "A": Unknown key "centre".*Did you mean "center"'),
    (box(type="bax"), 'node "A": Unknown type "bax". Did you mean "box"'),
    (box()[:-3] + ', "size": 2}]}', 'node "A": The key "size" is given twice'),
    (scene_text({"nmae": "A", "type": "box"}), 'has no "name". Is "nmae"'),
    (scene_text({"name": "A"}), 'node "A": It has no "type"'),
    (box(name=3), "A name must be text"),
    (scene_text(BOX, BOX), 'node "A": Another node has the same name'),
    (box(children=[SQUARE]), 'no "children"'),
    (other("box"), '"size" is missing'),
    (box(size=[1, 0, 1]), 'node "A": "size": It must be positive, and is 0'),
    (box(size="1 - 3"), "positive, and is -2"),
    (box(size=[1, 1]), "list of 3 numbers"),
    (box(size=True), "Expected a number"),
    (box(size=float("nan")), "not finite"),
    (box(size=7).replace("7", "1e999"), "not finite"),
    (box(size=7).replace("7", "1e-999999999"), "out of range"),
    (box(size=7).replace("7", "9" * 5000), "not finite"),
    (box(size=1e200), "too large"),
    (other("group", op="qqq"), "There are: union, "),
    (box(center=1), "true or false"),
    (box(color="#12"), "a colour"),
    (box(scale=[1, 0, 1]), "singular"),
    (box(matrix=[[1, 2, 0, 0], [2, 4, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]), "singular"),
    (box(matrix=[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [5, 0, 0, 1]]), "last row"),
    (box(tolerance=-1), "not be negative"),
    (scene_text(tolerance=-1), '"tolerance": It must not be negative'),
    (other("group", op="diference"), 'Did you mean "difference"'),
    (other("cylinder", radius=0, height=1), '"radius" must be positive'),
    (other("sphere", radius=1, sides=2), "at least 3"),
    (other("sphere", radius=1, sides=3.5), "whole number"),
    (other("torus", radius=1, tube_radius=1), "less than"),
    (other("revolve", angle=400), "between -360 and 360"),
    (other("polyhedron", points=[[0, 0, 0]] * 3, faces=[[0, 1, 3]]), "uses point 3"),
    (other("sphere", radius=1, sides=10**9), "too many sides"),
    (other("sphere", radius=1, sides=10**5, rings=10**5), "too many faces"),
    (other("grid", size=1, cells=1000), "too many cells"),
    (nested(limits.NESTING + 1), "levels of nesting"),
    (nested(5000), "levels of nesting"),
    (scene_text(BOX | {"size": "widht"}, parameters={"width": 1}), 'Did you mean "width"'),
    (scene_text(parameters={"a": "b", "b": "2 * a"}), "circle: . → . → ."),
    (scene_text(parameters={"a b": 1}), 'parameter "a b"'),
    (scene_text(BOX, formulas={"f": "A | Aa"}), 'Formula "f", column 5: Unknown name "Aa". Did you mean "A"'),
    (scene_text(BOX, formulas={"f": "g", "g": "f"}), "circle: f → g → f"),
    (scene_text(BOX, formulas={"A": "A"}), "same name as a node"),
    (scene_text(BOX, formulas={"f": 1}), "must be text"),
    (scene_text({"name": "H", "type": "hull", "children": [BOX]}, formulas={"f": "A"}), 'part of the hull "H"'),
    (scene_text(BOX, SQUARE), 'node "S": It is 2D, but "A" is 3D'),
    (scene_text({"name": "E", "type": "extrude", "height": 1, "children": [BOX]}), 'node "A": It is 3D'),
    (scene_text(SQUARE | {"rotate": [90, 0, 0]}), "out of the plane"),
]


@pytest.mark.parametrize(("text", "says"), BAD, ids=[says for _, says in BAD])
def test_bad_input_names_the_file_and_the_cause(tmp_path, text, says):
    (tmp_path / "bad.larviz").write_text(text)
    with pytest.raises(LarvizError, match=f"^bad.larviz: .*{says}") as caught:
        larviz.load(tmp_path / "bad.larviz")
    assert len(str(pickle.loads(pickle.dumps(caught.value)))) < 250


@pytest.mark.parametrize("path", [EVERYTHING, FOLDER / "shaping.larviz"], ids=lambda path: path.stem)
def test_any_value_anywhere_gives_a_scene_or_a_message(path):
    generator = random.Random(2)
    junk = [None, True, -1, 0, 2.5, 1e300, "", "x", "(", "\0", [], [[]], [1, 2], [[1, 2], [3]], {}, {"a": []}, [{}]]
    refused = 0
    for _ in range(600):
        document = holder = json.loads(path.read_text())
        while True:
            key = generator.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            key = "nodes" if holder is document and generator.random() < 0.8 else key
            if not (holder[key] and isinstance(holder[key], dict | list)) or generator.random() < 0.1:
                break
            holder = holder[key]
        holder[key] = generator.choice(junk)
        try:
            scene = storage.from_text(json.dumps(document), EVERYTHING)
            assert storage.from_text(storage.to_text(scene), EVERYTHING) == scene
        except LarvizError:
            refused += 1
    assert 300 < refused < 600
