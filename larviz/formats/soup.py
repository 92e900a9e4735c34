"""What the readers give: a file's polygons as they stand, before any repair."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from larviz import limits
from larviz.arrays import runs, sort_keys
from larviz.errors import LarvizError
from larviz.formats.face_list import FaceList

# Products of three coordinates must still fit a float.
LARGEST_COORDINATE = 1e100


@dataclass(frozen=True, eq=False)
class Soup:
    """`points` is (n, 3) float. `parts` (f,) int gives each face's place in `names`, if the file has objects.

    A slicer's object is made of parts: `holders` gives the object of each such part, and `cuts` the negative volumes
    that are taken from it. `notes` are to be told to the user.
    """

    points: np.ndarray
    faces: FaceList
    precision: float
    parts: np.ndarray | None = None
    names: tuple[str, ...] = ("",)
    holders: Mapping[int, int] = field(default_factory=dict)
    cuts: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    negatives: frozenset[int] = frozenset()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        limits.check(len(self.faces), limits.FACES, "faces")
        corners = self.faces.tails
        missing = (corners < 0) | (corners >= len(self.points))
        if missing.any():
            face = self.faces.owners[missing.argmax()] + 1
            raise LarvizError(f"face {face} uses a vertex that is not among the {len(self.points)} given")
        wild = ~(np.abs(self.points) < LARGEST_COORDINATE)
        if wild.any():
            raise LarvizError(f"vertex {wild.argmax() // 3 + 1} is not finite, or is beyond {LARGEST_COORDINATE:g}")

    def part_names(self) -> list[str]:
        """All different. A slicer's object is listed as its parts."""
        return list(self._named[0])

    def objects(self) -> dict[str, list[str]]:
        """The names of each object's parts, by its own name. An object of no slicer is its own one part."""
        parts, objects = self._named
        names = {part: name for name, part in parts.items()}
        return {name: [names[part] for part in held] for name, held in objects.items()}

    def material(self, name: str | None = None) -> list[int]:
        """The parts that are material: all, or those of the object or the part called `name`."""
        if name is None:
            return [part for part in self._faces_of if part not in self.negatives]
        parts, objects = self._named
        if name not in parts and name not in objects:
            nearest = get_close_matches(name, parts, n=1, cutoff=0)[0]
            raise LarvizError(f"there is no object {name!r}; the nearest is {nearest!r}")
        return [parts[name]] if name in parts else objects[name]

    def only(self, parts: Sequence[int]) -> tuple[np.ndarray, FaceList]:
        """The points and the faces of some parts, at a cost that does not grow with the rest."""
        if len(parts) == len(self._faces_of):
            return self.points, self.faces
        return self.faces.take(np.concatenate([self._faces_of[part] for part in parts])).compacted(self.points)

    @cached_property
    def _faces_of(self) -> dict[int, np.ndarray]:
        """The faces of each part that has any."""
        if self.parts is None:
            return {0: np.arange(len(self.faces))}
        order, parts = sort_keys(self.parts)
        starts = runs(parts)[0]
        return dict(zip(parts[starts].tolist(), np.split(order, starts[1:])))

    @cached_property
    def _named(self) -> tuple[dict[str, int], dict[str, list[int]]]:
        """The parts by name, and the parts of each object by its name."""
        held: dict[int, list[int]] = {}
        for part in self.material():
            held.setdefault(self.holders.get(part, part), []).append(part)
        objects = dict(zip(distinct(self.names[k] or "part" for k in held), held.values()))
        # Objects are named first, since a saved scene may hold such a name, and means the whole object by it.
        alone = {
            parts[0]: name
            for name, (holder, parts) in zip(objects, held.items())
            if len(parts) == 1 and self.names[parts[0]] == self.names[holder]
        }
        others = [part for part in self.material() if part not in alone]
        names = alone | dict(zip(others, distinct([*objects, *(self.names[k] for k in others)])[len(objects) :]))
        return {names[part]: part for part in self.material()}, objects


def uncounted_faces(counted: int, held: int) -> str:
    """The note for a file that holds more faces than it says."""
    return f"the header counts {counted:,} faces, but the file holds {held:,}; all were read"


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that came before."""
    wanted = list(names)
    taken, last_number = set(wanted), dict[str, int]()
    result = []
    for name in wanted:
        number = last_number.get(name, 0) + 1
        while number > 1 and f"{name}_{number}" in taken:
            number += 1
        last_number[name] = number
        result.append(name if number == 1 else f"{name}_{number}")
        taken.add(result[-1])
    return result
