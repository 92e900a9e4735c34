"""Small meshes, and files of them written without the code under test."""

import struct
import warnings
from dataclasses import dataclass

import numpy as np
import pytest

from larviz.formats import meshes

CORNERS = np.array([[x, y, z] for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
QUADS = np.array([[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]])


@dataclass
class Triangles:
    """(t, 3, 3) corners, counter-clockwise from outside."""

    corners: np.ndarray

    def __add__(self, other):
        return Triangles(np.concatenate([self.corners, other.corners]))

    def __neg__(self):
        return Triangles(self.corners[:, ::-1])

    def __getitem__(self, rows):
        return Triangles(self.corners[rows])

    def flipped(self, rows):
        corners = self.corners.copy()
        corners[rows] = corners[rows, ::-1]
        return Triangles(corners)

    def turned(self, seed=0):
        rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
        return Triangles(self.corners @ (rotation * np.linalg.det(rotation)))

    def indexed(self):
        points, index = np.unique(self.corners.reshape(-1, 3), axis=0, return_inverse=True)
        return points, index.reshape(-1, 3)

    def binary_stl(self, header=b""):
        facets = (struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0) for corners in self.corners)
        return header.ljust(80) + struct.pack("<I", len(self.corners)) + b"".join(facets)

    def text_stl(self, number="{:.17g}", name="part"):
        facet = (
            "facet normal 0 0 0\n outer loop\n" + f"  vertex {number} {number} {number}\n" * 3 + " endloop\nendfacet\n"
        )
        return f"solid {name}\n{''.join(facet.format(*c.ravel()) for c in self.corners)}endsolid {name}\n"


@pytest.fixture
def box():
    def make(size=1.0, at=0.0):
        return Triangles((CORNERS * size + at)[QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)])

    return make


@pytest.fixture
def saved(tmp_path):
    def save(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@dataclass
class Reading:
    mesh: meshes.Mesh
    volume: float
    warnings: list[str]


@pytest.fixture
def read(saved):
    """Read a file with this content, check that the mesh is closed, and measure its signed volume."""

    def run(name, content, part=None):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            mesh = meshes.read_mesh(saved(name, content), part)
        loops = [loop.tolist() for loop in np.split(mesh.corners, np.cumsum(mesh.face_sizes)[:-1])]
        sides = sorted((loop[k - 1], loop[k]) for loop in loops for k in range(len(loop)))
        assert sides == sorted((b, a) for a, b in sides)
        fans = [(loop[0], *loop[k : k + 2]) for loop in loops for k in range(1, len(loop) - 1)]
        volume = np.linalg.det((mesh.points - mesh.points[0])[fans]).sum() / 6
        return Reading(mesh, volume, [str(warning.message) for warning in caught])

    return run


@pytest.fixture
def damage():
    """Seeded copies of a file, each cut, spliced or overwritten in a few places."""
    words = [
        b"",
        b"-1",
        b"0",
        b"9" * 25,
        b"1e999",
        b"1e99",
        b"nan",
        b"\xff\xff\xff\x7f",
        b"\n",
        b" ",
        b".",
        b"#",
        b"\0",
    ]

    def copies(content, count=200):
        random = np.random.default_rng(0)
        for _ in range(count):
            data = bytearray(content.encode() if isinstance(content, str) else content)
            for _ in range(random.integers(1, 4)):
                start, other = random.integers(len(data) + 1, size=2)
                piece = [words[random.integers(len(words))], random.bytes(1), data[other : other + 12]][
                    random.integers(3)
                ]
                length = random.choice([0, 1, len(piece), len(data)], p=[0.2, 0.3, 0.45, 0.05])
                data[start : start + length] = piece
            yield bytes(data)

    return copies
