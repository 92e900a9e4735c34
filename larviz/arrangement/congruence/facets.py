"""Find the facets that have the same edges."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons


def congruent_facets(facets: Polygons) -> tuple[np.ndarray, np.ndarray]:
    """For each facet, the first that has the same edges, and +1 or -1 as it runs the same way or not."""
    # Sums of scrambled edges tell sets of edges apart; ∂∂ = 0 is checked afterwards all the same.
    codes = np.minimum(facets.tails, facets.heads) << 32 | np.maximum(facets.tails, facets.heads)
    for multiplier in (0x2545F4914F6CDD1D, 0x5851F42D4C957F2D, 0x14057B7EF767814F):
        codes = (codes ^ (codes >> 31)) * multiplier
    totals = np.add.reduceat(np.where(facets.tails < facets.heads, codes, -codes), facets.starts[:-1])
    first, labels = np.unique(np.abs(totals), return_index=True, return_inverse=True)[1:]
    return first[labels], np.where(totals == totals[first[labels]], 1, -1)
