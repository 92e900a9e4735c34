"""The cross-section of a blend: an arc or a straight line."""

import math
from dataclasses import dataclass

import numpy as np


class Misfit(Exception):
    """The blend has no room at a half-edge of the surface."""

    def __init__(self, edge: int) -> None:
        self.edge = int(edge)


@dataclass(frozen=True)
class Profile:
    size: float  # the radius, or a chamfer's distance
    sides: int | None = None  # of a full turn; a chamfer has none

    @property
    def step(self) -> float:
        """The angle of one facet."""
        return math.tau / self.sides if self.sides else math.pi

    def setback(self, turn: np.ndarray) -> np.ndarray:
        """How far from an edge the blend meets its faces."""
        return self.size * (np.tan(turn / 2) if self.sides else np.ones_like(turn))

    def steps(self, turn: float) -> int:
        """The number of facets across."""
        # The slack keeps a right angle that a file has rounded from getting one more.
        return max(1, math.ceil(turn / self.step - 0.01))


def arc(start: np.ndarray, apex: np.ndarray, end: np.ndarray, turn: np.ndarray | float, steps: int) -> np.ndarray:
    """(..., steps + 1, 3) points from `start` to `end`, on a curve whose tangents there meet in `apex`.

    It is the affine image of a circle's arc through the angle `turn`. So any slanted cut through a round blend, at a
    mitre or at an end, is given by just these three points.
    """
    half = np.maximum(np.asarray(turn, dtype=float), 1e-3)[..., None, None] / 2
    angles = half * np.linspace(-1, 1, steps + 1)[:, None]
    start, apex, end = (point[..., None, :] for point in (start, apex, end))
    middle = (start + end) / 2
    rise = (np.cos(angles) - np.cos(half)) * np.cos(half) / np.sin(half) ** 2
    return middle + (end - middle) * (np.sin(angles) / np.sin(half)) + (apex - middle) * rise


def centre(start: np.ndarray, apex: np.ndarray, end: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """(..., 3) that of such an arc."""
    return apex + ((start + end) / 2 - apex) / np.sin(np.maximum(turn, 1e-3) / 2)[..., None] ** 2
