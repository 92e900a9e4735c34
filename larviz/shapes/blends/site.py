"""What the corners of a blend share: the body, the skin that is being made, and the ways to end a line of contact."""

from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from larviz.shapes.blends.lines import Line, crossing
from larviz.shapes.blends.profile import Misfit, Profile
from larviz.shapes.blends.runs import LEFT, OVERRUN, RIGHT, Arm
from larviz.shapes.blends.skin import Row, Skin
from larviz.shapes.blends.surface import Surface
from larviz.shapes.blends.vectors import angle, dot, unit

_STRAIGHT = np.radians(168)
_NEAR = 6  # in sizes of the blend: most lines cross within this of their corner, so there they are tried first


@dataclass(frozen=True)
class Mark:
    """A point of the skin."""

    id: int
    xyz: np.ndarray


@dataclass(frozen=True)
class Landing:
    """Where a line of contact runs into a sharp edge that is not blended."""

    xyz: np.ndarray
    edges: list[int]  # the half-edges that lead there from the corner
    triangle: int  # on the blend's side of the last of them
    beyond: int  # and on its other side


@dataclass(frozen=True)
class Site:
    surface: Surface
    profile: Profile
    picked: np.ndarray  # (h,) bool
    skin: Skin

    def mark(self, xyz: np.ndarray, on: int = -1, plane: int = -1) -> Mark:
        return Mark(self.skin.point(xyz, on, plane), xyz)

    def vertex(self, arm: Arm) -> np.ndarray:
        return self.surface.xyz[self.surface.tails[arm.edge]]

    def end(self, arm: Arm, left: Mark, inner: np.ndarray, right: Mark) -> None:
        """End an arm in a section with these (k, 3) points between its contacts."""
        arm.row = Row.even([left.id, *self.skin.points(inner), right.id])

    def opening(self, first: int, second: int) -> float:
        """The angle over the surface from one half-edge to another at the same corner, counter-clockwise."""
        surface = self.surface
        edges = [*takewhile(lambda edge: edge != second, surface.fan(first)), second]
        ways = surface.xyz[surface.heads[edges]] - surface.xyz[surface.tails[first]]
        return float(angle(ways[:-1], ways[1:]).sum())

    def meeting(self, arm: Arm, other: Arm) -> np.ndarray:
        """Cut the left line of an arm and the right line of the next where they cross, and give that place."""
        if (place := self.meeting_if_any(arm, other)) is None:
            raise Misfit(arm.edge)
        return place

    def meeting_if_any(self, arm: Arm, other: Arm) -> np.ndarray | None:
        first, second = arm.lines[LEFT], other.lines[RIGHT]
        found = self._crossing(first, second, unit(arm.normal(LEFT) + other.normal(RIGHT)))
        # Edges that run straight on have lines that cross far away or nowhere; each goes half way to the other.
        if dot(arm.axis, other.axis) < -0.85 and (found is None or max(map(abs, found)) > 2 * arm.size):
            found = 0.0, 0.0
        if found is None:
            return None
        arm.cuts[LEFT], other.cuts[RIGHT] = found
        return (first.at(found[0]) + second.at(found[1])) / 2

    def stops(self, arm: Arm, side: int, edge: int) -> bool:
        """Whether a half-edge from the corner lies across the arm's line on that side, and not along or behind it."""
        return (self.opening(arm.edge, edge) if side == LEFT else self.opening(edge, arm.edge)) < _STRAIGHT

    def landing(self, arm: Arm, side: int, edge: int, around: bool = False) -> Landing | None:
        """Cut a line of contact at the sharp half-edge that leaves the corner on that side, or at those after it.

        With `around`, these are followed around sharp bends too.
        """
        surface = self.surface
        edges = self._border(edge, side, around)
        border = Line.of(surface.xyz[np.append(surface.tails[edge], surface.heads[edges])])
        # A blend may take all of the edge, give or take rounding.
        spare = 2 * surface.tolerance * surface.direction(edges[-1])
        longer = Line.of(np.vstack([border.points[:-1], border.points[-1] + spare]))
        found = self._crossing(arm.lines[side], longer, arm.normal(side))
        if found is None:
            return None
        arm.cuts[side] = found[0]
        edges = edges[: max(1, int(np.searchsorted(border.reached, found[1] - surface.tolerance)))]
        own, other = edges[-1] // 3, int(surface.twin[edges[-1]]) // 3
        return Landing(border.at(found[1]), edges, *((other, own) if side == LEFT else (own, other)))

    def _crossing(self, first: Line, second: Line, normal: np.ndarray) -> tuple[float, float] | None:
        size = self.profile.size
        for reach in (_NEAR * size, OVERRUN * size):
            if found := crossing(first.start(reach), second.start(reach), normal, size / 2):
                return found
        return None

    def _border(self, edge: int, side: int, around: bool) -> list[int]:
        surface, edges, reach = self.surface, [edge], OVERRUN * self.profile.size
        while (reach := reach - surface.lengths[edges[-1]]) > 0:
            last = edges[-1]
            after = surface.next_sharp[last] if side == RIGHT else surface.twin[surface.last_sharp[surface.twin[last]]]
            if self.picked[after] or after == edge or surface.convex[after] != surface.convex[edge]:
                break
            if not around and dot(surface.direction(last), surface.direction(after)) < 0.5:
                break
            edges.append(int(after))
        return edges
