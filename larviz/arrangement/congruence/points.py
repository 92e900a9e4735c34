"""Give equal points one id."""

from dataclasses import dataclass

import numpy as np

from larviz.arrangement.core.polygons import Faces
from larviz.arrays import compact
from larviz.exact.points import Points


@dataclass(frozen=True)
class Glued:
    """The points that others may turn out to equal. No two of one room are at the same place."""

    ids: np.ndarray  # ascending
    rooms: np.ndarray

    def with_new(self, points: Points, new: np.ndarray, rooms: np.ndarray) -> tuple[np.ndarray, "Glued"]:
        """For points just added: the id of a glued point at the same place, or else their own; and the larger set."""
        if not len(new):
            return new, self
        ids, rooms = np.concatenate([self.ids, new]), np.concatenate([self.rooms, rooms])
        first = points.first_equal(ids, rooms)
        return first[len(self.ids) :], Glued(ids[first == ids], rooms[first == ids])


def glue_vertices(points: Points, faces: Faces, ids: np.ndarray) -> tuple[Faces, Glued]:
    """Join the equal vertices of the faces `ids`."""
    ids = compact(ids.ravel(), len(faces))[0]
    face, rows = faces.rows(ids)
    room = np.full(len(points), -1)
    room[faces.tails[rows]] = room[faces.heads[rows]] = faces.room[ids][face]
    vertices = np.flatnonzero(room >= 0)
    first = points.first_equal(vertices, room[vertices])
    glued = Glued(vertices[first == vertices], room[vertices[first == vertices]])
    if len(glued.ids) == len(vertices):
        return faces, glued
    numbers = np.arange(len(points))
    numbers[vertices] = first
    return faces.renumbered(numbers), glued
