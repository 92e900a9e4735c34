"""Read an SVG file as filled shapes and loose lines."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from larviz.errors import LarvizWarning
from larviz.formats import precision
from larviz.formats.meeting import Stroke, meet
from larviz.formats.soup import distinct
from larviz.formats.svg import clipping, frames, size
from larviz.formats.svg.document import Document, Figure
from larviz.formats.text import FilePath, naming, read_bytes

# As shares of the drawing's diagonal: gaps below the first always close, and those above the second are meant.
_LEAST_REACH, _MOST_REACH = 1e-5, 5e-4
# A stroke is wide past either of these: a share of the drawing's diagonal, and millimetres.
_WIDE_SHARE, _WIDE_MM = 0.01, 1.5


class FilledShape(NamedTuple):
    """Each loop is (n, 2) float, and does not repeat its first point. `rule` is "nonzero" or "evenodd"."""

    name: str
    loops: list[np.ndarray]
    rule: str


@dataclass(frozen=True, eq=False)
class Drawing:
    """In millimetres, y up. The shapes' names all differ; `lines` is (k, 2, 2) float.

    What is `hidden` paints nothing. It is no part of the drawing, and is kept for saved scenes that name it.
    """

    shapes: list[FilledShape]
    lines: np.ndarray
    precision: float
    hidden: list[FilledShape]
    hidden_lines: np.ndarray


def read_svg(path: FilePath, layer: str | None = None) -> Drawing:
    """Every filled or closed figure as a shape, and the other lines with their ends joined where they nearly meet."""
    data = read_bytes(path)
    with naming(path), np.errstate(all="ignore"):  # a transform that overflows is refused as too large
        document = Document(size.parse(data), layer)
    placed = [(figure, strokes) for figure in document.figures if (strokes := _strokes(figure))]
    notes = document.notes | _wide_strokes(placed)
    if not (wanted := {figure for figure, _ in placed if figure.paints}) and placed:
        # A file of nothing but clear strokes was drawn for its geometry.
        wanted = {figure for figure, _ in placed if figure.has_stroke}
        outcome = "the outlines with a transparent stroke were read" if wanted else "it has no solids"
        notes[f"nothing in the drawing is painted, so {outcome}"] = placed[0][0].element.line
    warn(path, notes)
    if not placed:
        return Drawing([], np.empty((0, 2, 2)), 0.0, [], np.empty((0, 2, 2)))
    rounding, reach = _accuracy(placed)

    shown, hidden = _Heap(), _Heap()
    parted = [(figure, strokes, *_parted(strokes, figure.has_fill, reach)) for figure, strokes in placed]
    names = iter(distinct(figure.name for figure, _, loops, _ in parted if loops))
    for figure, strokes, all_loops, all_lines in parted:
        name, loops, lines = next(names) if all_loops else "", all_loops, all_lines
        if figure not in wanted:
            loops, lines = [], []
        elif figure.has_fill and not figure.fill_shows:
            loops, lines = _parted(strokes, False, reach)
        loops, lines = clipping.clip_loops(loops, figure.window), clipping.clip_lines(lines, figure.window)
        shown.add(name, figure.rule, loops, lines)
        hidden.add(name, figure.rule, [] if loops else all_loops, [] if lines else all_lines)
    return Drawing(shown.shapes, shown.sides(reach), rounding, hidden.shapes, hidden.sides(reach))


def warn(path: FilePath, notes: Mapping[str, int]) -> None:
    """Give a warning for each note, with its line."""
    for note, line in notes.items():
        warnings.warn(f"{Path(path).name}: line {line}: {note}", LarvizWarning, stacklevel=3)


class _Heap:
    """Shapes and loose lines, as they are found."""

    def __init__(self) -> None:
        self.shapes: list[FilledShape] = []
        self._loops: list[Stroke] = []
        self._lines: list[Stroke] = []

    def add(self, name: str, rule: str, loops: list[Stroke], lines: list[Stroke]) -> None:
        if loops:
            self.shapes.append(FilledShape(name, [_rows(loop.points[:-1]) for loop in loops], rule))
        self._loops += loops
        self._lines += lines

    def sides(self, reach: float) -> np.ndarray:
        """(k, 2, 2) float: those of the loose lines."""
        return _rows(meet(self._lines, self._loops, reach))


def _rows(points: np.ndarray) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)


def _strokes(figure: Figure) -> list[Stroke]:
    """The subpaths on the page, with no point twice in a row. A closed one ends where it starts."""
    strokes = []
    for subpath in figure.pen.subpaths:
        points = frames.placed(np.array(subpath.points + subpath.points[: subpath.closed]), figure.matrix)
        sags = frames.stretch(figure.matrix) * np.array(subpath.sags + [0.0] * subpath.closed)
        strokes.append(Stroke(points, sags).without_repeats())
    return [stroke for stroke in strokes if len(stroke.points) > 1]


def _parted(strokes: list[Stroke], filled: bool, reach: float) -> tuple[list[Stroke], list[Stroke]]:
    """The loops, and the loose lines."""
    loops = [_loop(stroke, filled, reach) for stroke in strokes]
    return [loop for loop in loops if loop], [stroke for stroke, loop in zip(strokes, loops) if not loop]


def _diagonal(placed: list[tuple[Figure, list[Stroke]]]) -> float:
    points = np.concatenate([stroke.points for _, strokes in placed for stroke in strokes])
    return float(np.hypot(np.ptp(points.real), np.ptp(points.imag)))


def _wide_strokes(placed: list[tuple[Figure, list[Stroke]]]) -> dict[str, int]:
    """A note on the widest stroke, if that is part of the picture and not a mere outline."""
    shown = [(figure, strokes) for figure, strokes in placed if figure.paints]
    widest = max((figure for figure, _ in shown), key=lambda figure: figure.stroke_width, default=None)
    if widest is None or widest.stroke_width <= min(_WIDE_SHARE * _diagonal(shown), _WIDE_MM):
        return {}
    note = f"a stroke {widest.stroke_width:.3g} mm wide was read as a line of no width; convert strokes to paths"
    return {note: widest.element.line}


def _accuracy(placed: list[tuple[Figure, list[Stroke]]]) -> tuple[float, float]:
    """How far rounding may have moved a point, and how wide a gap between lines it can explain."""
    diagonal = _diagonal(placed)
    scale = float(np.median([frames.stretch(figure.matrix) for figure, _ in placed]))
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
