"""Close the corners at which runs end.

| blended edges at the corner | it becomes |
|---|---|
| one | an end, in `ends` |
| two alike, on one face | a mitre, in `mitres` |
| three or more alike | a piece of a ball |
| two alike and one not, of three | a piece of a ring: the two roll around the third |
| any others | a patch |
"""

import numpy as np

from larviz.shapes.blends import patches
from larviz.shapes.blends.ends import end
from larviz.shapes.blends.mitres import mitre
from larviz.shapes.blends.profile import arc
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm
from larviz.shapes.blends.site import Mark, Site
from larviz.shapes.blends.skin import Row
from larviz.shapes.blends.vectors import angle, cross, dot, norm, unit


def close_corners(site: Site, arms: list[Arm]) -> None:
    waiting = {arm.edge: arm for arm in arms}
    while waiting:
        around: list[Arm] = []
        between: list[list[int]] = []  # the sharp half-edges that are not blended, counter-clockwise after each arm
        for edge in site.surface.fan(next(iter(waiting))):
            if edge in waiting:
                around.append(waiting.pop(edge))
                between.append([])
            elif site.surface.sharp[edge]:
                between[-1].append(edge)
        site.skin.owner = around[0].edge
        _close(site, around, between)


def _close(site: Site, arms: list[Arm], between: list[list[int]]) -> None:
    convex, plain = [arm.convex for arm in arms], sum(map(len, between))
    if len(arms) == 1:
        end(site, arms[0], between[0])
    elif len(arms) == 2 and convex[0] == convex[1] and plain <= 1:
        first = int(bool(between[0]))
        mitre(site, arms[first], arms[1 - first], next(iter(between[1 - first]), None))
    elif len(arms) == 3 and len(set(convex)) == 2 and not plain:
        odd = convex.index(sum(convex) == 1)
        _ring(site, *(arms[(odd + step) % 3] for step in range(3)))
    else:
        _patch(site, arms, between, len(set(convex)) == 1 and not plain)


def _ring(site: Site, odd: Arm, first: Arm, second: Arm) -> None:
    """The ball that rolls along `first` goes on around the blend of `odd`, on the same face, and off along `second`."""
    skin, size, up = site.skin, site.profile.size, unit(first.normal(LEFT) + second.normal(RIGHT))
    sign, turn = (1 if first.convex else -1), odd.sections.turns[0]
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
    left, right = odd.normal(LEFT), odd.normal(RIGHT)
    normals = odd.arc(left, (left + right) / (1 + np.cos(turn)), right)
    turns = angle(up, normals)
    heights = sign * norm(outer - inner) / 2 * np.tan(turns / 2)
    apexes = (outer + inner) / 2 + unit(up + normals) * heights[:, None]
    apexes[0], apexes[-1] = first.cut_ridge(apexes[0]), second.cut_ridge(apexes[-1])
    points = arc(outer, apexes, inner, turns, site.profile.steps(turns.max()))
    middle = np.reshape(skin.points(points[:, 1:-1].reshape(-1, 3)), (len(points), -1)).astype(np.intp)
    ids = np.column_stack([skin.points(outer, first.triangle(LEFT)), middle, odd.row.ids])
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


def _patch(site: Site, arms: list[Arm], between: list[list[int]], ball: bool) -> None:
    """Each arm ends where its neighbours begin, and the hole between them is filled."""
    routes = [_route(site, *sector) for sector in zip(arms, [*arms[1:], arms[0]], between)]
    rim, centres = [], []
    for index, arm in enumerate(arms):
        left, right = routes[index][0], routes[index - 1][-1]
        middle = (left.xyz + right.xyz) / 2
        apex = arm.cut_ridge(middle)
        points = arm.arc(left.xyz, apex, right.xyz)
        site.end(arm, left, points[1:-1], right)
        centres.append(apex + (middle - apex) / np.sin(arm.sections.turns[0] / 2) ** 2)
        rim.append((arm.row.reversed(), points[::-1]))
        if len(route := routes[index]) > 1:
            rim.append((Row.even([mark.id for mark in route]), np.array([mark.xyz for mark in route])))
    if ball and site.profile.sides:
        patches.ball(site.skin, rim, np.mean(centres, axis=0), site.profile)
    else:
        patches.film(site.skin, rim)


def _route(site: Site, arm: Arm, following: Arm, edges: list[int]) -> list[Mark]:
    """The way over the surface from the left contact of an arm to the right one of the next, across sharp `edges`."""
    if not edges:
        return [site.mark(site.meeting(arm, following), arm.triangle(LEFT))]
    surface, size = site.surface, site.profile.size
    steps = (min(size, surface.lengths[edge] / 2) * surface.direction(edge) for edge in edges)
    stops = [[site.vertex(arm) + step, edge // 3] for step, edge in zip(steps, edges)]
    landed: dict[int, list] = {}
    for own, side, index in ((arm, LEFT, 0), (following, RIGHT, len(edges) - 1)):
        if (landing := site.landing(own, side, edges[index])) is not None and abs(own.cuts[side]) < 4 * size:
            landed[side] = [landing.xyz, landing.triangle]
            stops[index] = []
        else:
            own.cuts[side] = 0.0
            landed[side] = [own.lines[side].at(0), own.triangle(side)]
    return [site.mark(*stop) for stop in (landed[LEFT], *stops, landed[RIGHT]) if stop]
