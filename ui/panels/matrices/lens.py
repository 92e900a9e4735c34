"""Which part of a matrix is in view. Every pair here is (down, across), as in a matrix's index."""

from dataclasses import dataclass, field

import numpy as np

LARGEST = 46.0  # pixels a side of one entry


@dataclass
class Lens:
    """Zoomed out, the matrix fills the room. Zooming opens the denser axis first, until entries are square."""

    shape: np.ndarray
    room: np.ndarray = field(default_factory=lambda: np.ones(2))  # pixels
    zoom: float = 0.0  # the least size of an entry
    offset: np.ndarray = field(default_factory=lambda: np.zeros(2))  # entries before the corner

    @property
    def pitch(self) -> np.ndarray:
        """The pixels that one entry takes."""
        return np.clip(self.room / np.maximum(self.shape, 1), self.zoom, LARGEST)

    @property
    def size(self) -> np.ndarray:
        """The pixels that the matrix fills."""
        return np.minimum(self.room, self.shape * self.pitch)

    @property
    def span(self) -> tuple[np.ndarray, np.ndarray]:
        """The first row and column in view, and those after the last."""
        stop = np.ceil(self.offset + self.size / self.pitch - 1e-6).astype(int)
        return self.offset.astype(int), np.minimum(stop, self.shape)

    def pixel(self, index: np.ndarray | float, axis: int) -> np.ndarray:
        """Where rows or columns start."""
        return (index - self.offset[axis]) * self.pitch[axis]

    def index(self, pixel: np.ndarray) -> np.ndarray:
        return np.clip(np.floor(self.offset + pixel / self.pitch).astype(int), 0, self.shape - 1)

    def pan(self, pixels: np.ndarray) -> None:
        self.offset = np.clip(self.offset - pixels / self.pitch, 0, np.maximum(self.shape - self.size / self.pitch, 0))

    def magnify(self, factor: float, pixel: np.ndarray) -> None:
        """What is at the pixel stays there."""
        anchor, zoom = self.offset + pixel / self.pitch, min(self.pitch.min() * factor, LARGEST)
        self.zoom = zoom if (zoom > self.room / np.maximum(self.shape, 1)).any() else 0.0
        self.offset = anchor - pixel / self.pitch
        self.pan(np.zeros(2))

    def reveal(self, index: int, axis: int) -> None:
        """Bring a row or a column to the middle, unless it is in view."""
        if not 0 <= self.pixel(index + 0.5, axis) <= self.size[axis]:
            self.pan(np.eye(2)[axis] * (self.size[axis] / 2 - self.pixel(index + 0.5, axis)))
