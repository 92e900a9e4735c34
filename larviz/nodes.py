"""Nodes from Python: `nodes.box("A", [2, 2, 1], translate=[0, 0, 1])`.

Each function takes a name and the required fields of its type, and the other fields by keyword. The name may be left
out, as in `nodes.box(2)`: the scene then gives one. Wherever a number stands, an expression over the scene's
parameters may stand as text.
"""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from typing import Any, TypedDict, TypeVar, Unpack, cast

from larviz.errors import LarvizError
from larviz.scene import embedding, schema
from larviz.scene.model import Node

__all__ = [
    "box", "cellular", "chamfer", "circle", "copy", "cylinder", "dxf", "extrude", "fillet", "grid", "group",
    "halfspace", "heightmap", "hull", "mesh", "minkowski", "offset", "pattern", "polygon", "polyhedron", "projection",
    "rectangle", "result", "revolve", "segments", "sketch", "sphere", "svg", "text", "torus",
]  # fmt: skip

_Function = TypeVar("_Function", bound=Callable[..., Node])
_Children = Node | Iterable[Any] | None
_File = str | PathLike[str] | None


class _Common(TypedDict, total=False):
    """The keywords that every node takes."""

    translate: Any
    rotate: Any
    scale: Any
    matrix: Any
    color: Any
    enabled: bool
    tolerance: Any


def _described(kind: str) -> Callable[[_Function], _Function]:
    """Keep in the node each keyword that is given, and let `help()` list all, with what the schema says of them."""

    def describe(function: _Function) -> _Function:
        signature, fields = inspect.signature(function), schema.TYPES[kind].all_fields
        own = [given.replace(annotation=given.empty) for given in signature.parameters.values()][:-1]
        common = [
            inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None) for key in _Common.__annotations__
        ]
        lines = [f"{given.name}: {fields[given.name].help}" for given in own + common if given.name in fields]
        optional = {given.name for given in own if given.kind is given.KEYWORD_ONLY}

        @functools.wraps(function)
        def described(*values: Any, **keywords: Any) -> Node:
            node = function(*values, **keywords)
            # Inside the function, a keyword given at its default looks like one that was left out.
            lost = {key: value for key, value in keywords.items() if key in optional and key not in node.fields}
            return replace(node, fields={**node.fields, **lost}) if lost and node.type == kind else node

        described.__dict__["__signature__"] = signature.replace(parameters=own + common)
        described.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", *lines])
        return cast(_Function, described)

    return describe


def _named(name: Any, *required: Any) -> list[Any]:
    """The name and the required values. If one of those is missing, the name was left out and all stand one early."""
    given = [name, *required]
    missing = next((count for count, value in enumerate(given) if count and value is None), None)
    return given if name is None or missing is None else [None, *given[:missing], *given[missing + 1 :]]


def _node(kind: str, arguments: dict[str, Any], *required: str) -> Node:
    """From the `locals()` of one of the functions below. A field that is at its default is left out."""
    name, *values = _named(arguments["name"], *(arguments[key] for key in required))
    given = dict(zip(required, values))
    for key, value in given.items():
        if value is None:
            raise LarvizError(f'A node of the type {kind} needs "{key}".')
    children = given.pop("children", ())
    for field in schema.TYPES[kind].fields:
        value = arguments.get(field.name)
        at_default = value is None or (type(value) is type(field.default) and value == field.default)
        if field.name not in required and not at_default:
            given[field.name] = value
    return Node(name, kind, given | arguments["common"], children if isinstance(children, Iterable) else [children])


@_described("group")
def group(
    name: Any = None, children: _Children = None, *, op: str = "union", sealed: bool = False, **common: Unpack[_Common]
) -> Node:
    """Children, placed together. Its name stands for their union, intersection, difference or xor."""
    return _node("group", locals(), "children")


@_described("box")
def box(name: Any = None, size: Any = None, *, center: bool = False, **common: Unpack[_Common]) -> Node:
    """A box with a corner at the origin. `size` is one number or three."""
    return _node("box", locals(), "size")


@_described("cylinder")
def cylinder(
    name: Any = None,
    radius: Any = None,
    height: Any = None,
    *,
    top_radius: Any = None,
    sides: Any = 32,
    center: bool = False,
    **common: Unpack[_Common],
) -> Node:
    """A cylinder, a cone or a prism, along z from 0."""
    return _node("cylinder", locals(), "radius", "height")


