"""From the moved faces of a solid to a tree for all that they have swept through.

Each moved face, or *top*, sweeps a piece on its way out from the solid. The solid and all pieces wind positively, and
their shared sides cancel. What is left is one closed surface: the tops, and a *wall* down from each edge of a top that
no other top continues, which happens where the solid is concave.
"""

from dataclasses import dataclass, replace

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrangement.core.solid import Solid
from larviz.arrays import NO_IDS, compact, distinct
from larviz.booleans.solve import solve_all
from larviz.booleans.tree import Boolean, Tree
from larviz.exact.points import Points
from larviz.limits import LimitError
from larviz.shapes.levels import polygons_of
from larviz.shapes.offsets.crowds import clusters, crowded_walls
from larviz.shapes.offsets.surface import reversed_faces
from larviz.shapes.offsets.winding import on_own_points, unplaced, wound

FACES = 300_000  # tops and walls
CROWDED_FACES = 20_000
_JOINED_AT_ONCE = 4


def check_size(count: int, limit: int = FACES, advice: str = "use fewer sides, or simpler children") -> None:
    if count > limit:
        raise LimitError(f"it would take {count:,} faces to work out, and the limit is {limit:,}: {advice}")


@dataclass(frozen=True)
class Sweep:
    points: Points
    tops: Polygons
    feet: np.ndarray  # (points,) the point on the solid that each was moved from; such a point is its own foot
    raw: bool = False  # tops may be bent, or cross themselves
    rooted: np.ndarray | None = None  # (tops,) bool: those whose feet span no face, and so have no piece of their own

    def top_points(self) -> Points:
        return self.points.taken(compact(self.tops.tails, len(self.points))[0])

    def tree(self, name: str, inward: bool, precision: float) -> Solid:
        """With `inward`, what was swept from is the outside of the solid."""
        rows = _rim(self.tops)
        check_size(len(self.tops) + len(rows))
        walls = self._walls(self.tops, rows)
        # The strips along one edge stay together, or there would be walls between them.
        feet, starts = self.feet[self.tops.tails], self.tops.starts[:-1]
        source = distinct(np.minimum.reduceat(feet, starts), np.maximum.reduceat(feet, starts))[1]
        crowded = np.isin(source, source[self.tops.owners[rows[crowded_walls(self.points.xyz, walls)]]])
        if self.rooted is not None:
            crowded &= ~self.rooted
        check_size(int(crowded.sum()), CROWDED_FACES, "use a smaller distance or tool, or fewer sides")

        if not crowded.any():
            return self.solid(name, inward, precision)
        # The crowded pieces are left out: their faces stay where they were.
        faces = self._closed(self.tops.where(~crowded), self._bottoms(self.tops.where(crowded)))
        rest = self._solid(name, reversed_faces(faces) if inward else faces, precision)
        pieces = self._joined(name, self.tops.where(crowded))
        (whole,) = solve_all([Boolean("difference" if inward else "union", (rest, *pieces))], 0.0)
        # One more pass, with the tolerance, takes away the films that pieces leave on a side that is only nearly flat.
        return unplaced(name, replace(whole, rule="positive", precision=precision))

    def solid(self, name: str, inward: bool, precision: float) -> Solid:
        """The same as one surface, however crowded."""
        faces = self._closed(self.tops, self.tops.take(NO_IDS))
        return self._solid(name, reversed_faces(faces) if inward else faces, precision)

    def _joined(self, name: str, tops: Polygons) -> list[Solid]:
        """A few solids that make up these pieces. Where n walls all cross, one arrangement would have n³ cells; so
        neighbours are joined first, and what is inside them is dropped before it can meet anything else."""
        costs = np.bincount(tops.owners[_rim(tops)], minlength=len(tops))
        groups = [tops.take(ids) for ids in clusters(self.points.floats(self.feet[tops.tails]), tops, costs)]
        trees: list[Tree] = [
            self._solid(name, self._closed(group, reversed_faces(self._bottoms(group))), 0.0) for group in groups
        ]
        while True:
            # The pieces fit each other exactly, and snapping could only part them.
            solids = [unplaced(name, replace(shape, tessellated=True)) for shape in solve_all(trees, 0.0)]
            if len(solids) <= _JOINED_AT_ONCE:
                return solids
            starts = range(0, len(solids), _JOINED_AT_ONCE)
            trees = [Boolean("union", tuple(solids[start : start + _JOINED_AT_ONCE])) for start in starts]

    def _walls(self, tops: Polygons, rows: np.ndarray) -> np.ndarray:
        """(4, w) the corners of the walls below these half-edges. The last two are equal for a triangle."""
        tails, heads = tops.tails[rows], tops.heads[rows]
        return np.array([heads, tails, self.feet[tails], self.feet[heads]])

    def _bottoms(self, tops: Polygons) -> Polygons:
        """The faces of the solid that these tops were moved from. A top from an edge or a vertex has none."""
        if not len(tops):
            return tops
        lowered = tops.renumbered(self.feet)
        lowered = lowered.summed(lowered.owners, lowered.tails, lowered.heads)
        return lowered.where(lowered.sizes > 0)

    def _closed(self, tops: Polygons, bottoms: Polygons) -> Polygons:
        walls = self._walls(tops, _rim(tops))
        if self.raw:
            # A wall may be bent. The two pieces that share it must fold it alike, so it is cut from its higher id.
            walls = np.where(walls[0] > walls[1], walls, np.roll(walls, -1, axis=0))
            walls = np.hstack([walls[[0, 1, 2]], walls[[0, 2, 3]]])
        return Polygons.joined([tops, polygons_of(walls.T), bottoms])

    def _solid(self, name: str, faces: Polygons, precision: float) -> Solid:
        points, faces = on_own_points(self.points, faces)
        return wound(name, 3, points, faces, precision, raw=self.raw)


def _rim(faces: Polygons) -> np.ndarray:
    """The half-edges that no opposite one cancels."""
    ways = np.sign(faces.heads - faces.tails)
    edge = distinct(np.minimum(faces.tails, faces.heads), np.maximum(faces.tails, faces.heads))[1]
    net = np.bincount(edge, ways).astype(np.intp)
    # Of those that run an edge's prevailing way, any one may stand for all that are left over.
    rows = np.flatnonzero(ways * net[edge] > 0)
    rows = rows[distinct(edge[rows])[0]]
    return np.repeat(rows, np.abs(net[edge[rows]]))
