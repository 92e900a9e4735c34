"""Nodes and scenes. They hold what the user wrote, and no geometry."""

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
from larviz.scene import schema
from larviz.scene.frozen import Frozen, freeze


@dataclass(frozen=True, eq=False)
class Node:
    """One node of the assembly tree. `fields` holds every other key that a scene file would give it."""

    name: str
    type: str
    fields: Mapping[str, Any] = field(default_factory=Frozen)
    children: Sequence["Node"] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "fields", Frozen.of(self.fields))
        object.__setattr__(self, "children", _only_nodes(self.children))

    @property
    def enabled(self) -> bool:
        return self.fields.get("enabled") is not False

    @property
    def sealed(self) -> bool:
        """Whether it makes one solid of its children, so that formulas cannot name them."""
        return self.fields.get("sealed") is True if self.type == "group" else self.type in schema.SWEPT

    def walk(self) -> Iterator["Node"]:
        """This node and all beneath it, each before its children."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    # Comparing and pickling go through a flat list, as a deep tree would overflow Python's stack.
    def _rows(self) -> tuple:
        return tuple((node.name, node.type, node.fields, len(node.children)) for node in self.walk())

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Node) and self._rows() == other._rows())

    def __hash__(self) -> int:
        return hash(self._rows())

    def __reduce__(self) -> tuple:
        return _from_rows, (self._rows(),)


def _from_rows(rows: Sequence[tuple]) -> Node:
    stack: list[Node] = []
    for name, kind, fields, count in reversed(rows):
        stack.append(Node(name, kind, fields, [stack.pop() for _ in range(count)]))
    return stack[0]


def _only_nodes(items: Iterable[Node]) -> tuple[Node, ...]:
    nodes = tuple(items)
    for node in nodes:
        if not isinstance(node, Node):
            raise LarvizError(f"Expected a node, not {shown(repr(node))}.")
    return nodes


@dataclass(frozen=True)
class Scene:
    """An assembly tree with its formulas and parameters.

    With `formulas` None there is one, `result`. `path` is the file that the scene came from: messages name it, and
    the files of nodes are found relative to it.
    """

    nodes: Sequence[Node] = ()
    formulas: Mapping[str, str] | None = None
    parameters: Mapping[str, Any] = field(default_factory=Frozen)
    tolerance: Any = None
    path: Path | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", _only_nodes(self.nodes))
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

    def __contains__(self, name: str) -> bool:
        return name in self._family

    def __getitem__(self, name: str) -> Node:
        if name not in self._family:
            raise LarvizError(f'No node is named "{shown(name)}".{nearest(name, self._family)}')
        return self._family[name][0]

    def __iter__(self) -> Iterator[str]:
        return iter(self._family)

    def parent(self, name: str) -> Node | None:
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
        error.args = (place + str(error).removeprefix(file), *error.args[1:])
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
