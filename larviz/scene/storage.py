"""Scenes as JSON text: one node a line, and every number as it was written."""

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import atomic
from larviz.formats.text import read_text
from larviz.formulas.wording import nearest, shown
from larviz.scene import schema
from larviz.scene.check import check, check_depth, check_name
from larviz.scene.expressions import number, parameter_values
from larviz.scene.frozen import Frozen, freeze, spelled, to_json
from larviz.scene.model import Node, Scene, blaming, file_key

VERSION = 1
SUFFIX = ".larviz"
_KEYS = ("larviz", "nodes", "formulas", "parameters", "tolerance")
_WIDTH = 120


def read_scene(path: Path) -> Scene:
    """A scene file, checked in all but the files that it refers to."""
    return from_text(read_text(path), path)


def from_text(text: str, path: Path | None = None) -> Scene:
    with blaming(path):
        document = _parse(text)
        if not isinstance(document, dict) or not document.keys() & set(_KEYS):
            raise LarvizError('This is no larviz scene. One starts with {"larviz": 1, "nodes": [.')
        version = document.get("larviz")
        if isinstance(version, int | float) and version > VERSION:
            raise LarvizError(f"Its format is version {version}, newer than the {VERSION} that this larviz reads.")
        for key in document:
            if key not in _KEYS:
                raise LarvizError(f'Unknown key "{shown(key)}".{nearest(key, _KEYS)}')
        if version is True or version != VERSION:
            raise LarvizError(f'The format version, "larviz", must be {VERSION}.')
        for key in ("formulas", "parameters"):
            if not isinstance(document.get(key), dict | None):
                raise LarvizError(f'"{key}" must be an object, with a name for each: {{"name": …}}.')
        nodes = _nodes(document.get("nodes"), "nodes", path, 1)
        scene = Scene(
            nodes, document.get("formulas"), document.get("parameters") or {}, document.get("tolerance"), path
        )
    return check(scene)


def _parse(text: str) -> Any:
    if not text.strip():
        raise LarvizError("The file is empty.")
    try:
        return json.loads(text, parse_float=spelled, parse_int=_integer, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise LarvizError(f"Broken JSON at line {error.lineno}, column {error.colno}: {cause}.") from None
    except RecursionError:
        raise limits.LimitError(f"too many levels of nesting: the limit is {limits.NESTING}") from None


def _integer(text: str) -> int | float:
    # Python refuses very long integers; as a float, it is refused later with its node's name.
    return int(text) if len(text) < 400 else spelled(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            owner = f'node "{shown(found["name"])}": ' if "name" in found else ""
            raise LarvizError(f'{owner}The key "{shown(key)}" is given twice.')
        found[key] = value
    return found


def _nodes(items: Any, key: str, path: Path | None, depth: int) -> list[Node]:
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise LarvizError(f'"{key}" must be a list of nodes, such as [{{"name": "A", "type": "box", "size": 1}}].')
    nodes = []
    for count, item in enumerate(items, 1):
        name = _take(item, "name", f'Entry {count} of "{key}"')
        with blaming(path, Node(name, "")):
            check_name(name)
            check_depth(depth)
            kind = _take(item, "type", "It")
            children = _nodes(item.pop("children", []), "children", path, depth + 1)
            nodes.append(Node(name, kind, item, children))
    return nodes


def _take(item: dict[str, Any], key: str, subject: str) -> Any:
    if key not in item:
        typo = next((f' Is "{shown(other)}" meant to be it?' for other in item if _misspells(other, key)), "")
        raise LarvizError(f'{subject} has no "{key}".{typo}')
    return freeze(item.pop(key))


def _misspells(word: str, key: str) -> bool:
    known = {"name", "type", "children"}.union(*(kind.all_fields for kind in schema.TYPES.values()))
    return word not in known and nearest(word, known) == nearest(key, known)


def to_text(scene: Scene) -> str:
    entries = [f'"larviz": {VERSION}']
    if scene.tolerance is not None:
        entries.append(f'"tolerance": {to_json(scene.tolerance)}')
    if scene.parameters:
        entries.append(_table("parameters", scene.parameters))
    lines = "".join(line + "\n" for line in _lines(scene.nodes, "    "))
    entries.append(f'"nodes": [\n{lines}  ]' if lines else '"nodes": []')
    if scene.formulas is not None:
        entries.append(_table("formulas", scene.formulas))
    return "{\n  " + ",\n  ".join(entries) + "\n}\n"


def _pairs(items: Any) -> list[str]:
    return [f"{to_json(key)}: {to_json(value)}" for key, value in items.items()]


def _table(key: str, items: Any) -> str:
    line = f'"{key}": {{{", ".join(_pairs(items))}}}'
    return line if len(line) <= _WIDTH else f'"{key}": {{\n    ' + ",\n    ".join(_pairs(items)) + "\n  }"


def _lines(nodes: Sequence[Node], indent: str) -> Iterator[str]:
    for count, node in enumerate(nodes, 1):
        start = indent + "{" + ", ".join(_pairs({"name": node.name, "type": node.type, **node.fields}))
        end = "}," if count < len(nodes) else "}"
        if node.children:
            yield start + ', "children": ['
            yield from _lines(node.children, indent + "  ")
            yield indent + "]" + end
        else:
            yield start + (', "children": []' if schema.TYPES[node.type].has_children else "") + end


def relocated(scene: Scene, path: Path) -> Scene:
    """The scene as kept at `path`, its nodes still finding their files."""
    folder = path.absolute().parent.resolve()
    same = scene.path is not None and scene.path.parent.resolve() == folder

    def moved(node: Node) -> Node:
        if not (key := file_key(node)):
            return replace(node, children=list(map(moved, node.children))) if node.children else node
        absolute = Path(node.fields[key]).is_absolute()
        target = scene.file(node).parent.resolve() / scene.file(node).name
        # A file beside the scene travels with it; one named by its full path elsewhere keeps that.
        if not target.is_relative_to(folder) if absolute else same:
            return node
        if target.anchor == folder.anchor:
            target = Path(os.path.relpath(target, folder))
        return replace(node, fields={**node.fields, key: target.as_posix()})

    return replace(scene, nodes=list(map(moved, scene.nodes)), path=path)


def detached(scene: Scene, nodes: Sequence[Node]) -> list[Node]:
    """Nodes fit for any other scene: with full paths, and numbers in place of this scene's parameters."""
    names = parameter_values(Frozen.of(scene.parameters))

    def plain(value: Any) -> Any:
        return (
            tuple(map(plain, value))
            if isinstance(value, tuple)
            else number(value, names)
            if isinstance(value, str)
            else value
        )

    def loose(node: Node) -> Node:
        known = schema.TYPES[node.type].all_fields
        fields = {
            key: plain(value) if known[key].kind in schema.NUMERIC_KINDS else value
            for key, value in node.fields.items()
        }
        file = {key: scene.file(node)} if (key := file_key(node)) else {}
        return Node(node.name, node.type, fields | file, list(map(loose, node.children)))

    return list(map(loose, nodes))


def write_scene(scene: Scene, path: Path) -> Scene:
    """Write a scene file, whole or not at all, and give the scene as it is at that path."""
    saved = relocated(check(scene), path)
    with atomic.write(path) as file:
        file.write(to_text(saved).encode(errors="backslashreplace"))
    return saved
