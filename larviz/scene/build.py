"""From a scene to placed shapes, and on to their algebra."""

import math
from collections import deque
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import replace

from larviz.algebra.algebra import Algebra, arrange_solids
from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.pipeline import Progress
from larviz.booleans.solve import solve
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formats import meshes
from larviz.formulas.wording import nearest, shown
from larviz.scene import bounds, sources, trees
from larviz.scene.check import arrangeable
from larviz.scene.model import Node, Scene, blaming
from larviz.scene.terms import Leaf, Terms, leaf_dimension, shape_key
from larviz.scene.values import scene_tolerance
from larviz.shapes import flat, primitives, swept

OnError = Callable[[str, LarvizError], None]

# Each takes the fields of its node type, in the schema's order.
_PRIMITIVES: dict[str, Callable[..., Shape]] = {
    "box": primitives.box,
    "cylinder": primitives.cylinder,
    "sphere": primitives.sphere,
    "torus": primitives.torus,
    "grid": primitives.grid,
    "polyhedron": primitives.polyhedron,
    "complex": primitives.cellular,
    "rectangle": flat.rectangle,
    "circle": flat.circle,
    "polygon": flat.polygon,
    "segments": flat.segments,
}
_SWEEPS: dict[str, Callable[..., Shape]] = {"extrude": swept.extrude, "revolve": swept.revolve, "hull": swept.hull}

# The shapes of the last few builds, with their counts of faces, so that an edit makes only what it changed.
_recent: deque[dict[Hashable, tuple[Shape, int]]] = deque(maxlen=4)


class Builder:
    """Makes the solids of one scene, in two steps that can be timed apart.

    With `on_error`, a solid that cannot be made is left empty, and its node's name and the error are handed over.
    """

    def __init__(self, scene: Scene, on_error: OnError | None = None) -> None:
        self._scene, self._terms, self._on_error = scene, arrangeable(scene), on_error
        self._shapes: dict[Hashable, tuple[Shape, int]] = {}
        self._failed: set[str] = set()
        self._earlier = list(_recent)
        _recent.append(self._shapes)

    def load(self) -> None:
        """Read the files and make the primitives."""
        faces = 0
        for leaf in self._terms.plain_leaves():
            faces += self._shape(leaf)[1]
            with blaming(self._scene.path, leaf.node):
                bounds.check_total(faces)

    def solids(self) -> list[Solid]:
        return self._solids(self._terms)

    def arrange(self, progress: Progress | None = None, executor: Executor | None = None) -> Algebra:
        """Sweep what is to be swept, and arrange all solids."""
        with blaming(self._scene.path):
            return arrange_solids(
                self.solids(),
                definitions=self._terms.definitions,
                tolerance=scene_tolerance(self._scene),
                progress=progress,
                executor=executor,
            )

    def _solids(self, level: Terms) -> list[Solid]:
        found = []
        for leaf in level.leaves:
            shape = self._shape(leaf)[0]
            placement = _in_plane(leaf.placement) if shape.dimension == 2 else leaf.placement
            found.append(Solid(leaf.name, shape, placement, None if leaf.tolerance is None else float(leaf.tolerance)))
        return found

    def _shape(self, leaf: Leaf) -> tuple[Shape, int]:
        key = shape_key(self._scene, leaf)
        made = next((shapes[key] for shapes in (self._shapes, *self._earlier) if key in shapes), None)
        if made is None and leaf.node.name not in self._failed:
            try:
                with blaming(self._scene.path, leaf.node):
                    made = self._make(leaf)
            except LarvizError as error:
                if self._on_error is None:
                    raise
                self._failed.add(leaf.node.name)
                self._on_error(leaf.node.name, error)
        if made is None:
            return Shape.empty(leaf_dimension(leaf)), 0
        if not (self._failed and any(node.name in self._failed for node in leaf.node.walk())):
            self._shapes[key] = made
        return made

    def _make(self, leaf: Leaf) -> tuple[Shape, int]:
        if leaf.inner:
            return self._sweep(leaf, leaf.inner), 0
        if "file" in leaf.values.own:
            sources.require_file(self._scene, leaf.node)
        if leaf.node.type == "mesh":
            mesh = meshes.read_mesh(self._scene.file(leaf.node), leaf.part)
            return primitives.mesh(mesh.points, mesh.corners, mesh.face_sizes, mesh.precision), len(mesh.face_sizes)
        if leaf.node.type == "svg":
            return self._outline(leaf), 0
        return _PRIMITIVES[leaf.node.type](*leaf.values.own.values()), leaf.values.faces

    def _outline(self, leaf: Leaf) -> Shape:
        path = self._scene.file(leaf.node)
        parts, part = sources.outlines(path), leaf.part or ""
        if part not in parts:
            raise LarvizError(f'{path.name} has no shape named "{shown(part)}".{nearest(part, parts)}')
        curves, fill, precision = parts[part]
        if fill is None:
            return flat.segments(curves, precision=precision)
        return flat.polygon(curves[0], curves[1:], fill, precision=precision)

    def _sweep(self, leaf: Leaf, inner: Terms) -> Shape:
        body = solve(trees.whole(inner, self._solids(inner)), scene_tolerance(self._scene))
        own = leaf.values.own
        if not len(body.faces):
            return Shape.empty(body.dimension if leaf.node.type == "hull" else 3)
        copies = own.get("slices") or own.get("sides") or math.ceil(abs(own.get("twist", 0)) / swept.DEGREES_A_SLICE)
        bounds.check_total(len(body.faces.edges) * copies)
        return _SWEEPS[leaf.node.type](body, *own.values())


def _in_plane(placement: Affine) -> Affine:
    """The same map of the plane with z left alone, so that its determinant tells whether it mirrors the plane."""
    a, b, _, c, d, e, _, f = placement.numerators[:8]
    return replace(placement, numerators=(a, b, 0, c, d, e, 0, f, 0, 0, placement.denominator, 0))


def solids(scene: Scene, on_error: OnError | None = None) -> list[Solid]:
    """The scene's solids, in the order of `terms.solid_names`."""
    builder = Builder(scene, on_error)
    builder.load()
    return builder.solids()


def arrange(
    scene: Scene | Node | Iterable[Node], *, progress: Progress | None = None, executor: Executor | None = None
) -> Algebra:
    """Cut space by all solids of a scene, or of some nodes, and give the algebra over the atoms.

    `progress` is told the stage and the fraction done. `executor` runs the splitting of faces.
    """
    builder = Builder(scene if isinstance(scene, Scene) else Scene([scene] if isinstance(scene, Node) else list(scene)))
    builder.load()
    return builder.arrange(progress, executor)
