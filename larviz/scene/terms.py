"""The terms of a scene's formulas: which solids there are, where they stand, and what each other name means.

Nothing here reads a mesh or makes a shape, so it is quick enough to run after every edit.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from pathlib import Path

from larviz import limits
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.names import Combination
from larviz.scene import copies, schema, sources
from larviz.scene.halfspaces import is_endless
from larviz.scene.keys import key_of
from larviz.scene.leaves import Leaf, Terms, booleans_key, operands, placed_key
from larviz.scene.model import Node, Scene, blame, file_key
from larviz.scene.values import Values, resolve, scene_tolerance

__all__ = ["Leaf", "Terms", "dimension", "geometry_key", "solid_names", "terms"]

_EMPTY = Combination("union", ())
_IDENTITY = Affine.identity()
_READING = {kind.name for kind in schema.TYPES.values() if kind.all_fields.keys() & {"file", "font"}}
_KEPT = 6
# By the id of the scene, which each collector keeps alive. Not on the scene itself: an undo stack holds hundreds.
_recent: dict[int, "_Collector"] = {}


def terms(scene: Scene) -> Terms:
    """The scene's own terms, with its formulas among the definitions. They are shared, so leave them as they are."""
    found = _recent.pop(id(scene), None)
    if found is None or found.outdated():
        found = _Collector(scene)
    _recent[id(scene)] = found
    for old in list(_recent)[:-_KEPT]:
        _recent.pop(old, None)
    return found.top


