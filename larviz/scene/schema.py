"""The types of node and their fields, as data: the one place that files, checks and forms take them from."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from larviz.formulas.syntax import OPERATIONS

Kind = Literal[
    "number", "integer", "vector", "matrix", "points", "loops", "lines", "faces", "packed",
    "flag", "choice", "text", "file", "color",
]  # fmt: skip
NUMERIC_KINDS = ("number", "integer", "vector", "matrix", "points", "loops", "lines", "faces")


@dataclass(frozen=True)
class Field:
    """One key of a node. Wherever it holds a number, an expression may stand.

    `example` is what a new node starts with, and only a required field has one. `length` is how many numbers a
    vector or a point has. `spread` says where a vector given as one number puts it. `least` bounds each number from
    below, and `positive` rules out zero too. `pad` fills the z of a vector or a point given as x and y. `fewest` is
    how many points there must be. An `advanced` field is one that few users need.
    """

    name: str
    kind: Kind
    help: str
    default: Any = None
    example: Any = None
    length: int = 3
    whole: bool = False
    least: int | None = None
    positive: bool = False
    spread: Literal["all", "z"] | None = None
    pad: int | None = None
    choices: tuple[str, ...] = ()
    fewest: int = 3
    advanced: bool = False

    @property
    def required(self) -> bool:
        return self.example is not None


@dataclass(frozen=True)
class NodeType:
    """`dimension` is None where it is that of the children. `takes` is the one that they must have, if any."""

    name: str
    dimension: int | None
    fields: tuple[Field, ...]
    has_children: bool = False
    takes: int | None = None

    @cached_property
    def all_fields(self) -> Mapping[str, Field]:
        return {field.name: field for field in (*self.fields, *PLACEMENT, *COMMON)}


def _length(name: str, about: str, example: float) -> Field:
    return Field(name, "number", about, example=example, positive=True)


def _size(length: int) -> Field:
    return Field(
        "size", "vector", "Extent on each axis", example=(1,) * length, length=length, positive=True, spread="all"
    )


def _rings(about: str, least: int) -> Field:
    return Field("rings", "integer", about, 16, least=least)


_CENTER = Field("center", "flag", "Centre it on the origin", False)
_SIDES = Field("sides", "integer", "Corners in a full turn", 32, least=3)
_RADIUS = _length("radius", "Distance from the centre to a corner", 0.5)
_HEIGHT = _length("height", "Extent along z", 1)
_FILE = Field("file", "file", "Path, relative to the scene's file", example="")
_EDGES = Field("edges", "points", "A point near each edge; all sharp edges if left out", pad=0, fewest=0)
_DIRECTIONS = ("auto", "ltr", "rtl", "ttb", "btt")
_FILL_HOLES = Field("fill_holes", "flag", "Close each open rim", False)
_LAYER = Field("layer", "text", "One layer of the drawing, by name")
_OPENSCAD = Field("openscad", "flag", "Size, place and fill it as OpenSCAD does", False, advanced=True)
_FRAGMENTS = Field("fragments", "vector", "With `openscad`: its $fn, $fa and $fs", (0, 12, 2), least=0, advanced=True)
_POINTS = Field("points", "points", "Corners", example=((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)))
_FACES = Field("faces", "faces", "Loops of point indices, from 0", example=((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)))

PLACEMENT = (
    Field("matrix", "matrix", "4×4, by rows; applied first"),
    Field("scale", "vector", "Factor on each axis; negative mirrors", (1, 1, 1), spread="all", pad=1),
    Field("rotate", "vector", "Degrees about the fixed x axis, then y, then z", (0, 0, 0), spread="z"),
    Field("translate", "vector", "Offset; applied last", (0, 0, 0), pad=0),
)
TOLERANCE = Field("tolerance", "number", "Faces nearer than this length are flush; 0 is exact", least=0, advanced=True)
COMMON = (
    Field("color", "color", "Colour on screen"),
    Field("enabled", "flag", "Take part in the model", True),
    TOLERANCE,
    Field("rounding", "number", "How far the rounding of a file's numbers may have moved it", least=0, advanced=True),
)

_TYPES = (
    NodeType("group", None, (
        Field("op", "choice", "What its name stands for", "union", choices=OPERATIONS),
        Field("sealed", "flag", "Work it out alone, so that it enters the scene as one solid", False),
    ), True),
    NodeType("box", 3, (_size(3), _CENTER)),
    NodeType("cylinder", 3, (
        Field("radius", "number", "Radius at the bottom", example=0.5, least=0),
        Field("top_radius", "number", "Radius at the top, if it differs; 0 makes a cone", least=0),
        _HEIGHT, _SIDES, _CENTER,
    )),
    NodeType("sphere", 3, (
        _RADIUS, _SIDES, _rings("Bands of latitude", 2),
        Field("poles", "flag", "End in points; without, in flat caps as in OpenSCAD", True),
    )),
    NodeType("torus", 3, (
        _length("radius", "From the axis to the middle of the tube", 1),
        _length("tube_radius", "Radius of the tube", 0.25),
        _SIDES, _rings("Corners around the tube", 3),
    )),
    NodeType("grid", 3, (
        _size(3), Field("cells", "vector", "Cells on each axis", example=(2, 2, 2), whole=True, least=1, spread="all"),
    )),
    NodeType("polyhedron", 3, (_POINTS, _FACES)),
    NodeType("complex", 3, (_POINTS, _FACES)),
    NodeType("mesh", 3, (
        _FILE,
        Field("part", "text", "One object of the file, by name"),
        _FILL_HOLES,
        Field("fineness", "number", "For STEP: the widest gap between triangles and true faces", positive=True),
    )),
    NodeType("embedded", 3, (
        Field("vertices", "packed", "x, y and z of each point", example=""),
        Field("corners", "packed", "The point indices of all faces", example="", whole=True),
        Field("face_sizes", "packed", "Corners in each face; 3 if left out", whole=True),
        _FILL_HOLES,
    )),
    NodeType("heightmap", 3, (
        _FILE,
        Field("width", "number", "Extent along x; one unit from sample to sample if left out", positive=True),
        Field("height", "number", "For a picture: how far white is above black", 100, positive=True),
        Field("base", "number", "Thickness beneath the lowest point", 1, positive=True),
        Field("invert", "flag", "For a picture: black is high", False),
        _CENTER, _OPENSCAD,
    )),
    NodeType("halfspace", 3, ()),
    NodeType("rectangle", 2, (_size(2), _CENTER)),
    NodeType("circle", 2, (_RADIUS, _SIDES)),
    NodeType("polygon", 2, (
        Field("points", "points", "Corners of the outline", example=((0, 0), (1, 0), (0, 1)), length=2),
        Field("holes", "loops", "Further loops", (), length=2),
        Field("fill", "choice", "One rule for all loops, not outline minus holes", choices=("evenodd", "nonzero")),
    )),
    NodeType("segments", 2, (Field("lines", "lines", "Pairs of points", example=(((0, 0), (1, 1)),), length=2),)),
    NodeType("sketch", 2, (
        Field("lines", "lines", "Pairs of points", (), length=2),
        Field("arcs", "loops", "The start, a point on the way, and the end of each", (), length=2),
        Field("rectangles", "lines", "Two opposite corners of each", (), length=2),
        Field("circles", "points", "The x, y and radius of each", (), fewest=0),
        Field("regions", "points", "A point in each region that is filled; all if left out", length=2, fewest=0),
        Field("sides", "integer", "Corners in a full turn", 64, least=3),
    )),
    NodeType("svg", 2, (
        _FILE, Field("part", "text", "One shape of the drawing, by name"), _LAYER, _OPENSCAD,
        Field("dpi", "number", "With `openscad`: dots to the inch", 72, positive=True, advanced=True),
    )),
    NodeType("dxf", 2, (
        _FILE, _LAYER,
        Field("units", "choice", "Its unit, if not what the file says", choices=("mm", "cm", "m", "in", "ft")),
        Field("sides", "integer", "Corners in a full turn", 96, least=3), _OPENSCAD, _FRAGMENTS,
    )),
    NodeType("text", 2, (
        Field("text", "text", "The words; a line break starts a new line", example="Text"),
        Field("size", "number", "Height of a capital", 10, positive=True),
        Field("font", "text", "An installed family, or the path of a font file; Arimo if left out"),
        Field("bold", "flag", "Bold letters", False),
        Field("italic", "flag", "Slanted letters", False),
        Field("halign", "choice", "What lies at x = 0", "left", choices=("left", "center", "right")),
        Field("valign", "choice", "What lies at y = 0", "baseline", choices=("baseline", "bottom", "center", "top")),
        Field("spacing", "number", "Factor on the step from letter to letter", 1),
        Field("line_spacing", "number", "Factor on the step from line to line", 1, positive=True),
        Field("direction", "choice", "Which way it runs", "auto", choices=_DIRECTIONS, advanced=True),
        Field("language", "text", "A tag such as sr or tr, for local forms of letters", advanced=True),
        Field("script", "text", "A tag such as Arab; found from the letters if left out", advanced=True),
        _SIDES, _OPENSCAD,
    )),
    NodeType("extrude", 3, (
        _HEIGHT, _CENTER,
        Field("top_scale", "vector", "Scale of the top", (1, 1), length=2, least=0, spread="all"),
        Field("twist", "number", "Degrees that the top is turned, counter-clockwise", 0),
        Field("slices", "integer", "Layers along z", least=1),
    ), True, takes=2),
    NodeType("revolve", 3, (Field("angle", "number", "Degrees about z, from +x", 360), _SIDES), True, takes=2),
    NodeType("hull", None, (), True),
    NodeType("fillet", None, (_length("radius", "Radius of the round", 0.1), _EDGES, _SIDES), True),
    NodeType("chamfer", None, (_length("distance", "How far it reaches along each face", 0.1), _EDGES), True),
    NodeType("offset", None, (
        Field("distance", "number", "How far it grows; negative shrinks", example=0.1),
        Field("join", "choice", "The shape of its corners", "round", choices=("round", "miter", "square", "stepped")),
        _SIDES,
        Field("allow_empty", "flag", "It is no error if nothing is left", False, advanced=True),
    ), True),
    NodeType("minkowski", None, (), True),
    NodeType("projection", 2, (Field("cut", "flag", "The section at z = 0, not the shadow", False),), True, takes=3),
    NodeType("pattern", None, (
        Field("count", "integer", "How many copies, with the first", example=2, least=1),
        Field("step", "vector", "From each copy to the next", (0, 0, 0), pad=0),
        Field("turn", "number", "Degrees about z from each copy to the next", 0),
    ), True),
    NodeType("copy", None, (Field("of", "text", "The solid, group or named formula that it follows", example=""),)),
    NodeType("unknown", None, (Field("what", "text", "What stood here in the imported file", example=""),), True),
)  # fmt: skip
TYPES: Mapping[str, NodeType] = {kind.name: kind for kind in _TYPES}

# These make one solid of their children, which are therefore no terms of formulas. So does a sealed group.
SWEPT = tuple(kind.name for kind in _TYPES if kind.has_children and kind.name != "group")