@_described("sphere")
def sphere(
    name: Any = None,
    radius: Any = None,
    *,
    sides: Any = 32,
    rings: Any = 16,
    poles: bool = True,
    **common: Unpack[_Common],
) -> Node:
    """A sphere about the origin."""
    return _node("sphere", locals(), "radius")


@_described("torus")
def torus(
    name: Any = None,
    radius: Any = None,
    tube_radius: Any = None,
    *,
    sides: Any = 32,
    rings: Any = 16,
    **common: Unpack[_Common],
) -> Node:
    """A ring about z."""
    return _node("torus", locals(), "radius", "tube_radius")


@_described("grid")
def grid(name: Any = None, size: Any = None, cells: Any = None, **common: Unpack[_Common]) -> Node:
    """A box whose inner walls cut space too."""
    return _node("grid", locals(), "size", "cells")


@_described("polyhedron")
def polyhedron(name: Any = None, points: Any = None, faces: Any = None, **common: Unpack[_Common]) -> Node:
    """A closed surface with exact points. Faces run counter-clockwise from outside. For a scan, use `mesh`."""
    return _node("polyhedron", locals(), "points", "faces")


@_described("complex")
def cellular(name: Any = None, points: Any = None, faces: Any = None, **common: Unpack[_Common]) -> Node:
    """A node of the type `complex`: faces in any orientation, inner walls included."""
    return _node("complex", locals(), "points", "faces")


@_described("heightmap")
def heightmap(
    name: Any = None,
    file: _File = None,
    *,
    width: Any = None,
    height: Any = 100,
    base: Any = 1,
    invert: bool = False,
    center: bool = False,
    openscad: bool = False,
    **common: Unpack[_Common],
) -> Node:
    """A relief from a picture or a table of numbers."""
    return _node("heightmap", locals(), "file")


@_described("halfspace")
def halfspace(name: Any = None, **common: Unpack[_Common]) -> Node:
    """All of z ≤ 0, as far as the other solids reach."""
    return _node("halfspace", locals())


@_described("rectangle")
def rectangle(name: Any = None, size: Any = None, *, center: bool = False, **common: Unpack[_Common]) -> Node:
    """A flat rectangle with a corner at the origin."""
    return _node("rectangle", locals(), "size")


@_described("circle")
def circle(name: Any = None, radius: Any = None, *, sides: Any = 32, **common: Unpack[_Common]) -> Node:
    """A flat disc about the origin."""
    return _node("circle", locals(), "radius")


@_described("polygon")
def polygon(
    name: Any = None, points: Any = None, *, holes: Any = (), fill: str | None = None, **common: Unpack[_Common]
) -> Node:
    """A flat outline, less its holes."""
    return _node("polygon", locals(), "points")


@_described("segments")
def segments(name: Any = None, lines: Any = None, **common: Unpack[_Common]) -> Node:
    """Lines that cut the plane and hold no area."""
    return _node("segments", locals(), "lines")


@_described("sketch")
def sketch(
    name: Any = None,
    *,
    lines: Any = (),
    arcs: Any = (),
    rectangles: Any = (),
    circles: Any = (),
    regions: Any = None,
    sides: Any = 64,
    **common: Unpack[_Common],
) -> Node:
    """Strokes that cut the plane into regions, of which some are filled."""
    return _node("sketch", locals())


@_described("svg")
def svg(
    name: Any = None,
    file: _File = None,
    *,
    part: str | None = None,
    layer: str | None = None,
    openscad: bool = False,
    dpi: Any = 72,
    **common: Unpack[_Common],
) -> Node:
    """The shapes of an SVG drawing, in millimetres."""
    return _node("svg", locals(), "file")


@_described("dxf")
def dxf(
    name: Any = None,
    file: _File = None,
    *,
    layer: str | None = None,
    units: str | None = None,
    sides: Any = 96,
    openscad: bool = False,
    fragments: Any = (0, 12, 2),
    **common: Unpack[_Common],
) -> Node:
    """A DXF drawing, in millimetres. Closed loops are filled even-odd."""
    return _node("dxf", locals(), "file")


