"""Fill the hole that is left where blends meet. Its rim is rows with their (k, 3) points, counter-clockwise."""

import math

import numpy as np

from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.skin import Row, Skin
from larviz.shapes.blends.vectors import angle, norm, unit

Rim = list[tuple[Row, np.ndarray]]


def ball(skin: Skin, rim: Rim, centre: np.ndarray, profile: Profile) -> None:
    """A piece of a ball, in rings around its middle. Where the faces share no ball, the radius varies to suit."""
    spokes = np.vstack([points[:-1] for _, points in rim]) - centre
    pole, radius = unit(unit(spokes).sum(axis=0)), norm(spokes).mean()
    rings = profile.steps(angle(pole, spokes).max())
    middle = skin.point(centre + radius * pole)
    for row, points in rim:
        for share in np.arange(rings - 1, 0, -1) / rings:
            spokes = _resampled(points, math.ceil((len(points) - 1) * share)) - centre
            lengths = np.interp(np.linspace(0, 1, len(spokes)), np.linspace(0, 1, len(points)), norm(points - centre))
            spread = angle(pole, spokes)[:, None]
            directions = unit(pole * np.sin((1 - share) * spread) + unit(spokes) * np.sin(share * spread))
            ring = Row.even(skin.points(centre + directions * (radius + share * (lengths - radius))[:, None]))
            skin.zip(row, ring)
            row = ring
        skin.zip(row, Row([middle], [0.0]))


def film(skin: Skin, rim: Rim) -> None:
    """A fan from the middle of the rim; three corners need none."""
    ids = [point for row, _ in rim for point in row.ids[:-1]]
    if len(ids) <= 4:
        skin.polygon(ids)
        return
    middle = skin.point(np.vstack([points[:-1] for _, points in rim]).mean(axis=0))
    skin.zip(Row.even([*ids, ids[0]]), Row([middle], [0.0]))


def _resampled(points: np.ndarray, steps: int) -> np.ndarray:
    shares = np.linspace(0, 1, steps + 1), np.linspace(0, 1, len(points))
    return np.column_stack([np.interp(*shares, column) for column in points.T])
