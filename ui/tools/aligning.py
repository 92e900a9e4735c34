"""Lining solids up, spacing them evenly, and mirroring them."""

from functools import partial

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling import moving

from ..display.outlines import box_lines
from ..state.session import Session
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import Outcome
from .kit.options import Option
from .kit.selection import SelectionTool, selected_boxes

_OFF, _REACH = 26, 11  # pixels: from the selection's box to the dots of Align, and from the mouse to a dot


def mirror(viewport: Viewport, session: Session, axis: int) -> None:
    session.document.edit("Mirror", moving.mirrored(session.document.scene, selected_boxes(viewport, session), axis))


def distribute(viewport: Viewport, session: Session, axis: int) -> None:
    boxes = selected_boxes(viewport, session)
    session.document.edit("Distribute", moving.distributed(session.document.scene, boxes, axis))


class AlignTool(SelectionTool):
    title, adds_up = "Align", True

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._lit: tuple[int, float] | None = None
        targets = {
            "all": Option("To all", "Line them up with the box around them all"),
            "first": Option("To the first", "Line the others up with the one that was selected first"),
            "origin": Option("To the origin", "Bring each to the origin, or down to the ground"),
        }
        self.options.add_choice("target", targets)
        for axis, letter in enumerate("xyz"):
            spread = partial(distribute, viewport, self.session, axis)
            self.options.add_button(letter, f"Distribute {letter}", spread, "Leave equal gaps between them")

    @property
    def hint(self) -> str:
        return (
            "Click a dot to line them up  ·  click a solid to add it or drop it" if self.boxes else "Click the solids"
        )

    def measured(self) -> None:
        self.options.show_only("target", *("xy" if self.camera.flat else "xyz") * (len(self.boxes) > 2))
        self.repaint()

    def dots(self) -> dict[tuple[int, float], np.ndarray]:
        """The pixel for each axis and each end or middle: along the edge of the box that is furthest out on screen."""
        if not self.boxes:
            return {}
        bounds = self.boxes[next(iter(self.boxes))] if self.options.choice("target") == "first" else self.bounds
        edges, centre, found = box_lines(bounds), self.camera.project(bounds.mean(axis=0)), {}
        for axis in np.flatnonzero((bounds[1] > bounds[0]) & (np.abs(self.camera.axes[2]) < 0.97)).tolist():
            own = edges[edges[:, 0, axis] != edges[:, 1, axis]]
            middles = self.camera.project(own.mean(axis=1))
            best = middles[:, 0].argmin() if abs(self.camera.axes[0, axis]) < 0.1 else middles[:, 1].argmax()
            start, end = self.camera.project(own[best])
            across = (end - start)[::-1] * [-1, 1] / np.linalg.norm(end - start)
            across *= _OFF * np.copysign(1, across @ (middles[best] - centre))
            for share in (0, 0.5, 1):
                found[axis, share] = self.camera.project([1 - share, share] @ own[best]) + across
        return found

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        lit = next((key for key, dot in self.dots().items() if np.linalg.norm(dot - position) <= _REACH), None)
        if lit != self._lit:
            self._lit = lit
            self.preview(lambda: self.outcome()[0]) if lit else self.withdraw()

    def leave(self) -> None:
        self._lit = None
        self.withdraw()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        self.hover(position, keys)
        if self._lit:
            outcome, self._lit = self.outcome(), None
            self.commit(outcome, stay=True)
        else:
            super().click(position, keys)

    def confirm(self) -> None:
        self.quit()

    def outcome(self) -> Outcome:
        assert self._lit
        targets = {"all": self.bounds, "first": next(iter(self.boxes.values())), "origin": np.zeros((2, 3))}
        scene = moving.aligned(self.document.scene, self.boxes, *self._lit, targets[self.options.choice("target")])
        return scene, self.document.formula, None

    def paint(self, painter: QPainter) -> None:
        colors, dots = theme.current(), self.dots()
        for axis in {axis for axis, _ in dots}:
            marks.run(painter, np.array([dots[axis, 0], dots[axis, 1]]), colors.axes[axis], 1.5)
        for key, dot in dots.items():
            painting.dot(painter, dot, colors.hover_edge if key == self._lit else colors.axes[key[0]], 7)
