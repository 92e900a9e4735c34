"""Two blends that meet on a face which they share, both convex or both concave."""

import numpy as np

from larviz.shapes.blends.profile import Misfit
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm
from larviz.shapes.blends.site import Landing, Mark, Site
from larviz.shapes.blends.skin import Row
from larviz.shapes.blends.vectors import along, cross, dot, norm, unit


def mitre(site: Site, first: Arm, second: Arm, edge: int | None) -> None:
    """The shared face is left of the first arm. On the other side, the sharp half-edge `edge` may part their faces."""
    top = site.mark(site.meeting(first, second), first.triangle(LEFT))
    if edge is None:
        _shared(site, first, second, top, site.mark(site.meeting(second, first), second.triangle(LEFT)))
        return
    one, other = site.landing(first, RIGHT, edge), site.landing(second, LEFT, edge)
    if one is None or other is None:
        raise Misfit((first if one is None else second).edge)
    if norm(one.xyz - other.xyz) <= 1e-3 * first.size + 4 * site.surface.tolerance:
        _shared(site, first, second, top, site.mark(one.xyz, one.triangle))
    else:
        _uneven(site, (first, second), top, (one, other), site.surface.convex[edge] == first.convex)


def _shared(site: Site, first: Arm, second: Arm, top: Mark, bottom: Mark) -> None:
    site.end(first, top, _section(site, first, top.xyz, bottom.xyz)[1:-1], bottom)
    second.row = first.row.reversed()


def _section(site: Site, arm: Arm, top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    """The arm cut by the plane through two contacts and the corner."""
    vertex, apex = site.vertex(arm), arm.sections.apexes[0]
    normal = unit(cross(top - vertex, bottom - vertex))
    if abs(slant := dot(normal, arm.axis)) > 0.05:
        apex = apex + arm.axis * dot(vertex - apex, normal) / slant
    return arm.arc(top, apex, bottom)


def _uneven(site: Site, arms: tuple[Arm, Arm], top: Mark, landings: tuple[Landing, Landing], trims: bool) -> None:
    """The edges differ in angle, so one blend reaches further down than the other, and ends on that one's face.

    Both run parallel to the shared face. So at each depth below it, each is a line, and the mitre is where those cross.
    That face is trimmed if the corner points outward; else it grows by a cap.
    """
    skin, normal = site.skin, arms[0].normal(LEFT)
    curves = [_section(site, arm, top.xyz, landing.xyz) for arm, landing in zip(arms, landings)]
    depths = [np.maximum.accumulate(np.abs(dot(curve - top.xyz, normal))) for curve in curves]
    low = int(depths[1][-1] > depths[0][-1])
    high = 1 - low
    levels = np.unique(np.concatenate(depths))
    levels = levels[np.append(np.diff(levels) > 1e-6 * arms[0].size, True)]
    parting = min(max(int(np.searchsorted(levels, depths[high][-1])), 1), len(levels) - 1)
    shares = [np.interp(levels, depth, np.linspace(0, 1, len(depth))).tolist() for depth in depths]
    curves[high], depths[high] = np.vstack([curves[high], curves[low][-1]]), np.append(depths[high], depths[low][-1])
    one, other = (np.column_stack([np.interp(levels, d, x) for x in curve.T]) for d, curve in zip(depths, curves))
    across = cross(normal, arms[1].axis)
    slant = dot(across, arms[0].axis)
    seam = one + arms[0].axis * (dot(other - one, across) / slant)[:, None] if abs(slant) > 0.05 else (one + other) / 2

    side = landings[high].triangle
    if not site.surface.curved[side]:
        # Where the shared face is curved, depths below it are only near the truth, and the seam misses this one.
        seam[parting:-1] -= along(seam[parting:-1] - landings[high].xyz, site.surface.normals[side])
    below = skin.points(seam[parting:-1], side) if trims else skin.points(seam[parting:-1], -1, site.surface.face[side])
    ids = [top.id, *skin.points(seam[1:parting]), *below, skin.point(landings[low].xyz, landings[low].triangle)]
    short = ids[: parting + 1]
    if trims:
        arms[high].cuts[1 - high] += float(dot(seam[parting] - landings[high].xyz, arms[high].axis))
    else:
        short[-1] = skin.point(landings[high].xyz, side)
        for polygon in ([ids[parting - 1], ids[parting]], ids[parting:]):
            skin.polygon([short[-1], *(polygon[::-1] if high else polygon)])
    rows = {low: Row(ids, shares[low]), high: Row(short, [*shares[high][:parting], 1.0])}
    arms[0].row, arms[1].row = rows[0], rows[1].reversed()
