"""From OpenSCAD's calls to a scene."""

import gc
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from larviz import limits
from larviz.errors import LarvizError, LarvizWarning
from larviz.files.openscad import branches, extents, imports, lettering, matrices, shapes, sweeps
from larviz.files.openscad.branches import Box, Branch
from larviz.files.openscad.naming import Namer
from larviz.files.openscad.parsing import CLOSE, Statement, parse
from larviz.files.openscad.pruning import BEYOND_BASIC, may_prune, pruned
from larviz.files.openscad.rounding import Drift
from larviz.files.openscad.syntax import Call
from larviz.formulas.wording import shown
from larviz.scene.build import Builder
from larviz.scene.check import check
from larviz.scene.frozen import Frozen
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.values import resolve_fields

_PRIMITIVES = {
    "cube": (shapes.cube, 3),
    "sphere": (shapes.sphere, 3),
    "cylinder": (shapes.cylinder, 3),
    "polyhedron": (shapes.polyhedron, 3),
    "square": (shapes.cube, 2),
    "circle": (shapes.sphere, 2),
    "polygon": (shapes.polygon, 2),
}
_READING: dict[str, Callable[[Call, Path], shapes.Made]] = {
    "import": imports.imported,
    "surface": imports.surface,
    "text": lettering.text,
}
_SWEEPS = {"linear_extrude": sweeps.linear_extrude, "rotate_extrude": sweeps.rotate_extrude}
# The dimension that the children of each call must have; 0 if the first of them sets it.
_CHILDREN = {
    **dict.fromkeys(("group", "union", "render", "difference", "intersection", "hull", "minkowski"), 0),
    **dict.fromkeys(("multmatrix", "color", "resize"), 0),
    **dict.fromkeys((*_SWEEPS, "offset"), 2),
    "projection": 3,
}
_NO_PARAMETERS = Frozen()
# A rounding above this could swallow a printed wall, so it is worth building the design once to see its true size.
_COARSE = 1e-3


def read_csg(text: str, path: Path, lines_of: str = "") -> Scene:
    """The scene of a `.csg` text. `lines_of` says what the line numbers count, if that is not the file."""
    with blaming(path), _no_collecting():
        statements, converter = parse(text), _Converter(path.absolute(), lines_of)
        pruning = may_prune(statements)
        try:
            scene = check(Scene(converter.convert(statements, pruning), path=path))
        except limits.LimitError:
            if pruning:
                raise
            scene = check(Scene(converter.convert(statements, True), path=path))
    if not scene.nodes:
        warnings.warn(f"{path.name}: the design is empty", LarvizWarning, stacklevel=2)
    return scene


