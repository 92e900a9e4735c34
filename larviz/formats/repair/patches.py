"""Faces that hang together through edges of exactly two faces, and the flips that make them agree."""

import numpy as np
from scipy.sparse import csr_array

from larviz.arrays import components, length
from larviz.formats.face_list import FaceList


def _neighbours(faces: FaceList) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The two faces at each edge that has just two, and whether they disagree on their orientation."""
    left, right = faces.edges.twins()
    return faces.owners[left], faces.owners[right], faces.tails[left] == faces.tails[right]


def _rims(faces: FaceList, patch: np.ndarray, signs: np.ndarray) -> csr_array:
    """(patches, edges): the boundary of each patch, with each face counted by `signs` (f,)."""
    edges = faces.edges
    sides = np.flatnonzero(edges.counts[edges.of_rows] != 2)
    owners = faces.owners[sides]
    entries = faces.signs[sides] * signs[owners], (patch[owners], edges.of_rows[sides])
    rims = csr_array(entries, shape=(patch.max() + 1, len(edges)))
    rims.eliminate_zeros()
    return rims


def patches(faces: FaceList) -> np.ndarray:
    """(f,) the patch of each face, from 0."""
    return components(len(faces), *_neighbours(faces)[:2])[1]


def shells(faces: FaceList) -> np.ndarray:
    """(f,) the closed shell of each face of a closed mesh, from 0. Bodies that only share edges stay apart."""
    patch = patches(faces)
    if (faces.edges.counts == 2).all():
        return patch
    rims = _rims(faces, patch, np.ones(len(faces), np.int64)).tocoo()
    labels = components(sum(rims.shape), rims.row, rims.shape[0] + rims.col)[1]
    return np.unique(labels[patch], return_inverse=True)[1]


def oriented_patches(faces: FaceList, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """Each face's patch (f,), and -1 where it disagrees with the larger area of that patch, else +1 (f,).

    None if a patch has only one side.
    """
    # Each face has two sides; neighbours join the sides that look the same way.
    count, (left, right, disagree) = len(faces), _neighbours(faces)
    backs = np.concatenate([right + count * disagree, right + count * ~disagree])
    front, back = components(2 * count, np.concatenate([left, left + count]), backs)[1].reshape(2, count)
    if (front == back).any():
        return None
    patch = np.unique(np.minimum(front, back), return_inverse=True)[1]
    signs = np.where(front < back, 1, -1)
    return patch, signs * np.where(np.bincount(patch, signs * areas) < 0, -1, 1)[patch]


def stray_flips(points: np.ndarray, faces: FaceList) -> np.ndarray | None:
    """(f,) bool: faces to turn over so that the mesh is closed, or None. In each patch the larger area is right."""
    if not faces.excess.any():
        return np.zeros(len(faces), bool)
    if (faces.edges.counts % 2).any():
        return None
    areas = face_areas(points, faces)
    if (oriented := oriented_patches(faces, areas)) is None:
        return None
    patch, signs = oriented
    turns = _balance(_rims(faces, patch, signs), np.bincount(patch, signs * areas))
    return None if turns is None else signs * turns[patch] < 0


def _balance(rims: csr_array, costs: np.ndarray) -> np.ndarray | None:
    """+1 or -1 for each patch so that the rims cancel where more than two faces meet, turning the least area."""
    turns = np.ones(len(costs), np.int64)
    if not rims.sum(axis=0).any():
        return turns
    from scipy.optimize import Bounds, LinearConstraint, milp

    free = np.flatnonzero(np.diff(rims.indptr))
    system = rims[free][:, np.unique(rims.indices)].T.tocsr()
    # Turning the patches marked in x takes twice their rims from the sum.
    half = system.sum(axis=1) / 2
    answer = milp(
        costs[free] / max(costs[free].max(), np.finfo(float).tiny) + 1e-6,
        integrality=np.ones(len(free)),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(system, half, half),
        options={"time_limit": 10},
    )
    if answer.x is None:
        return None
    turns[free[answer.x > 0.5]] = -1
    return turns


def unit_sized(points: np.ndarray) -> np.ndarray:
    """In units of the mesh's size, so that products of areas can neither overflow nor vanish."""
    return points / (np.abs(points).max() or 1)


def face_areas(points: np.ndarray, faces: FaceList) -> np.ndarray:
    """(f,) float, in units of the mesh's size."""
    return length(faces.normals(unit_sized(points)))
