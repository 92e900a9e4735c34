"""A SPLINE entity as points: from its control points, or else through its fit points."""

import math
from collections.abc import Callable

import numpy as np

from larviz import limits
from larviz.arrays import expand
from larviz.formats.dxf.records import Record

_CLOSED = 1
_HIGHEST_DEGREE = 25
_PROBES = 8  # steps in each span, from which its bending is judged

Path = Callable[[np.ndarray], np.ndarray]
"""From (n,) parameters to (n, 3) points."""


def flattened(record: Record, sides: int) -> tuple[np.ndarray, float]:
    """(n, 3) points, about as fine as a circle of `sides`; and how far the curve may be from their chords."""
    path, breaks = _by_controls(record) if record.first(10) is not None else _through_points(record)
    starts, widths = breaks[:-1], np.diff(breaks)
    probes = path((starts[:, None] + widths[:, None] * np.linspace(0, 1, _PROBES + 1)).ravel())
    legs = np.diff(probes.reshape(len(starts), -1, 3), axis=1)
    lengths = np.linalg.norm(legs, axis=2)
    # The sharpest bend sets the step, in the whole span.
    bends = np.linalg.norm(np.cross(legs[:, 1:], legs[:, :-1]), axis=2)
    turns = _PROBES * np.arctan2(bends, (legs[:, 1:] * legs[:, :-1]).sum(axis=2)).max(axis=1)
    least = np.minimum(turns * 200, sides / 24)  # a shallow curve still holds area against its chord
    steps = np.ceil(np.clip(turns / math.tau * sides, least, sides) - 1e-3).astype(np.intp).clip(1)
    limits.check(int(steps.sum()), limits.FACES, "points in a drawing")
    span, step = expand(0 * steps, steps)
    points = path(np.append(starts[span] + widths[span] * step / steps[span], breaks[-1]))
    if not np.isfinite(points).all():
        raise record.error("its knots or weights make no curve")
    if record.flags() & _CLOSED and np.abs(points[-1] - points[0]).max() > 1e-9 * lengths.sum():
        points = np.vstack([points, points[0]])
    return points, float((lengths.sum(axis=1) * turns / steps**2).max() / 8)


def _by_controls(record: Record) -> tuple[Path, np.ndarray]:
    """A rational B-spline, and the parameters at which its pieces meet."""
    controls, knots, weights, degree = record.points(10), record.numbers(40), record.numbers(41), record.flags(71)
    if not 1 <= degree <= _HIGHEST_DEGREE or len(controls) <= degree:
        raise record.error(f"{len(controls)} control points make no curve of degree {degree}")
    if not len(knots):
        knots = np.arange(-degree, len(controls) + 1.0).clip(0, len(controls) - degree)
    if len(knots) != len(controls) + degree + 1:
        raise record.error(f"it has {len(knots)} knots, and needs {len(controls) + degree + 1}")
    if (np.diff(knots) < 0).any() or knots[degree] == knots[len(controls)]:
        raise record.error("its knots do not rise")
    weights = weights if len(weights) == len(controls) else np.ones(len(controls))
    if (weights <= 0).any():
        raise record.error("its weights must be positive")
    lifted = np.column_stack([controls * weights[:, None], weights])
    spans = degree + np.flatnonzero(np.diff(knots[degree : len(controls) + 1]))

    def path(at: np.ndarray) -> np.ndarray:
        """De Boor's algorithm, for all parameters at once."""
        span = spans[(knots[spans].searchsorted(at, "right") - 1).clip(0)]
        rows = span[:, None] + np.arange(-degree, 1)
        blend = lifted[rows]
        for level in range(1, degree + 1):
            low, high = knots[rows[:, level:]], knots[rows[:, level:] + degree + 1 - level]
            blend = blend[:, :-1] + ((at[:, None] - low) / (high - low))[..., None] * np.diff(blend, axis=1)
        return blend[:, 0, :3] / blend[:, 0, 3:]

    return path, np.append(knots[spans], knots[len(controls)])


def _through_points(record: Record) -> tuple[Path, np.ndarray]:
    """The cubic that CAD programs fit: by the lengths of the chords, with unbent ends unless tangents are given."""
    from scipy.interpolate import CubicSpline

    points = record.points(11)
    closed = bool(record.flags() & _CLOSED)
    points = np.vstack([points, points[:closed]])
    places = np.append(0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1)))
    places, kept = np.unique(places, return_index=True)
    if len(kept) < 2:
        raise record.error("it has neither control points nor two fit points")
    points = points[kept]
    if closed:
        points[-1] = points[0]
    tangents = (record.point(code, (0, 0, 0)) for code in (12, 13))
    ends = [(1, way / np.linalg.norm(way)) if way.any() else "natural" for way in tangents]
    return CubicSpline(places, points, bc_type="periodic" if closed else ends), places
