"""Read an SVG file as OpenSCAD 2021.01 does, which is not as a browser shows it.

Paint and visibility do not count. Each closed path is filled even-odd, and each open one is given the width of its
stroke. Only an element's own attributes are read, and only numbers without a unit.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.markup import Element
from larviz.formats.svg import frames, outlines, size, values
from larviz.formats.svg.document import SKIPPED, blaming, layers_named
from larviz.formats.svg.drawing import warn
from larviz.formats.svg.pen import Pen, Subpath
from larviz.formats.text import FilePath, naming, read_bytes

_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6, "px": 25.4 / 96}
_LENGTHS = ("x", "y", "width", "height", "rx", "ry", "r", "cx", "cy", "x1", "y1", "x2", "y2")
_CLOSING_GAP = 0.1  # in the path's own units; one whose ends are nearer is closed
_CIRCLE_SIDES, _BEZIER_SIDES = 40, 20


class Figure(NamedTuple):
    """One element: `loops` and `lines` are (n,) complex in its own coordinates, and `matrix` (3, 3) gives mm."""

    loops: list[np.ndarray]
    lines: list[np.ndarray]
    matrix: np.ndarray
    width: float
    cap: str
    join: str


class Import(NamedTuple):
    """`centre` is where OpenSCAD's `center` puts the middle of the figures: not 0 if the view box is moved."""

    figures: list[Figure]
    centre: complex


class _Pen(Pen):
    def ellipse(self, centre: complex, rx: float, ry: float) -> None:
        if rx and ry:
            unit = np.exp(1j * math.tau * np.arange(_CIRCLE_SIDES) / _CIRCLE_SIDES).round(15)
            self.subpaths.append(Subpath((centre + rx * unit.real + 1j * ry * unit.imag).tolist(), closed=True))
            self.count += _CIRCLE_SIDES

    def _bezier_steps(self, bend: float) -> int:
        return _BEZIER_SIDES

    def _arc_steps(self, angle: float) -> int:
        return int(angle * 10 / math.pi + 4 + 1e-9)


def read_import(path: FilePath, dpi: float, layer: str | None = None, part: str | None = None) -> Import:
    """`layer` and `part`, an id, choose groups or shapes, as in later releases of OpenSCAD."""
    data, notes = read_bytes(path), dict[str, int]()
    with naming(path), np.errstate(all="ignore"):  # a transform that overflows is refused as too large
        root = size.parse(data)
        # Of several <svg>, the last one sets the page for all.
        sheet = [element for element, _ in _walk(root, values.affine()) if element.tag == "svg"][-1]
        if sheet is not root:
            notes["as in OpenSCAD, the size of an inner <svg> is taken for that of the page"] = sheet.line
        with blaming(sheet):
            page, centre = _page(sheet, dpi)
        chosen = _chosen(root, layer, part)
        found = [(element, matrix) for element, matrix in _walk(root, page) if element in chosen]
        for element, _ in found:
            if note := _surprise(element):
                notes.setdefault(note, element.line)
        shapes = [(element, matrix) for element, matrix in found if element.tag in outlines.SHAPES]
        size.check_points({element: 1 for element, _ in shapes})
        figures, count = [], 0
        for element, matrix in shapes:
            frames.check_size(matrix, element)
            plain = {key: text for key, text in element.attributes.items() if key not in _LENGTHS or _number(text)}
            if element.tag == "ellipse":  # one radius does not stand for both
                plain = {"rx": "0", "ry": "0"} | plain
            with blaming(element):
                pen = outlines.draw(replace(element, attributes=plain), values.Ruler((0, 0)), _Pen())
            limits.check(count := count + pen.count, limits.FACES, "points in a drawing")
            figures.append(_figure(element, pen, matrix))
    warn(path, notes)
    return Import(figures, centre)


def _walk(element: Element, matrix: np.ndarray) -> Iterator[tuple[Element, np.ndarray]]:
    """All that is not within <defs>, with its place. Only groups and shapes have transforms."""
    if element.parent and element.parent.tag and element.tag in (*outlines.SHAPES, "g", "svg"):
        with blaming(element):
            matrix = matrix @ values.transform(text) if (text := element.attributes.get("transform")) else matrix
    yield element, matrix
    for child in element.children:
        if child.tag != "defs" and child.prefix == element.prefix:
            yield from _walk(child, matrix)


