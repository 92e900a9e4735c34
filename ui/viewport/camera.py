"""A turntable camera with z up. It is plain arithmetic, so tools can project without asking VTK."""

import math
from dataclasses import dataclass, field

import numpy as np

from ..display.picking import Ray

VIEW_ANGLE = 28.0
# Degrees of azimuth (from +x) and elevation.
STANDARD_VIEWS = {
    "isometric": (-55.0, 28.0),
    "front": (-90.0, 0.0),
    "back": (90.0, 0.0),
    "right": (0.0, 0.0),
    "left": (180.0, 0.0),
    "top": (-90.0, 90.0),
    "bottom": (-90.0, -90.0),
}


@dataclass
class Camera:
    focus: np.ndarray = field(default_factory=lambda: np.zeros(3))
    reach: float = 40.0  # half the height of what is seen at the focus
    azimuth: float = STANDARD_VIEWS["isometric"][0]
    elevation: float = STANDARD_VIEWS["isometric"][1]
    orthographic: bool = False
    flat: bool = False  # a 2D scene: from the top, whatever the angles
    size: tuple[int, int] = (800, 600)  # in the pixels that mouse events use

    @property
    def parallel(self) -> bool:
        return self.orthographic or self.flat

    @property
    def axes(self) -> np.ndarray:
        """(3, 3) rows: right, up, and towards the eye."""
        azimuth, elevation = np.radians(STANDARD_VIEWS["top"] if self.flat else (self.azimuth, self.elevation))
        cos, sin = math.cos(azimuth), math.sin(azimuth)
        level, rise = math.cos(elevation), math.sin(elevation)
        return np.array([[-sin, cos, 0], [-cos * rise, -sin * rise, level], [cos * level, sin * level, rise]])

    @property
    def distance(self) -> float:
        # A parallel view stands far back, so that zooming in never takes the eye inside the model.
        return self.reach * (1000 if self.parallel else 1 / math.tan(math.radians(VIEW_ANGLE / 2)))

    @property
    def eye(self) -> np.ndarray:
        return self.focus + self.distance * self.axes[2]

    def pixel(self, points: np.ndarray) -> np.ndarray:
        """The length that one pixel spans at each point."""
        at_focus = 2 * self.reach / self.size[1]
        if self.parallel:
            return np.full(np.shape(points)[:-1], at_focus)
        return at_focus * np.maximum((self.eye - points) @ self.axes[2] / self.distance, 1e-6)

    def project(self, points: np.ndarray) -> np.ndarray:
        """(..., 2) pixels from the top left corner."""
        across = (points - self.focus) @ self.axes[:2].T / self.pixel(points)[..., None]
        return np.array(self.size) / 2 + across * [1, -1]

    def on_focal_plane(self, position: np.ndarray) -> np.ndarray:
        across = (position - np.array(self.size) / 2) * [1, -1] * self.pixel(self.focus)
        return self.focus + across @ self.axes[:2]

    def ray(self, position: np.ndarray) -> Ray:
        target, back = self.on_focal_plane(position), self.axes[2]
        if self.parallel:
            return Ray(target + self.distance * back, -back)
        return Ray(self.eye, (target - self.eye) / np.linalg.norm(target - self.eye))

    def orbit(self, step: np.ndarray) -> None:
        self.azimuth -= 0.4 * step[0]
        self.elevation = float(np.clip(self.elevation + 0.4 * step[1], -90, 90))

    def pan(self, step: np.ndarray) -> None:
        self.focus = self.on_focal_plane(np.array(self.size) / 2 - step)

    def zoom(self, factor: float, position: np.ndarray) -> None:
        """Come nearer, keeping what is under the mouse in its place."""
        if 1e-30 < self.reach / factor < 1e30:
            anchor = self.on_focal_plane(position)
            self.focus, self.reach = anchor + (self.focus - anchor) / factor, self.reach / factor

    def fit(self, points: np.ndarray) -> None:
        """Show all of (n, 3) points, from whichever side."""
        if not len(points):
            return
        columns, aspect = np.ascontiguousarray(points.T), self.size[0] / self.size[1]
        low, high = columns.min(axis=1), columns.max(axis=1)
        self.focus = (low + high) / 2
        if self.flat:
            needed = 0.6 * max((high - low)[:2] / [aspect, 1])
        else:
            needed = 1.22 * math.sqrt(np.square(columns - self.focus[:, None]).sum(axis=0).max()) / min(aspect, 1)
        self.reach = float(needed) or self.reach
