"""From OpenSCAD's calls to nodes."""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from larviz.errors import LarvizError, LarvizWarning
from larviz.files.openscad import imports, matrices, shapes, sweeps
from larviz.files.openscad.rounding import with_tolerances
from larviz.files.openscad.syntax import Call, finite, parse, rows
from larviz.formulas.wording import shown
from larviz.scene import placing, schema
from larviz.scene.build import arrange
from larviz.scene.check import check, check_depth
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.values import resolve

_PRIMITIVES = {
    "cube": (shapes.cube, 3),
    "sphere": (shapes.sphere, 3),
    "cylinder": (shapes.cylinder, 3),
    "polyhedron": (shapes.polyhedron, 3),
    "square": (shapes.cube, 2),
    "circle": (shapes.sphere, 2),
    "polygon": (shapes.polygon, 2),
}
_SWEEPS = {"linear_extrude": sweeps.linear_extrude, "rotate_extrude": sweeps.rotate_extrude}
_GROUPS = ("group", "union", "render", "difference", "intersection", "multmatrix", "color", "hull")
_PLACEMENT = [field.name for field in schema.PLACEMENT]


class _Piece(NamedTuple):
    """What a call gave. `dimension` is 0 if nothing in it tells."""

    node: Node
    dimension: int


def read_csg(text: str, path: Path, lines_of: str = "") -> Scene:
    """The scene of a `.csg` text. `lines_of` says what the line numbers count, if that is not the file."""
    with blaming(path):
        top = parse(text)
        root = next((call for call, left_out in _calls(top) if "!" in call.modifiers and not left_out), None)
        converter = _Converter(path.absolute(), lines_of)
        nodes = converter.convert(top if root is None else Call("group", 1, children=[root]))
    if not nodes:
        warnings.warn(f"{path.name}: the design is empty", LarvizWarning, stacklevel=2)
    return with_tolerances(check(Scene(nodes, path=path)))


def _calls(top: Call) -> Iterator[tuple[Call, bool]]:
    """Each call before its children, and whether it is left out of the model. Special variables pass down."""
    stack = [(top, False)]
    while stack:
        call, left_out = stack.pop()
        yield call, left_out
        special = {key: value for key, value in call.arguments.items() if str(key).startswith("$")}
        for child in reversed(call.children):
            child.arguments = special | child.arguments
            stack.append((child, left_out or child.left_out))


def _tidy(value: Any) -> Any:
    """Whole numbers without their ".0"."""
    if isinstance(value, list):
        return list(map(_tidy, value))
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e4 else value


