"""Close the corners at which runs end.

| blended edges at the corner | it becomes |
|---|---|
| one | an end, in `ends` |
| two alike, on one face | a mitre, in `mitres` |
| three or more alike | a piece of a ball |
| two alike and one not, of three | the two roll around the third, in `rings` |
| any others | a patch |
"""

import numpy as np

from larviz.shapes.blends import patches
from larviz.shapes.blends.ends import end
from larviz.shapes.blends.mitres import mitre
from larviz.shapes.blends.profile import Misfit, centre
from larviz.shapes.blends.rings import ring
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm, Run, bridge
from larviz.shapes.blends.site import Mark, Site

_NEEDLE = np.radians(300)  # around the outside of a corner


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
    elif len(arms) == 2 and convex[0] == convex[1] and plain <= 1 and _mitred(site, arms, between):
        first = int(bool(between[0]))
        mitre(site, arms[first], arms[1 - first], next(iter(between[1 - first]), None))
    elif len(arms) == 3 and len(set(convex)) == 2 and not plain:
        odd = convex.index(sum(convex) == 1)
        ring(site, *(arms[(odd + step) % 3] for step in range(3)))
    elif len(set(convex)) == 1 and not plain and site.profile.sides:
        _ball(site, arms)
    else:
        _patch(site, arms, between)


def _mitred(site: Site, arms: list[Arm], between: list[list[int]]) -> bool:
    return all(
        site.stops(arms[index], LEFT, edge) and site.stops(arms[1 - index], RIGHT, edge)
        for index in (0, 1)
        for edge in between[index]
    )


def _ball(site: Site, arms: list[Arm]) -> None:
    """Four or more faces need not touch one ball. Then there are several, with short blends between them."""
    bridges = []
    while len(arms) > 3 and (split := _first_ball(site, arms)):
        index, inner = split
        first, second, *arms = arms[index:] + arms[:index]
        _patch(site, [first, second, inner.arms[1]], [[], [], []], ball=True)
        arms = [inner.arms[0], *arms]
        bridges.append(inner)
    _patch(site, arms, [[] for _ in arms], ball=True)
    for inner in bridges:
        site.skin.zip(inner.arms[0].row, inner.arms[1].row.reversed())


def _first_ball(site: Site, arms: list[Arm]) -> tuple[int, Run] | None:
    """An arm that, with the next, holds a ball clear of all other faces; and the blend that goes on from that ball."""
    size, sign = site.profile.size, 1 if arms[0].convex else -1
    normals = np.array([arm.normal(LEFT) for arm in arms])
    trios = np.stack([np.roll(normals, step, axis=0) for step in (1, 0, -1)], axis=1)
    if (np.linalg.det(trios) * sign < 1e-3).any():
        return None
    centres = np.linalg.solve(trios, np.full((len(arms), 3, 1), -sign * size))[..., 0]
    if np.ptp(centres, axis=0).max() < size / 50:
        return None
    index = int((sign * centres @ normals.T).max(axis=1).argmin())
    return index, bridge(site.vertex(arms[0]), arms[index], arms[(index + 1) % len(arms)], site.profile)


def _patch(site: Site, arms: list[Arm], between: list[list[int]], ball: bool = False) -> None:
    """Each arm ends where its neighbours begin, and the hole between them is filled."""
    routes = [_route(site, *sector) for sector in zip(arms, [*arms[1:], arms[0]], between)]
    ids, points, normals, centres = [], [], [], []
    for index, (arm, route) in enumerate(zip(arms, routes)):
        left, right = route[0], routes[index - 1][-1]
        apex = arm.cut_ridge((left.xyz + right.xyz) / 2)
        section = arm.arc(left.xyz, apex, right.xyz)
        site.end(arm, left, section[1:-1], right)
        centres.append(centre(left.xyz, apex, right.xyz, arm.turn))
        ids += [*arm.row.ids[:0:-1], *(mark.id for mark in route[:-1])]
        points += [*section[:0:-1], *(mark.xyz for mark in route[:-1])]
        normals += [*arm.normals_across()[:0:-1], *[arm.normal(LEFT)] * (len(route) - 1)]
    rim = patches.Rim(ids, np.array(points), np.array(normals))
    if ball:
        patches.ball(site.skin, rim, np.mean(centres, axis=0), site.profile)
    elif site.profile.sides and all(len(route) == 1 for route in routes):
        patches.film(site.skin, rim, site.profile)
    else:
        patches.facets(site.skin, rim)


def _route(site: Site, arm: Arm, following: Arm, edges: list[int]) -> list[Mark]:
    """The way over the surface from the left contact of an arm to the right one of the next, across sharp `edges`."""
    ends = (arm, LEFT), (following, RIGHT)
    if not edges:
        opening = site.opening(arm.edge, following.edge)
        if opening < _NEEDLE and (place := site.meeting_if_any(arm, following)) is not None:
            return [site.mark(place, arm.triangle(LEFT))]
        if opening < np.pi:
            raise Misfit(arm.edge)
        # The lines meet far behind the corner, or pass each other: go straight across, a little behind it.
        arm.cuts[LEFT] = following.cuts[RIGHT] = -arm.size / 2
        return [site.mark(own.lines[side].at(own.cuts[side]), own.triangle(side)) for own, side in ends]

    surface, vertex = site.surface, site.vertex(arm)
    places = [vertex + min(arm.size, surface.lengths[edge] / 2) * surface.direction(edge) for edge in edges]
    stops: list[Mark | None] = [site.mark(place, edge // 3) for place, edge in zip(places, edges)]
    outer = []
    for (own, side), index in zip(ends, (0, -1)):
        if not site.stops(own, side, edges[index]):
            outer.append(site.mark(own.lines[side].at(0), own.triangle(side)))
        elif landing := site.landing(own, side, edges[index]):
            outer.append(site.mark(landing.xyz, landing.triangle))
            stops[index] = None
        else:
            raise Misfit(own.edge)
    return [outer[LEFT], *filter(None, stops), outer[RIGHT]]
