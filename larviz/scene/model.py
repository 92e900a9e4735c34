"""Scenes. They hold what the user wrote, and no geometry."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from larviz.errors import LarvizError
from larviz.formats.fonts import is_font_file
from larviz.formulas.syntax import quote
from larviz.formulas.wording import nearest, shown
from larviz.scene.frozen import Frozen, freeze
from larviz.scene.node import Node, only_nodes, with_names

__all__ = ["Node", "Scene", "blame", "blaming", "file_key"]


@dataclass(frozen=True)
class Scene:
    """An assembly tree with its formulas and parameters.

    With `formulas` None there is one, `result`. `path` is the file that the scene came from: messages name it, and
    the files of nodes are found relative to it. `scene[name]` is a node, and iterating gives the names of all.
    """

    nodes: Sequence[Node] = ()
    formulas: Mapping[str, str] | None = None
    parameters: Mapping[str, Any] = field(default_factory=Frozen)
    tolerance: Any = None
    path: Path | None = None

    def __post_init__(self) -> None:
        nodes = only_nodes(self.nodes if isinstance(self.nodes, Iterable) else [self.nodes])
        object.__setattr__(self, "nodes", with_names(nodes, self.formulas or ()))
        object.__setattr__(self, "formulas", None if self.formulas is None else Frozen.of(self.formulas))
        object.__setattr__(self, "parameters", Frozen.of(self.parameters))
        object.__setattr__(self, "tolerance", freeze(self.tolerance))
        object.__setattr__(self, "path", None if self.path is None else Path(self.path).absolute())

    def __reduce__(self) -> tuple:
        return Scene, (self.nodes, self.formulas, self.parameters, self.tolerance, self.path)

    @cached_property
    def named_formulas(self) -> Mapping[str, str]:
        """The formulas as written, or else `result`, the union of the top nodes."""
        if self.formulas is not None:
            return self.formulas
        return {"result": " | ".join(quote(node.name) for node in self.nodes) or "none"}

    def walk(self) -> Iterator[Node]:
        """All nodes, each before its children."""
        for node in self.nodes:
            yield from node.walk()

    def __contains__(self, name: object) -> bool:
        return name in self._family

    def __getitem__(self, name: str) -> Node:
        if name not in self._family:
            raise LarvizError(f'No node is named "{shown(name)}".{nearest(name, self._family)}')
        return self._family[name][0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._family)

    def parent(self, name: str) -> Node | None:
        """The node that holds this one, or None at the top."""
        return self._family[self[name].name][1]

    def ancestors(self, name: str) -> list[Node]:
        """The nodes above this one, from the top down."""
        above = []
        while parent := self.parent(name):
            above.append(parent)
            name = parent.name
        return above[::-1]

    def file(self, node: Node) -> Path:
        """Where the file that a node reads is."""
        folder, written = self.path.parent if self.path else Path.cwd(), node.fields[file_key(node) or "file"]
        path = folder / written
        # A scene written on Windows parts its folders by backslashes.
        return folder / written.replace("\\", "/") if "\\" in path.name and not path.exists() else path

    @cached_property
    def _passed(self) -> set[str]:
        """The checks that need not be made again."""
        return set()

    @cached_property
    def _family(self) -> dict[str, tuple[Node, Node | None]]:
        parents = {child.name: node for node in self.walk() for child in node.children}
        return {node.name: (node, parents.get(node.name)) for node in self.walk()}


def file_key(node: Node) -> str | None:
    """The key under which a node names a file that it reads, if it does."""
    if node.type == "text":
        return "font" if is_font_file(node.fields.get("font")) else None
    return "file" if "file" in node.fields else None


def blame(error: LarvizError, path: Path | None, node: Node | None = None) -> LarvizError:
    """The error, naming the file and the node unless it does already. It gets the node's name as `node`."""
    if not hasattr(error, "node"):
        file = f"{path.name}: " if path else ""
        place = file + (f'node "{shown(node.name)}": ' if node else "")
        # The pieces that an offset or the like is made of are named for its type, and are no nodes of the user's.
        cause = str(error).removeprefix(file).removeprefix(f'node "{node.type}": ' if node else "")
        error.args = (place + cause, *error.args[1:])
        error.__dict__["node"] = node.name if node else None
    return error


@contextmanager
def blaming(path: Path | None, node: Node | None = None) -> Iterator[None]:
    """Name the file and the node in any error raised within."""
    try:
        yield
    except LarvizError as error:
        blame(error, path, node)
        raise
