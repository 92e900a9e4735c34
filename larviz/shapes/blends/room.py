"""Whether a stitched body is sound. It is not if blends overlap, run off their faces or break through a wall."""

import numpy as np

from larviz.arrangement.core.polygons import Polygons
from larviz.arrays import chunks, components, expand, least_of_each, offsets, one_of_each, sort_keys
from larviz.shapes.blends.nearest import boxes_meeting, piercings
from larviz.shapes.blends.profile import Misfit
from larviz.shapes.blends.stitching import Stitched
from larviz.shapes.blends.vectors import cross, dot, norm, unit

_SMALL = 48  # a face with no more edges is probed beside each; a larger one beside the longest of each loop


def check_room(stitched: Stitched) -> None:
    spots, surface = stitched.spots, stitched.spots.surface
    count = surface.face_count
    touched = np.unique(stitched.seams[0])
    touched = touched[stitched.faces.sizes[touched] > 0]
    faces = stitched.faces.take(touched)
    normals = surface.normals[one_of_each(surface.face, count)[touched]]
    slack = 4 * surface.tolerance
    for faults in (_crossed, _inside_out) if len(touched) else ():
        if len(places := faults(spots.xyz, faces, normals, slack)):
            raise Misfit(spots.owner_near(places[0]))
    if len(owners := _pierced(stitched, stitched.faces.starts[count], slack)):
        raise Misfit(owners[0])
    if len(places := _freed_cavities(stitched)):
        raise Misfit(spots.owner_near(places[0]))


def _crossed(xyz: np.ndarray, faces: Polygons, normals: np.ndarray, slack: float) -> np.ndarray:
    """(k, 3) the places where the border of a face crosses itself."""
    tails, heads = xyz[faces.tails], xyz[faces.heads]
    low, high = np.minimum(tails, heads) - slack, np.maximum(tails, heads) + slack
    one, other = boxes_meeting((low, high), (low, high), (faces.owners, faces.owners))
    one, other = one[one < other], other[one < other]
    lefts = unit(cross(normals[faces.owners], heads - tails))
    crossed = np.ones(len(one), dtype=bool)
    for line, segment in ((one, other), (other, one)):
        before, after = (dot(ends[segment] - tails[line], lefts[line]) for ends in (tails, heads))
        crossed &= (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > slack)
    share = before[crossed] / (before - after)[crossed]
    return tails[one[crossed]] + share[:, None] * (heads - tails)[one[crossed]]


def _inside_out(xyz: np.ndarray, faces: Polygons, normals: np.ndarray, slack: float) -> np.ndarray:
    """(k, 3) places beside the borders of faces that the face runs over twice, or from behind."""
    tails, heads = xyz[faces.tails], xyz[faces.heads]
    count, loop = components(len(tails), np.arange(len(tails)), faces.following)
    probed = faces.sizes[faces.owners] <= _SMALL
    probed[least_of_each(loop, -norm(heads - tails), count)] = True
    rows = np.flatnonzero(probed)
    middles, owners = (tails + heads)[rows] / 2, np.tile(faces.owners[rows], 2)
    aside = slack * unit(cross(normals[faces.owners[rows]], (heads - tails)[rows]))
    probes = np.vstack([middles + aside, middles - aside])
    # A loop winds around no point outside its box, and a plate may have a thousand holes.
    order, sizes = sort_keys(loop)[0], np.bincount(loop, minlength=count)
    starts, windings = offsets(sizes)[:-1], np.zeros(len(probes))
    low, high = np.minimum.reduceat(tails[order], starts), np.maximum.reduceat(tails[order], starts)
    rooms = owners, faces.owners[order[starts]]
    near, around = boxes_meeting((probes, probes), (low - 2 * slack, high + 2 * slack), rooms)
    for part in chunks(sizes[around], 1 << 18):
        pair, edge = expand(starts[around[part]], sizes[around[part]])
        probe, edge = near[part][pair], order[edge]
        a, b, normal = tails[edge] - probes[probe], heads[edge] - probes[probe], normals[owners[probe]]
        angles = np.arctan2(dot(cross(a, b), normal), dot(a, b) - dot(a, normal) * dot(b, normal))
        windings += np.bincount(probe, angles, len(probes)) / (2 * np.pi)
    return probes[np.abs(windings - 0.5) > 1]


def _pierced(stitched: Stitched, count: int, slack: float) -> np.ndarray:
    """The owners of the skin's triangles that one of the body's first `count` half-edges passes through."""
    spots, faces, triangles = stitched.spots, stitched.faces, stitched.triangles
    ends = np.array([faces.tails[:count], faces.heads[:count]])
    ends = ends[:, ends[0] < ends[1]]
    corners, places = spots.xyz[triangles[:3].T], spots.xyz[ends]
    edge, triangle = boxes_meeting((places.min(axis=0), places.max(axis=0)), (corners.min(axis=1), corners.max(axis=1)))
    normals = unit(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    before, after = (dot(end[edge] - corners[triangle, 0], normals[triangle]) for end in places)
    kept = (before * after < 0) & (np.minimum(np.abs(before), np.abs(after)) > slack)
    edge, triangle = edge[kept], triangle[kept]
    met, share = piercings(corners[triangle], places[0, edge], (places[1] - places[0])[edge])
    # A blend is tangent to the surface at its rim, so over a rough side it may graze that rim, or an edge from it.
    hits = places[0, edge] + share[:, None] * (places[1] - places[0])[edge]
    met &= (spots.owner[ends[:, edge]] != triangles[3, triangle]).any(axis=0)
    met &= norm(corners[triangle] - hits[:, None]).min(axis=1) > slack  # as where two blends just touch
    for end, place in zip(ends, places):
        met &= (spots.owner[end[edge]] < 0) | (norm(hits - place[edge]) > spots.size / 3)
    return triangles[3, triangle[met]]


def _freed_cavities(stitched: Stitched) -> np.ndarray:
    """(k, 3) a point of each cavity that lay wholly in what a blend has taken away, so that no edge pierces it."""
    spots, faces, surface = stitched.spots, stitched.faces, stitched.spots.surface
    count, shell = components(len(surface.face), np.arange(len(surface.twin)) // 3, surface.twin // 3)
    a, b, c = (surface.corners - surface.xyz[0]).transpose(1, 0, 2)
    hollow = np.bincount(shell, dot(cross(a, b), c), count) < 0
    hollow[shell[spots.triangle[spots.triangle >= 0]]] = False
    # A cavity that is left is inside the rest of the body, which then fills all the view from it.
    rows = ~np.isin(faces.owners, surface.face[hollow[shell]])
    fans = spots.xyz[np.array([faces.tails[faces.starts[faces.owners]], faces.tails, faces.heads])[:, rows]]
    places = surface.corners[one_of_each(shell, count)[hollow]].mean(axis=1)
    return places[[_share_of_view(fans - place) < 0.5 for place in places]]


def _share_of_view(corners: np.ndarray) -> float:
    """The signed solid angle of (3, k, 3) triangles from the origin, in whole spheres."""
    a, b, c = unit(corners)
    return float(np.arctan2(dot(cross(a, b), c), 1 + dot(a, b) + dot(b, c) + dot(c, a)).sum() / (2 * np.pi))
