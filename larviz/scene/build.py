"""From a scene to placed shapes, and on to their algebra."""

import copy
import warnings
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np

from larviz.algebra.algebra import Algebra, arrange_solids
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.pipeline import Progress
from larviz.booleans.solve import solve_all
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError, LarvizWarning
from larviz.exact.affine import Affine
from larviz.formulas.wording import shown
from larviz.scene import bounds, halfspaces, keys, makers, schema, trees
from larviz.scene.check import arrangeable
from larviz.scene.leaves import Leaf
from larviz.scene.model import Node, Scene, blame, blaming
from larviz.scene.values import scene_tolerance

OnError = Callable[[str, LarvizError], None]

# The shapes of the last few builds, so that an edit makes only what it changed.
_recent: deque[dict[Hashable, Shape]] = deque(maxlen=4)
_NOWHERE = np.empty((0, 3))


class Builder:
    """Makes the solids of one scene, in two steps that can be timed apart.

    With `on_error`, a solid that cannot be made is left empty, and its node's name and the error are handed over.
    One for a scrap of a scene should not `remember` its shapes, since they would push out those of the scene.
    """

    def __init__(self, scene: Scene, on_error: OnError | None = None, *, remember: bool = True) -> None:
        self.scene, self.terms, self._on_error = scene, arrangeable(scene), on_error
        self._tolerance = scene_tolerance(scene)
        self._earlier = list(_recent)
        wanted = {leaf.key for leaf in self.terms.every}
        self._shapes = {key: shapes[key] for shapes in self._earlier for key in shapes.keys() & wanted}
        self._damaged: dict[Hashable, Shape] = {}  # those with a fault in them, which no later build may take
        self._faces = 0
        if remember:
            _recent.append(self._shapes)

    def load(self, names: Iterable[str] | None = None) -> None:
        """Read the files and make the primitives: all, or those that these names need."""
        self._make([leaf for leaf in self._missing(self._leaves(names)) if not leaf.generation])

    def solids(self, names: Iterable[str] | None = None) -> list[Solid]:
        """All solids in the order of the leaves, or those that these solids, groups and named formulas need."""
        leaves = self._leaves(names)
        self._make(self._missing(leaves))
        return self._placed(leaves, self.terms.dimension or 3)

    def body(self, name: str) -> Shape:
        """What the children of a node make together, in the node's own coordinates: what a fillet rounds, say."""
        leaf = next((leaf for leaf in self.terms.every if leaf.name == name and leaf.inner), None)
        if leaf is None or leaf.inner is None:
            return Shape.empty(self.terms.dimension or 3)
        self._make(self._missing(leaf.inner.leaves))
        with blaming(self.scene.path, leaf.node):
            return solve_all([self._tree(leaf)], self._tolerance)[0]

    def points(self) -> np.ndarray:
        """(n, 3) float: points whose convex hull is that of the union of the top nodes."""
        solids, others = _united(trees.whole(self.terms, self.solids()))
        bodies = solve_all(others, self._tolerance) if others else []
        placed = [halfspaces.moved(solid.shape.points.xyz.T, solid.placement) for solid in solids]
        return np.concatenate([_NOWHERE, *placed, *(body.points.xyz.T for body in bodies)])

    def hand_on(self) -> None:
        """Add its shapes to those of the last build that was remembered, for the next to find."""
        if not _recent:
            _recent.append({})
        _recent[-1].update(self._shapes)

    def arrange(self, progress: Progress | None = None, executor: Executor | None = None) -> Algebra:
        """Make what is still to be made, and arrange all solids."""
        with blaming(self.scene.path):
            return arrange_solids(
                self.solids(),
                definitions=self.terms.definitions,
                tolerance=self._tolerance,
                progress=progress,
                executor=executor,
            )

    def _leaves(self, names: Iterable[str] | None) -> list[Leaf]:
        if names is None:
            return self.terms.leaves
        used = self.terms.reached(names)
        leaves = [leaf for leaf in self.terms.leaves if leaf.name in used]
        # Where an atom ends, or a halfspace, depends on all the others.
        return self.terms.leaves if self.terms.locates(used) or any(leaf.endless for leaf in leaves) else leaves

    def _missing(self, leaves: Sequence[Leaf]) -> list[Leaf]:
        """One leaf for each shape that these need, and that is not at hand."""
        found: dict[Hashable, Leaf] = {}
        stack = list(reversed(leaves))
        while stack:
            leaf = stack.pop()
            leaf = leaf.original or leaf
            if not (leaf.key in self._shapes or leaf.key in found or leaf.key in self._damaged):
                found[leaf.key] = leaf
                if leaf.inner:
                    stack += reversed(leaf.inner.leaves)
        return [leaf for leaf in found.values() if not leaf.endless]

    def _make(self, leaves: Sequence[Leaf]) -> None:
        generations = defaultdict(list)
        for leaf in leaves:
            generations[leaf.generation].append(leaf)
        for _, generation in sorted(generations.items()):
            for leaf, shape in self._shapes_of(generation).items():
                self._keep(leaf, leaf.key, shape)

    def _shapes_of(self, leaves: Sequence[Leaf], reach: np.ndarray = _NOWHERE) -> dict[Leaf, Shape]:
        """Of leaves whose parts are at hand. A call of the solver costs much whatever is in it, so they share two."""
        ready: dict[Leaf, list[Solid]] = {}
        wanted: dict[Leaf, list[Tree]] = {}
        for leaf in leaves:
            with self._blaming(leaf):
                ready[leaf], wanted[leaf] = self._children(leaf, reach)
        bodies = self._solved(wanted, self._tolerance)
        hulls = makers.hulls(self.scene, bodies, ready)
        made: dict[Leaf, Shape] = {}
        unsolved: dict[Leaf, list[Tree]] = {}
        for leaf in bodies:
            with self._blaming(leaf):
                shape = hulls.get(leaf) or makers.make(self.scene, leaf, bodies[leaf], ready[leaf])
                if not isinstance(shape, Shape):
                    unsolved[leaf] = [shape]
                    continue
                self._faces += 0 if leaf.generation else len(shape.faces)
                bounds.check_total(self._faces)
                made[leaf] = makers.checked(leaf, bodies[leaf], shape)
        for leaf, (shape,) in self._solved(unsolved, None).items():
            with self._blaming(leaf):
                made[leaf] = makers.checked(leaf, bodies[leaf], shape)
        return made

    def _children(self, leaf: Leaf, reach: np.ndarray) -> tuple[list[Solid], list[Tree]]:
        """What the leaf's maker takes: the solids that it takes as they are, and the trees to solve for it."""
        takes = makers.MAKERS[leaf.node.type].takes
        if leaf.inner is None or takes == "nothing":
            return [], []
        whole = self._tree(leaf, reach)
        if takes == "points":
            return _united(whole)
        return [], list(whole.operands) if takes == "bodies" else [whole]

    def _tree(self, leaf: Leaf, reach: np.ndarray = _NOWHERE) -> Boolean:
        assert leaf.inner
        dimension = schema.TYPES[leaf.node.type].takes or leaf.dimension or 3
        return trees.whole(leaf.inner, self._placed(leaf.inner.leaves, dimension, reach))

    def _solved(self, wanted: dict[Leaf, list[Tree]], tolerance: float | None) -> dict[Leaf, list[Shape]]:
        every = [tree for own in wanted.values() for tree in own]
        try:
            shapes = iter(solve_all(every, tolerance) if every else ())
            return {leaf: [next(shapes) for _ in own] for leaf, own in wanted.items()}
        except LarvizError as error:
            failure = error
        found = {}
        for leaf, own in wanted.items():  # Again one by one, to tell whose fault it is.
            with self._blaming(leaf):
                if own and len(own) == len(every):
                    raise failure
                found[leaf] = solve_all(own, tolerance) if own else []
        return found

    @contextmanager
    def _blaming(self, leaf: Leaf) -> Iterator[None]:
        try:
            yield
        except LarvizError as error:
            if self._on_error is None:
                raise blame(error, self.scene.path, leaf.node) from None
            self._damaged[leaf.key] = Shape.empty(leaf.dimension or 3)
            alike = {other.node.name: other.node for other in self.terms.every if other.key == leaf.key}
            for name, node in alike.items():
                own = copy.copy(error) if len(alike) > 1 else error
                own.__dict__ = dict(own.__dict__)  # Once Dask is imported, copies of an error share theirs.
                self._on_error(name, blame(own, self.scene.path, node))

    def _keep(self, leaf: Leaf, key: Hashable, shape: Shape) -> None:
        parts = leaf.inner.leaves if leaf.inner and self._damaged else ()
        faulty = leaf.key in self._damaged or any(part.key in self._damaged for part in parts)
        (self._damaged if faulty else self._shapes)[key] = shape

    def _placed(self, leaves: Sequence[Leaf], dimension: int, reach: np.ndarray = _NOWHERE) -> list[Solid]:
        """`reach` has (n, 3) points that a halfspace must reach, besides the solids among these."""
        solids = {leaf: _solid(leaf, self._shape(leaf, dimension)) for leaf in leaves if not leaf.endless}
        if len(solids) < len(leaves):
            reach = np.concatenate([reach, halfspaces.corners(list(solids.values()))])
            if not len(reach):
                name = shown(next(leaf.name for leaf in leaves if leaf.endless))
                text = f'"{name}" has no end, and no other solid says how far it reaches, so it is made as a small box'
                warnings.warn(text, LarvizWarning, stacklevel=2)
            solids |= {leaf: _solid(leaf, self._endless(leaf, reach)) for leaf in leaves if leaf.endless}
        return [solids[leaf] for leaf in leaves]

    def _shape(self, leaf: Leaf, dimension: int) -> Shape:
        if not leaf.dimension:
            return Shape.empty(dimension)
        return self._shapes.get(leaf.key) or self._damaged[leaf.key]

    def _endless(self, leaf: Leaf, reach: np.ndarray) -> Shape:
        within = halfspaces.reach(halfspaces.moved(reach, leaf.placement.inverse()))
        leaf = leaf.original or leaf
        if leaf.inner is None:
            return halfspaces.halfspace(within)
        key = keys.key_of(leaf.key, within)
        shape = next((shapes[key] for shapes in (self._shapes, *self._earlier) if key in shapes), None)
        if shape is None:
            points = halfspaces.box_corners(within)
            if leaf.node.type == "pattern":
                count, step, turn = leaf.values.own.values()
                back = (makers.pattern_placement(k, step, turn).inverse() for k in range(count))
                points = np.concatenate([halfspaces.moved(points, placement) for placement in back])
            shape = self._shapes_of([leaf], points).get(leaf) or Shape.empty(3)
        self._keep(leaf, key, shape)
        return shape


