"""Planes with axes of their own, and the short numbers that put a node on one."""

from dataclasses import dataclass
from typing import Any, SupportsFloat

import numpy as np

from larviz.exact.affine import Affine
from larviz.scene.placing import euler_angles

UP = np.array([0.0, 0.0, 1.0])
# A direction this near to another is the same one, but for the rounding of floats.
PARALLEL = 1e-9


def tidy(number: SupportsFloat) -> int | float:
    """Without the noise of float arithmetic, and still far within the default tolerance of the true value."""
    short = float(f"{round(float(number), 11):.12g}")
    return int(short) if short.is_integer() and abs(short) < 1e15 else short


def tidied(numbers: Any) -> tuple:
    """A vector, or rows of them, as tuples of tidy numbers."""
    return tuple(tidied(each) if np.ndim(each) else tidy(each) for each in numbers)


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / (np.linalg.norm(vector) or 1)


def axis_of(direction: np.ndarray) -> int | None:
    """The axis that a vector runs along, either way, if it does."""
    axis = int(np.abs(direction).argmax())
    return axis if np.abs(np.delete(direction, axis)).max() <= PARALLEL * abs(direction[axis]) else None


@dataclass(frozen=True, eq=False)
class Frame:
    origin: np.ndarray  # (3,)
    axes: np.ndarray  # (3, 3) rows x, y and z, of unit length and right-handed

    @staticmethod
    def facing(normal: np.ndarray, origin: np.ndarray | None = None) -> "Frame":
        """With x level and y uphill, so that writing on it reads as it does on a wall or a desk."""
        normal = np.round(unit(normal)) + 0.0 if axis_of(normal) is not None else unit(normal)
        right = np.array([1.0, 0.0, 0.0]) if axis_of(normal) == 2 else unit(np.cross(UP, normal))
        return Frame(np.zeros(3) if origin is None else origin, np.array([right, np.cross(normal, right), normal]))

    @property
    def normal(self) -> np.ndarray:
        return self.axes[2]

    @property
    def rotate(self) -> tuple | None:
        """The field that turns a node's axes to these."""
        angles = tidied(euler_angles(self.axes.T))
        return angles if any(angles) else None

    @property
    def placement(self) -> Affine:
        return Affine.from_rows(np.column_stack([self.axes.T, self.origin]).tolist())

    def inverse(self) -> "Frame":
        return Frame(self.local(np.zeros(3)), self.axes.T)

    def local(self, points: np.ndarray) -> np.ndarray:
        """(..., 3) points of the scene in these coordinates."""
        return (points - self.origin) @ self.axes.T

    def world(self, points: np.ndarray) -> np.ndarray:
        """(..., 3) points of the scene, from these coordinates; without a z they lie in the plane."""
        return self.origin + points @ self.axes[: np.shape(points)[-1]]

    def pierced(self, origin: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
        """Where a ray meets the plane, unless it points away or only grazes it."""
        slope = direction @ self.normal
        depth = (self.origin - origin) @ self.normal / slope if abs(slope) > 0.01 else -1
        return origin + depth * direction if depth > 0 else None


GROUND = Frame.facing(UP)
