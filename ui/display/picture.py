"""What to draw, given an arrangement, a result and the view's settings."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .colors import Colors
from .model import Model
from .outlines import box_of
from .pieces import Pieces
from .section import Caps, Plane, cap

VIEWS = ("result", "atoms", "faces", "solids")
SOLIDS_OPACITY = 0.55


@dataclass(frozen=True)
class Style:
    view: str = "result"
    coloring: str = "solid"  # or "atom" or "volume"
    explode: float = 0.0
    opacity: float = 1.0
    ghosts: bool = False
    edges: bool = True
    section_axis: int | None = None
    section_share: float = 0.5  # of the way through the model
    section_sign: int = 1
    hidden: frozenset[int] = field(default_factory=frozenset)  # atoms


@dataclass(frozen=True)
class Layer:
    """Some triangles of a picture's pieces."""

    chosen: np.ndarray  # (k,) into the pieces' triangles
    triangles: np.ndarray  # (k, 3)
    colors: np.ndarray  # (k, 3) uint8
    lines: np.ndarray  # (m, 2)
    members: np.ndarray  # (pieces,) bool: whose caps belong to this layer


@dataclass(frozen=True)
class Picture:
    model: Model
    style: Style
    pieces: Pieces
    body: Layer
    ghosts: Layer
    cap_colors: np.ndarray | None  # (pieces, 3); None where pieces are not closed

    @cached_property
    def points(self) -> np.ndarray:
        return self.pieces.exploded(self.style.explode)

    @property
    def opacity(self) -> float:
        return self.style.opacity * (SOLIDS_OPACITY if self.style.view == "solids" else 1)

    @cached_property
    def plane(self) -> Plane | None:
        axis = self.style.section_axis
        if axis is None or self.model.dimension == 2 or not len(self.points):
            return None
        low, high = self.points[:, axis].min(), self.points[:, axis].max()
        # A hair off the round share, where faces often lie, and would flicker.
        level = low + (high - low) * (self.style.section_share - 1e-5 * self.style.section_sign)
        return Plane(axis, float(level), self.style.section_sign)

    @cached_property
    def caps(self) -> Caps | None:
        return None if self.plane is None or self.cap_colors is None else cap(self.pieces, self.points, self.plane)

    @cached_property
    def wires(self) -> np.ndarray:
        """(k, 2, 3) the solids' own edges. The plane always shows them, since loose segments hold no area."""
        outlines, explode = self.model.outlines, self.style.explode
        if self.style.view == "solids":
            return outlines.segments + explode * self.model.solid_shifts[outlines.solid, None]
        return outlines.segments if self.model.dimension == 2 and not explode else outlines.segments[:0]

    def bounds(self) -> np.ndarray | None:
        """(2, 3) the box of what is drawn."""
        used = np.zeros(len(self.points), bool)
        used[self.body.triangles] = used[self.ghosts.triangles] = True
        return box_of(np.concatenate([self.points[used], self.wires.reshape(-1, 3)]))


def same_layers(a: Style, b: Style) -> bool:
    """Whether two styles choose the same triangles and colours, and so only move or cut them."""

    def key(style: Style) -> tuple[object, ...]:
        return style.view, style.coloring, style.explode > 0, style.opacity < 1, style.ghosts, style.hidden

    return key(a) == key(b)


def compose(model: Model, bits: np.ndarray, style: Style, colors: Colors) -> Picture:
    """`bits` is (cells,) bool: the result."""
    visible = np.ones(len(bits), bool)
    visible[np.fromiter(style.hidden, int, len(style.hidden))] = False
    if style.view == "solids":
        pieces = model.solids
        body = _layer(pieces, np.arange(len(pieces.piece)), colors.solids, np.ones(len(colors.solids), bool))
        # The solids' own outlines are drawn instead: the complex would show them cut by each other.
        body = Layer(body.chosen, body.triangles, body.colors, body.lines[:0], body.members)
        return Picture(model, style, pieces, body, _NOTHING, colors.solids)
    if style.view == "faces":
        inside = (bits & visible).take(model.cells)
        bounding = inside[:, 0] if model.dimension == 2 else inside[:, 0] != inside[:, 1]
        body = _layer(model.faces, np.flatnonzero(bounding.take(model.faces.rows)), colors.faces, visible)
        return Picture(model, style, model.faces, body, _NOTHING, None)
    return _atoms(model, bits, visible, style, colors)


def _atoms(model: Model, bits: np.ndarray, visible: np.ndarray, style: Style, colors: Colors) -> Picture:
    pieces, table = model.atoms, colors.atoms(style.coloring)
    visible[0] = False
    shown = visible if style.view == "atoms" and not style.ghosts else bits & visible
    drawn = shown.take(pieces.piece)
    if not style.explode:
        covered = shown.take(model.beyond)
        if style.view == "atoms" and style.opacity < 1:
            covered &= model.beyond < pieces.piece  # inner walls show through, once each
        drawn &= ~covered
    chosen = np.flatnonzero(drawn)
    body, cap_colors = _layer(pieces, chosen, table, shown), table
    if style.view == "result" and style.coloring == "solid" and model.dimension == 3:
        # Each face in the colour of the solid that made it, so that a bore shows which cutter it came from.
        sources = colors.solids.take(model.source.take(pieces.rows.take(chosen)), axis=0)
        body, cap_colors = Layer(chosen, body.triangles, sources, body.lines, shown), colors.atoms("atom")
    ghosts = _NOTHING
    if style.ghosts:
        left_out = visible & ~shown
        drawn = left_out.take(pieces.piece)
        if not style.explode:
            drawn &= ~visible.take(model.beyond)
        ghosts = _layer(pieces, np.flatnonzero(drawn), table, left_out)
    return Picture(model, style, pieces, body, ghosts, cap_colors)


def _layer(pieces: Pieces, chosen: np.ndarray, table: np.ndarray, members: np.ndarray) -> Layer:
    colors = table.take(pieces.piece.take(chosen), axis=0)
    return Layer(chosen, pieces.triangles.take(chosen, axis=0), colors, pieces.outline(chosen), members)


_NOTHING = Layer(
    np.zeros(0, np.int64),
    np.zeros((0, 3), np.int64),
    np.zeros((0, 3), np.uint8),
    np.zeros((0, 2), np.int64),
    np.zeros(0, bool),
)
