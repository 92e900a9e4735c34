"""The geometry of each type of node, as one table. Modules that are slow to import are imported on first use."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from importlib import import_module
from typing import Any, Literal, NamedTuple

from larviz.arrangement.core.solid import Shape, Solid
from larviz.arrangement.pipeline import Progress, silent
from larviz.booleans import forking
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.wording import shown
from larviz.scene import bounds, sources, surfaces
from larviz.scene.leaves import Leaf
from larviz.scene.model import Scene, file_key
from larviz.scene.values import scene_tolerance
from larviz.shapes import flat, hull, primitives, stretched, swept

# The work of a hull, in points: each call costs as much as so many, and a second process pays from this much on.
_POINTS_A_CALL, _WORTH_SHARING = 100, 30_000


class Maker(NamedTuple):
    """`make` takes the node's own fields by keyword, with a file as its full path, and gives a shape or a tree.

    Before those it takes what `takes` says of the children: the `body` that they make together; the same as a
    `solid`, with the node's tolerance; a list of `bodies`, one for each child; or a list of solids of which only the
    `points` matter. It is not called if the children are empty.
    """

    make: Callable[..., Shape | Tree]
    takes: Literal["nothing", "body", "solid", "bodies", "points"] = "nothing"


def _extrude(body: Shape, **own: Any) -> Shape:
    bounds.check_total(len(body.faces) * swept.slice_count(own["twist"], own["slices"]))
    return swept.extrude(body, **own)


def _revolve(body: Shape, angle: Fraction, sides: int) -> Shape:
    bounds.check_total(len(body.faces) * sides)
    return swept.revolve(body, angle, sides)


def _pattern(first: Solid, count: int, step: Sequence[Fraction], turn: Fraction) -> Tree:
    bounds.check_total(len(first.shape.faces) * count)
    if first.shape.dimension == 2 and step[2]:
        raise LarvizError('Its children are 2D, but "step" takes them out of the plane z = 0.')
    # Copies that come round to the same place are one.
    places = dict.fromkeys(pattern_placement(k, step, turn) for k in range(count))
    return Boolean("union", tuple(replace(first, placement=place) for place in places))


def pattern_placement(k: int, step: Sequence[Fraction], turn: Fraction) -> Affine:
    """Where copy `k` of a pattern stands."""
    return Affine.translation([k * stride for stride in step]) @ Affine.rotation((0, 0, k * turn))


def _whole(body: Shape, **_own: Any) -> Shape:
    return body


def _unknown(what: str) -> Shape:
    raise LarvizError(what)


def _later(module: str, name: str) -> Callable[..., Any]:
    """A function of `larviz.shapes`, imported when it is first called."""
    return lambda *children, **own: getattr(import_module(f"larviz.shapes.{module}"), name)(*children, **own)


def _offset(body: Shape, distance: Fraction, join: str, sides: int, allow_empty: bool) -> Shape | Tree:
    return _later("offsets.offset", "offset")(body, distance, join, sides)


# A halfspace has no entry: its shape depends on the solids about it.
MAKERS = {
    "box": Maker(stretched.box),
    "cylinder": Maker(stretched.cylinder),
    "sphere": Maker(stretched.sphere),
    "torus": Maker(primitives.torus),
    "grid": Maker(primitives.grid),
    "polyhedron": Maker(surfaces.polyhedron),
    "complex": Maker(surfaces.cellular),
    "mesh": Maker(surfaces.mesh),
    "embedded": Maker(surfaces.embedded),
    "heightmap": Maker(_later("heightmap", "heightmap")),
    "rectangle": Maker(stretched.rectangle),
    "circle": Maker(stretched.circle),
    "polygon": Maker(surfaces.polygon),
    "segments": Maker(flat.segments),
    "sketch": Maker(_later("sketch", "sketch")),
    "svg": Maker(surfaces.svg),
    "dxf": Maker(_later("drawings", "dxf")),
    "text": Maker(_later("text", "text")),
    "group": Maker(_whole, "body"),
    "copy": Maker(_whole, "body"),
    "pattern": Maker(_pattern, "solid"),
    "extrude": Maker(_extrude, "body"),
    "revolve": Maker(_revolve, "body"),
    "hull": Maker(hull.hull, "points"),
    "fillet": Maker(_later("blends", "fillet"), "body"),
    "chamfer": Maker(_later("blends", "chamfer"), "body"),
    "offset": Maker(_offset, "body"),
    "minkowski": Maker(_later("offsets.minkowski", "minkowski"), "bodies"),
    "projection": Maker(_later("projection", "projection"), "body"),
    "unknown": Maker(_unknown),
}


def make(scene: Scene, leaf: Leaf, bodies: list[Shape], solids: list[Solid]) -> Shape | Tree:
    """Call a leaf's maker. `bodies` are its solved children, and `solids` those that needed no solving."""
    maker, own = MAKERS[leaf.node.type], dict(leaf.values.own)
    if maker.takes == "nothing":
        if key := file_key(leaf.node):
            sources.require_file(scene, leaf.node)
            own[key] = scene.file(leaf.node) if key == "file" else str(scene.file(leaf.node))
        if "part" in own:
            own["part"] = leaf.part
        if leaf.node.type in ("polyhedron", "embedded"):
            own["name"] = f'node "{shown(leaf.name)}"'  # for the warnings of its repairs
        return surfaces.points_of(leaf.node.type, own) if leaf.points_only else maker.make(**own)
    if maker.takes == "points":
        solids = solids + [Solid(leaf.name, body, Affine.identity()) for body in bodies]
        solids = [_in_space(solid) if solid.shape.dimension < leaf.dimension else solid for solid in solids]
        return maker.make(solids, **own) if any(len(solid.shape.points) for solid in solids) else _nothing(leaf)
    if not any(len(body.faces) for body in bodies):
        return _nothing(leaf)
    if maker.takes == "solid":
        tolerance = scene_tolerance(scene) if leaf.tolerance is None else float(leaf.tolerance)
        return maker.make(Solid(leaf.name, bodies[0], Affine.identity(), tolerance, leaf.rounding), **own)
    return maker.make(bodies if maker.takes == "bodies" else bodies[0], **own)


