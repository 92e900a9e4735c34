"""Where a blend ends alone: it fades, breaks out through the faces ahead, or stops against them."""

import numpy as np

from larviz.shapes.blends.nearest import piercings
from larviz.shapes.blends.profile import Misfit
from larviz.shapes.blends.runs import LEFT, RIGHT, Arm
from larviz.shapes.blends.site import Landing, Mark, Site
from larviz.shapes.blends.skin import Row
from larviz.shapes.blends.vectors import dot, nearest_on_segments, norm


def end(site: Site, arm: Arm, others: list[int]) -> None:
    """`others` are the other sharp half-edges that leave the corner, counter-clockwise from the arm."""
    if not others:
        tip = site.skin.point(site.vertex(arm), arm.edge // 3)
        arm.row = Row.even([tip, tip])
    elif (site.surface.convex[others] == arm.convex).all() and all(
        site.stops(arm, side, others[-side]) for side in (LEFT, RIGHT)
    ):
        _break_out(site, arm, others)
    else:
        _stop(site, arm, others)


def cap(site: Site, stub: Arm) -> None:
    """Close a blend that a corner has led onto an edge which is not picked, square to that edge."""
    skin, row = site.skin, stub.row
    skin.owner = stub.edge
    # At a blunt corner the blend arrives behind the start of the edge, and must run on until it is over it.
    shift = max(stub.size / 10 - stub.ridge_cut, 0.0)
    apex = stub.ridge.at(stub.ridge_cut + shift)
    if shift:
        sides = (LEFT, RIGHT)
        left, right = (site.mark(stub.lines[s].at(stub.cuts[s] + shift), stub.triangle(s)) for s in sides)
        site.end(stub, left, stub.arc(left.xyz, apex, right.xyz)[1:-1], right)
        skin.zip(row, stub.row)
    skin.polygon([skin.point(apex, stub.triangle(LEFT)), *stub.row.ids])


def _break_out(site: Site, arm: Arm, others: list[int]) -> None:
    """As at the corner of a box: the blend runs on until it has left the body, and trims the faces that it meets."""
    surface, skin = site.surface, site.skin
    left, right = site.landing(arm, LEFT, others[0], around=True), site.landing(arm, RIGHT, others[-1], around=True)
    if left is None or right is None:
        raise Misfit(arm.edge)
    rails = arm.arc(left.xyz, arm.sections.apexes[0], right.xyz)[1:-1]
    met = np.array([*surface.twin[right.edges], *left.edges]) // 3
    if (surface.face[met] == surface.face[left.beyond]).all():
        inner = skin.points(_slid(rails, arm.axis, site.vertex(arm), surface.normals[left.beyond]), left.beyond)
    else:
        inner = skin.points(*_exits(site, arm, rails))
    arm.row = Row.even([skin.point(left.xyz, left.triangle), *inner, skin.point(right.xyz, right.triangle)])
    skin.views.update(dict.fromkeys(arm.row.ids, -arm.axis if arm.convex else arm.axis))


def _exits(site: Site, arm: Arm, rails: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where lines along the arm through (k, 3) points leave the body nearest to them, and through which triangles."""
    if not len(rails):
        return rails, np.zeros(0, dtype=np.intp)
    surface, reach = site.surface, 4 * arm.size + float(norm(rails - site.vertex(arm)).max())
    low, high = surface.boxes
    near = ((low <= rails.max(axis=0) + reach) & (high >= rails.min(axis=0) - reach)).all(axis=1)
    near = np.flatnonzero(near & (dot(surface.normals, arm.axis) * (1 if arm.convex else -1) < -1e-6))
    inside, distances = piercings(surface.corners[near], rails[:, None], arm.axis[None, None])
    if not inside.any(axis=1).all():
        raise Misfit(arm.edge)
    best = np.where(inside, np.abs(distances), np.inf).argmin(axis=1)
    return rails + distances[np.arange(len(rails)), best, None] * arm.axis, near[best]


def _stop(site: Site, arm: Arm, others: list[int]) -> None:
    """As a rib at a wall: the wall grows by a cap over the blend's cross-section."""
    surface, skin, vertex = site.surface, site.skin, site.vertex(arm)
    borders = {LEFT: others[0], RIGHT: others[-1]}
    landings: dict[int, Landing] = {}
    for side, edge in borders.items():
        if surface.convex[edge] != arm.convex and site.stops(arm, side, edge):
            if (landing := site.landing(arm, side, edge)) is None:
                raise Misfit(arm.edge)
            landings[side] = landing
    wall = _Wall(site, arm, landings)

    marks, routes = [], []
    for side in (LEFT, RIGHT):
        if side in landings:
            landing = landings[side]
            marks.append(site.mark(landing.xyz, landing.triangle))
            passed = np.array(landing.edges[1:], dtype=np.intp)
            routes.append(skin.points(surface.xyz[surface.tails[passed]], passed // 3))
        else:
            marks.append(_against(site, arm, side, wall))
            routes.append([])
    places, planes = wall.met(arm.arc(marks[LEFT].xyz, arm.sections.apexes[0], marks[RIGHT].xyz)[1:-1])
    arm.row = Row.even([marks[LEFT].id, *skin.points(places, plane=planes), marks[RIGHT].id])
    skin.polygon([skin.point(vertex, arm.edge // 3), *routes[RIGHT], *arm.row.ids[::-1], *routes[LEFT][::-1]])


class _Wall:
    """The facets that an arm runs into, each carried on in its plane. With none, a plane square to the arm."""

    def __init__(self, site: Site, arm: Arm, landings: dict[int, Landing]) -> None:
        surface = site.surface
        edges = [edge if side == LEFT else surface.twin[edge] for side in landings for edge in landings[side].edges]
        edges = [edge for edge in edges if abs(dot(surface.normals[edge // 3], arm.axis)) > 0.02]
        self.axis = arm.axis
        if edges:
            self.tails, self.heads = surface.xyz[surface.tails[edges]], surface.xyz[surface.heads[edges]]
            self.normals = surface.normals[np.array(edges) // 3]
        else:
            self.tails = self.heads = site.vertex(arm)[None]
            self.normals = arm.axis[None]
        self.planes = np.array([surface.face[edge // 3] for edge in edges] or [-1])

    def met(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Where lines along the arm through (k, 3) points meet the wall, and the face there, or -1."""
        hits = _slid(points[:, None], self.axis, self.tails, self.normals)
        best = norm(nearest_on_segments(hits, self.tails, self.heads)[1] - hits).argmin(axis=1)
        return hits[np.arange(len(points)), best], self.planes[best]


def _against(site: Site, arm: Arm, side: int, wall: _Wall) -> Mark:
    """Cut a line of contact where it passes the wall, on a side that goes on beyond it."""
    line = arm.lines[side]
    heights = dot(line.points - wall.met(line.points)[0], arm.axis)
    if not len(passing := np.flatnonzero((heights[:-1] <= 0) & (heights[1:] > 0))):
        raise Misfit(arm.edge)
    rows = slice(passing[0], passing[0] + 2)
    arm.cuts[side] = float(np.interp(0, heights[rows], line.reached[rows]))
    places, planes = wall.met(line.at(arm.cuts[side])[None])
    return site.mark(places[0], arm.triangle(side), planes[0])


def _slid(points: np.ndarray, axis: np.ndarray, origin: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """Points moved along an axis onto a plane."""
    return points + axis * (dot(origin - points, normal) / dot(axis, normal))[..., None]
