"""What every result offers, whether it was picked from the atoms or built on its own."""

from abc import ABC, abstractmethod
from importlib import import_module
from os import PathLike
from typing import Any

import numpy as np

from larviz.algebra.operand import Operand
from larviz.algebra.surface import Surface
from larviz.errors import LarvizError


class Meshed(Operand, ABC):
    """A solid, or in the plane a region, with its measures and its mesh."""

    @property
    @abstractmethod
    def dimension(self) -> int:
        """2 for a flat shape, else 3."""

    @property
    @abstractmethod
    def bounded(self) -> bool:
        """False if it reaches to infinity, as `~A` does. Its sizes are then None."""

    @property
    def volume(self) -> float | None:
        """None if unbounded, or in the plane."""
        return self._size if self.dimension == 3 else None

    @property
    def area(self) -> float | None:
        """Of its surface; in the plane, of itself. None if unbounded."""
        return self._boundary_size if self.dimension == 3 else self._size

    @property
    def perimeter(self) -> float | None:
        """None if unbounded, or in space."""
        return self._boundary_size if self.dimension == 2 else None

    @property
    def euler(self) -> int:
        """The Euler characteristic of the exported mesh: 2 for a ball, 0 for a ring; in the plane, 1 for a disc."""
        return self._surface.euler

    @property
    def genera(self) -> list[int]:
        """The genus of each shell of its surface; none in the plane."""
        return self._surface.genera() if self.dimension == 3 else []

    @property
    def closed(self) -> bool:
        """Whether each edge of the exported mesh has two triangles that run it opposite ways, counted afresh.

        In the plane, whether the edges with one triangle make closed loops.
        """
        return self._surface.closed(flat=self.dimension == 2)

    def mesh(self) -> tuple[np.ndarray, np.ndarray]:
        """(p, 3) points and (t, 3) triangles that face outward, two at every edge."""
        return self._surface.points.copy(), self._surface.triangles.copy()

    def save(self, path: str | PathLike[str]) -> None:
        """Write it as a closed mesh, in the format that the suffix names."""
        from larviz.algebra.export import save_results  # Here, to keep the writers out of every other start.

        save_results(path, {"result": self})

    def to_trimesh(self) -> Any:
        """As a watertight `trimesh.Trimesh`. That needs the package trimesh."""
        # Its processing would weld the vertices at which the solid touches itself, and so open it.
        return _imported("trimesh").Trimesh(*self._bounded_mesh(), process=False)

    def to_pyvista(self) -> Any:
        """As a `pyvista.PolyData` of triangles, with no open edge."""
        points, triangles = self._bounded_mesh()
        data = _imported("pyvista").PolyData
        return data.from_regular_faces(points, triangles) if len(triangles) else data()

    def _bounded_mesh(self) -> tuple[np.ndarray, np.ndarray]:
        if not self.bounded:
            raise LarvizError("it is unbounded; intersect it with a solid to make a mesh of it")
        return self.mesh()

    @property
    @abstractmethod
    def _size(self) -> float | None: ...

    @property
    @abstractmethod
    def _boundary_size(self) -> float | None: ...

    @property
    @abstractmethod
    def _surface(self) -> Surface: ...

    @abstractmethod
    def _outlines(self) -> list[np.ndarray] | None:
        """In the plane, (n, 2) for each loop of its boundary."""

    def _cells(self) -> Any:
        """If it has atoms: their geometry, the names of the solids, and its own atoms."""
        return None


def _imported(package: str) -> Any:
    try:
        return import_module(package)
    except ImportError:
        raise LarvizError(f"this needs {package}: pip install {package}") from None
