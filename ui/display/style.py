"""The settings that decide what a picture shows."""

from dataclasses import dataclass, field
from typing import Any

# The settings that each view keeps for itself, as they are at first.
OWN_SETTINGS: dict[str, dict[str, Any]] = {
    "result": {"coloring": "solid", "all_edges": False},
    "atoms": {"coloring": "atom", "all_edges": False},
    "faces": {"all_edges": True},
    "solids": {"all_edges": False},
}


@dataclass(frozen=True)
class Style:
    view: str = "result"
    coloring: str = "solid"  # or "atom" or "volume"
    explode: float = 0.0
    opacity: float = 1.0
    ghosts: bool = False
    edges: bool = True
    all_edges: bool = False  # else only creases and outlines
    all_faces: bool = False  # in the Faces view: those of the whole arrangement, not only the result's
    section_axis: int | None = None
    section_tilt: tuple[float, float] = (0.0, 0.0)  # degrees about the next axis, then about the one after that
    section_share: float = 0.5  # of the way through the model
    section_position: float | None = None  # from the origin along the tilted axis; it overrides the share
    section_sign: int = 1
    hidden: frozenset[int] = field(default_factory=frozenset)  # atoms

    @property
    def whole(self) -> bool:
        """Whether the result is shown as one body, in which atoms cannot be told apart."""
        return self.view == "result" and self.coloring == "solid" and not (self.explode or self.ghosts or self.hidden)


def same_layers(a: Style, b: Style) -> bool:
    """Whether two styles choose the same triangles, lines and colours, and so only move or cut them."""

    def key(style: Style) -> tuple[object, ...]:
        chosen = style.view, style.ghosts, style.all_edges, style.all_faces, style.hidden
        return *chosen, style.coloring, style.explode > 0, style.opacity < 1

    return key(a) == key(b)
