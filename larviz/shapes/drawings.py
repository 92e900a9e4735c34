"""Drawings that make one flat shape: a DXF file, a layer of an SVG file, and an SVG file as OpenSCAD imports it."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

import numpy as np

from larviz import limits
from larviz.arrangement.core.solid import Rule, Shape, Solid
from larviz.booleans.solve import solve
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.shapes.loops import NO_LINES, filled
from larviz.shapes.strokes import stroke_outline

# The readers are imported where they are used, since each is slow to import and few scenes need it.


def dxf(
    file: Path,
    layer: str | None = None,
    units: str | None = None,
    sides: int = 96,
    openscad: bool = False,
    fragments: Sequence[Fraction | int] = (0, 12, 2),
) -> Shape:
    from larviz.formats.dxf import Options, read_dxf

    limits.check(sides, limits.SIDES, "sides")
    count, angle, length = map(float, fragments)
    drawing = read_dxf(file, Options(layer or None, units, sides, (count, angle, length) if openscad else None))
    return _of_loops(drawing.loops, "evenodd", drawing.precision, drawing.lines)


def svg(
    file: Path, part: str | None = None, layer: str | None = None, openscad: bool = False, dpi: Fraction | float = 72
) -> Shape:
    """The union of a drawing's shapes."""
    if openscad:
        return imported_svg(file, part, layer or None, float(dpi))[0]
    from larviz.formats.svg import read_svg

    drawing = read_svg(file, layer or None)
    shapes = [shape for shape in drawing.shapes if part in (None, shape.name)]
    if part is not None and not shapes:
        raise LarvizError(f'{file.name} has no shape named "{part[:60]}" in that layer.')
    rules: dict[str, Rule] = {"evenodd": "evenodd", "nonzero": "nonzero"}
    solids = [_solid([loop @ [1, 1j] for loop in loops], rules[rule], drawing.precision) for _, loops, rule in shapes]
    return _union(solids)


def imported_svg(file: Path, part: str | None, layer: str | None, dpi: float) -> tuple[Shape, complex]:
    """The shape that OpenSCAD imports, and the point where its `center` puts the middle of that."""
    return _imported_svg(file, part, layer, dpi, file.stat().st_mtime_ns if file.is_file() else 0)


@lru_cache(maxsize=8)
def _imported_svg(file: Path, part: str | None, layer: str | None, dpi: float, _changed: int) -> tuple[Shape, complex]:
    from larviz.formats.svg.frames import placed
    from larviz.formats.svg.openscad import read_import

    # OpenSCAD takes the file's numbers as exact. Snapping by their rounding would also narrow thin strokes.
    drawing, trees = read_import(file, dpi, layer, part), list[Tree]()
    for loops, lines, matrix, width, cap, join in drawing.figures:
        # Within one element even the strokes are filled even-odd, so two that cross leave a hole.
        strokes = [placed(stroke_outline(line, width, cap, join), matrix) for line in lines]
        solids = [_solid([stroke], "nonzero") for stroke in strokes]
        if loops:
            solids.append(_solid([placed(loop, matrix) for loop in loops], "evenodd"))
        trees += [Boolean("xor", tuple(solids))] if len(solids) > 1 else solids
    return _union(trees), drawing.centre


def _of_loops(loops: Sequence[np.ndarray], rule: Rule, precision: float, lines: np.ndarray = NO_LINES) -> Shape:
    sizes = np.array([len(loop) for loop in loops], np.intp)
    return filled(np.concatenate([np.empty(0, complex), *loops]), sizes, rule, precision, lines)


def _solid(loops: Sequence[np.ndarray], rule: Rule, precision: float = 0.0) -> Solid:
    return Solid("a shape of the drawing", _of_loops(loops, rule, precision), Affine.identity())


def _union(trees: Sequence[Tree]) -> Shape:
    return solve(Boolean("union", tuple(trees))) if trees else Shape.empty(2)
