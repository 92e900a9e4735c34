"""Imports that wait until they are used."""

import importlib
import sys

import pytest
from larviz_ui.common import tuning


@pytest.fixture
def ran(tmp_path, monkeypatch):
    """The modules of a small package that have run, after `kit.tools` was deferred."""
    (tmp_path / "kit/tools").mkdir(parents=True)
    (tmp_path / "kit/__init__.py").write_text("ran = []")
    (tmp_path / "kit/tools/__init__.py").write_text("import kit; kit.ran.append('tools'); SIZE = 3")
    (tmp_path / "kit/tools/saw.py").write_text("import kit; kit.ran.append('saw')")
    monkeypatch.syspath_prepend(tmp_path)
    tuning.defer("kit.tools")
    yield sys.modules["kit"].ran
    for name in ("kit", "kit.tools", "kit.tools.saw"):
        sys.modules.pop(name, None)


def test_a_deferred_module_runs_once_when_a_name_is_used(ran):
    tools = importlib.import_module("kit.tools")
    assert ran == []
    assert (tools.SIZE, hasattr(tools, "missing"), ran) == (3, False, ["tools"])


def test_a_deferred_package_runs_before_its_modules(ran):
    importlib.import_module("kit.tools.saw")
    assert ran == ["tools", "saw"]
