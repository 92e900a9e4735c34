"""Where a shape touches itself, find the two sides of each wedge of material."""

import numpy as np

from larviz.arrays import runs


def wedge_starts(
    start_hubs: np.ndarray, start_angles: np.ndarray, stop_hubs: np.ndarray, stop_angles: np.ndarray
) -> np.ndarray:
    """(n,) for each side at which a wedge stops, the one at which it starts.

    About each hub, a vertex in the plane or an edge in space, the two kinds alternate; wedges run anticlockwise.
    """
    starts, stops = np.lexsort([start_angles, start_hubs]), np.lexsort([stop_angles, stop_hubs])
    firsts, counts = runs(start_hubs[starts])
    wraps = start_angles[starts[firsts]] > stop_angles[stops[firsts]]
    first, count, wrap = (np.repeat(column, counts) for column in (firsts, counts, wraps))
    found = np.empty_like(starts)
    found[stops] = starts[first + (np.arange(len(first)) - first - wrap) % count]
    return found
