"""How the arrangement is looked at, and the picture that follows from that."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PyQt6.QtCore import QObject

from ..common.signals import Signal
from ..display.colors import Colors
from ..display.picture import Picture, Style, compose, same_layers
from ..style.node_colors import color_rows
from .engine import Engine

GIZMO_TOOLS = ("move", "turn", "scale")


@dataclass(frozen=True)
class Aids:
    """What is drawn or done beside the model. The settings remember it."""

    grid: bool = True
    axes: bool = True
    box: bool = False
    orthographic: bool = False
    snap: bool = True


class View(QObject):
    changed = Signal()  # style, tool or aids
    picture_changed = Signal()
    marked_changed = Signal()

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)  # type: ignore[arg-type]
        self._engine = engine
        self.style, self.aids = Style(), Aids()
        self.tool = "move"  # one of GIZMO_TOOLS, "shape", "inspect" or "measure"
        self.marked = np.zeros(0, int)  # the atoms that are selected, in the table and in the viewport alike
        self.picture: Picture | None = None
        self.colors: Colors | None = None
        self._colorings = {"result": "solid", "atoms": "atom"}  # each view keeps its own
        self._solid_colors: list[str] = []
        engine.arranged.connect(self._forget_atoms)
        engine.result_changed.connect(self._compose)
        engine.document.opened.connect(self._reset)

    def set(self, **changes: Any) -> None:
        """Change fields of the style."""
        old, style = self.style, replace(self.style, **changes)
        if "coloring" in changes:
            self._colorings[style.view] = style.coloring
        self.style = style = replace(style, coloring=self._colorings.get(style.view, style.coloring))
        if style == old:
            return
        if self.picture and same_layers(old, style):
            self.picture = replace(self.picture, style=style)
            self.picture_changed.emit()
        else:
            self._compose()
        self.changed.emit()

    def set_aids(self, **changes: bool) -> None:
        self.aids = replace(self.aids, **changes)
        self.changed.emit()

    def set_tool(self, tool: str) -> None:
        was_shaping, self.tool = self.tool == "shape", tool
        if tool == "shape":
            self.set(ghosts=True, view="atoms" if self.style.view == "atoms" else "result")
        elif was_shaping:
            self.set(ghosts=False)
        self.changed.emit()

    def set_view(self, view: str) -> None:
        if self.tool == "shape" and view not in ("result", "atoms"):
            self.set_tool("move")
        self.set(view=view)

    def mark(self, atoms: Iterable[int]) -> None:
        marked = np.unique(np.fromiter(atoms, int))
        if not np.array_equal(marked, self.marked):
            self.marked = marked
            self.marked_changed.emit()

    def hide_marked(self) -> None:
        self.set(hidden=self.style.hidden | set(self.marked.tolist()))
        self.mark(())

    def isolate_marked(self) -> None:
        if self._engine.model:
            others = frozenset(range(1, len(self._engine.model.sizes))) - set(self.marked.tolist())
            # The result may not hold them, and they must show.
            self.set(hidden=others, view="atoms")
            self.mark(())

    def _reset(self) -> None:
        self.set_tool("move")
        self.set(explode=0.0, section_axis=None)

    def _forget_atoms(self) -> None:
        """Atoms are numbered afresh by each arrangement."""
        self.colors = self.picture = None
        self.style = replace(self.style, hidden=frozenset())
        self.mark(())
        self.changed.emit()

    def _compose(self) -> None:
        engine = self._engine
        if engine.model is None or engine.result is None:
            self.picture = None
        else:
            wanted = [engine.document.colors.get(leaf.name, "#b0b6be") for leaf in engine.leaves]
            if self.colors is None or (wanted != self._solid_colors and not engine.stale):
                self.colors, self._solid_colors = Colors(engine.model, color_rows(wanted)), wanted
                self.picture = None
            self.picture = compose(engine.model, engine.result.bits, self.style, self.colors, self.picture)
        self.picture_changed.emit()
