"""Finds the atoms of one arrangement again in the next, which numbers them afresh."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.arrays import distinct, lookup, mask_of, sort_keys

# Of the model's size: how far rounding may move the centroid of an atom that is otherwise the same.
_SLACK = 1e-7
# A direction along which no two atoms of a symmetric model are level.
_ASKEW = np.array([0.5377, 0.7391, 0.4058, 0.2833])


@dataclass(frozen=True)
class Marks:
    """What tells the cells of an arrangement apart. The outer one is row 0."""

    places: np.ndarray  # (cells, 4) the centroid, and the side of a cube or square of the same size
    kinds: np.ndarray  # (cells,) uint64: a hash of the names of the solids that hold it
    slack: float

    @staticmethod
    def of(
        centroids: np.ndarray,
        sides: np.ndarray,
        holders: tuple[np.ndarray, np.ndarray],
        names: Sequence[str],
        diagonal: float,
    ) -> "Marks":
        hashes = np.array([zlib.crc32(name.encode(errors="replace")) for name in names], np.uint64)
        kinds = np.zeros(len(sides), np.uint64)
        np.add.at(kinds, holders[0], hashes[holders[1]] ** 2)
        return Marks(np.column_stack([centroids, np.append(0, sides[1:])]), kinds, _SLACK * diagonal)


def untouched(old: Marks, new: Marks) -> np.ndarray:
    """(new cells,) the old atom with the same size and place, or 0."""
    found = np.zeros(len(new.places), np.intp)
    if len(old.places) > 1:
        keys = old.places[1:] @ _ASKEW
        order = np.argsort(keys)
        keys = keys[order]
        nearest = 1 + order[np.searchsorted((keys[1:] + keys[:-1]) / 2, new.places[1:] @ _ASKEW)]
        gaps = np.abs(old.places[nearest] - new.places[1:]).max(axis=1, initial=0)
        found[1:] = np.where(gaps <= new.slack, nearest, 0)
    return found


def inherited_hues(old: Marks, hues: np.ndarray, new: Marks, same: np.ndarray) -> np.ndarray:
    """(new cells,) a place in the palette for each, given the old cells' and what `untouched` found.

    An atom that has changed takes that of one that lay in the same solids, so that colours hold still during a drag.
    """
    source = same.copy()
    gone, come = np.flatnonzero(~mask_of(same, len(hues))), np.flatnonzero(same == 0)[1:]
    kind = np.unique(np.append(old.kinds[gone], new.kinds[come]), return_inverse=True)[1]
    ranks = np.append(_ranks(kind[: len(gone)], old.places[gone]), _ranks(kind[len(gone) :], new.places[come]))
    labels = distinct(kind, ranks)[1]
    order, keys = sort_keys(labels[: len(gone)])
    source[come] = np.append(gone[order], 0)[lookup(keys, labels[len(gone) :])]
    found, fresh = hues[source], np.flatnonzero(source == 0)[1:]
    found[fresh] = np.setdiff1d(np.arange(1, len(source)), found)[: len(fresh)]
    return found


def _ranks(kind: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The place of each among those of its kind, counted along one direction."""
    order = np.lexsort((places[:, :3] @ _ASKEW[:3], kind))
    ranks = np.empty(len(kind), np.intp)
    ranks[order] = np.arange(len(kind)) - np.searchsorted(kind[order], kind[order])
    return ranks
