import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from larviz_ui.cli.main import main
from larviz_ui.common.file_names import file_stems

import larviz
from larviz import Scene, nodes

trimesh = pytest.importorskip("trimesh")


@pytest.fixture(autouse=True)
def scenes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    boxes = [nodes.box("A", 2), nodes.box("small box", 2, translate=[1, 1, 1])]
    larviz.save(Scene(boxes, {"cut": 'A - "small box"', "both/and": 'A & "small box"'}), "boxes.larviz")
    larviz.save(Scene([nodes.rectangle("A", 2), nodes.rectangle("B", 2, translate=[1, 1])]), "squares.larviz")


@pytest.fixture
def report(capsys):
    def run(*words):
        assert main(["eval", *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_report(report):
    found = report("boxes.larviz")
    assert (found["dimension"], found["arrangement"]) == (3, {"vertices": 22, "edges": 36, "faces": 18, "atoms": 3})
    assert sorted((atom["solids"], round(atom["volume"], 9)) for atom in found["atoms"]) == [
        (["A"], 7),
        (["A", "small box"], 1),
        (["small box"], 7),
    ]
    assert list(found["results"]) == ["cut", "both/and"]
    counts = {"atoms": 1, "bodies": 1, "bounded": True, "vertices": 14, "edges": 21, "faces": 9, "euler": 2}
    assert found["results"]["cut"] == counts | {"volume": pytest.approx(7), "area": pytest.approx(24)}
    assert list(found["seconds"]) == ["load", "arrange", "evaluate"]
    assert (found["tolerance"], found["moved"]) == (pytest.approx(27**0.5 * 1e-9), 0)


def test_the_report_of_the_plane(report):
    found = report("squares.larviz")
    assert sorted(atom["area"] for atom in found["atoms"]) == pytest.approx([1, 3, 3])
    union = found["results"]["result"]
    assert ("volume" in union, union["area"], union["perimeter"]) == (False, pytest.approx(7), pytest.approx(12))


def test_a_formula_by_name_or_text(report):
    results = report("boxes.larviz", "-f", "small box", "-f", "A - cut", "-f", "~A")["results"]
    assert {name: row["volume"] for name, row in results.items()} == pytest.approx(
        {"small box": 8, "A - cut": 1, "~A": None}
    )
    assert results["~A"]["bounded"] is False


def test_the_table(capsys):
    assert main(["eval", "boxes.larviz", "-f", "cut", "-f", "~A"]) == 0
    out, err = capsys.readouterr()
    lines = out.splitlines()
    assert lines[:2] == ["3D arrangement: atoms 3, faces 18, edges 36, vertices 22", "Tolerance 5.2e-09; nothing moved"]
    assert [line.split()[:3] for line in lines[3:6]] == [
        ["formula", "volume", "area"],
        ["cut", "7", "24"],
        ["~A", "unbounded", "unbounded"],
    ]
    assert err == ""


def test_exports(report):
    report("boxes.larviz", "-o", "first.ply", "--objects", "all.obj", "--complex", "complex.npz")
    report("boxes.larviz", "-o", "{formula}.stl", "--atoms", "atoms.obj", "--explode", "1")
    volumes = [trimesh.load(name).volume for name in ("first.ply", "cut.stl", "both_and.stl")]
    assert volumes == pytest.approx([7, 7, 1])
    assert larviz.arrange(larviz.load("all.obj", parts=True)).solids == ("cut", "both/and")
    assert report("atoms.obj", "--parts")["results"]["result"]["bodies"] == 3
    assert np.load("complex.npz")["points"].shape == (22, 3)


def test_an_empty_result_writes_a_file_and_warns(capsys, tmp_path):
    assert main(["eval", "boxes.larviz", "-f", "A - A", "-o", "empty.obj"]) == 0
    assert (tmp_path / "empty.obj").exists()
    assert "empty" in capsys.readouterr().err


def test_file_names_are_safe_and_distinct():
    names = ["A | B", "A _ B", "A * B", "../up", "größe", "x" * 999]
    assert file_stems(names) == ["A _ B_2", "A _ B", "A _ B_3", "_._up", "größe", "x" * 150]


@pytest.mark.parametrize(
    ("words", "says"),
    [
        (["gone.larviz"], "gone.larviz: file not found"),
        (["boxes.larviz", "-f", "A - cutt"], 'column 5: Unknown name "cutt". Did you mean "cut"?'),
        (["boxes.larviz", "-o", "a.step"], "cannot write this kind of file"),
        (["boxes.larviz", "-o", "nowhere/a.obj"], "folder does not exist"),
    ],
)
def test_a_failure_is_one_line_and_status_1(capsys, words, says):
    assert main(["eval", *words]) == 1
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), says in err) == ("", 1, True)


@pytest.mark.parametrize(("error", "says"), [(MemoryError(), "out of memory"), (KeyError(3), "internal error")])
def test_no_failure_shows_a_traceback(monkeypatch, capsys, error, says):
    def fail(_options):
        raise error

    monkeypatch.setattr("larviz_ui.cli.evaluate.evaluate", fail)
    assert main(["eval", "boxes.larviz"]) == 1
    assert says in capsys.readouterr().err


@pytest.mark.parametrize("words", [["eval"], ["eval", "a", "--explode", "1"], ["render", "a"], ["evl", "a"]])
def test_wrong_usage_is_status_2(words):
    with pytest.raises(SystemExit) as caught:
        main(words)
    assert caught.value.code == 2


@pytest.mark.skipif(sys.platform != "linux", reason="other platforms always have a display")
def test_without_a_display_it_points_to_eval(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert main([]) == 1
    assert "larviz eval" in capsys.readouterr().err


def test_eval_imports_neither_qt_nor_vtk():
    command = [sys.executable, "-X", "importtime", "-m", "larviz_ui", "eval", "boxes.larviz", "-o", "a.obj"]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "larviz.scene" in imports
    assert not any(name in imports for name in ("PyQt", "vtk", "pyvista"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_progress_and_stdout_stays_clean():
    screen, terminal = os.openpty()
    command = [sys.executable, "-m", "larviz_ui", "eval", "boxes.larviz", "--json"]
    run = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}, check=True
    )
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"%" in shown
    assert json.loads(run.stdout)["arrangement"]["atoms"] == 3


def test_export_reports_and_writes_what_eval_does(capsys):
    reports = []
    for command in ("eval", "export"):
        assert (
            main([command, "boxes.larviz", "-f", "cut", "-f", "A ^ cut", "-o", command + "_{formula}.obj", "--json"])
            == 0
        )
        reports.append(json.loads(capsys.readouterr().out)["results"])
    for name, row in reports[1].items():
        assert row.pop("triangles") > 0 and row == pytest.approx({key: reports[0][name][key] for key in row})
    assert len(list(Path().glob("export_*.obj"))) == 2
    with pytest.raises(SystemExit, match="2"):
        main(["export", "boxes.larviz"])
    assert main(["export", "boxes.larviz", "-f", "~A", "-o", "all.stl"]) == 1 and "unbounded" in capsys.readouterr().err


def test_too_many_atoms_point_to_export(monkeypatch, capsys):
    monkeypatch.setattr("larviz.arrangement.core.memory._ASK_ABOVE", 0)
    monkeypatch.setattr("larviz.arrangement.core.memory._free", lambda: 1000)
    assert main(["eval", "boxes.larviz"]) == 1
    assert "too many atoms" in (said := capsys.readouterr().err) and "larviz export" in said
