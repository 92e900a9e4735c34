"""Fill the hole that is left where blends meet: it is laid flat, meshed evenly there, and lifted back."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from larviz.arrangement.triangulate.cdt import delaunay
from larviz.arrays import chunks
from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.skin import Skin
from larviz.shapes.blends.vectors import cross, dot, nearest_on_segments, norm, unit

_LONGEST = 4  # in radii: a film that is longer is meshed more coarsely, to bound the count of its points


@dataclass(frozen=True)
class Rim:
    """Counter-clockwise around a hole."""

    ids: list[int]
    points: np.ndarray  # (k, 3)
    normals: np.ndarray  # (k, 3) of the surface outside the hole


def ball(skin: Skin, rim: Rim, centre: np.ndarray, profile: Profile) -> None:
    """A piece of a ball. Where the faces are curved and share none exactly, the radius varies to suit."""
    spokes = unit(rim.points - centre)
    pole = unit(spokes.sum(axis=0))
    axes = _axes(pole * np.sign(pole @ rim.normals.sum(axis=0)))
    # Seen from the opposite pole, circles stay circles, and so Delaunay's triangles are those of the convex hull.
    flat = 2 * spokes @ axes.T / (1 + spokes @ pole)[:, None]

    def lift(places: np.ndarray, weights: np.ndarray) -> np.ndarray:
        directions = unit(places @ axes + (1 - dot(places, places) / 4)[:, None] * pole)
        return centre + directions * (weights @ norm(rim.points - centre))[:, None]

    _fill(skin, rim, flat, profile.step, lift)


def film(skin: Skin, rim: Rim, profile: Profile) -> None:
    """A surface that leaves the rim along its tangent planes."""
    middle, axes = _plane(rim)
    flat = (rim.points - middle) @ axes.T

    def lift(places: np.ndarray, weights: np.ndarray) -> np.ndarray:
        up, normals = cross(*axes), weights @ rim.normals
        points = middle + places @ axes + (weights @ ((rim.points - middle) @ up))[:, None] * up
        # Each is moved to where the tangent planes of the rim put it on average, the nearest counting most.
        heights = dot(points, normals) - weights @ dot(rim.points, rim.normals)
        return points - normals * (heights / np.maximum(dot(normals, normals), 0.5))[:, None]

    spacing = max(profile.size, np.ptp(flat, axis=0).max() / _LONGEST) * profile.step
    _fill(skin, rim, flat, spacing, lift)


def facets(skin: Skin, rim: Rim) -> None:
    """Triangles straight across: for a chamfer, or where the rim has a kink that no smooth surface could follow."""
    middle, axes = _plane(rim)
    _mesh(skin, rim, (rim.points - middle) @ axes.T, np.zeros((0, 3)))


def _fill(skin: Skin, rim: Rim, flat: np.ndarray, spacing: float, lift: Callable[..., np.ndarray]) -> None:
    """`flat` is the (k, 2) rim. `lift` takes (n, 2) places, and (n, k) weights that tell how near each rim point is."""
    lattice, ahead = _lattice(flat, spacing), np.roll(flat, -1, axis=0)
    places, points = [flat], [np.zeros((0, 3))]
    for part in chunks(np.full(len(lattice), len(flat)), 1 << 18):
        own = lattice[part, None]
        turns = np.angle(((ahead - own) @ [1, 1j]) * ((flat - own) @ [1, -1j])).sum(axis=1)
        # A point close to the rim would make slivers with it.
        own = own[(turns > np.pi) & (norm(nearest_on_segments(own, flat, ahead)[1] - own).min(axis=1) > 0.55 * spacing)]
        weights = norm(flat - own) ** -3
        places.append(own[:, 0])
        points.append(lift(own[:, 0], weights / weights.sum(axis=1, keepdims=True)))
    _mesh(skin, rim, np.vstack(places), np.vstack(points))


def _mesh(skin: Skin, rim: Rim, flat: np.ndarray, inner: np.ndarray) -> None:
    """`flat` has the rim and then the (n, 3) inner points. If the rim crosses itself there, a fan must do."""
    corners, spoilt = np.arange(len(rim.ids)), np.zeros(1, dtype=bool)
    triangles, ends = corners[:, None], np.array([corners, np.roll(corners, -1)])
    if len(flat) > 3:
        triangles, spoilt = delaunay(np.zeros(len(flat), dtype=np.intp), flat.T, ends, 1)
    if spoilt[0]:
        middle = skin.point(rim.points.mean(axis=0))
        skin.block(np.column_stack([rim.ids, np.roll(rim.ids, -1), np.full(len(rim.ids), middle)]))
    else:
        skin.block(np.array(rim.ids + skin.points(inner))[triangles.T])


def _plane(rim: Rim) -> tuple[np.ndarray, np.ndarray]:
    """The middle and the (2, 3) axes of the plane in which the rim looks largest."""
    spokes = rim.points - (middle := rim.points.mean(axis=0))
    return middle, _axes(unit(cross(spokes, np.roll(spokes, -1, axis=0)).sum(axis=0)))


def _lattice(flat: np.ndarray, spacing: float) -> np.ndarray:
    """(n, 2) corners of equal triangles, one at the origin, over the box of some points."""
    steps = spacing * np.array([1, math.sqrt(3) / 2])
    low, high = np.floor(flat.min(axis=0) / steps) - 1, np.ceil(flat.max(axis=0) / steps) + 1
    x, y = np.meshgrid(*map(np.arange, low, high))
    return np.column_stack([(x + y % 2 / 2).ravel(), y.ravel()]) * steps


def _axes(normal: np.ndarray) -> np.ndarray:
    """(2, 3) unit vectors that make a right-handed frame with a third."""
    first = unit(cross(normal, np.eye(3)[np.abs(normal).argmin()]))
    return np.array([first, cross(normal, first)])
