"""The manual's examples run, and every public name says what it is."""

import inspect
import re
import shutil
from pathlib import Path

import pytest

import larviz

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(page):
    """Its python blocks, each on the lines that it has in the page, so that a failure points there."""
    text = page.read_text(encoding="utf-8")
    blocks = re.finditer(r"```python\n(.*?)```", text, re.DOTALL)
    return ["\n" * text.count("\n", 0, block.start(1)) + block[1] for block in blocks]


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets" / "examples", tmp_path / "assets" / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in examples(page):
        exec(compile(example, str(page), "exec"), names)


@pytest.mark.parametrize("module", [larviz, larviz.nodes, larviz.toolbox], ids=lambda module: module.__name__)
def test_every_public_name_has_a_docstring(module):
    lacking = []
    for name in module.__all__:
        thing = getattr(module, name)
        # A dataclass without a docstring is given its signature as one.
        lacking += [name] if not thing.__doc__ or thing.__doc__.startswith(f"{name}(") else []
        for owner in getattr(thing, "__mro__", ()):
            members = vars(owner).items() if owner.__module__.startswith("larviz") else ()
            described = [key for key, member in members if key[0] != "_" and hasattr(member, "__get__")]
            lacking += [f"{name}.{key}" for key in described if not inspect.getdoc(getattr(thing, key))]
    assert lacking == []


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in larviz.__all__ if not re.search(rf"[`.]{name}[`(.]", page)] == []
