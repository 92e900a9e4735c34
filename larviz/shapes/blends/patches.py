"""Fill the hole that is left where blends meet, in rings from its rim to its middle."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.skin import Row, Skin
from larviz.shapes.blends.vectors import along, angle, norm, unit


@dataclass(frozen=True)
class Side:
    """A part of the rim of a hole. The parts follow each other counter-clockwise."""

    row: Row
    points: np.ndarray  # (k, 3)
    normals: np.ndarray  # (k, 3) of the surface outside the hole


def ball(skin: Skin, rim: list[Side], centre: np.ndarray, profile: Profile) -> None:
    """A piece of a ball. Where the faces are curved and share none exactly, the radius varies to suit."""
    spokes = np.vstack([side.points[:-1] for side in rim]) - centre
    pole, radius = unit(unit(spokes).sum(axis=0)), norm(spokes).mean()

    def ring(side: Side, count: int, share: float) -> np.ndarray:
        spokes, lengths = (_resampled(rows, count) for rows in (side.points - centre, norm(side.points - centre)))
        spread = angle(pole, spokes)[:, None]
        directions = unit(pole * np.sin((1 - share) * spread) + unit(spokes) * np.sin(share * spread))
        return centre + directions * (radius + share * (lengths - radius))

    _fill(skin, rim, centre + radius * pole, profile.steps(angle(pole, spokes).max()), ring)


def film(skin: Skin, rim: list[Side], profile: Profile) -> None:
    """For a chamfer, a fan. For a fillet, parabolas that leave the rim along its tangent planes."""
    ids = [point for side in rim for point in side.row.ids[:-1]]
    if len(ids) <= 4:
        skin.polygon(ids)
        return
    centre = np.vstack([side.points[:-1] for side in rim]).mean(axis=0)

    def guides(side: Side) -> np.ndarray:
        return side.points + (centre - side.points - along(centre - side.points, side.normals)) / 2

    middle = np.vstack([guides(side)[:-1] for side in rim]).mean(axis=0) if profile.sides else centre

    def ring(side: Side, count: int, share: float) -> np.ndarray:
        return (
            _resampled(share**2 * side.points + 2 * share * (1 - share) * guides(side), count)
            + (1 - share) ** 2 * middle
        )

    _fill(skin, rim, middle, profile.steps(math.pi / 4), ring)


def _fill(skin: Skin, rim: list[Side], middle: np.ndarray, rings: int, ring: Callable[..., np.ndarray]) -> None:
    """`ring` gives points for a side, a count of steps along it, and a share of the way out from the middle."""
    last = Row([skin.point(middle)], [0.0])
    for side in rim:
        row = side.row
        for share in np.arange(rings - 1, 0, -1) / rings:
            inner = Row.even(skin.points(ring(side, math.ceil((len(side.points) - 1) * share), share)))
            skin.zip(row, inner)
            row = inner
        skin.zip(row, last)


def _resampled(rows: np.ndarray, steps: int) -> np.ndarray:
    """(steps + 1, d) from (k, d) or (k,) values."""
    shares = np.linspace(0, 1, steps + 1), np.linspace(0, 1, len(rows))
    return np.column_stack([np.interp(*shares, column) for column in rows.reshape(len(rows), -1).T])
