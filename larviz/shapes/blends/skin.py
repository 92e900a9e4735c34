"""The new faces that blends put on a body, in floats, before they are stitched to it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.vectors import distances_along
from larviz.shapes.levels import band


@dataclass(frozen=True)
class Row:
    """Points across a blend."""

    ids: list[int]
    shares: list[float]  # ascending from 0 to 1: how far across each one is

    @staticmethod
    def even(ids: Sequence[int]) -> "Row":
        return Row(list(ids), [index / (len(ids) - 1) for index in range(len(ids))])

    @staticmethod
    def spaced(ids: Sequence[int], xyz: np.ndarray) -> "Row":
        """With shares by length, for rows of (n, 3) `xyz`."""
        reached = distances_along(xyz[list(ids)])
        return Row(list(ids), (reached / (reached[-1] or 1.0)).tolist())

    def reversed(self) -> "Row":
        return Row(self.ids[::-1], [1 - share for share in reversed(self.shares)])


def zipped(lower: Row, upper: Row) -> list[list[int]]:
    """The faces between two rows: quads where they are in step, else triangles."""
    polygons, i, j = [], 0, 0
    ahead, other_ahead = ([*row.shares[1:], 2.0] for row in (lower, upper))
    while min(ahead[i], other_ahead[j]) < 2:
        if abs(ahead[i] - other_ahead[j]) < 1e-9:
            polygons.append([lower.ids[i], lower.ids[i + 1], upper.ids[j + 1], upper.ids[j]])
            i, j = i + 1, j + 1
        # Of the two diagonals, the one that is more nearly straight across.
        elif ahead[i] < 2 and (other_ahead[j] == 2 or ahead[i] + lower.shares[i] < other_ahead[j] + upper.shares[j]):
            polygons.append([lower.ids[i], lower.ids[i + 1], upper.ids[j]])
            i += 1
        else:
            polygons.append([lower.ids[i], upper.ids[j + 1], upper.ids[j]])
            j += 1
    return polygons


class Skin:
    """Points and polygons, counter-clockwise from outside. Points that come to lie in one place are welded later.

    All that is added belongs to `owner`, the half-edge that is blamed if it has no room.
    """

    def __init__(self) -> None:
        self.owner = -1
        self.xyz: list[np.ndarray] = []
        self.traits: list[np.ndarray] = []  # (k, 3): the hint, the plane and the owner of each point
        self.polygons: list[np.ndarray] = []  # blocks of (k, corners) ids
        self.polygon_owners: list[int] = []  # for each block
        self.views: dict[int, np.ndarray] = {}  # where a blend breaks out through faces: its axis, the way they face
        # Points that may be where another blend lays their side bare, with that side's half-edge at the corner.
        self.loose: dict[int, int] = {}
        self._count = 0

    def points(self, xyz: np.ndarray, on: np.ndarray | int = -1, plane: np.ndarray | int = -1) -> list[int]:
        """Add (k, 3) points. They lie on the surface near the triangle `on`, and in the plane of the face `plane`."""
        traits = np.empty((len(xyz), 3), dtype=np.intp)
        traits[:, 0], traits[:, 1], traits[:, 2] = on, plane, self.owner
        self.xyz.append(xyz)
        self.traits.append(traits)
        self._count += len(xyz)
        return list(range(self._count - len(xyz), self._count))

    def point(self, xyz: np.ndarray, on: int = -1, plane: int = -1) -> int:
        return self.points(xyz[None], on, plane)[0]

    def polygon(self, ids: Sequence[int]) -> None:
        """All of it must be in sight of its first corner."""
        self.block(np.array([ids]))

    def grid(self, ids: np.ndarray) -> None:
        """Quads between (rows, k) ids. Seen from outside, with the rows going up, each runs from left to right."""
        self.block(band(ids[:-1], ids[1:]))

    def zip(self, lower: Row, upper: Row) -> None:
        """As `grid`, for two rows that may differ."""
        polygons = zipped(lower, upper)
        for size in (3, 4):
            self.block(np.array([polygon for polygon in polygons if len(polygon) == size]))

    def block(self, block: np.ndarray) -> None:
        """Add polygons from (k, corners) ids."""
        if block.size:
            self.polygons.append(block)
            self.polygon_owners.append(self.owner)