def _chosen(root: Element, layer: str | None, part: str | None) -> set[Element]:
    tops = [root] if layer is None else layers_named(root, layer)
    within = {element for top in tops for element in top.descendants()}
    if part is None:
        return within
    if not (named := [element for element in within if element.attributes.get("id") == part]):
        raise LarvizError(f'nothing has the id "{part[:60]}"' + (" in that layer" if layer else ""))
    return {element for top in named for element in top.descendants()}


def _surprise(element: Element) -> str | None:
    """Where OpenSCAD's result differs from the picture in a way that its user may not know of."""
    if element.tag in SKIPPED:
        return f"skipped {SKIPPED[element.tag]}; only paths and shapes are read"
    if element.tag == "use":
        return "as in OpenSCAD 2021.01, <use> was skipped; unlink the clones"
    if element.tag in ("clipPath", "mask", "symbol", "marker", "pattern"):
        return f"as in OpenSCAD, the shapes of a <{element.tag}> outside <defs> are drawn"
    if "none" in _own(element, "display"):
        return "as in OpenSCAD 2021.01, hidden shapes are drawn"
    lengths = (element.attributes.get(key, "0") for key in _LENGTHS if element.tag in outlines.SHAPES)
    if any(_number(text) is None for text in lengths):
        return "as in OpenSCAD, a length with a unit is taken as 0"
    return None


def _number(text: str) -> float | None:
    return float(text) if re.fullmatch(values.NUMBER, text.strip()) else None


def _own(element: Element, key: str) -> str:
    """An attribute, or else the entry of `style`. OpenSCAD misses an entry that follows a space."""
    entries = (entry.partition(":") for entry in element.attributes.get("style", "").split(";"))
    return element.attributes.get(key) or next((value for name, _, value in entries if name == key), "")


def _figure(element: Element, pen: Pen, matrix: np.ndarray) -> Figure:
    loops, lines = [], []
    for subpath in pen.subpaths:
        closed = subpath.closed or element.tag == "path" and abs(subpath.points[-1] - subpath.points[0]) <= _CLOSING_GAP
        # Once a path has had a Z, its last subpath counts as closed too.
        closed = closed or subpath is pen.subpaths[-1] and any(other.closed for other in pen.subpaths)
        points = np.array(subpath.points)
        if not closed:
            lines.append(points[np.append(True, points[1:] != points[:-1])])
        elif len(points := points[points != np.roll(points, 1)]) > 2:
            loops.append(points)
    width = _number(_own(element, "stroke-width")) or 0
    cap, join = _own(element, "stroke-linecap"), _own(element, "stroke-linejoin")
    cap, join = cap if cap in ("butt", "round") else "square", {"round": "round", "bevel": "square"}.get(join, "miter")
    return Figure(loops, lines, matrix, width if 0.01 <= width < 1e30 else 1.0, cap, join)


def _page(sheet: Element, dpi: float) -> tuple[np.ndarray, complex]:
    """The map to millimetres, and the point that `center` means. Without a view box, a unit is a millimetre."""
    box = values.view_box(sheet.get("viewBox"))
    extents = box[2:] if box else [0.0, 0.0]
    page = np.array([_millimetres(sheet.get(key), whole, dpi) for key, whole in zip(("width", "height"), extents)])
    if not box:
        return values.affine(d=-1, f=page[1]), 0j
    aspect = sheet.get("preserveAspectRatio")
    scales = values.fit(box, (page[0], page[1]), aspect).diagonal()[:2]
    spare = values.alignment(aspect) * (page - scales * extents)
    # The view box's corner is subtracted after y is turned over, so its y acts the wrong way round.
    x, y = -scales * box[:2]
    return values.affine(scales[0], 0, 0, -scales[1], x + spare[0], y + page[1] - spare[1]), complex(x, y)


def _millimetres(text: str, whole: float, dpi: float) -> float:
    """A side of the page. `whole` is that of the view box."""
    match = re.fullmatch(rf"({values.NUMBER})\s*([a-z%]*)", text.strip())
    if not match or match[2] not in (*_MILLIMETRES, "", "%", "em", "ex"):
        return whole * 25.4 / dpi
    return whole if match[2] in ("%", "em", "ex") else values.number(match[1]) * _MILLIMETRES.get(match[2], 25.4 / dpi)
