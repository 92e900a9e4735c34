"""What a wheel would leave out, and the set-up script on a bare Linux."""

import ast
import importlib.util
import re
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
FOLDERS = PROJECT["tool"]["setuptools"]["package-dir"]


def sources():
    return [(package, ROOT / top, file) for package, top in FOLDERS.items() for file in (ROOT / top).rglob("*.py")]


def test_every_folder_of_code_is_a_package():
    assert [file for _, _, file in sources() if not file.with_name("__init__.py").exists()] == []


def test_every_import_is_a_dependency():
    imported = set()
    for _, _, file in sources():
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module)
    foreign = {name.partition(".")[0] for name in imported} - sys.stdlib_module_names - FOLDERS.keys()
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in PROJECT["project"]["dependencies"]}
    distribution = {"vtkmodules": "pyvista", "PIL": "pillow", "fontpkg_arimo": "fontpkg-arimo"}
    assert {distribution.get(name, name).lower() for name in foreign} <= declared


@pytest.mark.skipif(sys.platform != "linux", reason="system packages are set up on Linux only")
def test_without_the_right_to_install_one_line_is_printed(monkeypatch):
    spec = importlib.util.spec_from_file_location("start", ROOT / ".ci" / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)
    monkeypatch.setattr(start, "loads", lambda library: "cursor" not in library)
    monkeypatch.setattr(start.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(start.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match=r"\nsudo sh -c 'apt-get update && apt-get install .* libxcb-cursor0 xvfb'$"):
        start.main(["test"])
