"""Where along its edges a blend gets a cross-section."""

from dataclasses import dataclass

import numpy as np

from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, at_distances, distances_along, norm, unit

_ALIKE = 2e-3  # between unit normals


@dataclass(frozen=True)
class Stations:
    places: np.ndarray  # (m, 3) on the edges
    tangents: np.ndarray  # (m, 3) square to the plane of each section
    edges: np.ndarray  # (m,) the half-edge whose faces the section starts from


def stations(surface: Surface, path: np.ndarray, closed: bool, fading: tuple[bool, bool], profile: Profile) -> Stations:
    """For half-edges that continue each other smoothly. An open path has one at each end.

    At an end that is `fading`, the next station is some way off, so that the blend has room to taper.
    """
    points = surface.xyz[np.append(surface.tails[path], surface.heads[path[-1]])]
    directions, reached = unit(np.diff(points, axis=0)), distances_along(points)
    if len(path) == 1 and not any(fading):
        return Stations(points, directions[[0, 0]], path[[0, 0]])
    size, lengths, total = profile.size, np.diff(reached), reached[-1]
    sides = np.array([path // 3, surface.twin[path] // 3])
    after = np.arange(0 if closed else 1, len(path))
    after = after[(surface.face[sides[:, after]] != surface.face[sides[:, after - 1]]).any(axis=0)]
    tangents = unit(directions[after - 1] + directions[after])

    # Around a turned or an extruded shape, the facets after a joint mirror those before it, and sections mitre truly.
    earlier, later = surface.normals[sides[:, after - 1]], surface.normals[sides[:, after]]
    ragged = (norm(earlier - 2 * along(earlier, tangents) - later) > _ALIKE).any(axis=0)
    longer = np.where(lengths[after] >= lengths[after - 1], after, after - 1)
    where, inner = reached[after], []
    if ragged.any():
        # Elsewhere joints come at random, and some very close. Sections there would cross, so they are evened out.
        usual = min(float(lengths.mean()), size)
        ahead, behind = (where + step for step in (1.5 * usual, -1.5 * usual))
        chords = [at_distances(points, way % total if closed else way) for way in (ahead, behind)]
        tangents = np.where(ragged[:, None], unit(chords[0] - chords[1]), tangents)
        kept = _spaced(where, ragged & (lengths[longer] < 2 * size), usual / 2, total)
        # A long edge gets sections of its own next to such a joint, so that it is true in between.
        for edges, joints, step in ((after, where, 2 * size), (after - 1, np.where(after, where, total), -2 * size)):
            inner += (joints[ragged & (lengths[edges] > 6 * size)] + step).tolist()
        where, tangents, longer = where[kept], tangents[kept], longer[kept]

    tapers = np.minimum(profile.setback(surface.turn[path[[0, -1]]]), total / 3)
    inner += [place for place, fades in zip((tapers[0], total - tapers[1]), fading) if fades]
    extra = np.array(inner + ([] if closed else [0, total]))
    on = np.clip(np.searchsorted(reached, extra) - 1, 0, len(path) - 1)
    free = ~(fading[0] & (where < 1.2 * tapers[0]) | fading[1] & (where > total - 1.2 * tapers[1]))
    where = np.append(where[free], extra)
    order = np.argsort(where)
    tangents, edges = np.vstack([tangents[free], directions[on]]), path[np.append(longer[free], on)]
    return Stations(at_distances(points, where[order]), tangents[order], edges[order])


def _spaced(where: np.ndarray, optional: np.ndarray, gap: float, total: float) -> np.ndarray:
    """(n,) bool: all but the optional places that are within `gap` of the last one kept, or of the end."""
    kept, last = np.ones(len(where), dtype=bool), 0.0
    for index, place in enumerate(where.tolist()):
        if optional[index] and place > 0 and min(place - last, total - place) < gap:
            kept[index] = False
        else:
            last = place
    return kept
