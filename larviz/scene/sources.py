"""The files that nodes refer to."""

from collections.abc import Container, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from larviz.errors import LarvizError
from larviz.scene.model import Node, Scene, file_key


class Outline(NamedTuple):
    """One solid of a drawing: loops, each (n, 2), under a fill rule; or with no rule, (k, 2, 2) loose lines.

    A `hidden` one paints nothing, so it is a solid only where a scene asks for it by name.
    """

    curves: list[np.ndarray] | np.ndarray
    fill: Literal["nonzero", "evenodd"] | None
    precision: float
    hidden: bool = False


def stamp(path: Path) -> tuple[str, int, int] | None:
    """What tells a file from any other, and from itself after a change. None if it is missing."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return str(path.resolve()), status.st_mtime_ns, status.st_size


def missing_files(scene: Scene) -> list[Node]:
    """The nodes whose files are not there."""
    return [node for node in scene.walk() if file_key(node) and stamp(scene.file(node)) is None]


def require_file(scene: Scene, node: Node) -> None:
    if (key := file_key(node)) and stamp(scene.file(node)) is None:
        raise LarvizError(f'The file "{node.fields[key]}" is missing: not found at {scene.file(node)}.')


def free_name(wanted: str, taken: Container[str]) -> str:
    """`wanted`, or else the same with the next free number at its end."""
    if wanted not in taken:
        return wanted
    stem = wanted.rstrip("0123456789")
    count = int(wanted[len(stem) :][-9:] or 1) + 1
    while f"{stem}{count}" in taken:
        count += 1
    return f"{stem}{count}"


def outlines(path: Path) -> Mapping[str, Outline]:
    """The solids of an SVG file by name, the loose lines after the shapes, and the hidden ones last."""
    return _outlines(path, stamp(path))


@lru_cache(maxsize=16)
def _outlines(path: Path, _stamp: object) -> Mapping[str, Outline]:
    from larviz.formats.svg import read_svg  # Slow to import, and few scenes need it.

    drawing = read_svg(path)
    found: dict[str, Outline] = {}
    for shapes, lines, hidden in ((drawing.shapes, drawing.lines, False), (drawing.hidden, drawing.hidden_lines, True)):
        for name, loops, fill in shapes:
            rule: Literal["nonzero", "evenodd"] = "evenodd" if fill == "evenodd" else "nonzero"
            found[free_name(name, found)] = Outline(loops, rule, drawing.precision, hidden)
        if len(lines) and not (hidden and len(drawing.lines)):
            found[free_name("lines", found)] = Outline(lines, None, drawing.precision, hidden)
    return found
