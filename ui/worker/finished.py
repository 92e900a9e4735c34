"""A result as it is sent to the window."""

import numpy as np

from larviz.algebra.meshed import Meshed
from larviz.algebra.surface import Surface
from larviz.booleans.part import Part


class Finished(Meshed):
    """A part's mesh and measures alone. The part itself holds on to all that it was made from, many times as much."""

    def __init__(self, part: Part) -> None:
        self.bodies, self.bounds = part.bodies, part.bounds
        self._dimension, self._bounded, self._sizes = part.dimension, part.bounded, (part._size, part._boundary_size)
        self._mesh, self._loops = part._surface, part._outlines()

    @property
    def dimension(self) -> int:
        return self._dimension

    @property
    def bounded(self) -> bool:
        return self._bounded

    @property
    def _size(self) -> float | None:
        return self._sizes[0]

    @property
    def _boundary_size(self) -> float | None:
        return self._sizes[1]

    @property
    def _surface(self) -> Surface:
        return self._mesh

    def _outlines(self) -> list[np.ndarray] | None:
        return self._loops
