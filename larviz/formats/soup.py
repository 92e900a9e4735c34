"""What the readers give: a file's polygons as they stand, before any repair."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats.faces import Faces

# Products of three coordinates must still fit a float.
LARGEST_COORDINATE = 1e100


@dataclass(frozen=True, eq=False)
class Soup:
    """`points` is (n, 3) float. `parts` (f,) int gives each face's place in `names`, if the file has objects."""

    points: np.ndarray
    faces: Faces
    precision: float
    parts: np.ndarray | None = None
    names: tuple[str, ...] = ("",)

    def __post_init__(self) -> None:
        limits.check(len(self.faces), limits.FACES, "faces")
        corners = self.faces.corners
        missing = (corners < 0) | (corners >= len(self.points))
        if missing.any():
            face = self.faces.owners[missing.argmax()] + 1
            raise LarvizError(f"face {face} uses a vertex that is not among the file's {len(self.points)}")
        wild = ~(np.abs(self.points) < LARGEST_COORDINATE)
        if wild.any():
            raise LarvizError(f"vertex {wild.argmax() // 3 + 1} is not finite, or is beyond {LARGEST_COORDINATE:g}")

    def part_names(self) -> list[str]:
        return list(self._named_parts())

    def only(self, name: str) -> "Soup":
        """The object called `name`."""
        parts = self._named_parts()
        if name not in parts:
            nearest = get_close_matches(name, parts, n=1, cutoff=0)[0]
            raise LarvizError(f"there is no object {name!r}; the nearest is {nearest!r}")
        if self.parts is None:
            return self
        return Soup(*self.faces.chosen(self.parts == parts[name]).compacted(self.points), self.precision)

    def _named_parts(self) -> dict[str, int]:
        used = [0] if self.parts is None else np.flatnonzero(np.bincount(self.parts)).tolist()
        return dict(zip(distinct(self.names[k] or "part" for k in used), used))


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
