"""A node of the assembly tree, with the operators and placements that make new ones."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from operator import attrgetter
from typing import Any

from larviz import limits
from larviz.algebra.operand import Operand
from larviz.errors import LarvizError
from larviz.exact.affine import rational
from larviz.formulas.wording import shown
from larviz.scene import embedding, schema
from larviz.scene.frozen import Frozen, freeze, is_number, total

_PLACEMENT = [field.name for field in schema.PLACEMENT]
_NO_FIELDS = Frozen()


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Node:
    """One node of the assembly tree. `fields` holds every other key that a scene file would give it.

    It is immutable: each method gives a new node. `a | b`, `a & b`, `a - b` and `a ^ b` give a group with no name, and
    so do `+` and `*`. A node whose `name` is None gets one from the scene that it is put in.
    """

    name: str
    type: str
    fields: Mapping[str, Any]
    children: Sequence["Node"]
    enabled: bool = field(init=False)
    _needs_names: bool = field(init=False)

    def __init__(
        self, name: str | None, type: str, fields: Mapping[str, Any] = _NO_FIELDS, children: Iterable["Node"] = ()
    ) -> None:
        # Written out, since a design may have 100,000 nodes, and a frozen class's own way takes thrice as long.
        own = self.__dict__
        own["name"], own["type"] = name, type
        own["fields"] = fields = Frozen.of(fields)
        own["children"] = children = only_nodes(children)
        own["enabled"] = fields.get("enabled") is not False
        own["_needs_names"] = name is None or (bool(children) and any(map(_NEEDS_NAMES, children)))

    def __repr__(self) -> str:
        fields = {key: shown(value) if isinstance(value, str) else value for key, value in self.fields.items()}
        children = f", <{len(self.children)} children>" if self.children else ""
        return f"Node({self.name!r}, {self.type!r}, {shown(fields, 200)}{children})"

    def named(self, name: str) -> "Node":
        """The same under this name."""
        return Node(name, self.type, self.fields, self.children)

    def with_fields(self, **fields: Any) -> "Node":
        """The same with these fields set, such as `color="teal"`. None puts one back to its default."""
        kept = {key: value for key, value in {**self.fields, **fields}.items() if value is not None}
        return Node(self.name, self.type, kept, self.children)

    def translate(self, offset: Any) -> "Node":
        """Moved by [x, y, z] or [x, y]."""
        step, start = freeze(offset), self.fields.get("translate", (0, 0, 0))
        if not all(isinstance(vector, tuple) and len(vector) in (2, 3) for vector in (start, step)):
            return self._placed("translate", step)  # The scene's check says what is wrong with it.
        return self.with_fields(translate=[total(*pair) for pair in zip_longest(start, step, fillvalue=0)])

    def rotate(self, degrees: Any) -> "Node":
        """Turned about the origin: by [x, y, z] about the fixed axes in that order, or by one number about z."""
        return self._placed("rotate", degrees)

    def scale(self, factors: Any) -> "Node":
        """Scaled from the origin, by one factor or by one for each axis."""
        return self._placed("scale", factors)

    def mirror(self, normal: Any) -> "Node":
        """Mirrored in the plane through the origin that is square to [x, y, z] or [x, y]."""
        axis = freeze(normal)
        if not (isinstance(axis, tuple) and len(axis) in (2, 3) and all(map(is_number, axis)) and any(axis)):
            raise LarvizError(f"A mirror's normal is two or three numbers, not all 0, and not {shown(axis)}.")
        exact: list[Any] = [*map(rational, axis), 0][:3]
        if sum(map(bool, exact)) == 1:
            return self.scale([-1 if entry else 1 for entry in exact])
        square = sum(entry * entry for entry in exact)
        rows = [[*(int(i == j) - 2 * exact[i] * exact[j] / square for j in range(3)), 0] for i in range(3)]
        return self.transform([*rows, [0, 0, 0, 1]])

    def transform(self, matrix: Any) -> "Node":
        """Under a 4×4 matrix, given by rows, that acts on column points."""
        return self._placed("matrix", matrix)

    def _placed(self, key: str, value: Any) -> "Node":
        """The field goes on the node itself if it applies after all that it has, and else on a group about it."""
        if any(later in self.fields for later in _PLACEMENT[_PLACEMENT.index(key) :]):
            return Node(None, "group", {key: value}, [self])
        return self.with_fields(**{key: value})

    def __or__(self, other: Any) -> "Node":
        return _combined("union", self, other)

    def __and__(self, other: Any) -> "Node":
        return _combined("intersection", self, other)

    def __sub__(self, other: Any) -> "Node":
        return _combined("difference", self, other)

    def __xor__(self, other: Any) -> "Node":
        return _combined("xor", self, other)

    def __ror__(self, other: Any) -> "Node":
        return self if type(other) is int and not other else _combined("union", other, self)  # `sum` starts from 0

    def __rand__(self, other: Any) -> "Node":
        return _combined("intersection", other, self)

    def __rsub__(self, other: Any) -> "Node":
        return _combined("difference", other, self)

    def __rxor__(self, other: Any) -> "Node":
        return _combined("xor", other, self)

    __add__, __radd__, __mul__, __rmul__ = __or__, __ror__, __and__, __rand__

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


_NEEDS_NAMES = attrgetter("_needs_names")


def only_nodes(items: Iterable[Any]) -> tuple[Node, ...]:
    nodes = tuple(items)
    return nodes if not nodes or {Node}.issuperset(map(type, nodes)) else tuple(map(_as_node, nodes))


def _as_node(item: Any) -> Node:
    if embedding.is_mesh(item):
        return Node(None, *embedding.embedded(item))
    if not isinstance(item, Node):
        raise LarvizError(f"Expected a node, not {shown(repr(item))}.")
    return item


Operand._node_of = _as_node


def _combined(op: str, left: Any, right: Any) -> Node:
    if isinstance(right, list | tuple):
        right = Node(None, "group", _NO_FIELDS, right)
    if not all(isinstance(side, Node) or embedding.is_mesh(side) for side in (left, right)):
        return NotImplemented
    fields = Frozen({} if op == "union" else {"op": op})
    # `a - b - c` is one group, so that a long chain does not nest.
    same = isinstance(left, Node) and left.name is None and left.type == "group" and left.fields == fields
    return Node(None, "group", fields, [*(left.children if same and left.children else [left]), right])


def with_names(nodes: tuple[Node, ...], formulas: Iterable[str]) -> tuple[Node, ...]:
    """Nodes without a name get one for what they are, and so does a node that an expression has used twice."""
    if not any(map(_NEEDS_NAMES, nodes)):
        return nodes
    # A node that is doubled again and again stands for more than can be counted.
    every = list(islice((node for top in nodes for node in top.walk()), limits.PLACEMENTS + 1))
    limits.check(len(every), limits.PLACEMENTS, "nodes")
    taken = {"result", *formulas, *(node.name for node in every if isinstance(node.name, str))}
    seen: set[str] = set()
    counts: Counter[str] = Counter()

    def named(node: Node, in_expression: bool, depth: int) -> Node:
        limits.check(depth, limits.NESTING, "levels of nesting")
        name = node.name
        if name is None or (in_expression and isinstance(name, str) and name in seen):
            stem = f"{name}_" if name else str(node.fields.get("op", node.type)).capitalize()
            counts[stem] = counts[stem] or int(name is not None)
            while name is None or name in taken:
                counts[stem] += 1
                name = f"{stem}{counts[stem]}"
            taken.add(name)
        seen.add(str(name))
        in_expression = in_expression or node.name is None
        return Node(name, node.type, node.fields, [named(child, in_expression, depth + 1) for child in node.children])

    return tuple(named(node, False, 1) for node in nodes)
