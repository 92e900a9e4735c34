"""Click edges, or a face for all its edges, and drag a fillet or a chamfer."""

from functools import partial

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.modelling import blending
from larviz.modelling.blending import EdgeChoice
from larviz.modelling.frames import tidy
from larviz.shapes.blends import DoesNotFit, SharpEdges

from ..commands.dialogs import wait_for
from ..common.wording import cause, counted
from ..style import theme
from ..viewport import painting
from ..viewport.tool import Keys
from ..viewport.widget import Viewport
from .kit import marks
from .kit.base import EditingTool, Outcome
from .kit.options import Option

KINDS = {"fillet": Option("Fillet", "Round the edges"), "chamfer": Option("Chamfer", "Bevel the edges")}
REACHES = {
    "single": Option("One edge", "A click picks one edge, or all the edges of a face"),
    "parallel": Option("Parallel edges", "A click picks an edge and all that run as it does, hidden ones too"),
}


class BlendTool(EditingTool):
    title = "Fillet"

    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self.chosen: set[int] = set()
        self._choice: EdgeChoice | None = None
        self._surface: object = None  # that the choice was made of
        self._node: str | None = None  # the fillet or chamfer that is being changed
        self._scene = self.document.scene  # that the edges were picked in
        self._near: list[int] = []
        self._foot: tuple[np.ndarray, np.ndarray] | None = None  # a point of a chosen edge, and the way inward
        self._lit = False
        self._grabbed: tuple[np.ndarray, float] | None = None  # the mouse and the size at the press
        self._dragged = False
        self.options.add_choice("kind", KINDS)
        self.options.add_choice("reach", REACHES)
        self.options.add_field("size", "Radius", 2)
        self.options.add_button("apply", "Apply", self.confirm, "Enter", main=True)

    @property
    def hint(self) -> str:
        if self.chosen:
            return f"{counted(len(self.chosen), 'edge')}  ·  click more, drag the arrow, or type a size and press Enter"
        return "Click an edge, or a face for all its edges"

    def start(self, kind: str, node: str | None = None) -> None:
        self.quit()
        self._node, self._choice, self.chosen = node, None, set()
        if node:
            job = partial(blending.edges_of_node, self.document.scene, node)
            self._choice, self.chosen = wait_for(self.viewport, self.session, "Finding the edges…", job)
            self.options.set("size", self.document.scene[node].fields[blending.SIZE_KEYS[kind]])
        self.options.set("kind", kind)
        self.options.set("reach", "single")
        self.options.show_only("reach", "size", "apply", *([] if node else ["kind"]))
        self.view.set_tool("blend")

    def begin(self) -> None:
        super().begin()
        self.view.set(section_axis=None)
        self._foot, self._surface, self._scene = None, None, self.document.scene
        self.option_changed("kind")

    def option_changed(self, key: str) -> None:
        kind = self.options.choice("kind")
        self.title = kind.capitalize()
        self.options.title.setText(self._node or "Edges")
        self.options.set_caption("size", blending.SIZE_KEYS[kind].capitalize())
        self._show()

    def refresh(self) -> None:
        if self.document.scene is not self._scene:  # an undo has taken the edges away
            self._scene, self.chosen, self._near, self._foot = self.document.scene, set(), [], None
            self._node = None

    def hover(self, position: np.ndarray, keys: Keys) -> None:
        self._lit = self._on_arrow(position)
        self._near = [] if self._lit else self._picked(position)[0]
        self.repaint()

    def leave(self) -> None:
        self._near, self._lit = [], False

    def click(self, position: np.ndarray, keys: Keys) -> None:
        numbers, point = self._picked(position)
        if not numbers or self._choice is None:
            return
        self.chosen = self.chosen - set(numbers) if self.chosen.issuperset(numbers) else self.chosen | set(numbers)
        self._foot = None
        if self.chosen:
            number = numbers[0] if numbers[0] in self.chosen else min(self.chosen)
            point = point if point is not None and number == numbers[0] else self._choice.chains[number].anchor
            self._foot = point, self._choice.inward(number, point)
        self._near = []
        self._show()

    def grab(self, position: np.ndarray, keys: Keys) -> bool:
        if self._on_arrow(position):
            self._grabbed, self._dragged = (position, self.options.number_in("size") or 0), False
        return self._grabbed is not None

    def drag(self, position: np.ndarray, keys: Keys) -> None:
        if self._grabbed and self._foot and self.viewport.overlay.hasFocus():  # else a size is being typed
            start, size = self._grabbed
            foot, tip = self.arrow()
            size += float((position - start) @ (tip - foot) / marks.ARROW * self.camera.pixel(self._foot[0])) / 2
            if (size := self.stepped(size, keys, finer=2)) > 0:
                self.options.set("size", tidy(size))
                self._dragged = True
                self._show()

    def release(self) -> None:
        grabbed, self._grabbed, self._lit = self._grabbed, None, False
        if grabbed and self._dragged:
            self.confirm()

    def escape(self) -> bool:
        grabbed, self._grabbed = self._grabbed, None
        if grabbed:
            self.options.set("size", tidy(grabbed[1]))
            self._show()
        return grabbed is not None

    def confirm(self) -> None:
        self._grabbed = None
        try:
            self.commit(self._outcome(), tried=True)
        except DoesNotFit as error:
            # The edges stay picked, and Enter takes the most that fits.
            if error.most > 0:
                self.options.set("size", tidy(error.most))
            self._show()
            self.options.complain(cause(error, getattr(error, "node", None)))

    def accept_field(self) -> None:
        if self.chosen:
            self.confirm()

    def paint(self, painter: QPainter) -> None:
        colors = theme.current()
        if (choice := self._choice) is None:
            return
        others = range(len(choice.chains)) if self._node else ()
        for numbers, color, width in (
            (others, colors.muted, 1),
            (self.chosen, colors.selection, 2.5),
            (self._near, colors.hover_edge, 3),
        ):
            for number in numbers:
                marks.run(painter, self.camera.project(choice.chains[number].points), color, width, halo=width > 1)
        if self._foot:
            pixels = self.arrow()
            marks.arrow(painter, pixels, self._lit or self._grabbed is not None)
            painting.tag(painter, pixels[1] + (pixels[1] - pixels[0]) * 0.6, f"{self.options.fields['size'].text()} mm")

    def arrow(self) -> np.ndarray:
        """It points away from where the blend goes, so that it never lies over the edges that are to be clicked."""
        assert self._foot
        return marks.arrow_pixels(self.camera, self._foot[0], -self._foot[1])

    def _on_arrow(self, position: np.ndarray) -> bool:
        return self._foot is not None and marks.on_arrow(self.arrow(), position)

    def _picked(self, position: np.ndarray) -> tuple[list[int], np.ndarray | None]:
        surface = self.fresh_sight.surface if self.fresh_sight else None
        if self._node is None and not self.chosen and surface is not self._surface:
            self._surface = surface
            self._choice = EdgeChoice(SharpEdges.of_mesh(surface.points, surface.triangles)) if surface else None
        if self._choice is None:
            return [], None
        numbers, point = self._choice.at(self.camera, position)
        if point is not None and self.options.choice("reach") == "parallel":
            numbers = list(dict.fromkeys([*numbers, *self._choice.parallel(numbers[0])]))
        return numbers, point

    def _outcome(self) -> Outcome:
        scene, formula, size = self.document.scene, self.document.formula, self.options.size_in("size")
        anchors = [self._choice.chains[number].anchor for number in sorted(self.chosen) if self._choice]
        if self._node:
            return blending.reblend(scene, self._node, size, anchors), formula, self._node
        return blending.blend(scene, formula, self.options.choice("kind"), size, anchors)

    def _show(self) -> None:
        self.preview(lambda: self._outcome()[0]) if self.chosen else self.withdraw()
