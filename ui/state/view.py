"""How the model is looked at, and the picture that follows from that."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from PyQt6.QtCore import QObject

from larviz.scene.leaves import Leaf

from ..common.signals import Signal
from ..display.colors import Colors, named_solids
from ..display.live import Live
from ..display.model import RESULT_ALONE
from ..display.picture import Picture, compose
from ..display.section import Plane, axis_and_tilt, tilted_axis
from ..display.selected import Selected
from ..display.style import OWN_SETTINGS, Style, same_layers
from .engine import Engine
from .paints import Paints
from .selection import find_selected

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
    live_changed = Signal()
    marked_changed = Signal()
    selected_changed = Signal()

    def __init__(self, engine: Engine) -> None:
        super().__init__(engine)  # type: ignore[arg-type]
        self._engine, self._paints = engine, Paints()
        self.style, self.aids = Style(), Aids()
        self.tool = "move"  # one of GIZMO_TOOLS, or the name of another tool
        self.marked = np.zeros(0, int)  # the atoms that are selected, in the table and in the viewport alike
        self.picture: Picture | None = None
        self.leaves: Sequence[Leaf] = ()  # the solids of `picture`
        self._pictured_colors: Colors | None = None
        self.live: Live | None = None  # drawn in place of `picture` while the result follows the mouse
        self._settings = {view: dict(own) for view, own in OWN_SETTINGS.items()}
        document = engine.document
        engine.arranged.connect(self._follow_atoms)
        engine.result_changed.connect(self._compose)
        engine.frames.changed.connect(self._follow_frame)
        engine.frames.reshaped.connect(self._forget_selected)
        document.opened.connect(self._reset)
        for signal in (document.selection_changed, document.proposed, engine.state_changed, self.picture_changed):
            signal.connect(self._forget_selected)

    @cached_property
    def selected(self) -> Selected | None:
        """The selected solids as they are now, or as a gesture has them."""
        return find_selected(self._engine, self.picture, self.leaves)

    @property
    def section(self) -> Plane | None:
        return self.picture.section if self.picture else None

    @property
    def colors(self) -> Colors | None:
        """Those of the engine's atoms, whether or not they are pictured."""
        return self._paints.of_atoms(self._engine)

    @property
    def outdated(self) -> bool:
        """Whether what is drawn is older than the scene, and no gesture is moving it."""
        engine, picture = self._engine, self.picture
        if picture is None or engine.dragging or self.live:
            return False
        return engine.stale if picture.has_atoms else engine.result_stale

    @property
    def note(self) -> str:
        """Why the view is not what one might expect."""
        engine, picture, style = self._engine, self.picture, self.style
        if engine.dragging or self.live:
            return ""
        if picture and not picture.has_atoms and not engine.result_stale:
            if engine.model and engine.busy and style.whole:
                return ""
            return "The result is ready; the atoms follow…" if engine.busy else "The result alone, without atoms"
        if engine.stale:
            return "Stale: arranging…" if engine.busy and picture else "Arranging…" if engine.busy else "Stale"
        if style.hidden:
            return f"{len(style.hidden)} hidden  ·  Shift+H shows all atoms"
        of_result = style.view == "result" or (style.view == "faces" and not style.all_faces)
        if picture is None or not of_result or not self.leaves:
            return ""
        if picture.bits[0]:
            return "The result is unbounded: it holds the outside"
        return "" if picture.bits.any() else "The result is empty"

    def set(self, **changes: Any) -> None:
        """Change fields of the style."""
        old, style = self.style, replace(self.style, **(self._section_kept(changes) | changes))
        own = self._settings[style.view]
        own |= {name: changes[name] for name in own if name in changes}
        self.style = style = replace(style, **own)
        if style == old:
            return
        if self.picture and same_layers(old, style):
            self.picture = self.picture.restyled(style if self.picture.has_atoms else _without_atoms(style))
            self.picture_changed.emit()
        else:
            self._engine.atoms_in_view = not style.whole
            self._compose()
        self.changed.emit()

    def set_section(self, point: np.ndarray, normal: np.ndarray) -> None:
        """Lay the section through a point, and take away the side that `normal` points to."""
        normal = np.asarray(normal, float) / np.linalg.norm(normal)
        axis, tilt = axis_and_tilt(normal)
        sign, position = int(np.sign(normal[axis])), float(tilted_axis(axis, tilt) @ point)
        self.set(section_axis=axis, section_tilt=tilt, section_sign=sign, section_position=position)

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

    def _section_kept(self, changes: dict[str, Any]) -> dict[str, Any]:
        """What else must change with the section's settings. A position along another direction would mean nothing."""
        style, plane = self.style, self.section
        if "section_share" in changes or changes.get("section_axis", style.section_axis) != style.section_axis:
            return {"section_position": None}
        if "section_tilt" in changes and style.section_position is not None and plane and self.picture:
            middle = self.picture.model.bounds.mean(axis=0)
            pivot = middle - plane.heights(middle) * plane.normal
            return {"section_position": float(tilted_axis(style.section_axis or 0, changes["section_tilt"]) @ pivot)}
        return {}

    def _reset(self) -> None:
        self.set_tool("move")
        self.set(explode=0.0, section_axis=None, section_tilt=(0.0, 0.0), section_position=None)

    def _follow_atoms(self) -> None:
        """Atoms are numbered afresh by each arrangement. Those that are as they were stay selected, or hidden."""
        earlier = self._paints.follow(self._engine)
        hidden = np.flatnonzero(np.isin(earlier, list(self.style.hidden)))
        self.picture, self.style = None, replace(self.style, hidden=frozenset(hidden.tolist()))
        self._engine.atoms_in_view = not self.style.whole
        self.mark(np.flatnonzero(np.isin(earlier, self.marked)))
        self.changed.emit()

    def _compose(self) -> None:
        engine, style, early, colors = self._engine, self.style, self._engine.early, self.colors
        # Atoms that are a little old still serve a view of atoms better than none, as long as new ones are coming.
        if early and (style.whole or engine.model is None or not engine.arranging):
            self.leaves, colors = early.leaves, self._paints.of_early(engine, early)
            self.picture = compose(
                early.model,
                RESULT_ALONE,
                _without_atoms(style),
                colors,
                None,
                named_solids(*engine.formula, self.leaves),
            )
        elif engine.model and engine.result is not None and colors:
            last, self.leaves = self.picture if colors is self._pictured_colors else None, engine.leaves
            self.picture = compose(
                engine.model, engine.result.bits, style, colors, last, named_solids(*engine.formula, self.leaves)
            )
        else:
            self.picture, self.leaves = None, ()
        self._pictured_colors = colors
        self.picture_changed.emit()
        self._follow_frame()

    def _follow_frame(self) -> None:
        frame = self._engine.frames.shown
        shown = frame and self.picture and self.picture.style.whole
        live = self._paints.of_frame(self._engine, frame) if frame and shown else None
        if live is None:
            self._paints.end_frames()
        if live is not self.live:
            self.live = live
            self.live_changed.emit()

    def _forget_selected(self) -> None:
        vars(self).pop("selected", None)
        self.selected_changed.emit()


def _without_atoms(style: Style) -> Style:
    """What is left of a style while there is only the result to show."""
    return replace(style, view="result", coloring="solid", explode=0.0, ghosts=False, hidden=frozenset())
