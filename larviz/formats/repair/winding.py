"""Winding numbers of many points in many shells, by counting the triangles above each point."""

import numpy as np
from scipy.sparse import csr_array

from larviz.arrays import ranges

# A shear that keeps the rays off the planes and diagonals that models favour.
_SHEAR = np.array([[1, 0.0371, 0], [0, 1, 0], [0.1387, 0.0793, 1]])
_PAIRS_AT_ONCE = 500_000


def winding_numbers(probes: np.ndarray, points: np.ndarray, triangles: np.ndarray, shell: np.ndarray) -> csr_array:
    """(p, shells) int for `probes` (p, 3), where `shell` (t,) tells the closed shell of each of `triangles` (t, 3)."""
    origin, size = probes.min(axis=0), np.ptp(probes, axis=0).max() or 1
    probes, points = (probes - origin) / size @ _SHEAR / 2, (points - origin) / size @ _SHEAR / 2
    corners = points[triangles]
    low, high = corners.min(axis=1).clip(0, 0.75), corners.max(axis=1).clip(0, 0.75)
    # With the probes sorted by strip of y and then by x, those in a triangle's box are one run in each strip.
    strips = int(np.sqrt(len(probes))) + 1
    keys = np.floor(probes[:, 1] * strips) + probes[:, 0]
    order = np.argsort(keys)
    lowest = (low[:, 1] * strips).astype(np.int64)
    spans = (high[:, 1] * strips).astype(np.int64) - lowest + 1
    owners, strip = np.repeat(np.arange(len(triangles)), spans), ranges(lowest, spans)
    starts = np.searchsorted(keys[order], strip + low[owners, 0])
    counts = np.searchsorted(keys[order], strip + high[owners, 0], side="right") - starts

    windings = csr_array((len(probes), shell.max() + 1), dtype=np.int64)
    cuts = np.searchsorted(np.cumsum(counts), np.arange(_PAIRS_AT_ONCE, counts.sum(), _PAIRS_AT_ONCE))
    for runs in np.split(np.arange(len(counts)), cuts):
        probe, triangle = order[ranges(starts[runs], counts[runs])], np.repeat(owners[runs], counts[runs])
        x, y, z = (corners[triangle] - probes[probe, None]).T
        weights = x[[1, 2, 0]] * y[[2, 0, 1]] - x[[2, 0, 1]] * y[[1, 2, 0]]
        signs = (weights > 0).all(axis=0).astype(np.int64) - (weights < 0).all(axis=0)
        hit = signs * (weights * z).sum(axis=0) > 0
        windings += csr_array((signs[hit], (probe[hit], shell[triangle[hit]])), shape=windings.shape)
    windings.eliminate_zeros()
    return windings
