"""A corner of three edges, of which one is convex and two are concave, or the other way round."""

import numpy as np

from larviz.shapes.blends.profile import arc
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm
from larviz.shapes.blends.site import Site
from larviz.shapes.blends.skin import Row
from larviz.shapes.blends.vectors import angle, norm, unit


def ring(site: Site, odd: Arm, first: Arm, second: Arm) -> None:
    """The ball that rolls along `first` goes on around the blend of `odd`, on the same face, and off along `second`."""
    skin, size, up = site.skin, site.profile.size, unit(first.normal(LEFT) + second.normal(RIGHT))
    sign = 1 if first.convex else -1
    start = site.mark(site.meeting(odd, first), first.triangle(RIGHT))
    stop = site.mark(site.meeting(second, odd), second.triangle(LEFT))
    apex = site.meeting(first, second)
    ends = [_opposite(first, RIGHT), _opposite(second, LEFT)]
    ridge = odd.cut_ridge(apex - sign * size * up if site.profile.sides else (start.xyz + stop.xyz) / 2)
    site.end(odd, start, odd.arc(start.xyz, ridge, stop.xyz)[1:-1], stop)

    outer, inner = odd.arc(ends[0], apex, ends[1]), odd.arc(start.xyz, ridge, stop.xyz)
    normals = odd.normals_across()
    turns = angle(up, normals)
    heights = sign * norm(outer - inner) / 2 * np.tan(turns / 2)
    apexes = (outer + inner) / 2 + unit(up + normals) * heights[:, None]
    apexes[0], apexes[-1] = first.cut_ridge(apexes[0]), second.cut_ridge(apexes[-1])
    points = arc(outer, apexes, inner, turns, site.profile.steps(turns.max()))
    middle = np.reshape(skin.points(points[:, 1:-1].reshape(-1, 3)), (len(points), -1)).astype(np.intp)
    ids = np.column_stack([skin.points(outer, first.triangle(LEFT)), middle, odd.row.ids])
    skin.loose.update(dict.fromkeys(ids[:, 0].tolist(), first.edge))
    skin.grid(ids[::-1])
    first.row, second.row = Row.even(ids[0].tolist()), Row.even(ids[-1].tolist()).reversed()


def _opposite(arm: Arm, side: int) -> np.ndarray:
    """Cut the other line of contact straight across from the cut on this side."""
    arm.cuts[1 - side] = float(np.interp(arm.cuts[side], arm.lines[side].reached, arm.lines[1 - side].reached))
    return arm.lines[1 - side].at(arm.cuts[1 - side])