@contextmanager
def _no_collecting() -> Iterator[None]:
    """Python would search all the new objects for garbage again and again, and there is none among them."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class _Converter:
    def __init__(self, path: Path, lines_of: str) -> None:
        self._path, self._lines_of = path, lines_of
        self._moves: dict[tuple[Call, bool], matrices.Move | None] = {}
        self._origins: dict[Branch, tuple[str, int]] = {}  # the name and the line of the call that gave each
        self._warned: set[str] = set()
        self._rounded = False  # whether any number seems to be
        self._cuts = False
        self._pruning = False

    def convert(self, statements: Sequence[Statement], pruning: bool) -> list[Node]:
        """With `pruning`, groups that mean nothing are left out."""
        self._pruning = pruning
        known: dict[tuple, Branch] = {}  # by the call and its children, so that equal branches are converted once
        stack: list[tuple[Call, int, list[Branch]]] = []
        siblings: list[Branch] = []
        left_out = 0  # how many of the open calls are
        for call, line in statements:
            if call.opens:
                left_out += call.left_out
                stack.append((call, line, siblings))
                siblings = []
                continue
            if call is CLOSE:
                children = siblings
                call, line, siblings = stack.pop()
                left_out -= call.left_out
            else:
                children = []
            key = call, left_out > 0, *children
            siblings.append(known.get(key) or known.setdefault(key, self._branch(call, line, children, left_out > 0)))
        children, dimension = self._alike(siblings, 0)
        return self._nodes(branches.group(pruned("group", children) if pruning else children, dimension, 1))

    def _nodes(self, top: Branch) -> list[Node]:
        def flattened(line: int) -> None:
            self._warn(line, "multmatrix is singular, so what it places is empty")

        if not self._rounded:
            return Namer(flattened).nodes(top.children, None)
        extents.measure(top, self._built_box)
        namer = Namer(flattened)
        nodes = namer.nodes(top.children, Drift.of_level(top.box))
        if namer.largest_rounding > _COARSE and self._cuts:
            # Boxes cannot tell that huge cutters leave little of each other.
            box = self._built_box(top)
            if box and extents.diagonal(box) < extents.diagonal(top.box) / 2:
                return Namer(flattened).nodes(top.children, Drift.of_level(box))
        return nodes

    def _warn(self, line: int, text: str) -> None:
        if (text := f"{self._path.name}: line {line}{self._lines_of}: {text}") not in self._warned:
            self._warned.add(text)
            warnings.warn(text, LarvizWarning, stacklevel=2)

    def _branch(self, call: Call, line: int, children: list[Branch], in_left_out: bool = False) -> Branch:
        """A call that cannot be converted stands as an `unknown` node, so that the rest of the design opens."""
        try:
            branch = self._converted(call, line, children)
        except (LarvizError, OverflowError) as error:
            cause = str(error) if isinstance(error, LarvizError) else "One of its numbers is too large."
            joint = ": " if call.name in (*_PRIMITIVES, *_READING, *_CHILDREN) else " "
            what = f"line {line}{self._lines_of}: {shown(call.name)}{joint}{cause}"
            branch = Branch("unknown", {"what": what}, children, 0, line)
        # Programs name the nodes of a design of the basic calls, so any other that it leaves out must not shift those.
        unused = not self._pruning and (in_left_out or call.left_out)
        if unused and (call.name in BEYOND_BASIC or branch.kind in ("dxf", "unknown")):
            branch = branches.set_aside(branch)
        self._origins[branch] = call.name, line
        return branch.disabled() if call.modifiers and call.left_out else branch

    def _converted(self, call: Call, line: int, children: list[Branch]) -> Branch:
        name = call.name
        if name == "multmatrix" and len(children) == 1 and children[0].enabled:  # by far the commonest
            return self._placed(call, line, children[0])
        if name not in _CHILDREN:
            return self._childless(call, line, children)
        if name in _SWEEPS and (file := sweeps.profile_file(call)):
            children = [self._branch(file, line, [])]
        children, dimension = self._alike(children, _CHILDREN[name])
        if self._pruning:
            children = pruned(name, children)
        if name in _SWEEPS:
            return self._swept(call, line, children)
        if name == "projection":
            call.bind(("cut",))
            return Branch("projection", {"cut": True} if call.flag("cut") else {}, children, 2, line)
        if name == "offset" and (made := shapes.offset(call)):
            return self._made(made, children, 2, line)
        if name in ("difference", "intersection", "hull", "minkowski"):
            call.bind(())
            if name in ("hull", "minkowski"):
                return Branch(name, {}, children, dimension, line)
            self._cuts = True
            return Branch("group", {"op": name}, children, dimension, line)
        # A lone child stands for itself, unless it is disabled: its group is then empty, not left out.
        whole = children[0] if len(children) == 1 and children[0].enabled else branches.group(children, dimension, line)
        if name == "multmatrix":
            return self._placed(call, line, whole)
        if name == "resize":
            return self._moved(whole, matrices.resizing(call, self._points([whole]), dimension), line)
        if name == "color":
            resolve_fields("group", color := shapes.color(call), _NO_PARAMETERS)
            return whole.changed(whole.fields | color) if color else whole
        if name != "offset" and call.arguments:
            call.bind(())
        return whole

    def _childless(self, call: Call, line: int, children: list[Branch]) -> Branch:
        if call.name not in _PRIMITIVES and call.name not in _READING:
            raise LarvizError("is not supported. Export that part from OpenSCAD as STL, and import it.")
        if children:
            raise LarvizError('It takes no children. Is a ";" missing?')
        if call.name in _PRIMITIVES:
            make, dimension = _PRIMITIVES[call.name]
            return self._made(make(call), (), dimension, line)
        flat = call.name == "text" or (call.name == "import" and imports.is_flat(call))
        return self._made(_READING[call.name](call, self._path.parent), (), 2 if flat else 3, line)

    def _made(self, made: shapes.Made, children: Sequence[Branch], dimension: int, line: int) -> Branch:
        if made is None:
            return branches.group((), dimension, line)
        branch = Branch(made[0], branches.written_fields(made[1]), children, dimension, line)
        resolve_fields(branch.kind, branch.fields, _NO_PARAMETERS)  # Here, so that a fault is told with its line.
        self._rounded = self._rounded or extents.own_error(branch) > 0
        return branch

    def _alike(self, children: list[Branch], dimension: int) -> tuple[list[Branch], int]:
        """As in OpenSCAD, the first child sets the dimension, and one of the other counts as empty."""
        for count, child in enumerate(children):
            if child.dimension not in (0, dimension) and child.enabled:
                if not dimension:
                    dimension = child.dimension
                    continue
                text = f"is {child.dimension}D where {dimension}D is needed, so it is disabled, as OpenSCAD ignores it"
                name, line = self._origins[child]
                self._warn(line, f"{name} {text}")
                children[count] = branches.group([child.disabled()], 0, child.line)
        return children, dimension

    def _placed(self, call: Call, line: int, branch: Branch) -> Branch:
        key = call, branch.dimension == 2
        move = self._moves.get(key) or self._moves.setdefault(key, matrices.move(*key))
        # A hull can take the points of a flattened solid, but OpenSCAD drops a flattened 2D shape at once.
        if move is None or (move.linear and move.linear.singular and branch.dimension == 2):
            self._warn(line, "multmatrix is singular or not finite, so what it places is empty")
            return branches.group((), branch.dimension, line)
        return self._moved(branch, move, line)

    def _moved(self, branch: Branch, move: matrices.Move, line: int) -> Branch:
        self._rounded = self._rounded or move.shift > 0 or bool(move.linear and move.linear.skew)
        return branches.moved(branch, move, line)

    def _swept(self, call: Call, line: int, children: list[Branch]) -> Branch:
        made = _SWEEPS[call.name](call, lambda: self._points(children)[:, :2])
        if made and made[1].pop("mirrored", False):
            children = [branches.moved(branches.group(children, 2, line), matrices.scaling((-1, 1, 1), 0), line)]
        return self._made(made, children, 3, line)

    def _points(self, some: Sequence[Branch]) -> np.ndarray:
        """(n, 3) the outermost points of some branches, by building them. The shapes are kept for the real build."""
        scene = Scene(Namer(lambda _line: None).nodes(some, None), path=self._path)
        try:
            builder = Builder(scene, remember=False)
            points = builder.points()
        except limits.LimitError:
            raise
        except LarvizError as error:
            raise LarvizError(re.sub(r'^.*?: node "\w+": ', "", str(error))) from None
        builder.hand_on()
        return points

    def _built_box(self, branch: Branch) -> Box | None:
        try:
            points = self._points([branch])
        except LarvizError:
            return None  # The real build says why.
        return (*points.min(axis=0).tolist(), *points.max(axis=0).tolist()) if len(points) else None
