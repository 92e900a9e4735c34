"""A corner of three edges, of which one is convex and two are concave, or the other way round."""

import numpy as np

from larviz.shapes.blends.profile import arc
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm
from larviz.shapes.blends.site import Site
from larviz.shapes.blends.skin import Row
from larviz.shapes.blends.vectors import angle, cross, dot, norm, unit


def ring(site: Site, odd: Arm, first: Arm, second: Arm) -> None:
    """The ball that rolls along `first` goes on around the blend of `odd`, on the same face, and off along `second`."""
    skin, size, up = site.skin, site.profile.size, unit(first.normal(LEFT) + second.normal(RIGHT))
    sign = 1 if first.convex else -1
    start = site.mark(site.meeting(odd, first), first.triangle(RIGHT))
    stop = site.mark(site.meeting(second, odd), second.triangle(LEFT))
    apex = site.meeting(first, second)
    if site.profile.sides:
        ends = [_opposite(first, RIGHT), _opposite(second, LEFT)]
        ridge = odd.cut_ridge(apex - sign * size * up)
    else:
        ridge = odd.cut_ridge((start.xyz + stop.xyz) / 2)
        ends = _chamfer_ends(odd, first, second, apex, up)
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
    skin.loose.update(dict.fromkeys(ids[:, 0].tolist(), site.vertex(odd)))
    skin.grid(ids[::-1])
    first.row, second.row = Row.even(ids[0].tolist()), Row.even(ids[-1].tolist()).reversed()


def _opposite(arm: Arm, side: int) -> np.ndarray:
    """Cut the other line of contact straight across from the cut on this side."""
    arm.cuts[1 - side] = float(np.interp(arm.cuts[side], arm.lines[side].reached, arm.lines[1 - side].reached))
    return arm.lines[1 - side].at(arm.cuts[1 - side])


def _chamfer_ends(odd: Arm, first: Arm, second: Arm, apex: np.ndarray, up: np.ndarray) -> list[np.ndarray]:
    """Cut the two lines on the shared face at the chamfer's distance from the edge that the odd one's chamfer has."""
    normal = unit(odd.normal(LEFT) + odd.normal(RIGHT))
    outward = unit(cross(up, cross(normal, up))) * (-1 if first.convex else 1)
    contact = odd.sections.contacts[0, LEFT]
    on_face = contact + odd.axis * dot(apex - contact, up) / dot(odd.axis, up)
    beyond = max(dot(apex - on_face, outward) - odd.size, 0.0)
    for arm, side in ((first, LEFT), (second, RIGHT)):
        arm.cuts[side] += beyond / max(-dot(arm.axis, outward), 0.2)
    return [first.lines[LEFT].at(first.cuts[LEFT]), second.lines[RIGHT].at(second.cuts[RIGHT])]
