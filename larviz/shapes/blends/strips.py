"""A narrow strip between two picked edges, such as the flat in the crotch of a letter, goes under one blend."""

from dataclasses import replace

import numpy as np

from larviz.arrangement.core.solid import Shape
from larviz.arrangement.prepare.shapes import spanned
from larviz.arrays import compact
from larviz.exact import homogeneous
from larviz.exact.points import Points
from larviz.exact.predicates import Planes
from larviz.shapes.blends.profile import Profile
from larviz.shapes.blends.surface import SHARP, Surface
from larviz.shapes.blends.vectors import cross, dot, norm

NARROW = 0.02  # of the body's diagonal. A wider face is taken to be meant, and a blend that would swallow it is refused


def narrow_strips(surface: Surface, picked: np.ndarray, profile: Profile) -> np.ndarray:
    """(k, 4) the half-edges around each strip that has no room for its two blends, from one of its ends.

    Its long edges are alike, and only three faces meet in each of its corners. No two strips share a corner.
    """
    lengths, turn, after = surface.lengths, surface.turn, surface.next_crease
    loop = [np.flatnonzero(surface.crease & (lengths < NARROW * surface.diagonal))]
    for _ in range(4):
        loop.append(after[loop[-1]])
    strips = np.array(loop[:4]).T[(loop[4] == loop[0]) & (loop[0] < loop[2])]
    ends, sides = strips[:, ::2], strips[:, 1::2]
    meeting = np.bincount(surface.tails[surface.crease])
    kept = picked[sides].all(axis=1) & (surface.convex[sides[:, 0]] == surface.convex[sides[:, 1]])
    kept &= (meeting[surface.tails[strips]] == 3).all(axis=1) & (turn[sides].sum(axis=1) < np.pi - SHARP / 3)
    kept &= lengths[ends].max(axis=1) < np.minimum(profile.setback(turn[sides]).sum(axis=1), lengths[sides].min(axis=1))
    found, taken = [], set[int]()
    for strip in strips[kept]:
        if taken.isdisjoint(corners := surface.tails[strip].tolist()) and _stays_hidden(surface, strip, profile):
            found.append(strip)
            taken.update(corners)
    return np.array(found, dtype=np.intp).reshape(-1, 4)


def closed_up(body: Shape, surface: Surface, strips: np.ndarray) -> tuple[Shape, np.ndarray]:
    """The body with the faces beside each strip carried on until they meet; and the new number of each vertex."""
    ends = strips[:, ::2].ravel()
    around = surface.twin[[ends, np.repeat(strips[:, 1], 2), np.repeat(strips[:, 3], 2)]] // 3
    planes = Planes(body.points, body.faces.anchors)
    first, second, third = (planes.exact(polygons) for polygons in surface.polygon[around])
    exact = body.points.exact(np.arange(len(body.points))).copy()
    exact[:, surface.tails[ends]] = homogeneous.line_meets_plane(homogeneous.common_line(first, second), third)
    numbers = np.arange(len(body.points))
    numbers[surface.heads[ends]] = surface.tails[ends]
    used, numbers = compact(numbers, len(numbers))
    faces = body.faces.renumbered(numbers)
    faces = faces.summed(faces.owners, faces.tails, faces.heads)
    points = Points.of(homogeneous.reduced(exact[:, used]))
    return replace(body, points=points, faces=spanned(points, faces.where(faces.sizes > 0))), numbers


def _stays_hidden(surface: Surface, strip: np.ndarray, profile: Profile) -> bool:
    """Whether the faces beside a strip meet so near that the blend hides all that has changed."""
    normals, corners = surface.normals[surface.twin[strip] // 3], surface.xyz[surface.tails[strip]]
    reach = profile.setback(surface.turn[strip[1::2]].sum())
    for end in (0, 2):
        rows = [end, 1, 3]
        if abs(dot(normals[end], cross(normals[1], normals[3]))) < 0.05:
            return False
        meeting = np.linalg.solve(normals[rows], dot(normals, corners)[rows])
        if norm(corners[end : end + 2] - meeting).max() > reach:
            return False
    return True
