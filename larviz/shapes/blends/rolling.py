"""Fit the profile between the two sides of an edge, at all stations at once.

On a curved side the blend may reach past the facet next to the edge. So it is fitted between two planes, the facets
at the points that it touches become the new planes, and so on until they stay.
"""

from dataclasses import dataclass, fields

import numpy as np

from larviz.shapes.blends.nearest import nearest_on_side
from larviz.shapes.blends.profile import Profile, centre
from larviz.shapes.blends.stations import Stations
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, angle, cross, dot, nearest_on_segments, norm, unit

_ROUNDS = 16
_LEAST_SINE = 0.02  # planes that are closer to parallel than this hold no ball in place


@dataclass(frozen=True)
class Sections:
    """Side 0 is to the left of the edges, seen from outside."""

    contacts: np.ndarray  # (m, 2, 3) where the blend meets each side
    normals: np.ndarray  # (m, 2, 3) of the surface there
    triangles: np.ndarray  # (m, 2) there, or close by
    apexes: np.ndarray  # (m, 3) where the tangent planes at the contacts meet
    axes: np.ndarray  # (m, 3) the way that the blend runs
    turns: np.ndarray  # (m,) the angle between the normals

    @property
    def centres(self) -> np.ndarray:
        """(m, 3) of the ball."""
        return centre(self.contacts[:, 0], self.apexes, self.contacts[:, 1], self.turns)

    def part(self, rows: slice) -> "Sections":
        return Sections(*(getattr(self, field.name)[rows] for field in fields(self)))

    def reversed(self) -> "Sections":
        sided = (rows[::-1, ::-1] for rows in (self.contacts, self.normals, self.triangles))
        contacts, normals, triangles = sided
        return Sections(contacts, normals, triangles, self.apexes[::-1], -self.axes[::-1], self.turns[::-1])


def sections(surface: Surface, stations: Stations, profile: Profile) -> Sections:
    triangles = np.column_stack([stations.edges // 3, surface.twin[stations.edges] // 3])
    normals, feet = surface.normals[triangles], _first_feet(surface, stations)
    sign = np.where(surface.convex[stations.edges], 1, -1)
    found = between_planes(stations, sign, normals, feet, profile)
    if profile.sides:
        return _rolled(surface, stations, sign, found, triangles, profile)
    return _measured(surface, stations, found, triangles, profile.size)


def between_planes(
    stations: Stations, sign: np.ndarray, normals: np.ndarray, feet: np.ndarray, profile: Profile
) -> Sections:
    """The straight blend between two planes through (m, 2, 3) `feet`, cut by each station's plane. No triangles."""
    tangents, left, right = stations.tangents, normals[:, 0], normals[:, 1]
    square = cross(left, right)
    heights = dot(normals, feet - stations.places[:, None])
    shift = heights[:, :1] * cross(right, tangents) + heights[:, 1:] * cross(tangents, left)
    apexes = stations.places + shift / (sign * np.maximum(sign * dot(square, tangents), 1e-12))[:, None]
    axes, turns = unit(square) * sign[:, None], angle(left, right)
    across = np.stack([cross(left, axes), cross(axes, right)], axis=1)
    across -= (
        axes[:, None] * (dot(across, tangents[:, None]) / np.maximum(dot(axes, tangents), 0.1)[:, None])[..., None]
    )
    contacts = apexes[:, None] + across * profile.setback(turns)[:, None, None]
    return Sections(contacts, normals, np.zeros((len(sign), 2), dtype=np.intp), apexes, axes, turns)


def _first_feet(surface: Surface, stations: Stations) -> np.ndarray:
    """(m, 2, 3) a point on each side: the nearest on the station's edge."""
    ends = surface.xyz[surface.tails[stations.edges]], surface.xyz[surface.heads[stations.edges]]
    return np.repeat(nearest_on_segments(stations.places, *ends)[1][:, None], 2, axis=1)


def _rolled(
    surface: Surface, stations: Stations, sign: np.ndarray, found: Sections, triangles: np.ndarray, profile: Profile
) -> Sections:
    normals, feet = found.normals.copy(), _first_feet(surface, stations)
    moving, before = surface.curved[triangles], np.full(triangles.shape, -1)
    for _ in range(_ROUNDS):
        rows, sides = np.nonzero(moving)
        if not len(rows):
            break
        # In a narrow cusp the first guess is far too long, so a foot moves by one radius at most.
        start, hints = feet[rows, sides], triangles[rows, sides]
        step = found.contacts[rows, sides] - start
        far = norm(step) > profile.size
        targets = start + np.where(far[:, None], unit(step) * profile.size, step)
        met, places = nearest_on_side(surface, targets, hints, np.full(len(rows), 0.7 * profile.size))
        normal, face = surface.normals[met], surface.face[met]
        changed = face != surface.face[hints]
        # A ball that rests on a crease is sent back and forth between its two facets, and belongs in between.
        back = changed & ~far & (face == before[rows, sides])
        normal[back] = unit(normal + normals[rows, sides])[back]
        places[back] = (places + start)[back] / 2

        trial = normals.copy()
        trial[rows[met >= 0], sides[met >= 0]] = normal[met >= 0]
        square = cross(trial[:, 0], trial[:, 1]) * sign[:, None]
        holds = dot(square, stations.tangents) > np.maximum(_LEAST_SINE, 0.3 * norm(square))
        good = holds[rows] & (met >= 0)
        where = rows[good], sides[good]
        before[where] = surface.face[hints[good]]
        normals[where], feet[where], triangles[where] = normal[good], places[good], met[good]
        unsettled = np.isin(rows, rows[good & (changed | far) & ~back])
        moving[rows, sides] = unsettled & good & ~back
        found = between_planes(stations, sign, normals, feet, profile)
    return Sections(found.contacts, found.normals, triangles, found.apexes, found.axes, found.turns)


def _measured(surface: Surface, stations: Stations, found: Sections, triangles: np.ndarray, size: float) -> Sections:
    """A chamfer's contacts on curved sides are brought down on them, at the same distance from the edge."""
    contacts, normals = found.contacts.copy(), found.normals.copy()
    rows, sides = np.nonzero(surface.curved[triangles])
    for _ in range(_ROUNDS):
        if not len(rows):
            break
        targets, origins = contacts[rows, sides], stations.places[rows]
        met, places = nearest_on_side(surface, targets, triangles[rows, sides], np.full(len(rows), 0.7 * size))
        drop = np.where((met >= 0)[:, None], along(targets - places, surface.normals[met]), 0)
        chords = targets - drop - origins
        chords *= (size / np.maximum(norm(cross(chords, found.axes[rows])), 0.1 * size))[:, None]
        off = norm(drop) > surface.tolerance
        rows, sides = rows[off], sides[off]
        contacts[rows, sides], triangles[rows, sides] = (origins + chords)[off], met[off]
        normals[rows, sides] = surface.normals[met[off]]
    return Sections(contacts, normals, triangles, found.apexes, found.axes, found.turns)
