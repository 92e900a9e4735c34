"""What all tools share."""

import numpy as np

from ..common.wording import figure, holders, size_word
from ..display.picking import Hit
from ..viewport.tool import Tool
from ..viewport.widget import Viewport


class ViewportTool(Tool):
    def __init__(self, viewport: Viewport) -> None:
        self.viewport, self.session = viewport, viewport.session

    def hover_atom(self, hit: Hit | None, more: str = "") -> None:
        picture, algebra = self.session.view.picture, self.session.engine.algebra
        if hit is None or picture is None or algebra is None:
            self.viewport.light_up()
            return
        atom, atoms = hit.piece, np.array([hit.piece])
        size = f"{size_word(algebra.dimension)} {figure(algebra.sizes[atom])}"
        self.viewport.light_up(picture.pieces.of(atoms), atoms, f"Atom {atom}, {holders(algebra, atom)}\n{size}{more}")
