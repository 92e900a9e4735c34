"""Planes through groups of points, in floats: for choosing what to do, never for deciding a sign."""

import numpy as np

from larviz.arrays import components, cross, dot, group_max, group_sum, least_of_each, length, mask_of

_WORK = 2_000_000  # rows that may be looked at, in all, to take apart groups that are not planar


def spanning_triples(
    xyz: np.ndarray, groups: np.ndarray, vertices: np.ndarray, count: int, favoured: np.ndarray | None = None
) -> np.ndarray:
    """(3, count) vertices of each group that span a large triangle. `favoured` rows go first, if they span anything."""
    bonus = np.ones(len(groups)) if favoured is None else np.where(favoured, 1e3, 1.0)
    places = xyz.take(vertices, axis=1)
    first = least_of_each(groups, -bonus, count)
    places = places - places[:, first[groups]]
    second = least_of_each(groups, -length(places) * bonus, count)
    third = least_of_each(groups, -length(cross(places, places[:, second[groups]])) * bonus, count)
    return vertices[np.array([first, second, third])]


def best_planes(places: np.ndarray, groups: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The (3, count) centre and unit normal of the plane that fits each group of (3, n) places best."""
    centres = group_sum(groups, places, count) / np.maximum(np.bincount(groups, minlength=count), 1)
    spread = places - centres[:, groups]
    moments = group_sum(groups, (spread[:, None] * spread[None]).reshape(9, -1), count)
    return centres, np.linalg.eigh(moments.T.reshape(-1, 3, 3))[1][:, :, 0].T


def coplanar_groups(
    places: np.ndarray, units: np.ndarray, links: np.ndarray, tolerance: np.ndarray, areas: np.ndarray
) -> np.ndarray:
    """(units,) a group for each unit, such that a group is joined by (2, k) `links` and planar within its tolerance.

    Each of the (3, n) `places` is a corner of one of the `units`. Nearness is not transitive, so a chain of links
    that curves away is broken up, from its largest unit outward.
    """
    count = len(areas)
    groups, work = np.arange(count), 0
    while links.shape[1] and work < _WORK:
        linked = mask_of(links.ravel(), count)
        places, units = places.compress(linked[units], axis=1), units[linked[units]]
        work += len(units) + _WORK // 64
        chain, seed = _chains(links, linked, areas)
        allowed = group_max(chain[units], tolerance[units], len(seed))[chain[units]]
        off = _distances(places, chain[units], len(seed), slice(None)) > allowed
        curved = mask_of(chain[units[off]], len(seed))
        if curved.any():
            off = _distances(places, chain[units], len(seed), units == seed[chain[units]]) > allowed
            near = ~mask_of(units[off & curved[chain[units]]], count)
            part = components(count, *links[:, near[links].all(axis=0)])[1]
            done = linked & (part == part[seed[chain]])
        else:
            done = linked
        groups[done] = seed[chain[done]]
        links = links[:, ~done[links].any(axis=0)]
    return groups


def _chains(links: np.ndarray, linked: np.ndarray, areas: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The chain that each linked unit is in, and each chain's largest unit."""
    ids = np.flatnonzero(linked)
    count, labels = components(len(ids), *(np.cumsum(linked) - 1)[links])
    chain = np.zeros(len(linked), dtype=np.intp)
    chain[ids] = labels
    return chain, ids[least_of_each(labels, -areas[ids], count)]


def _distances(places: np.ndarray, groups: np.ndarray, count: int, fitted: np.ndarray | slice) -> np.ndarray:
    centres, normals = best_planes(places[:, fitted], groups[fitted], count)
    return np.abs(dot(places - centres[:, groups], normals[:, groups]))
