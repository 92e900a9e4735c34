"""Join the segments that overlap on one line of a sheet, before any is held against another.

Where many faces are flush, each leaves its own copy of a line. Crossing each copy with each would take the square.
"""

from dataclasses import dataclass, fields

import numpy as np

from larviz.arrays import compact, distinct, largest_axis, one_of_each, run_heads, sort_keys
from larviz.exact.points import Points


@dataclass(frozen=True)
class Segments:
    """Distinct segments, ascending by sheet. A *sheet* is a plane together with the faces that are split in it."""

    sheet: np.ndarray  # (n,)
    room: np.ndarray  # (n,)
    axis: np.ndarray  # (n,) the axis that the sheet is seen along
    ends: np.ndarray  # (2, n) glued points, the lower id first; equal for a touching point
    plane: np.ndarray  # (n,) the name of the sheet's plane
    wall: np.ndarray  # (n,) the name of another plane through the segment, or -1
    foreign: np.ndarray  # (n,) bool: more than just an edge of one of the sheet's faces

    def take(self, rows: np.ndarray) -> "Segments":
        return Segments(*(getattr(self, field.name)[..., rows] for field in fields(self)))


def without_overlaps(points: Points, segments: Segments) -> tuple[Segments, np.ndarray, np.ndarray]:
    """Longer segments that cover the same; the rows of the old ones that were joined, and the new one that has each."""
    rows = np.flatnonzero((segments.wall >= 0) & np.not_equal(*segments.ends))
    line = distinct(segments.sheet[rows], segments.wall[rows])[1]
    shared = np.bincount(line)[line] > 1
    if not shared.any():
        return segments, rows[:0], rows[:0]
    rows, (lines, line) = rows[shared], compact(line[shared], len(line))
    ends = segments.ends[:, rows]
    sample = ends[:, one_of_each(line, len(lines))]
    axis = largest_axis(points.floats(sample[1]) - points.floats(sample[0]))

    # Each point gets a rank along its line. Ranks go on rising from one line to the next, so one sweep serves all.
    first, labels = distinct(np.tile(line, 2), ends.ravel())
    on_line, vertices = np.tile(line, 2)[first], ends.ravel()[first]
    order = points.order_along(on_line, vertices, axis[on_line])
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    start, stop = np.sort(rank[labels].reshape(2, -1), axis=0)
    by_start, start = sort_keys(start)
    reach = np.maximum.accumulate(stop[by_start])
    opens = np.append(True, start[1:] >= reach[:-1])
    run = np.cumsum(opens) - 1
    joined = np.bincount(run)[run] > 1
    if not joined.any():
        return segments, rows[:0], rows[:0]

    rows, closes = rows[by_start], np.append(opens[1:], True)
    long_ends = np.sort(vertices[order][[start[opens & joined], reach[closes & joined]]], axis=0)
    kept = np.ones(len(segments.sheet), dtype=bool)
    kept[rows[joined & ~opens]] = False
    fewer, leaders = segments.take(np.flatnonzero(kept)), (np.cumsum(kept) - 1)[rows[opens & joined]]
    fewer.ends[:, leaders], fewer.foreign[leaders] = long_ends, True
    return fewer, rows[joined], leaders[np.cumsum(run_heads(run[joined])) - 1]
