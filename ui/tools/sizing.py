"""The tools that take their measure from the selection: scale to a size, a box around it, and a clearance copy."""

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling import hollowing, moving
from larviz.scene import edit

from ..display.outlines import box_corners
from ..viewport import painting
from ..viewport.widget import Viewport
from .kit.base import Outcome
from .kit.options import Option
from .kit.selection import SelectionTool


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

    def option_changed(self, key: str) -> None:
        if (box := self._box()) is not None:
            pixels = self.camera.project(box_corners(box))
            if (pixels < 0).any() or (pixels > self.camera.size).any():
                self.camera.fit(box_corners(box))
        self.viewport.redraw()

    def paint(self, painter: QPainter) -> None:
        if (box := self._box()) is not None:
            painting.bounding_box(painter, self.camera, box)

    def _box(self) -> np.ndarray | None:
        margin = self.options.number_in("margin")
        return self.bounds + [[-margin], [margin]] if self.boxes and margin is not None else None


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
