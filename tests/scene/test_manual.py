"""The pages on scenes and on Python say what the code does."""

import re
from pathlib import Path

import larviz
from larviz.scene import schema, storage

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_every_function_of_nodes_is_described():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in larviz.nodes.__all__ if f"`{name}(" not in page] == []


def test_the_example_scene_is_as_saved_and_has_two_holes():
    (text,) = blocks("scenes.md", "json")
    scene = storage.from_text(text)
    assert storage.to_text(scene) == text
    assert larviz.arrange(scene)["part"].genera == [2]


def test_every_type_and_field_is_described():
    rows = dict(re.findall(r"^\| `(\w+)` \|(.*)", (DOCS / "scenes.md").read_text(encoding="utf-8"), re.MULTILINE))
    assert all(f"`{field.name}`" in rows[kind.name] for kind in schema.TYPES.values() for field in kind.fields)
    assert rows.keys() >= {*schema.TYPES, *(field.name for field in (*schema.PLACEMENT, *schema.COMMON))}