class _Collector:
    def __init__(self, scene: Scene) -> None:
        self.scene, self.tolerance = scene, scene_tolerance(scene)
        self._stamps: dict[Path, tuple[Node, Hashable]] = {}  # each file, with a node that reads it
        self._every: list[Leaf] = []
        self._frames: dict[Terms, Affine] = {}
        self._taken: set[str] = set()
        self._has_copies = self._has_result = False
        self.top = self._level(scene.nodes, "union", _IDENTITY, None, True, False)
        if scene.formulas is not None or not self._has_result:  # A node may have the name of the implied formula.
            self.top.definitions |= scene.named_formulas
        self.top.every = copies.linked(scene, self._every, self._frames) if self._has_copies else self._every
        for leaf in self.top.every:
            try:
                self._finish(leaf)
            except LarvizError as error:
                raise blame(error, scene.path, leaf.node) from None

    def outdated(self) -> bool:
        """Whether a file has changed since."""
        return any(sources.stamp(self.scene.file(node)) != stamp for node, stamp in self._stamps.values())

    def _level(
        self, nodes: Sequence[Node], op: str, frame: Affine, tolerance: Fraction | None, live: bool, in_hull: bool
    ) -> Terms:
        """`frame` is where the level stands in the scene, and the rest is what its nodes inherit."""
        found = Terms(Combination(op, tuple([node.name for node in nodes if node.enabled])))
        self._frames[found] = frame
        stack = [(node, _IDENTITY, tolerance, 0.0, live, in_hull) for node in reversed(nodes)]
        while stack:
            node, above, tolerance, rounding, live, in_hull = stack.pop()
            try:
                values = resolve(self.scene, node)
                if values.flattens and not in_hull:
                    raise LarvizError("The placement is singular: it flattens the node, which only a hull can take.")
            except LarvizError as error:
                raise blame(error, self.scene.path, node) from None
            self._has_result |= node.name == "result"
            placement, live = above @ values.placement, live and node.enabled
            tolerance = tolerance if values.tolerance is None else values.tolerance
            rounding = rounding if values.rounding is None else values.rounding
            op = values.own.get("op", "")
            # A Boolean must be worked out before it is flattened.
            if op and not values.own["sealed"] and (op == "union" or not values.flattens):
                children, in_hull = node.children, in_hull and op == "union"
                found.definitions[node.name] = Combination(op, tuple([one.name for one in children if one.enabled]))
                stack += [(child, placement, tolerance, rounding, live, in_hull) for child in reversed(children)]
                continue
            has_children = schema.TYPES[node.type].has_children
            inner = self._inner(node, values, frame, placement, tolerance, live) if has_children else None
            parts = self._parts(node, values, found) if node.type == "svg" else {node.name: values.own.get("part")}
            if live and (inner is None or inner.leaves or node.type == "unknown"):
                for name, part in parts.items():
                    leaf = Leaf(name, node, values, placement, tolerance, rounding, part, inner, None, in_hull)
                    found.leaves.append(leaf)
                    self._every.append(leaf)
                self._has_copies |= node.type == "copy"
            else:
                found.definitions |= dict.fromkeys(parts, _EMPTY)
        return found

    def _inner(
        self, node: Node, values: Values, frame: Affine, placement: Affine, tolerance: Fraction | None, live: bool
    ) -> Terms:
        # A profile stands in its own plane, wherever the solid that is made of it goes.
        frame = _IDENTITY if schema.TYPES[node.type].takes else frame @ placement
        op = values.own.get("op", "union")
        return self._level(node.children, op, frame, tolerance, live and node.type != "unknown", node.type == "hull")

    def _parts(self, node: Node, values: Values, level: Terms) -> dict[str, str | None]:
        """A name for each shape of a drawing: its id, or where that is in use, the node's name and the id."""
        own = values.own
        if own["part"] is not None or own["layer"] is not None or own["openscad"]:
            return {node.name: own["part"]}
        self._stamp(node)
        try:
            parts = sources.outlines(self.scene.file(node))
        except LarvizError:
            level.complete = False  # Building the solid says why.
            return {node.name: None}
        taken = self._taken = self._taken or {*self.scene, *self.scene.named_formulas}
        names: dict[str, str] = {}
        for part in parts:
            name = sources.free_name(f"{node.name}_{part}", taken) if part in taken else part
            taken.add(name)
            names[name] = part
        visible = [name for name, part in names.items() if not parts[part].hidden]
        level.definitions[node.name] = Combination("union", tuple(visible))
        texts = (self.scene.formulas or {}).values() if len(visible) < len(names) else ()
        wanted = {*visible, *(name for text in texts for name in operands(text))}
        return {name: part for name, part in names.items() if name in wanted}

    def _stamp(self, node: Node) -> Hashable:
        path = self.scene.file(node)
        if path not in self._stamps:
            self._stamps[path] = node, sources.stamp(path)
        return self._stamps[path][1]

    def _finish(self, leaf: Leaf) -> None:
        """Fill in what follows from the leaves that it is made of, which are finished."""
        kind, inner, values = leaf.node.type, leaf.inner, leaf.values
        if leaf.original:
            _follow(leaf, leaf.original)
            return
        leaf.key, leaf.dimension = values.key, schema.TYPES[kind].dimension or 0
        leaf.points_only = leaf.points_only and kind in ("mesh", "embedded", "polyhedron")
        if inner is None:
            leaf.endless = kind == "halfspace"
            if kind in _READING and (key := file_key(leaf.node)):
                settings = tuple(value for name, value in values.own.items() if name != key)
                leaf.key = key_of(kind, self._stamp(leaf.node), leaf.part, settings)
            if leaf.points_only:
                leaf.key = key_of(leaf.key)
            return
        parts = inner.leaves
        leaf.key = key_of(
            values.key if kind != "copy" else kind, booleans_key(inner), placed_key(parts), self.tolerance
        )
        solid = kind == "hull" and any(part.dimension == 3 or part.lifted for part in parts)
        leaf.dimension = leaf.dimension or (3 if solid else inner.dimension)
        leaf.generation = 1 + max([part.generation for part in parts], default=0)
        leaf.placements = sum([part.placements for part in parts]) * values.own.get("count", 1)
        leaf.endless = is_endless(leaf)
        limits.check(leaf.placements, limits.PLACEMENTS, "solids, with each copy counted")
        limits.check(leaf.generation, limits.NESTING, "levels of nesting")


def _follow(copy: Leaf, original: Leaf) -> None:
    copy.placement = copy.placement @ original.placement
    copy.tolerance = original.tolerance if copy.tolerance is None else copy.tolerance
    copy.rounding = max(copy.rounding, original.rounding)
    copy.original = original.original or original
    copy.key, copy.dimension, copy.endless = original.key, original.dimension, original.endless
    copy.generation, copy.placements = original.generation, original.placements


def geometry_key(scene: Scene) -> Hashable:
    """Equal for two scenes if the arrangement of one serves the other, under that one's names and definitions."""
    return key_of(placed_key(terms(scene).leaves), scene_tolerance(scene))


def solid_names(scene: Scene) -> list[str]:
    """The names of the solids, in the order of the membership matrix."""
    return [leaf.name for leaf in terms(scene).leaves]


def dimension(scene: Scene) -> int:
    """2 if the scene's solids are flat, else 3."""
    return terms(scene).dimension or 3
