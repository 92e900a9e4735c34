"""One stroke under way: the points that are down, the mouse, and what has been typed."""

import numpy as np

from larviz.modelling.sketching.aiming import is_void, shape_of
from larviz.scene.model import Scene
from larviz.shapes.sketch import arc_centre, strokes

from ...common.wording import figure
from ..kit.typed import Typed

# What each click is for, by the number of points that are down.
PROMPTS = {
    "lines": ("Click where a line starts", "Click where it ends, or type its length, Tab, its angle"),
    "arcs": (
        "Click where an arc starts",
        "Click where it ends, or type how far",
        "Click on its bow, or type its radius",
    ),
    "rectangles": ("Click one corner", "Click the opposite corner, or type the width, Tab, the height"),
    "circles": ("Click the centre", "Click on the rim, or type the diameter"),
}


class Pen:
    def __init__(self, kind: str, points: tuple[np.ndarray, ...] = ()) -> None:
        self.kind, self.points = kind, points
        self.typed = Typed(1 if kind == "circles" or len(points) == 2 else 2)

    @property
    def prompt(self) -> str:
        return PROMPTS[self.kind][len(self.points)]

    def shape(self, scene: Scene, mouse: np.ndarray, finished: bool = False) -> np.ndarray:
        return shape_of(self.kind, [*self.points, mouse], self.typed.numbers(scene, finished))

    def press(self, scene: Scene, mouse: np.ndarray) -> tuple["Pen", np.ndarray | None]:
        """The pen after a click, and the stroke that this has finished, if any. Lines go on from where they end."""
        if not self.points:
            return Pen(self.kind, (mouse,)), None
        shape = self.shape(scene, mouse, finished=True)
        if is_void(self.kind, shape):
            return (Pen(self.kind) if len(self.points) == 1 and self.kind == "lines" else self), None
        if self.kind == "arcs" and len(shape) == 2:
            return Pen(self.kind, tuple(shape)), None
        return Pen(self.kind, (shape[-1],) if self.kind in ("lines", "arcs") else ()), shape

    def path(self, shape: np.ndarray) -> np.ndarray:
        """(n, 2) along a shape of this pen's."""
        kind = "lines" if self.kind == "arcs" and len(shape) == 2 else self.kind
        if kind == "circles" and not shape[2]:
            return np.array([shape[:2], shape[:2]])
        return strokes(64, **{each: [shape] * (each == kind) for each in PROMPTS})[0].points

    def figures(self, shape: np.ndarray) -> str:
        shown = self.typed.shown
        if self.kind == "circles":
            return f"⌀ {shown(0, figure(2 * shape[2]))} mm"
        step = shape[1] - shape[0]
        if self.kind == "rectangles":
            return f"{shown(0, figure(abs(step[0])))} × {shown(1, figure(abs(step[1])))} mm"
        if len(shape) == 3:
            centre = arc_centre(shape)
            return f"radius {shown(0, '∞' if centre is None else figure(float(np.linalg.norm(centre - shape[0]))))} mm"
        angle = np.degrees(np.arctan2(step[1], step[0]))
        return f"{shown(0, figure(float(np.linalg.norm(step))))} mm   {shown(1, figure(angle, 4))}°"
