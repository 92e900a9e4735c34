"""What would spoil a print: material that hangs together only along an edge or at a point, and sealed cavities."""

import warnings
from dataclasses import dataclass

import numpy as np

from larviz.algebra.meshed import Meshed
from larviz.algebra.surface import Surface, manifold
from larviz.arrays import group_max, group_min, lookup
from larviz.errors import LarvizWarning, TooManyAtoms
from larviz.inspection.places import Place
from larviz.inspection.touches import gathered, touching_segments
from larviz.loops import Edges

# Of the diagonal. What is flush within the tolerance has been snapped already, so only rounding is left to allow for.
_REACH = 1e-10
_NOISE = 2.0**-46  # of the largest coordinate
# In reaches: an edge that leaves a face at a shallow angle stays near it for this long, and is still a mere tip.
_BLUR = 1e4
_NAMED = 3  # places of one kind in a sentence


@dataclass(frozen=True)
class WeakSpots:
    """False if there are none."""

    dimension: int
    points: np.ndarray  # (p, 3) the joints that are single points
    segments: np.ndarray  # (e, 2, 3) those that are edges; they may overlap
    hinges: np.ndarray  # (h, 3) a point on each connected set of segments
    walls: np.ndarray  # (t, 3, 3) the triangles about cavities
    cavities: np.ndarray  # (c, 2, 3) the box of each

    def __bool__(self) -> bool:
        return bool(len(self.points) or len(self.hinges) or len(self.cavities))

    @property
    def place(self) -> Place:
        return Place(self.points, self.segments, self.walls)

    def sentences(self, name: str) -> list[str]:
        """One for each kind that there is, saying where."""
        kinds = (
            (self.hinges, "hangs together only along an edge", "hangs together only along {} edges"),
            (self.points, "hangs together only at a point", "hangs together only at {} points"),
            (self.cavities.mean(axis=1), "has a sealed cavity", "has {} sealed cavities"),
        )
        return [
            f'"{name}" {one if len(places) == 1 else many.format(len(places))}, near {self._spelled(places)}'
            for places, one, many in kinds
            if len(places)
        ]

    def _spelled(self, places: np.ndarray) -> str:
        # Rounded against the largest, so that a zero that is off by a hair reads as 0.
        digits = 5 - int(np.floor(np.log10(np.abs(self.place.corners).max() or 1)))
        rows = np.round(places[:_NAMED, : self.dimension], digits) + 0.0
        text = ", ".join("(" + ", ".join(f"{x:g}" for x in row) + ")" for row in rows)
        return text + (f" and {len(places) - _NAMED} more" if len(places) > _NAMED else "")


def weak_spots(result: Meshed) -> WeakSpots:
    """Of a bounded `Result` or `Part`. A single shell with no point in two copies costs two sorts, and no search."""
    surface = result._surface
    points, segments, walls, cavities = surface.points, [np.zeros((0, 2, 3))], np.zeros((0, 3, 3)), np.zeros((0, 2, 3))
    size = float(np.linalg.norm(np.ptp(points, axis=0))) if len(points) else 1.0
    reach = max(_REACH * size, _NOISE * float(np.abs(points).max(initial=0)))
    (count, shell), original = surface.shells(), _originals(surface)
    if count > 1:
        try:
            segments.append(touching_segments(points, surface.triangles, shell, reach))
        except (TooManyAtoms, MemoryError):  # a check must not stand in the way of the export
            warnings.warn("there is not enough memory to look for bodies that only touch", LarvizWarning, stacklevel=2)
    if original is not None:
        a, b, c = triangles = original[surface.triangles.T]
        triangles = triangles.T[(a != b) & (b != c) & (c != a)]
        edges = Edges.of(triangles.ravel(), triangles[:, [1, 2, 0]].ravel())
        doubled = original[original != np.arange(len(points))]
        segments += [points[np.asarray(edges.ends).T[edges.counts > 2]], points[np.column_stack([doubled, doubled])]]
    if result.dimension == 3 and original is not None:
        # The mesh keeps material apart at an edge, and so lets a cavity out there. Inside out, it keeps the air apart.
        air = manifold(points, triangles[:, ::-1], np.zeros(len(points)))
        walls, cavities = _shells(air, air.shell_volumes() > 0)
    elif result.dimension == 3 and count > 1:
        walls, cavities = _shells(surface, surface.shell_volumes() < 0)
    joints = gathered(np.concatenate(segments), min(_BLUR * reach, 1e-3 * size))
    return WeakSpots(result.dimension, *joints, walls, cavities)


def _originals(surface: Surface) -> np.ndarray | None:
    """(p,) for each point the one that it was parted from to make the mesh a manifold; None if none was.

    A copy lies on its original. A point that tells two copies of an edge apart lies in its middle, and goes to an end.
    """
    points, tails, heads = surface.points, surface.triangles.ravel(), surface.triangles[:, [1, 2, 0]].ravel()
    tails, heads = tails[tails < heads], heads[tails < heads]
    middles, own = (points[tails] + points[heads]) / 2, _hashed(points)
    keys = np.sort(np.append(own, _hashed(middles)))
    repeated = keys[1:][keys[1:] == keys[:-1]]
    if not (lookup(repeated, own) >= 0).any():
        return None
    near = lookup(repeated, _hashed(middles)) >= 0
    places = np.vstack([points, middles[near]])
    _, first, same = np.unique(places, axis=0, return_index=True, return_inverse=True)
    original, middle = np.split(first[same.ravel()], [len(points)])
    # A corner of another shell may lie in the middle of an edge too, but it is joined to neither end of that.
    joined = np.sort(tails * len(points) + heads)
    ends = np.array([tails[near], heads[near]])
    splits = (lookup(joined, (ends * len(points) + middle).ravel()) >= 0).reshape(2, -1).all(axis=0)
    splits &= middle < len(points)
    target = np.arange(len(points))
    target[middle[splits]] = original[ends[0, splits]]
    original = target[original]
    return original if (original != np.arange(len(points))).any() else None


def _hashed(points: np.ndarray) -> np.ndarray:
    """(n,) equal for equal points, and seldom else."""
    x, y, z = points.T
    return x + y * np.pi + z * np.e**2


def _shells(surface: Surface, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (t, 3, 3) triangles and the (c, 2, 3) boxes of the shells at which `chosen` is true."""
    count, shell = surface.shells()
    boxes = np.array([[bound(shell, row, count) for row in surface.points.T] for bound in (group_min, group_max)])
    triangles = surface.triangles[chosen[shell[surface.triangles[:, 0]]]]
    return surface.points[triangles], boxes.transpose(2, 0, 1)[chosen]