def _solid(leaf: Leaf, shape: Shape) -> Solid:
    placement = _in_plane(leaf.placement) if shape.dimension == 2 and not leaf.lifted else leaf.placement
    return Solid(leaf.name, shape, placement, None if leaf.tolerance is None else float(leaf.tolerance), leaf.rounding)


def _united(tree: Tree) -> tuple[list[Solid], list[Tree]]:
    """The operands of a union, with those of the unions in it: the solids, and the other trees."""
    solids: list[Solid] = []
    others: list[Tree] = []
    stack = [tree]
    while stack:
        if isinstance(tree := stack.pop(), Solid):
            solids.append(tree)
        elif tree.op == "union" or len(tree.operands) == 1:
            stack += reversed(tree.operands)
        else:
            others.append(tree)
    return solids, others


def _in_plane(placement: Affine) -> Affine:
    """The same map of the plane with z left alone, so that its determinant tells whether it mirrors the plane."""
    a, b, _, c, d, e, _, f = placement.numerators[:8]
    return Affine((a, b, 0, c, d, e, 0, f, 0, 0, placement.denominator, 0), placement.denominator)


def solids(scene: Scene, on_error: OnError | None = None) -> list[Solid]:
    """The scene's solids, in the order of `terms.solid_names`."""
    return Builder(scene, on_error).solids()


def as_scene(given: Scene | Node | Iterable[Node]) -> Scene:
    """A scene, or one made of a node or of some nodes."""
    return given if isinstance(given, Scene) else Scene(list(given) if isinstance(given, Iterable) else [given])


def arrange(
    scene: Scene | Node | Iterable[Node], *, progress: Progress | None = None, executor: Executor | None = None
) -> Algebra:
    """Cut space by all solids of a scene, or of some nodes, and give the algebra over the atoms.

    `progress` is told the stage and the fraction done. `executor` runs the splitting of faces.
    """
    return Builder(as_scene(scene)).arrange(progress, executor)
