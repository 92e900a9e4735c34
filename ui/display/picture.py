"""What to draw, given a model, a result and the view's settings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from larviz.arrays import lookup, mask_of

from .colors import Colors
from .creases import NO_LINES, Lines
from .model import Model
from .outlines import NO_OUTLINES, Outlines, box_corners
from .pieces import Pieces
from .section import Caps, Plane, cap, cut, tilted_axis
from .style import Style, same_layers
from .surface import Surface

if TYPE_CHECKING:
    from .picking import Hit

__all__ = ["Layer", "Picture", "Style", "compose"]

# Flat solids lie on each other, and would else hide each other from every side.
FLAT_SOLIDS_OPACITY = 0.55
# The drawn plane is this share of the model's depth to the kept side: faces often lie in it, and would flicker.
HAIR = 1e-5


@dataclass(frozen=True)
class Layer:
    """Some triangles of a picture's pieces."""

    drawn: np.ndarray  # (t,) bool, for each of the pieces' triangles
    chosen: np.ndarray  # (k,) where that is true
    triangles: np.ndarray  # (k, 3)
    colors: np.ndarray  # (k, 3) uint8
    lines: Lines
    members: np.ndarray  # (pieces,) bool: whose caps belong to this layer


@dataclass(frozen=True)
class Picture:
    model: Model
    style: Style
    bits: np.ndarray  # (cells,) bool: the result
    named: np.ndarray | None  # (solids,) bool: those in the formula; None for all
    pieces: Pieces
    body: Layer
    ghosts: Layer
    cap_colors: np.ndarray | None  # (pieces, 3); None where pieces are not closed

    def restyled(self, style: Style) -> "Picture":
        """Under a style with the same layers."""
        picture = replace(self, style=style)
        if "surface" in vars(self):
            vars(picture)["surface"] = self.surface
        return picture

    @property
    def has_atoms(self) -> bool:
        return self.model.has_atoms

    @cached_property
    def points(self) -> np.ndarray:
        return self.pieces.exploded(self.style.explode)

    @property
    def opacity(self) -> float:
        return self.style.opacity * (
            FLAT_SOLIDS_OPACITY if (self.style.view, self.model.dimension) == ("solids", 2) else 1
        )

    @cached_property
    def surface(self) -> Surface:
        """Of the result, whatever the view, neither exploded nor cut."""
        model, table = self.model, self.pieces.tessellation
        behind, front = self.bits.take(model.cells).T
        rows = np.flatnonzero(behind if model.dimension == 2 else behind != front)
        triangles = np.where(behind[rows, None], table.triangles[rows], table.triangles[rows, ::-1])
        return Surface(table.points, triangles, model.source_among(self.named)[rows], rows)

    def triangle_at(self, hit: "Hit") -> int | None:
        """The triangle of `surface` that was hit, if one was."""
        found = -1 if hit.triangle is None else lookup(self.surface.rows, self.pieces.rows[[hit.triangle]])[0]
        return None if found < 0 else int(found)

    def solid_at(self, hit: "Hit") -> int:
        """The solid that made the face that was hit; on a flat or cut surface, the last that holds the atom; or -1."""
        model = self.model
        if self.style.view == "solids":
            return hit.piece
        if hit.triangle is not None and model.dimension == 3:
            return int(model.source_among(self.named)[self.pieces.rows[hit.triangle]])
        holders = model.holders[1][model.holders[0] == hit.piece]
        named = holders if self.named is None else holders[self.named[holders]]
        return int((named if len(named) else holders).max(initial=-1))

    @cached_property
    def section(self) -> Plane | None:
        """The plane that the settings name, exactly."""
        style = self.style
        if style.section_axis is None or self.model.dimension == 2:
            return None
        return Plane(style.section_sign * self._direction + 0.0, style.section_sign * self.section_position + 0.0)

    @property
    def section_position(self) -> float:
        (low, high), style = self._depths, self.style
        return low + (high - low) * style.section_share if style.section_position is None else style.section_position

    @property
    def section_share(self) -> float:
        (low, high), style = self._depths, self.style
        if style.section_position is None or high == low:
            return style.section_share
        return float(np.clip((style.section_position - low) / (high - low), 0, 1))

    @cached_property
    def plane(self) -> Plane | None:
        """The plane that is drawn."""
        if self.section is None:
            return None
        return Plane(self.section.normal, self.section.level - HAIR * (self._depths[1] - self._depths[0]))

    @cached_property
    def caps(self) -> Caps | None:
        if self.plane is None or self.cap_colors is None:
            return None
        caps = cap(self.points, self.pieces.triangles, self.pieces.piece, self.plane)
        if not self.style.whole:
            return caps
        outer = self.body.drawn[caps.line_triangle]
        return replace(
            caps, lines=caps.lines[outer], line_piece=caps.line_piece[outer], line_triangle=caps.line_triangle[outer]
        )

    @cached_property
    def cut(self) -> np.ndarray:
        """(k, 2, 3) the outline of the result in the plane of the section."""
        if self.section is None:
            return np.zeros((0, 2, 3))
        segments = cut(self.surface.points, self.surface.triangles, self.section)[0]
        return segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]

    @cached_property
    def wires(self) -> Outlines:
        """The solids' own edges. The plane always shows them, since loose segments hold no area."""
        model, style = self.model, self.style
        if style.view == "solids":
            return model.outlines.shifted(style.explode * model.solid_shifts) if style.explode else model.outlines
        if model.dimension == 3 or style.explode:
            return NO_OUTLINES
        if self.named is None or not style.whole:
            return model.outlines
        loose = ~mask_of(model.holders[1], len(self.named)) & model.has_atoms
        return model.outlines.take(np.flatnonzero(self.named | loose))

    def drawn_points(self, about: int | None = None) -> np.ndarray:
        """(n, 3). With `about`, only those of so many triangles of each layer: a quick estimate of the extent."""
        parts = [self.body.triangles, self.ghosts.triangles, self.wires.segments]
        if about:
            body, ghosts, wires = (part[:: len(part) // about + 1] for part in parts)
            return np.concatenate([self.points.take(np.append(body, ghosts), axis=0), wires.reshape(-1, 3)])
        used = np.zeros(len(self.points), bool)
        used[parts[0]] = used[parts[1]] = True
        return np.concatenate([self.points.compress(used, axis=0), self.wires.points])

    @cached_property
    def _direction(self) -> np.ndarray:
        return tilted_axis(self.style.section_axis or 0, self.style.section_tilt)

    @cached_property
    def _depths(self) -> tuple[float, float]:
        """How far the model reaches along the section's tilted axis."""
        points = self.points if self.style.explode and len(self.points) else box_corners(self.model.bounds)
        depths = points @ self._direction
        return float(depths.min()), float(depths.max())


def compose(
    model: Model,
    bits: np.ndarray,
    style: Style,
    colors: Colors,
    last: Picture | None = None,
    named: np.ndarray | None = None,
) -> Picture:
    """`bits` is (cells,) bool: the result. `last` was made with the same `colors`; what still holds of it is reused.

    `named` is (solids,) bool: those in the formula. The others leave no mark on the Result view.
    """
    visible = np.ones(len(bits), bool)
    visible[np.fromiter(style.hidden, int, len(style.hidden))] = False
    if style.view == "solids":
        pieces, table = model.solids, colors.solids
        # The solids' own outlines are drawn as wires: the complex would show them cut by each other.
        everything = np.ones(len(pieces.piece), bool)
        body = Layer(
            everything,
            np.arange(len(everything)),
            pieces.triangles,
            table[pieces.piece],
            NO_LINES,
            np.ones(len(table), bool),
        )
        return Picture(model, style, bits, named, pieces, body, _NOTHING, table)
    if style.view == "faces":
        pieces, inside = model.faces, (bits & visible).take(model.cells)
        bounding = inside[:, 0] if model.dimension == 2 else inside[:, 0] != inside[:, 1]
        if style.all_faces:
            visible[0] = False
            bounding = visible.take(model.cells).any(axis=1)
        body = _layer(pieces, bounding.take(pieces.rows), colors.faces, visible, style, joined=not style.explode)
        return Picture(model, style, bits, named, pieces, body, _NOTHING, None)

    pieces, table = model.atoms, colors.atoms(style.coloring)
    visible[0] = False
    shown = visible if style.view == "atoms" and not style.ghosts else bits & visible
    drawn = _surface(model, shown, style, walls=style.view == "atoms" and style.opacity < 1)
    cap_colors, source = table, None
    if style.view == "result" and style.coloring == "solid":
        cap_colors = colors.blend(named) if style.whole or model.dimension == 2 else colors.atoms("atom")
        # Each face in the colour of the solid that made it, so that a bore shows which cutter it came from.
        source = model.source_among(named) if model.dimension == 3 else None
    body = _layer(pieces, drawn, cap_colors if source is None else colors.solids, shown, style, style.whole, source)
    # Every atom has a ghost, which its body covers. So a click changes nothing in the larger of the two layers.
    if not style.ghosts:
        ghosts = _NOTHING
    elif last and same_layers(last.style, style):
        ghosts = replace(last.ghosts, members=visible & ~shown)
    else:
        ghosts = _layer(pieces, _surface(model, visible, style), table, visible & ~shown, style)
    return Picture(model, style, bits, named, pieces, body, ghosts, cap_colors)


def _surface(model: Model, cells: np.ndarray, style: Style, walls: bool = False) -> np.ndarray:
    """(t,) bool: the triangles of some atoms that can be seen. With `walls`, also those between them, once each."""
    drawn = cells.take(model.atoms.piece)
    if not style.explode:
        covered = cells.take(model.beyond)
        drawn &= ~(covered & (model.beyond < model.atoms.piece) if walls else covered)
    return drawn


def _layer(
    pieces: Pieces,
    drawn: np.ndarray,
    table: np.ndarray,
    members: np.ndarray,
    style: Style,
    joined: bool = False,
    by_row: np.ndarray | None = None,
) -> Layer:
    """A triangle's colour is the entry of `table` for its piece, or the one that (rows,) `by_row` names."""
    chosen = np.flatnonzero(drawn)
    keys = pieces.piece.take(chosen) if by_row is None else by_row.take(pieces.rows.take(chosen))
    # The result as one body has no edge between faces in one plane, even when all its edges are asked for.
    of_complex = style.all_edges and not style.whole
    lines = Lines.plain(pieces.outline(chosen)) if of_complex else pieces.creases(chosen, joined)
    return Layer(drawn, chosen, pieces.triangles.take(chosen, axis=0), table.take(keys, axis=0), lines, members)


_NOTHING = Layer(
    np.zeros(0, bool),
    np.zeros(0, int),
    np.zeros((0, 3), np.int32),
    np.zeros((0, 3), np.uint8),
    NO_LINES,
    np.zeros(0, bool),
)
