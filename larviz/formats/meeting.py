"""Make loose lines meet where only rounding, or the cutting of a curve into chords, keeps them apart.

Points are complex numbers. Only loose lines move, and never by more than a few times the reach.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from larviz.arrays import ranges

_LONGEST_SLIDE = 4  # times the gap; a line that comes in at a flatter angle is bent instead


class Stroke(NamedTuple):
    """`points` is (n,) complex. `sags[k]` is how far the true curve may be from the side that ends at point k."""

    points: np.ndarray
    sags: np.ndarray

    def without_repeats(self) -> "Stroke":
        """With no point twice in a row."""
        keep = np.append(True, self.points[1:] != self.points[:-1])
        return Stroke(self.points[keep], self.sags[keep])


def meet(loose: Sequence[Stroke], outlines: Sequence[Stroke], reach: float) -> np.ndarray:
    """(k, 2) complex: the sides of the `loose` strokes, their corners put on the corners and sides within `reach`."""
    if not loose:
        return np.empty((0, 2), complex)
    strokes = [*loose, *outlines]
    points, sags = (np.concatenate(column) for column in zip(*strokes))
    stops = np.cumsum([len(stroke.points) for stroke in strokes])
    is_tip = np.zeros(len(points), bool)
    is_tip[stops - 1] = True
    tails = np.flatnonzero(~is_tip)
    is_tip[stops[:-1]] = is_tip[0] = True
    # A corner is a stroke's end, or lies between straight sides. The points within a curve were never in the file.
    is_corner = is_tip | (sags == 0) | (np.roll(sags, -1) == 0)
    movable = is_corner & (np.arange(len(points)) < stops[len(loose) - 1])

    places, place_of = np.unique(points, return_inverse=True)
    free = np.bincount(place_of, ~movable) == 0
    sides = _welded(places, free, reach)[place_of[np.column_stack([tails, tails + 1])]]
    proper = sides[:, 0] != sides[:, 1]
    sides, sags, is_loose = sides[proper], sags[tails + 1][proper], tails[proper] < stops[len(loose) - 1]
    degree = np.bincount(sides.ravel(), minlength=len(places))
    # Corners go first: moving one turns its sides, while an end that slides along its own side disturbs nothing.
    _land(places, np.flatnonzero(free & (degree > 1)), sides, sags, reach, slide=False)
    _land(places, np.flatnonzero(free & (degree == 1)), sides, sags, reach, slide=True)
    return places[sides[is_loose]]


def _near(points: np.ndarray, centres: np.ndarray, radii: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    """All pairs of a centre and a point within its radius, as two index arrays."""
    from scipy.spatial import KDTree

    tree = KDTree(np.column_stack([points.real, points.imag]))
    found = tree.query_ball_point(np.column_stack([centres.real, centres.imag]), radii)
    return np.repeat(np.arange(len(centres)), [len(some) for some in found]), np.fromiter(chain(*found), np.int64)


def _least(groups: np.ndarray, *keys: np.ndarray) -> np.ndarray:
    """The index of the row with the least keys in each group."""
    order = np.lexsort((*reversed(keys), groups))
    return order[np.diff(groups[order], prepend=-1) != 0]


def _welded(places: np.ndarray, free: np.ndarray, reach: float) -> np.ndarray:
    """(n,) the place that each becomes: a free one goes to the nearest fixed one in reach, or to the first free one."""
    target, movers = np.arange(len(places)), np.flatnonzero(free)
    rows, others = _near(places, places[movers], reach)
    best = _least(rows, free[others], np.where(free[others], others, np.abs(places[others] - places[movers[rows]])))
    target[movers[rows[best]]] = others[best]
    # Follow a leader that has itself moved, but not down a long chain: nearness is not transitive.
    onward = target[target]
    return np.where(target[onward] == onward, onward, np.arange(len(places)))


def _land(
    places: np.ndarray, movers: np.ndarray, sides: np.ndarray, sags: np.ndarray, reach: float, slide: bool
) -> None:
    """Move each of `movers` onto the nearest side in reach, in place."""
    if not len(movers):
        return
    tails, spans = places[sides[:, 0]], places[sides[:, 1]] - places[sides[:, 0]]
    # Long sides are searched in pieces, so that one wall does not meet every end in the drawing.
    lengths = np.abs(spans)
    pieces = np.ceil(lengths / max(lengths.mean() / 2, reach)).astype(np.int64)
    owner = np.repeat(np.arange(len(sides)), pieces)
    middles = tails[owner] + spans[owner] * (ranges(0 * pieces, pieces) + 0.5) / pieces[owner]
    piece, mover = _near(places[movers], middles, (lengths / (2 * pieces.clip(1)) + reach + sags)[owner])
    side, mover = owner[piece], movers[mover]
    relative = (places[mover] - tails[side]) / spans[side]
    gaps = -1j * relative.imag * spans[side]
    along = relative.real
    # Ends on a curve's own vertex have no foot inside either chord.
    beyond = np.where(along < 0, along, np.maximum(along - 1, 0))
    gaps -= beyond * spans[side]
    found = np.flatnonzero((np.abs(gaps) <= reach + sags[side]) & (sides[side] != mover[:, None]).all(axis=1))
    best = found[_least(mover[found], np.abs(gaps[found]))]
    side, mover, moves = side[best], mover[best], gaps[best]
    if slide:
        other_end = np.empty(len(places), np.int64)
        other_end[sides] = sides[:, ::-1]
        heading = places[mover] - places[other_end[mover]]
        with np.errstate(all="ignore"):  # parallel lines give no number, and fail the tests below
            slides = -heading * relative[best].imag / (heading / spans[side]).imag
            landing = along[best] + (slides / spans[side]).real
        moves = np.where(
            (np.abs(slides) <= _LONGEST_SLIDE * np.abs(moves)) & (np.abs(landing - 0.5) <= 0.5), slides, moves
        )
    places[mover] += moves
