"""The squares on the faces of a selected box or cylinder, and the lengths that are written beside them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling.resizing import Grip

from ...common.wording import figure
from ...style import theme
from ...viewport import painting
from .gizmo import Gizmo

GripKey = tuple[str, int, int]  # a grip's key, axis and side
# Pixels: from the mouse to a square, from the gizmo's dot to a square, and half the size of a tag.
_REACH, _ROOM, _TAG = 8, 22, np.array([19, 12])
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# Where a tag may stand, from its square.
_AROUND = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]) * (_TAG + 12)


@dataclass
class ShownGrip:
    grip: Grip
    pixel: np.ndarray
    tag: np.ndarray | None = None

    def holds(self, position: np.ndarray) -> bool:
        on_tag = self.tag is not None and bool((np.abs(self.tag - position) <= _TAG).all())
        return on_tag or np.abs(self.pixel - position).max() <= _REACH

    def paint(self, painter: QPainter, lit: bool, tagged: bool) -> None:
        colors = theme.current()
        painting.fill(painter, self.pixel + 5.5 * _SQUARE, colors.hover_edge if lit else colors.text)
        painting.fill(painter, self.pixel + 2.5 * _SQUARE, colors.panel)
        if tagged and self.tag is not None:
            painting.tag(painter, self.tag, ("⌀ " if self.grip.name == "diameter" else "") + figure(self.grip.length))


def laid_out(grips: Sequence[Grip], gizmo: Gizmo) -> dict[GripKey, ShownGrip]:
    """A grip that points at the eye cannot be dragged, and is left out. A tag with no room is left out too."""
    camera, found = gizmo.camera, {}
    middle = camera.project(gizmo.centre)
    for grip in grips:
        start, end = camera.project(grip.point + np.outer([0, camera.pixel(grip.point)], grip.outward))
        if (length := np.linalg.norm(end - start)) > 0.2:
            short = max(_ROOM - float(np.linalg.norm(start - middle)), 0)
            found[grip.key, grip.axis, grip.side] = ShownGrip(grip, start + (end - start) / length * short)
    taken = np.vstack([*gizmo.handles().values(), *(each.pixel for each in found.values())])
    for shown in found.values():
        places = shown.pixel + _AROUND
        free = places[(np.abs(places[:, None] - taken) > _TAG + _REACH).any(axis=2).all(axis=1)]
        if shown.grip.side > 0 and len(free):
            shown.tag = free[np.linalg.norm(free - middle, axis=1).argmax()]
            taken = np.vstack([taken, shown.tag + _SQUARE * (_TAG - _REACH + 2)])
    return found
