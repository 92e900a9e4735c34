"""The tools that work on the selected solids: align, scale to a size, a box around them, and a clearance copy."""

from functools import partial

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.errors import LarvizError
from larviz.modelling import hollowing, moving
from larviz.scene import edit

from ..commands.dialogs import wait_for
from ..display.outlines import box_lines
from ..state.session import Session
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import EditingTool, Outcome
from .kit.options import Option

_OFF, _REACH = 26, 11  # pixels: from the selection's box to the dots of Align, and from the mouse to a dot


def selected_boxes(viewport: Viewport, session: Session) -> dict[str, np.ndarray]:
    job = partial(moving.boxes_of, session.document.scene, session.document.selection)
    return wait_for(viewport, session, "Measuring the selection…", job) if session.document.selection else {}


def mirror(viewport: Viewport, session: Session, axis: int) -> None:
    session.document.edit("Mirror", moving.mirrored(session.document.scene, selected_boxes(viewport, session), axis))


def distribute(viewport: Viewport, session: Session, axis: int) -> None:
    boxes = selected_boxes(viewport, session)
    session.document.edit("Distribute", moving.distributed(session.document.scene, boxes, axis))


class SelectionTool(EditingTool):
    """A click changes the selection. `boxes` holds the bounds of each selected node."""

    shows_selection = True
    adds_up = False  # whether a plain click adds to the selection

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.boxes: dict[str, np.ndarray] = {}
        for signal in (self.document.selection_changed, self.document.nodes_changed):
            signal.connect(self._follow)

    @property
    def bounds(self) -> np.ndarray:
        return moving.bounds_of(np.array(list(self.boxes.values())))

    def outcome(self) -> Outcome:
        raise NotImplementedError

    def measured(self) -> None:
        """`boxes` is new."""
        self.option_changed("")

    def begin(self) -> None:
        super().begin()
        self._follow()

    def click(self, position: np.ndarray, keys: Keys) -> None:
        if hit := self.viewport.hit(position, ghosts=False):
            self.toggle_selection(hit, self.adds_up or bool(keys & (Keys.ControlModifier | Keys.ShiftModifier)))

    def confirm(self) -> None:
        if not self.boxes:
            raise LarvizError("Click a solid first.")
        outcome, self.boxes = self.outcome(), {}
        self.quit()
        self.commit(outcome)

    def _follow(self) -> None:
        if self.viewport.tool is self:
            self.boxes = {}
            with self.session.telling_errors():
                self.boxes = selected_boxes(self.viewport, self.session)
            self.measured()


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


class SizeTool(SelectionTool):
    title = "Scale to size"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._typed: list[int] = []  # the axes, the latest first
        manners = {
            "evenly": Option("Evenly", "Keep its proportions"),
            "freely": Option("Each axis alone", "Stretch it"),
        }
        self.options.add_choice("manner", manners)
        for letter in "xyz":
            self.options.add_field(letter, letter, "", letters=7)
        self.options.add_button("apply", "Apply", self.confirm, "Enter", main=True)

    @property
    def hint(self) -> str:
        return "Type the size that it should have, and press Enter" if self.boxes else "Click a solid"

    def measured(self) -> None:
        self._typed = []
        self.options.show_only("manner", "x", "y", "apply", *([] if self.camera.flat else ["z"]))
        self._show_sizes(1)

    def option_changed(self, key: str) -> None:
        if key in self.options.fields:
            self._typed = list(dict.fromkeys(["xyz".index(key), *self._typed]))
        evenly = self.options.choice("manner") == "evenly"
        if self.boxes and self._typed and self.preview(lambda: self.outcome()[0]) and evenly:
            axis = self._typed[0]
            size = self.options.number_in("xyz"[axis]) or 0
            self._typed = [axis]
            self._show_sizes(size / np.ptp(self.bounds[:, axis]))

    def outcome(self) -> Outcome:
        sizes = {axis: self.options.size_in("xyz"[axis]) for axis in self._typed}
        evenly = self.options.choice("manner") == "evenly"
        return moving.scaled_to(self.document.scene, self.boxes, sizes, evenly), self.document.formula, None

    def _show_sizes(self, factor: float) -> None:
        for axis in set(range(3)) - set(self._typed):
            self.options.set("xyz"[axis], f"{np.ptp(self.bounds[:, axis]) * factor:.6g}" if self.boxes else "")


class BoxAroundTool(SelectionTool):
    title = "Box around"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        uses = {
            "mould": Option("Mould", "Cut the selection out of the box"),
            "solid": Option("Solid box", "Add the box to the result"),
        }
        self.options.add_choice("use", uses)
        self.options.add_field("margin", "Margin", 10, "From the selection to each side of the box")
        self.options.add_button("apply", "Apply", self.confirm, "Enter", main=True)

    @property
    def hint(self) -> str:
        return "Type the margin, and press Enter" if self.boxes else "Click a solid"

    def outcome(self) -> Outcome:
        margin, mould = self.options.size_in("margin"), self.options.choice("use") == "mould"
        return moving.boxed(self.document.scene, self.document.formula, self.boxes, margin, mould)

    def paint(self, painter: QPainter) -> None:
        if self.boxes and (margin := self.options.number_in("margin")) is not None:
            painting.bounding_box(painter, self.camera, self.bounds + [[-margin], [margin]])


class ClearanceTool(SelectionTool):
    title = "Clearance copy"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.options.add_field("clearance", "Clearance", 0.2, "The room on every side")
        self.options.add_button("apply", "Apply", self.confirm, "Enter", main=True)

    @property
    def hint(self) -> str:
        if self.boxes:
            return "Type the clearance, and press Enter: a grown copy is cut from the rest of the result"
        return "Click the solid that needs room"

    def outcome(self) -> Outcome:
        outcome: Outcome = self.document.scene, self.document.formula, None
        for name in edit.topmost(self.document.scene, list(self.boxes)):
            outcome = hollowing.clearance_copy(*outcome[:2], name, self.options.size_in("clearance"))
        return outcome
