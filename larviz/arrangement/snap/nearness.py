"""Find the corners of one solid that are within the tolerance of a face of another."""

from dataclasses import dataclass, fields

import numpy as np

from larviz.arrangement.core.tolerance import Tolerances
from larviz.arrangement.intersect.contacts import Contacts
from larviz.arrays import compact, dot, length
from larviz.exact.points import Points

_PARALLEL = 0.99  # a cosine. A face within the tolerance of a plane that it is steeper to is a sliver, and not level


@dataclass(frozen=True)
class Nearness:
    """Corners of one solid close to faces of another. Faces count among all input faces."""

    vertex: np.ndarray
    face: np.ndarray  # the face that the vertex is close to
    source: np.ndarray  # the face that the vertex is a corner of
    level: np.ndarray  # bool: the whole of that face is close, and parallel
    exact: np.ndarray  # bool

    def where(self, kept: np.ndarray) -> "Nearness":
        return Nearness(*(getattr(self, field.name)[kept] for field in fields(self)))


def nearness(points: Points, contacts: Contacts, tolerances: Tolerances) -> Nearness:
    faces, count = contacts.faces, contacts.pairs.shape[1]
    low, high = faces.boxes(points.xyz)
    units = contacts.planes.normals / np.maximum(length(contacts.planes.normals), 1e-300)
    parallel = np.abs(dot(*(units.take(ids, axis=1) for ids in contacts.pairs))) > _PARALLEL
    parts = []
    for corners, (own, other) in zip(contacts.corners, (contacts.pairs, contacts.pairs[::-1])):
        level = parallel & (corners.count(corners.close, count) == faces.sizes[own])
        rows, following = np.flatnonzero(corners.close), corners.following
        # An edge that lies along a face counts with both its ends, even where it overhangs the face.
        ends = np.where(corners.close[following[rows]], following[rows], rows)
        tails, heads = (points.floats(faces.tails[corners.edge[index]]) for index in (rows, ends))
        pair = corners.pair[rows]
        margin = tolerances.between(faces.leaf[own[pair]], faces.leaf[other[pair]]) + 2 * points.error
        over = np.minimum(tails, heads) - margin <= high[:, other[pair]]
        over &= np.maximum(tails, heads) + margin >= low[:, other[pair]]
        over = over.all(axis=0) | level[pair]
        rows = compact(np.append(rows[over], ends[over]), len(following))[0]
        pair = corners.pair[rows]
        ids = contacts.ids[other[pair]], contacts.ids[own[pair]]
        parts.append((faces.tails[corners.edge[rows]], *ids, level[pair], corners.side[rows] == 0))
    return Nearness(*(np.concatenate(column) for column in zip(*parts)))
