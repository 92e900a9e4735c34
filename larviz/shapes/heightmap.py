"""A solid under a grid of heights. It is closed and cannot cross itself, so it needs none of a mesh's checks."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np

from larviz.arrangement.core.polygons import Faces, Polygons, loops
from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.shapes import spanned
from larviz.arrays import compact, components, offsets, sort_keys
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.formats.heights import read_heights


@dataclass(frozen=True)
class _Lattice:
    """Exact points from (3, n) whole numbers: on each axis `origin + number * step`. The floor has a z of its own."""

    numbers: np.ndarray
    on_floor: np.ndarray
    origins: tuple[Fraction, ...]
    steps: tuple[Fraction, ...]
    floor: Fraction

    def __call__(self, ids: np.ndarray) -> np.ndarray:
        unit = math.lcm(*(value.denominator for value in (*self.origins, *self.steps, self.floor)))
        exact = np.full((4, len(ids)), unit, dtype=object)
        for axis, (origin, step) in enumerate(zip(self.origins, self.steps)):
            exact[axis] = self.numbers[axis, ids].astype(object) * int(step * unit) + int(origin * unit)
        exact[2, self.on_floor[ids]] = int(self.floor * unit)
        return homogeneous.reduced(exact)

    def points(self) -> Points:
        origins, steps = np.array([self.origins, self.steps], float)[..., None]
        xyz = self.numbers * steps + origins
        xyz[2, self.on_floor] = float(self.floor)
        return Points(xyz, self, float(np.abs(xyz).max() + np.abs(origins).max()))


def heightmap(
    file: Path,
    width: Fraction | None = None,
    height: Fraction = Fraction(100),
    base: Fraction = Fraction(1),
    invert: bool = False,
    center: bool = False,
    openscad: bool = False,
) -> Shape:
    """Each cell of the grid is four triangles about its middle. The floor is at least `base` below the lowest point."""
    levels, step, is_picture = read_heights(file, openscad)
    rise, lift = step * height if is_picture else step, Fraction(0)
    if is_picture and invert:
        # OpenSCAD subtracts the brightness from 1 where it means 255, so its surface hangs below zero.
        levels, lift = -levels, Fraction(height) / (255 if openscad else 1)
    floor = lift + int(levels.min()) * rise - base
    rows, columns = levels.shape
    pitch = Fraction(1) if width is None else Fraction(width) / (columns - 1)
    x, y = (-pitch * (count - 1) / 2 * center for count in (columns, rows))

    numbers = _numbers(levels)
    top, sides = _top(numbers[2], rows, columns), _sides(rows, columns, numbers.shape[1] - 4)
    polygons = _straightened(Polygons.joined([top, sides]))
    used = compact(polygons.tails, numbers.shape[1])[0]
    position = np.zeros(numbers.shape[1], np.intp)
    position[used] = np.arange(len(used))
    on_floor = used >= numbers.shape[1] - 4
    steps = pitch / 2, pitch / 2, rise / 4
    points = _Lattice(numbers[:, used], on_floor, (x, y, lift), steps, min(floor, Fraction(0))).points()
    faces = Faces.of(polygons.renumbered(position), simple=True, suspect=False)
    return Shape(3, points, replace(faces, anchors=spanned(points, faces).anchors))


def _numbers(levels: np.ndarray) -> np.ndarray:
    """(3, n) in half cells and quarter levels: the samples, the middles of the cells, and four corners of the floor."""
    rows, columns = levels.shape
    middles = levels[:-1, :-1] + levels[:-1, 1:] + levels[1:, 1:] + levels[1:, :-1]
    samples = np.stack([*(2 * np.indices(levels.shape)[::-1]), 4 * levels]).reshape(3, -1)
    centres = np.stack([*(2 * np.indices(middles.shape)[::-1] + 1), middles]).reshape(3, -1)
    floor = np.array([[0, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 0]]) * [[2 * columns - 2], [2 * rows - 2], [0]]
    return np.hstack([samples, centres, floor])


def _top(z: np.ndarray, rows: int, columns: int) -> Polygons:
    """The upper faces, with neighbours in one plane joined, since most pictures have wide flat parts."""
    grid = np.arange(rows * columns).reshape(rows, columns)
    # Triangle k of a cell stands on its side k, counted counter-clockwise from the one at the least y.
    first = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    second = np.roll(first, -1, axis=-1)
    ids = np.arange(first.size).reshape(first.shape)
    middle = grid.size + ids // 4
    # Its slopes along that side and away from it give those along x and y. Neighbours with equal slopes are flush.
    along, inward = z[second] - z[first], 2 * z[middle] - z[first] - z[second]
    cos, sin = np.array([1, 0, -1, 0]), np.array([0, 1, 0, -1])
    slopes = np.stack([cos * along - sin * inward, sin * along + cos * inward]).reshape(2, -1)
    across = np.full(first.shape, -1)
    across[1:, :, 0], across[:-1, :, 2] = ids[:-1, :, 2], ids[1:, :, 0]
    across[:, :-1, 1], across[:, 1:, 3] = ids[:, 1:, 3], ids[:, :-1, 1]
    neighbours = np.stack([across, np.roll(ids, -1, axis=-1), np.roll(ids, 1, axis=-1)], axis=-1).reshape(-1, 3)
    flush = (neighbours >= 0) & (slopes[:, neighbours] == slopes[..., None]).all(axis=0)
    count, face = components(ids.size, np.nonzero(flush)[0], neighbours[flush])
    corners = np.stack([first, second, middle], axis=-1).reshape(-1, 3)
    order, owners = sort_keys(face[np.nonzero(~flush)[0]].astype(np.intp))
    tails, heads = corners[~flush][order], np.roll(corners, -1, axis=1)[~flush][order]
    return Polygons(offsets(np.bincount(owners)), tails, heads, np.zeros((3, count), np.intp))


def _sides(rows: int, columns: int, floor: int) -> Polygons:
    """Four walls, and the floor, whose corners have the ids from `floor` on."""
    grid = np.arange(rows * columns).reshape(rows, columns)
    rims = grid[0], grid[:, -1], grid[-1, ::-1], grid[::-1, 0]
    faces = [np.append([floor + k, floor + (k + 1) % 4], rim[::-1]) for k, rim in enumerate(rims)]
    faces.append(floor + np.arange(4)[::-1])
    return loops(np.concatenate(faces), np.array([len(face) for face in faces]))


def _straightened(polygons: Polygons) -> Polygons:
    """Without the vertices that only two faces have, which must lie within the straight edge between those."""
    is_corner = np.bincount(polygons.tails) > 2
    last = np.where(is_corner[polygons.heads], np.arange(len(polygons.heads)), polygons.following)
    while not is_corner[polygons.heads[last]].all():  # each round doubles the length that is passed over
        last = last[last]
    kept = is_corner[polygons.tails]
    return polygons.with_edges(polygons.owners[kept], polygons.tails[kept], polygons.heads[last[kept]])
