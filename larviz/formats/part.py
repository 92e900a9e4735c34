"""What the writers take: named, coloured triangle meshes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from larviz.errors import LarvizError

PLAIN_COLOR = (200, 200, 200)


@dataclass(frozen=True, eq=False)
class NamedMesh:
    """One object of an exported file: a result or an atom.

    `points` is (n, 3) float and `triangles` (t, 3) int, counter-clockwise from outside. A flat part also has
    `loops`, each (n, 2) float. `atom` and `solids` tell which atom this is and which solids hold it.
    """

    name: str
    points: np.ndarray
    triangles: np.ndarray
    color: Sequence[int] | np.ndarray | None = None
    loops: Sequence[np.ndarray] | None = None
    atom: int | None = None
    solids: tuple[str, ...] = ()

    @property
    def rgb(self) -> tuple[int, ...]:
        """Red, green and blue from 0 to 255; grey for a part with no colour."""
        return PLAIN_COLOR if self.color is None else tuple(int(channel) for channel in self.color)

    @property
    def hex_color(self) -> str:
        return "#" + bytes(self.rgb).hex()


def joined(parts: Sequence[NamedMesh]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """All parts as one mesh: points (n, 3) float, triangles (t, 3) int, and each triangle's part (t,) int."""
    firsts = np.cumsum([0, *(len(part.points) for part in parts)])
    points = np.concatenate([np.empty((0, 3)), *(part.points for part in parts)])
    triangles = np.concatenate([np.empty((0, 3), int), *(part.triangles + k for part, k in zip(parts, firsts))])
    return points, triangles, np.repeat(np.arange(len(parts)), [len(part.triangles) for part in parts])


def colors(parts: Sequence[NamedMesh]) -> np.ndarray:
    """(parts, 3) uint8."""
    return np.array([part.rgb for part in parts], np.uint8).reshape(-1, 3)


def single_precision(points: np.ndarray) -> np.ndarray:
    """Points rounded for a format that holds only 32-bit floats."""
    if np.abs(points).max(initial=0) > np.finfo(np.float32).max:
        raise LarvizError("the model is too large for this format's single precision; use OBJ or PLY")
    # Adding zero turns -0 into 0, for programs that weld by comparing bytes.
    return (points.astype(np.float32) + np.float32(0)).astype("<f4")


def spelled(template: str, rows: np.ndarray) -> Iterator[bytes]:
    """`template % row` for each row, in blocks. `%r` spells a float so that it reads back unchanged."""
    block = 65536
    for start in range(0, len(rows), block):
        some = rows[start : start + block]
        yield (template * len(some) % tuple(some.ravel().tolist())).encode()