@_described("text")
def text(
    name: Any = None,
    text: str | None = None,
    *,
    size: Any = 10,
    font: _File = None,
    bold: bool = False,
    italic: bool = False,
    halign: str = "left",
    valign: str = "baseline",
    spacing: Any = 1,
    line_spacing: Any = 1,
    direction: str = "auto",
    language: str | None = None,
    script: str | None = None,
    sides: Any = 32,
    openscad: bool = False,
    **common: Unpack[_Common],
) -> Node:
    """Flat lettering."""
    return _node("text", locals(), "text")


@_described("extrude")
def extrude(
    name: Any = None,
    children: _Children = None,
    height: Any = None,
    *,
    center: bool = False,
    top_scale: Any = (1, 1),
    twist: Any = 0,
    slices: Any = None,
    **common: Unpack[_Common],
) -> Node:
    """Flat children, drawn up along z."""
    return _node("extrude", locals(), "children", "height")


@_described("revolve")
def revolve(
    name: Any = None, children: _Children = None, *, angle: Any = 360, sides: Any = 32, **common: Unpack[_Common]
) -> Node:
    """Flat children, turned about z. Their x is the radius, and their y becomes z."""
    return _node("revolve", locals(), "children")


@_described("hull")
def hull(name: Any = None, children: _Children = None, **common: Unpack[_Common]) -> Node:
    """The convex hull of the children's points."""
    return _node("hull", locals(), "children")


@_described("fillet")
def fillet(
    name: Any = None,
    children: _Children = None,
    radius: Any = None,
    *,
    edges: Any = None,
    sides: Any = 32,
    **common: Unpack[_Common],
) -> Node:
    """The children with their edges rounded; in the plane, their corners."""
    return _node("fillet", locals(), "children", "radius")


@_described("chamfer")
def chamfer(
    name: Any = None, children: _Children = None, distance: Any = None, *, edges: Any = None, **common: Unpack[_Common]
) -> Node:
    """The children with their edges cut off flat; in the plane, their corners."""
    return _node("chamfer", locals(), "children", "distance")


@_described("offset")
def offset(
    name: Any = None,
    children: _Children = None,
    distance: Any = None,
    *,
    join: str = "round",
    sides: Any = 32,
    allow_empty: bool = False,
    **common: Unpack[_Common],
) -> Node:
    """The children, grown or shrunk."""
    return _node("offset", locals(), "children", "distance")


@_described("minkowski")
def minkowski(name: Any = None, children: _Children = None, **common: Unpack[_Common]) -> Node:
    """The Minkowski sum of the children."""
    return _node("minkowski", locals(), "children")


@_described("projection")
def projection(name: Any = None, children: _Children = None, *, cut: bool = False, **common: Unpack[_Common]) -> Node:
    """Flat: the shadow of solid children on z = 0, or their section there."""
    return _node("projection", locals(), "children")


@_described("pattern")
def pattern(
    name: Any = None,
    children: _Children = None,
    count: Any = None,
    *,
    step: Any = (0, 0, 0),
    turn: Any = 0,
    **common: Unpack[_Common],
) -> Node:
    """Linked copies of the children. Copy k is turned by k·`turn` about z, then moved by k·`step`."""
    return _node("pattern", locals(), "children", "count")


@_described("copy")
def copy(name: Any = None, of: str | None = None, **common: Unpack[_Common]) -> Node:
    """A linked copy of the solid, group or named formula of that name, as it stands in the scene."""
    return _node("copy", locals(), "of")


@_described("mesh")
def mesh(
    name: Any = None,
    file: Any = None,
    *,
    part: str | None = None,
    fill_holes: bool = False,
    fineness: Any = None,
    **common: Unpack[_Common],
) -> Node:
    """A mesh or STEP file; or a pair (points, faces), a trimesh or a PyVista mesh, which the scene then holds."""
    name, file = _named(name, file)
    if file is None or isinstance(file, str | PathLike):
        return _node("mesh", locals(), "file")
    kind, fields = embedding.embedded(file)
    settings = {"part": part, "fill_holes": fill_holes, "fineness": fineness}
    return Node(name, kind, fields | {key: value for key, value in settings.items() if value} | dict(common))


@_described("group")
def result(name: Any = None, result: Any = None, **common: Unpack[_Common]) -> Node:
    """A `Result` or a `Part`, flat or solid, as it is now. The scene holds its mesh or its outline."""
    name, result = _named(name, result)
    if not embedding.is_result(result):
        raise LarvizError(f"Expected a Result or a Part, not {type(result).__name__}.")
    kind, fields = embedding.embedded(result)
    return Node(name, kind, fields | dict(common))
