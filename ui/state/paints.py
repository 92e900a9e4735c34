"""The colours of what the engine has. Each table is made once, and an atom keeps its colour from edit to edit."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..display.colors import NEUTRAL, Colors
from ..display.live import Live
from ..display.matching import Marks, inherited_hues, untouched
from ..display.model import Model
from ..style.node_colors import SOLID_COLORS, color_rows
from ..worker.messages import Frame
from .answers import Early
from .engine import Engine


class Paints:
    def __init__(self) -> None:
        self._marks: Marks | None = None
        self._hues = np.zeros(1, np.intp)
        self._made: dict[bool, tuple[Model, list[str], Colors]] = {}  # with atoms, and without
        self._live: Live | None = None
        self._frame: Frame | None = None

    def follow(self, engine: Engine) -> np.ndarray:
        """Take in new atoms. Gives (cells,) the number that each had before, or 0 if it is new or has changed."""
        old, algebra, model = self._marks, engine.algebra, engine.model
        if algebra is None or model is None:
            self._marks, self._made = None, {}
            return np.zeros(0, np.intp)
        sides = np.abs(model.sizes) ** (1 / model.dimension)
        self._marks = new = Marks.of(algebra.centroids, sides, model.holders, algebra.solids, model.diagonal)
        same = untouched(old, new) if old else np.zeros(len(sides), np.intp)
        self._hues = inherited_hues(old, self._hues, new, same) if old else np.arange(len(sides))
        return same

    def of_atoms(self, engine: Engine) -> Colors | None:
        return self._colors(engine, engine.model, [leaf.name for leaf in engine.leaves]) if engine.model else None

    def of_early(self, engine: Engine, early: Early) -> Colors:
        return self._colors(engine, early.model, [leaf.name for leaf in early.leaves])

    def of_frame(self, engine: Engine, frame: Frame) -> Live:
        assert frame.whole and frame.names is not None and frame.taken is not None
        last, live = self._frame, self._live
        if last and live and last.taken is frame.taken:
            live = live if last is frame else replace(live, moving=frame.moving)
        else:
            if last and live and last.names is frame.names:
                table = live.table
            else:
                wanted = _solid_colors(engine.document.proposed_colors(), frame.names)
                table = np.vstack([color_rows(wanted), NEUTRAL]).astype(np.uint8)
            still = frame.whole.without(frame.taken)
            live = Live(still, frame.moving, table, table.take(still.solid, axis=0))
        self._frame, self._live = frame, live
        return live

    def end_frames(self) -> None:
        """The next gesture may have the same triangles in other colours."""
        self._frame = self._live = None

    def _colors(self, engine: Engine, model: Model, names: Sequence[str]) -> Colors:
        made, known = self._made.get(model.has_atoms), engine.document.colors
        # A solid that has been deleted keeps its colour for as long as an old picture shows it.
        earlier = dict(zip(names, made[1])) if made and made[0] is model else {}
        wanted = _solid_colors(earlier | known, names)
        if made is None or made[0] is not model or made[1] != wanted:
            colors = Colors(model, color_rows(wanted), self._hues if model.has_atoms else None)
            made = self._made[model.has_atoms] = model, wanted, colors
        return made[2]


def _solid_colors(known: dict[str, str], names: Sequence[str]) -> list[str]:
    return [known.get(name, SOLID_COLORS[0]) for name in names]