def hulls(scene: Scene, bodies: Mapping[Leaf, list[Shape]], solids: Mapping[Leaf, list[Solid]]) -> dict[Leaf, Any]:
    """What `make` gives for the hulls among some leaves, if they are work enough to share among the cores."""
    leaves = [leaf for leaf in bodies if MAKERS[leaf.node.type].takes == "points"]
    work = sum(_POINTS_A_CALL + sum([len(solid.shape.points) for solid in solids[leaf]]) for leaf in leaves)
    if len(leaves) < 3 or work < _WORTH_SHARING or (ways := forking.ways()) == 1:
        return {}

    def job(leaf: Leaf, _progress: Progress) -> Shape | Tree:
        return make(scene, leaf, bodies[leaf], solids[leaf])

    try:
        first = job(leaves[0], silent)  # Here, so that what it imports is imported once.
        return dict(zip(leaves, [first, *forking.run([partial(job, leaf) for leaf in leaves[1:]], ways, silent)]))
    except LarvizError:
        return {}  # One by one, the fault is told with its node.


def checked(leaf: Leaf, bodies: Sequence[Shape], made: Shape) -> Shape:
    """Refuse what shows only once a maker's tree is solved."""
    own = leaf.values.own
    if leaf.node.type == "offset" and len(bodies[0].faces) and not len(made.faces) and not own["allow_empty"]:
        raise _later("offsets.offset", "nothing_left")(bodies[0], own["distance"])
    return made


def _nothing(leaf: Leaf) -> Shape:
    return Shape.empty(leaf.dimension or 3)


def _in_space(solid: Solid) -> Solid:
    return replace(solid, shape=surfaces.bare(solid.shape.points, solid.shape.precision))
