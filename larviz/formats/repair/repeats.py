"""Faces that a file holds more than once."""

from collections.abc import Iterator

import numpy as np

from larviz.arrays import components
from larviz.formats.face_list import FaceList
from larviz.formats.repair.rows import equal_rows


def without_repeats(faces: FaceList) -> Iterator[FaceList]:
    """The faces as they are, then without repeats, then without reversed repeats either.

    Only repeats that open the surface go: bodies that touch or overlap have a right to the same face.
    """
    yield faces
    edges = faces.edges
    if edges.counts.max() <= 2:
        return
    original, sense = equal_faces(faces)
    for first in equal_rows(np.column_stack([original, sense])), original:
        repeated = np.bincount(first, minlength=len(faces))[first] > 1
        sides = np.flatnonzero(repeated[faces.owners])
        # Repeats side by side hide each other's edges, so a whole sheet of them is judged by its rim.
        sheets = components(len(faces) + len(edges), faces.owners[sides], len(faces) + edges.of_rows[sides])[1]
        harmful = np.isin(sheets[: len(faces)], sheets[len(faces) :][faces.loose])
        extra = harmful & (first != np.arange(len(faces)))
        if extra.any():
            yield faces.where(~extra)


def one_sided(faces: FaceList) -> FaceList:
    """One side of a mesh that has each face both ways round, as is done for display, and so would hold nothing."""
    # In such a mesh the faces pair up by any sum over their corners, which is quick to refute.
    sums = np.sort(np.add.reduceat(faces.tails, faces.starts[:-1]))
    if len(sums) % 2 or (sums[::2] != sums[1::2]).any():
        return faces
    original, sense = equal_faces(faces)
    if np.bincount(original, sense).any():
        return faces
    return faces.where(original == np.arange(len(faces)))


def equal_faces(faces: FaceList) -> tuple[np.ndarray, np.ndarray]:
    """For each face, the first one over the same edges (f,), and +1 or -1 for its way round (f,)."""
    edges = faces.edges
    original, sense = np.arange(len(faces)), np.ones(len(faces), np.int64)
    for size in np.unique(faces.sizes):
        group = np.flatnonzero(faces.sizes == size)
        sides = faces.starts[group, None] + np.arange(size)
        original[group] = group[equal_rows(np.sort(edges.of_rows[sides], axis=1))]
        sense[group] = faces.signs[faces.starts[group] + edges.of_rows[sides].argmin(axis=1)]
    return original, sense
