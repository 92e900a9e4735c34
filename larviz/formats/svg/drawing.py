"""Read an SVG file as filled shapes and loose lines."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from larviz.errors import LarvizWarning
from larviz.formats import markup, precision
from larviz.formats.soup import distinct
from larviz.formats.svg.document import Document, Figure
from larviz.formats.svg.meeting import Stroke, meet
from larviz.formats.text import FilePath, naming, read_bytes

# As shares of the drawing's diagonal: gaps below the first always close, and those above the second are meant.
_LEAST_REACH, _MOST_REACH = 1e-5, 5e-4


class FilledShape(NamedTuple):
    """Each loop is (n, 2) float, and does not repeat its first point. `rule` is "nonzero" or "evenodd"."""

    name: str
    loops: list[np.ndarray]
    rule: str


@dataclass(frozen=True, eq=False)
class Drawing:
    """In millimetres, y up. The shapes' names all differ; `lines` is (k, 2, 2) float."""

    shapes: list[FilledShape]
    lines: np.ndarray
    precision: float


def read_svg(path: FilePath) -> Drawing:
    """Every filled or closed figure as a shape, and the other lines with their ends joined where they nearly meet."""
    data = read_bytes(path)
    with naming(path), np.errstate(all="ignore"):  # a transform that overflows is refused as too large
        document = Document(markup.parse(data))
    for note, line in document.notes.items():
        warnings.warn(f"{Path(path).name}: line {line}: {note}", LarvizWarning, stacklevel=2)
    placed = [(figure, strokes) for figure in document.figures if (strokes := _strokes(figure))]
    if not placed:
        return Drawing([], np.empty((0, 2, 2)), 0.0)
    rounding, reach = _accuracy(placed)

    shapes, outlines, loose = [], list[Stroke](), list[Stroke]()
    for figure, strokes in placed:
        loops = []
        for stroke in strokes:
            loop = _loop(stroke, figure.filled, reach)
            if loop is None:
                loose.append(stroke)
            else:
                loops.append(_rows(loop.points[:-1]))
                outlines.append(loop)
        if loops:
            shapes.append(FilledShape(figure.name, loops, figure.rule))
    names = distinct(shape.name for shape in shapes)
    shapes = [shape._replace(name=name) for shape, name in zip(shapes, names)]
    return Drawing(shapes, _rows(meet(loose, outlines, reach)), rounding)


def _rows(points: np.ndarray) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)


def _scale(figure: Figure) -> float:
    """The most that the figure's matrix stretches a length."""
    (a, c), (b, d) = figure.matrix[:2, :2].tolist()
    return (abs(complex(a + d, b - c)) + abs(complex(a - d, b + c))) / 2


def _strokes(figure: Figure) -> list[Stroke]:
    """The subpaths on the page, with no point twice in a row. A closed one ends where it starts."""
    x_axis, y_axis, origin = figure.matrix[0] + 1j * figure.matrix[1]
    strokes = []
    for subpath in figure.pen.subpaths:
        own = np.array(subpath.points + subpath.points[: subpath.closed])
        points = own.real * x_axis + own.imag * y_axis + origin
        keep = np.append(True, points[1:] != points[:-1])
        if keep.sum() > 1:
            strokes.append(Stroke(points[keep], _scale(figure) * np.array(subpath.sags + [0.0] * subpath.closed)[keep]))
    return strokes


def _accuracy(placed: list[tuple[Figure, list[Stroke]]]) -> tuple[float, float]:
    """How far rounding may have moved a point, and how wide a gap between lines it can explain."""
    points = np.concatenate([stroke.points for _, strokes in placed for stroke in strokes])
    diagonal = float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))
    scale = float(np.median([_scale(figure) for figure, _ in placed]))
    written = np.abs(np.concatenate([pen.written for pen in dict.fromkeys(figure.pen for figure, _ in placed)]))
    rounding = scale * precision.estimate(np.column_stack([written, written]), 0)
    # The decimals that most numbers make do with; a stray long one is the noise of an editor's arithmetic.
    decimals = np.sum([np.abs(written.round(k) - written) > 1e-12 * written for k in range(10)], axis=0)
    usual = int(np.quantile(decimals[decimals > 0], 0.75, method="lower")) if decimals.any() else 0
    last_digits = np.round(written[decimals == usual] * 10.0**usual) % 10
    if usual and len(np.unique(last_digits)) >= precision.VARIED_LAST_DIGITS:
        rounding = max(rounding, scale * 10.0**-usual / 2**0.5)
    reach = max(2.1 * scale * 10.0**-usual, 2 * rounding)
    return rounding, float(np.clip(reach, _LEAST_REACH * diagonal, _MOST_REACH * diagonal))


def _loop(stroke: Stroke, filled: bool, reach: float) -> Stroke | None:
    """The stroke as an outline that ends where it starts, or None if it is open or encloses nothing."""
    points, sags = stroke
    if len(points) < 3:
        return None
    offsets = points - points[0]
    farthest = offsets[np.abs(offsets).argmax()]
    if np.abs((offsets / farthest).imag).max() < 1e-9:
        return None
    # Of the points that only repeat the first but for rounding, none is a corner.
    apart = np.flatnonzero(np.abs(offsets) > min(reach, abs(farthest) / 100))[-1] + 1
    if apart < 3 or apart == len(points) and not filled:
        return None
    return Stroke(np.append(points[:apart], points[0]), np.append(sags, 0)[: apart + 1])
