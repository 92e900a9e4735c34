"""Where along its edges a blend gets a cross-section."""

from dataclasses import dataclass, replace

import numpy as np

from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import along, at_distances, distances_along, dot, norm, unit

_ALIKE = 2e-3  # between unit normals


@dataclass(frozen=True)
class Stations:
    places: np.ndarray  # (m, 3) in the plane of each section, on the edges or close by
    tangents: np.ndarray  # (m, 3) square to that plane
    edges: np.ndarray  # (m,) the half-edge whose faces the section starts from
    spans: np.ndarray  # (m,) 0, or at a ragged joint how far each way its tangent is averaged

    @staticmethod
    def joined(parts: list["Stations"]) -> "Stations":
        return Stations(*map(np.concatenate, zip(*((p.places, p.tangents, p.edges, p.spans) for p in parts))))

    def square_to(self, centres: np.ndarray, closed: bool) -> "Stations":
        """With the sections at ragged joints turned square to the path of the ball's (m, 3) centres.

        A ball touches both sides in such a plane, which on a saddle is not the one that is square to the edge.
        """
        reached = distances_along(np.vstack([self.places, self.places[:1]]))
        period = reached[-1] if closed else None
        ahead, behind = (
            np.column_stack([np.interp(reached[:-1] + step, reached[:-1], x, period=period) for x in centres.T])
            for step in (self.spans, -self.spans)
        )
        # Inside a bend that is nearly as tight as the ball, its centre hardly moves, and tells no direction.
        turned = dot(ahead - behind, self.tangents) > np.maximum(self.spans / 2, 0.8 * norm(ahead - behind))
        tangents = np.where(turned[:, None], unit(ahead - behind), self.tangents)
        places = self.places + turned[:, None] * along(centres - self.places, tangents)
        return replace(self, places=places, tangents=tangents)


def stations(surface: Surface, path: np.ndarray, closed: bool, profile: Profile) -> Stations:
    """For half-edges that continue each other smoothly: at their joints, and at the ends of an open path."""
    points = surface.xyz[np.append(surface.tails[path], surface.heads[path[-1]])]
    directions, reached = unit(np.diff(points, axis=0)), distances_along(points)
    size, lengths, total = profile.size, np.diff(reached), reached[-1]
    after, ragged = _joints(surface, path, closed, directions)
    longer = np.where(lengths[after] >= lengths[after - 1], after, after - 1)
    where, tangents = reached[after], unit(directions[after - 1] + directions[after])
    usual, extra = min(float(lengths.mean()), size), [] if closed else [0.0, total]
    spans, kept = 1.5 * usual * ragged, np.ones(len(after), dtype=bool)
    if ragged.any():
        # Such joints come at random, and some very close. Sections there would cross, so they are evened out.
        ahead, behind = (at_distances(points, way % total if closed else way) for way in (where + spans, where - spans))
        tangents = np.where(ragged[:, None], unit(ahead - behind), tangents)
        kept = _spaced(where, ragged & (lengths[longer] < 2 * size), usual / 2, total)
        # A long edge gets sections of its own next to one, so that it is true in between.
        for edges, joints, step in ((after, where, 2 * size), (after - 1, np.where(after, where, total), -2 * size)):
            extra += (joints[ragged & (lengths[edges] > 6 * size)] + step).tolist()

    # Where an edge fades, the last station but one stands back, so that the blend has room to taper.
    for edge, end, way in ((surface.twin[path[0]], 0, 1), (path[-1], total, -1)):
        if surface.next_sharp[edge] == surface.twin[edge]:
            taper = min(float(profile.setback(surface.turn[edge])), total / 3)
            extra.append(end + way * taper)
            kept &= np.abs(where - end) > 1.2 * taper

    on = np.clip(np.searchsorted(reached, extra) - 1, 0, len(path) - 1)
    order = np.argsort(where := np.append(where[kept], extra))
    tangents, edges = np.vstack([tangents[kept], directions[on]]), path[np.append(longer[kept], on)]
    spans = np.append(spans[kept], np.zeros(len(on)))
    return Stations(at_distances(points, where[order]), tangents[order], edges[order], spans[order])


def _joints(surface: Surface, path: np.ndarray, closed: bool, directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The places in the path at which a side passes to another face, and whether each of these joints is ragged.

    Around a turned or an extruded shape none is: the faces after a joint mirror those before it, and mitre truly.
    """
    sides = np.array([path // 3, surface.twin[path] // 3])
    after = np.arange(0 if closed else 1, len(path))
    after = after[(surface.face[sides[:, after]] != surface.face[sides[:, after - 1]]).any(axis=0)]
    earlier, later = surface.normals[sides[:, after - 1]], surface.normals[sides[:, after]]
    mirrored = earlier - 2 * along(earlier, unit(directions[after - 1] + directions[after]))
    return after, norm(mirrored - later).max(axis=0) > _ALIKE


def _spaced(where: np.ndarray, optional: np.ndarray, gap: float, total: float) -> np.ndarray:
    """(n,) bool: all but the optional places that are within `gap` of the last one kept, or of the end."""
    kept, last = np.ones(len(where), dtype=bool), 0.0
    for index, place in enumerate(where.tolist()):
        if optional[index] and place > 0 and min(place - last, total - place) < gap:
            kept[index] = False
        else:
            last = place
    return kept
