"""Tell inside-out bodies from cavities."""

import numpy as np
from scipy.sparse import csr_array

from larviz.arrays import ranges
from larviz.formats.face_list import FaceList
from larviz.formats.precision import single_rounding
from larviz.formats.repair.patches import face_areas, shells, unit_sized
from larviz.formats.repair.winding import winding_numbers

_PROBES = 20_000  # in all, though a shell gets no fewer than _PROBES_PER_SHELL
_PROBES_PER_SHELL = 24
_UNSURE = 0.3  # with this share of its area flipped, a shell's orientation in the file means nothing


def turn_outward(points: np.ndarray, faces: FaceList, flipped: np.ndarray) -> np.ndarray:
    """(f,) bool: the faces of a closed mesh to turn over. `flipped` (f,) bool marks those turned already.

    A shell that faces inward is a cavity if there is material all around it. Any other is an inside-out body, and is
    turned together with the shells within it, so that its cavities stay cavities.
    """
    shell = shells(faces)
    triangles, owners = faces.fans()
    triangle_shell, count = shell[owners], shell.max() + 1
    volumes = _volumes(points, triangles, triangle_shell)
    unsure = np.zeros(count, bool)
    if flipped.any():
        areas = face_areas(points, faces)
        unsure = np.bincount(shell, areas * flipped) > _UNSURE * np.bincount(shell, areas)
    inward = (volumes < 0) | unsure & (volumes != 0)
    if count == 1 or not inward.any():
        return (volumes < 0)[shell]

    probes, probe_shell = _probes(points, triangles, triangle_shell)
    windings = winding_numbers(probes, points, triangles, triangle_shell)
    inner = windings[np.arange(len(probes)), probe_shell] * np.sign(volumes)[probe_shell] > 0
    windings, probe_shell = windings[np.flatnonzero(inner)], probe_shell[inner]
    bounds = np.searchsorted(probe_shell, np.arange(count + 1))
    within = _within(windings, probe_shell)
    # An unsure shell starts as a cavity, which it stays only inside material.
    turns = np.where(unsure & (volumes > 0), -1, 1)
    settled = np.zeros(count, bool)
    for body in np.argsort(-np.abs(volumes), kind="stable").tolist():
        if volumes[body] * turns[body] < 0 and not _is_cavity(body, windings, bounds, turns, volumes, settled):
            turns[body] *= -1
            if not unsure[body]:
                held = within.indices[within.indptr[body] : within.indptr[body + 1]]
                smaller = np.abs(volumes[held]) < abs(volumes[body]) * (1 - 1e-6)
                turns[held[smaller & ~unsure[held] & (turns[held] > 0)]] = -1
        settled[body] = True
    return (turns < 0)[shell]


def encloses_nothing(points: np.ndarray, faces: FaceList) -> bool:
    """Whether closed faces lie so close on each other that no shell is thicker than rounding."""
    triangles, owners = faces.fans()
    unit = unit_sized(points)
    volume = np.abs(_volumes(unit, triangles, shells(faces)[owners])).sum() / 6
    return bool(volume <= single_rounding(unit) * face_areas(points, faces).sum())


def _is_cavity(
    body: int, windings: csr_array, bounds: np.ndarray, turns: np.ndarray, volumes: np.ndarray, settled: np.ndarray
) -> bool:
    """Whether the other shells put material at every probe of `body`. Smaller inward ones have no say yet."""
    rows = windings.indptr[bounds[body] : bounds[body + 1] + 1]
    others, numbers = windings.indices[rows[0] : rows[-1]], windings.data[rows[0] : rows[-1]]
    counted = (others != body) & (settled[others] | (volumes[others] * turns[others] > 0))
    probe = np.repeat(np.arange(len(rows) - 1), np.diff(rows))
    return bool((np.bincount(probe, numbers * turns[others] * counted) > 0).all())


def _within(windings: csr_array, probe_shell: np.ndarray) -> csr_array:
    """(shells, shells): row s marks the shells whose probes all lie in s."""
    hits, count = windings.tocoo(), windings.shape[1]
    within = csr_array((np.ones(hits.nnz, np.int64), (hits.col, probe_shell[hits.row])), shape=(count, count))
    within.data *= within.data == np.bincount(probe_shell, minlength=count)[within.indices]
    within.eliminate_zeros()
    return within


def _volumes(points: np.ndarray, triangles: np.ndarray, shell: np.ndarray) -> np.ndarray:
    """Six times each shell's signed volume; zero where rounding could explain it."""
    # Measured from a point of its own, a small shell far away keeps its digits.
    anchors = np.empty(shell.max() + 1, np.int64)
    anchors[shell] = triangles[:, 0]
    first, second, third = points[triangles.T] - points[anchors[shell]]
    terms = np.einsum("ij,ij->i", first, np.cross(second, third))
    volumes = np.bincount(shell, terms)
    return np.where(np.abs(volumes) > 1e-12 * np.bincount(shell, np.abs(terms)), volumes, 0)


def _probes(points: np.ndarray, triangles: np.ndarray, shell: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points (p, 3) just off both sides of each shell, all over it and close to its corners; and their shells (p,)."""
    random = np.random.default_rng(0)
    sizes = np.bincount(shell)
    counts = np.minimum(np.maximum(8 * sizes, _PROBES_PER_SHELL), max(_PROBES // len(sizes), _PROBES_PER_SHELL))
    owners = np.repeat(np.arange(len(sizes)), counts)
    picks = (np.cumsum(sizes) - sizes)[owners] + ranges(0 * counts, counts) * sizes[owners] // counts[owners]
    corners = points[triangles[np.argsort(shell, kind="stable")[picks]]]
    weights = random.random((len(corners), 3)) ** 4 + 1e-3
    spots = np.einsum("ij,ijk->ik", weights / weights.sum(axis=1, keepdims=True), corners)
    sides = np.diff(corners, axis=1)
    lengths = np.abs(sides).max(axis=(1, 2))[:, None] + np.finfo(float).tiny
    steps = 1e-5 * np.cross(sides[:, 0] / lengths, sides[:, 1])
    return np.stack([spots + steps, spots - steps], axis=1).reshape(-1, 3), np.repeat(owners, 2)
