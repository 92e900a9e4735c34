"""The solids that can be put on a face, each standing on z = 0 about its own z axis."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.modelling.frames import tidied, tidy
from larviz.modelling.results import corners_of, node, positive
from larviz.modelling.sums import Point, Sum
from larviz.scene import sources
from larviz.scene.build import Builder
from larviz.scene.model import Node, Scene

# The sizes of each kind. All but the round ones have a `height` too.
SIZES = {
    "box": ("length", "width"),
    "cylinder": ("diameter",),
    "cone": ("diameter", "tip"),
    "sphere": ("diameter",),
    "torus": ("diameter", "tube"),
    "text": ("size",),
    "svg": ("width",),
}
ROUND = ("sphere", "torus")


@dataclass(frozen=True)
class Stamp:
    """`values` has the sizes of its kind, and the `text` of a text or the `file` of an SVG drawing."""

    kind: str
    values: Mapping[str, Any]

    def node(self, scene: Scene, height: Sum, sunk: bool = False) -> tuple[Node, Point]:
        """The node, and the middle of its foot in its own coordinates; of a round one, its centre.

        A `sunk` cone is wide at the top, as a countersink or a sprue is.
        """
        kind, values = self.kind, self.values
        sizes = {key: positive(scene, key, values[key]) for key in SIZES[kind] if key != "tip"}
        name, foot = kind.capitalize(), (Sum(), Sum(), Sum())
        if kind == "box":
            size = [each.written for each in (sizes["length"], sizes["width"], height)]
            return node(name, kind, size=size), (sizes["length"] * 0.5, sizes["width"] * 0.5, Sum())
        if kind in ("text", "svg"):
            name, flat = ("Label", self._text()) if kind == "text" else self._drawing(scene, sizes["width"])
            return node(name, "extrude", flat, height=height.written), foot
        radius = (sizes["diameter"] * 0.5).written
        if kind == "sphere":
            return node(name, kind, radius=radius), foot
        if kind == "torus":
            return node(name, kind, radius=radius, tube_radius=(sizes["tube"] * 0.5).written), foot
        if kind == "cylinder":
            return node(name, kind, radius=radius, height=height.written), foot
        bottom, top = (radius, (Sum.of(scene, values["tip"]) * 0.5).written)[:: -1 if sunk else 1]
        return node(name, "cylinder", radius=bottom, top_radius=top, height=height.written), foot

    def wires(self, scene: Scene, height: float, sunk: bool = False) -> np.ndarray:
        """(k, 2, 3) its edges, from its foot."""
        made, foot = self.node(scene, Sum.fixed(height), sunk)
        (solid,) = Builder(Scene([made], parameters=scene.parameters, path=scene.path)).solids()
        if not len(solid.shape.points):
            raise LarvizError("It has no area to put on a face.")
        return corners_of(solid)[solid.shape.outline()[1]] - np.array(foot, float)

    def _text(self) -> Node:
        if not self.values["text"].strip():
            raise LarvizError("Type the text first.")
        return node(
            "Text", "text", text=self.values["text"], size=self.values["size"], halign="center", valign="center"
        )

    def _drawing(self, scene: Scene, width: Sum) -> tuple[str, Node]:
        path = Path(self.values["file"])
        low, high = drawing_bounds(path)
        scale = width * (1 / (high[0] - low[0]))
        factor = tidy(float(scale)) if not scale.terms else scale.written
        # The inner node centres the drawing in its own units, so that one number scales it in place.
        centred = node("Drawing", "svg", file=path.as_posix(), translate=tidied(-(low + high) / 2))
        name = path.stem.encode(errors="replace").decode().strip() or "Emblem"
        return name, node("Scaled", "group", centred, scale=(factor, factor, 1))


def drawing_bounds(path: Path) -> np.ndarray:
    """(2, 2) of the filled shapes of an SVG file."""
    loops = [loop for shape in sources.outlines(path).values() if shape.fill for loop in shape.curves]
    points = np.concatenate([np.zeros((0, 2)), *loops])
    if not len(points) or not np.ptp(points, axis=0).all():
        raise LarvizError(f"{path.name} has no filled shape.")
    return np.array([points.min(axis=0), points.max(axis=0)])