class _Converter:
    def __init__(self, path: Path, lines_of: str) -> None:
        self._path, self._lines_of = path, lines_of
        self._counts: Counter[str] = Counter()
        self._pieces: dict[Call, _Piece] = {}

    def convert(self, top: Call) -> Sequence[Node]:
        calls = list(_calls(top))
        for call, left_out in calls:
            if not left_out and call.name not in (*_PRIMITIVES, *_SWEEPS, *_GROUPS, "import"):
                raise LarvizError(
                    f"{self._place(call)} is not supported. Export that part from OpenSCAD as STL, and import it."
                )
        for call, left_out in reversed(calls[1:]):
            try:
                node, dimension = self._piece(call)
            except (LarvizError, OverflowError) as error:
                cause = str(error) if isinstance(error, LarvizError) else "One of its numbers is too large."
                if not left_out:
                    raise LarvizError(f"{self._place(call)}: {cause}") from None
                self._warn(call, f"is no part of the model, and is not kept: {cause}")
                node, dimension = self._node("group"), 0
            self._pieces[call] = _Piece(
                placing.with_fields(node, {"enabled": False}) if call.left_out else node, dimension
            )
        return _numbered(self._children(top, 0)[0], Counter())

    def _place(self, call: Call) -> str:
        return f"line {call.line}{self._lines_of}: {shown(call.name)}"

    def _warn(self, call: Call, text: str) -> None:
        warnings.warn(f"{self._path.name}: {self._place(call)} {text}", LarvizWarning, stacklevel=2)

    def _node(self, kind: str, fields: dict[str, Any] | None = None, children: Sequence[Node] = ()) -> Node:
        self._counts[kind] += 1
        node = Node(
            f"{kind}{self._counts[kind]}", kind, {key: _tidy(value) for key, value in (fields or {}).items()}, children
        )
        resolve(Scene(), node)  # Here, so that a fault is told with its line.
        return node

    def _made(self, made: shapes.Made, children: Sequence[Node] = ()) -> Node:
        return self._node(*made, children) if made else self._node("group")

    def _children(self, call: Call, dimension: int) -> tuple[list[Node], int]:
        """As in OpenSCAD, the first child sets the dimension, and one of the other counts as empty."""
        nodes = []
        for child in call.children:
            node, own = self._pieces.pop(child)
            dimension = dimension or (own if node.enabled else 0)
            if node.enabled and own not in (0, dimension):
                self._warn(child, f"is {own}D where {dimension}D is needed, so it is disabled, as OpenSCAD ignores it")
                node = self._node("group", {}, [placing.with_fields(node, {"enabled": False})])
            nodes.append(node)
        return nodes, dimension

    def _piece(self, call: Call) -> _Piece:
        if call.children and call.name in (*_PRIMITIVES, "import"):
            raise LarvizError('It takes no children. Is a ";" missing?')
        if call.name in _PRIMITIVES:
            make, dimension = _PRIMITIVES[call.name]
            return _Piece(self._made(make(call)), dimension)
        if call.name == "import":
            return _Piece(self._made(imports.imported(call, self._path.parent)), 2 if imports.is_flat(call) else 3)
        if call.name in _SWEEPS:
            return _Piece(self._swept(call, self._children(call, 2)[0]), 3)
        if call.name not in _GROUPS:
            raise LarvizError("It is not supported.")
        children, dimension = self._children(call, 0)
        if call.name == "multmatrix":
            return _Piece(self._placed(call, self._union(children), dimension == 2), dimension)
        if call.name == "color":
            return _Piece(placing.with_fields(self._union(children), _color(call)), dimension)
        call.bind(())
        if call.name == "hull":
            return _Piece(self._node("hull", {}, children), dimension)
        if call.name in ("difference", "intersection"):
            return _Piece(self._node("group", {"op": call.name}, children), dimension)
        return _Piece(self._union(children), dimension)

    def _union(self, children: Sequence[Node]) -> Node:
        """A lone child stands for itself, unless it is disabled: its group is then empty, not left out."""
        return children[0] if len(children) == 1 and children[0].enabled else self._node("group", {}, children)

    def _placed(self, call: Call, node: Node, flat: bool) -> Node:
        fields = matrices.placement(call, flat)
        if fields is None:
            self._warn(call, "is singular or not finite, so what it places is empty")
            return self._node("group")
        holder = self._node("group", fields, [node])
        if list(fields) == ["translate"]:
            return placing.shifted(node, holder.fields["translate"])
        # The fields go on the node itself if they apply after all that it has.
        last = max((count for count, key in enumerate(_PLACEMENT) if key in node.fields), default=-1)
        return (
            placing.with_fields(node, holder.fields) if all(_PLACEMENT.index(key) > last for key in fields) else holder
        )

    def _swept(self, call: Call, children: Sequence[Node]) -> Node:
        def corners() -> np.ndarray:
            profile = arrange(Scene(children, path=self._path)).evaluate("result")
            return profile.mesh()[0][:, :2] if profile.bits.any() else np.empty((0, 2))

        made = _SWEEPS[call.name](call, corners)
        if made and made[1].pop("mirrored", False):
            children = [self._node("group", {"scale": [-1, 1]}, children)]
        return self._made(made, children)


def _color(call: Call) -> dict[str, str]:
    call.bind(("c", "alpha"))
    value = call.get("c", (list, str), [])
    if isinstance(value, str):
        return {"color": value}
    channels = rows([value], "c")[0][:3]
    if len(channels) < 3 or not finite(*channels) or min(channels) < 0:  # OpenSCAD writes -1 for no colour.
        return {}
    return {"color": "#" + "".join(f"{round(255 * min(channel, 1)):02x}" for channel in channels)}


def _numbered(nodes: Sequence[Node], counts: Counter[str], depth: int = 1) -> list[Node]:
    """The nodes, named for what they are and numbered from the top of the file."""
    named = []
    for node in nodes:
        check_depth(depth)
        stem = node.fields.get("op", node.type).capitalize()
        counts[stem] += 1
        named.append(replace(node, name=f"{stem}{counts[stem]}", children=_numbered(node.children, counts, depth + 1)))
    return named
