"""Cut loops and lines at the borders of a viewport. Points are complex numbers."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from larviz.formats.meeting import Stroke
from larviz.formats.svg.values import Size

_ON_BORDER = 1e-12  # of the coordinates' size: what rounding may leave between a border and a side drawn along it


class Border(NamedTuple):
    """What lies to the left of the line from `start` along the unit vector `heading` is kept."""

    start: complex
    heading: complex

    def depths(self, points: np.ndarray) -> np.ndarray:
        """(n,) how far inside each point is."""
        depths = ((points - self.start) * self.heading.conjugate()).imag
        return np.where(np.abs(depths) <= _ON_BORDER * (np.abs(points) + abs(self.start)), 0.0, depths)


def borders(matrix: np.ndarray, size: Size) -> tuple[Border, ...] | None:
    """Of a rectangle at the origin, placed by the (3, 3) `matrix`. None if it has no area."""
    x_axis, y_axis, origin = (matrix[0] + 1j * matrix[1]).tolist()
    across, down = x_axis * max(size[0], 0), y_axis * max(size[1], 0)
    if (area := (across.conjugate() * down).imag) < 0:
        across, down = down, across
    sides = (origin, across), (origin + across, down), (origin + across + down, -across), (origin + down, -down)
    return tuple(Border(start, side / abs(side)) for start, side in sides) if area else None


def clip_loops(loops: Sequence[Stroke], window: Sequence[Border]) -> list[Stroke]:
    """Loops that wind about each point of the window as the given ones do, and about no other."""
    for border in window:
        whole, pieces = list[Stroke](), list[Stroke]()
        for loop in loops:
            inside = border.depths(loop.points) > 0
            if inside.all():
                whole.append(loop)
            else:  # started outside, so that each piece enters and leaves
                order = (np.arange(len(inside)) + inside.argmin() - 1) % (len(inside) - 1) + 1
                pieces += _pieces(Stroke(loop.points[order], loop.sags[order]), border, inside[order])
        loops = whole + _rejoined(pieces, border)
    return list(loops)


def clip_lines(lines: Sequence[Stroke], window: Sequence[Border]) -> list[Stroke]:
    for border in window:
        lines = [piece for line in lines for piece in _pieces(line, border, border.depths(line.points) >= 0)]
    return list(lines)


def _pieces(stroke: Stroke, border: Border, inside: np.ndarray) -> list[Stroke]:
    """The runs of points that are `inside`, each carried on to the border where the stroke goes on."""
    depths, found = border.depths(stroke.points), []
    for start, stop in np.flatnonzero(np.diff(inside, prepend=False, append=False)).reshape(-1, 2):
        span = slice(max(start - 1, 0), stop + 1)
        points, depth = stroke.points[span].copy(), depths[span]
        for end, inner, cut in (0, 1, start > 0), (-1, -2, stop < len(inside)):
            if cut and depth[end]:
                points[end] = points[inner] + (points[end] - points[inner]) * depth[inner] / (depth[inner] - depth[end])
        if len((piece := Stroke(points, stroke.sags[span]).without_repeats()).points) > 1:
            found.append(piece)
    return found


def _rejoined(pieces: Sequence[Stroke], border: Border) -> list[Stroke]:
    """The k-th exit along the border leads to the k-th entry, so that no part of it is run there and back."""
    entries, exits = (np.argsort([(piece.points[end] / border.heading).real for piece in pieces]) for end in (0, -1))
    following, loops = dict(zip(exits.tolist(), entries.tolist())), []
    while following:
        chain, k = [], next(iter(following))
        while k in following:
            chain.append(pieces[k])
            k = following.pop(k)
        points, sags = (np.concatenate(column) for column in zip(*chain))
        loop = Stroke(np.append(points, points[0]), np.append(sags, 0)).without_repeats()
        if len(loop.points) > 3:
            loops.append(loop)
    return loops
