"""What to draw, given an arrangement, a result and the view's settings."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .colors import Colors
from .model import Model
from .pieces import Pieces
from .section import Caps, Plane, cap

# Flat solids lie on each other, and would else hide each other from every side.
FLAT_SOLIDS_OPACITY = 0.55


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

    drawn: np.ndarray  # (t,) bool, for each of the pieces' triangles
    chosen: np.ndarray  # (k,) where that is true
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
        return self.style.opacity * (
            FLAT_SOLIDS_OPACITY if (self.style.view, self.model.dimension) == ("solids", 2) else 1
        )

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

    def drawn_points(self, about: int | None = None) -> np.ndarray:
        """(n, 3). With `about`, only those of so many triangles of each layer: a quick estimate of the extent."""
        parts = [self.body.triangles, self.ghosts.triangles, self.wires]
        if about:
            body, ghosts, wires = (part[:: len(part) // about + 1] for part in parts)
            return np.concatenate([self.points.take(np.append(body, ghosts), axis=0), wires.reshape(-1, 3)])
        used = np.zeros(len(self.points), bool)
        used[parts[0]] = used[parts[1]] = True
        return np.concatenate([self.points.compress(used, axis=0), self.wires.reshape(-1, 3)])


def same_layers(a: Style, b: Style) -> bool:
    """Whether two styles choose the same triangles and colours, and so only move or cut them."""

    def key(style: Style) -> tuple[object, ...]:
        return style.view, style.coloring, style.explode > 0, style.opacity < 1, style.ghosts, style.hidden

    return key(a) == key(b)


def compose(model: Model, bits: np.ndarray, style: Style, colors: Colors, last: Picture | None = None) -> Picture:
    """`bits` is (cells,) bool: the result. `last` was made with the same `colors`; what still holds of it is reused."""
    visible = np.ones(len(bits), bool)
    visible[np.fromiter(style.hidden, int, len(style.hidden))] = False
    if style.view == "solids":
        pieces = model.solids
        body = _layer(
            pieces, np.ones(len(pieces.piece), bool), colors.solids, pieces.piece, np.ones(len(colors.solids), bool)
        )
        # The solids' own outlines are drawn instead: the complex would show them cut by each other.
        return Picture(model, style, pieces, replace(body, lines=body.lines[:0]), _NOTHING, colors.solids)
    if style.view == "faces":
        pieces, inside = model.faces, (bits & visible).take(model.cells)
        bounding = inside[:, 0] if model.dimension == 2 else inside[:, 0] != inside[:, 1]
        body = _layer(pieces, bounding.take(pieces.rows), colors.faces, pieces.piece, visible)
        return Picture(model, style, pieces, body, _NOTHING, None)

    pieces, table = model.atoms, colors.atoms(style.coloring)
    visible[0] = False
    shown = visible if style.view == "atoms" and not style.ghosts else bits & visible
    drawn = _surface(model, shown, style, walls=style.view == "atoms" and style.opacity < 1)
    if style.view == "result" and style.coloring == "solid" and model.dimension == 3:
        # Each face in the colour of the solid that made it, so that a bore shows which cutter it came from.
        body, cap_colors = _layer(pieces, drawn, colors.solids, model.atom_source, shown), colors.atoms("atom")
    else:
        body, cap_colors = _layer(pieces, drawn, table, pieces.piece, shown), table
    # Every atom has a ghost, which its body covers. So a click changes nothing in the larger of the two layers.
    if not style.ghosts:
        ghosts = _NOTHING
    elif last and same_layers(last.style, style):
        ghosts = replace(last.ghosts, members=visible & ~shown)
    else:
        ghosts = _layer(pieces, _surface(model, visible, style), table, pieces.piece, visible & ~shown)
    return Picture(model, style, pieces, body, ghosts, cap_colors)


def _surface(model: Model, cells: np.ndarray, style: Style, walls: bool = False) -> np.ndarray:
    """(t,) bool: the triangles of some atoms that can be seen. With `walls`, also those between them, once each."""
    drawn = cells.take(model.atoms.piece)
    if not style.explode:
        covered = cells.take(model.beyond)
        drawn &= ~(covered & (model.beyond < model.atoms.piece) if walls else covered)
    return drawn


def _layer(pieces: Pieces, drawn: np.ndarray, table: np.ndarray, keys: np.ndarray, members: np.ndarray) -> Layer:
    """Triangle i has the colour `table[keys[i]]`."""
    chosen = np.flatnonzero(drawn)
    colors = table.take(keys.take(chosen), axis=0)
    return Layer(drawn, chosen, pieces.triangles.take(chosen, axis=0), colors, pieces.outline(chosen), members)


_NOTHING = Layer(
    np.zeros(0, bool),
    np.zeros(0, int),
    np.zeros((0, 3), np.int32),
    np.zeros((0, 3), np.uint8),
    np.zeros((0, 2), np.int32),
    np.zeros(0, bool),
)
