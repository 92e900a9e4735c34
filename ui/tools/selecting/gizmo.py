"""The handles that move, turn and scale the selection: where they are, and what a drag of one means."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from PyQt6.QtGui import QPainter

from larviz.exact.affine import Affine, rational
from larviz.modelling.frames import tidied, unit

from ...common.steps import round_step
from ...common.wording import figure
from ...display.picking import perpendiculars
from ...style import theme
from ...viewport import painting
from ...viewport.camera import Camera

ARM, RING, GRIP = 78, 66, 9  # pixels
CENTRE = 3  # the handle that is no axis: it moves freely, or scales evenly
TURN_SNAP, SCALE_SNAP, MOVE_SNAP_PIXELS = 15, 0.1, 6


@dataclass(frozen=True)
class Gizmo:
    mode: str  # "move", "turn" or "scale"
    centre: np.ndarray
    frame: Affine  # the axes: the scene's, but the node's own for scaling, which would else shear it
    camera: Camera

    def direction(self, axis: int) -> np.ndarray:
        column = self.frame.floats[:3, axis]
        return column / np.linalg.norm(column)

    def handles(self) -> dict[int, np.ndarray]:
        """The (n, 2) pixels along each handle. An arm that points at the eye cannot be dragged, and is left out."""
        camera, pixel = self.camera, float(self.camera.pixel(self.centre))
        found = {}
        for axis in range(3):
            direction = self.direction(axis)
            facing = abs(direction @ camera.axes[2])
            if self.mode == "turn" and facing > 0.08:
                angles = np.linspace(0, 2 * math.pi, 97)[:, None]
                first, second = perpendiculars(direction)
                found[axis] = RING * (np.cos(angles) * first + np.sin(angles) * second)
            elif self.mode != "turn" and facing < 0.985:
                found[axis] = np.linspace(16, ARM, 24)[:, None] * direction
        if self.mode != "turn":
            found[CENTRE] = np.zeros((1, 3))
        return {handle: camera.project(self.centre + pixel * offsets) for handle, offsets in found.items()}

    def handle_at(self, position: np.ndarray) -> int | None:
        gaps = {handle: np.linalg.norm(pixels - position, axis=1).min() for handle, pixels in self.handles().items()}
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        return nearest if nearest is not None and gaps[nearest] <= GRIP else None

    def motion(
        self, handle: int, start: np.ndarray, now: np.ndarray, snap: bool, typed: float | None = None
    ) -> tuple[Affine, str, str]:
        """The map of space that a drag between two pixels stands for, what it changes, and by how much.

        A `typed` distance or angle is taken the way that the drag has gone, and before any drag the positive way.
        """
        pixel = float(self.camera.pixel(self.centre))
        if self.mode == "move":
            step, way = round_step(pixel * (MOVE_SNAP_PIXELS if snap else 0.2)), self._touch(handle, now)
            offset = [_multiple(length, step) for length in way - self._touch(handle, start)]
            if typed is not None:
                way = np.array(offset, float) if any(offset) else np.eye(3)[handle % CENTRE]
                offset = [rational(length) for length in tidied(unit(way) * typed)]
            if handle != CENTRE:
                return Affine.translation(offset), "xyz"[handle], f"{float(offset[handle]):+g}"
            text = "   ".join(f"{'xyz'[k]} {float(offset[k]):+g}" for k in range(3) if offset[k]) or "0"
            return Affine.translation(offset), "", text
        if self.mode == "turn":
            first, second = (self._on_plane(self.direction(handle), each) - self.centre for each in (start, now))
            angle = math.degrees(math.atan2(np.cross(first, second) @ self.direction(handle), first @ second))
            amount = _multiple(angle, TURN_SNAP if snap else 0.1)
            amount = amount if typed is None else rational(typed) * (-1 if angle < 0 else 1)
            change, name, text = Affine.rotation([amount * (k == handle) for k in range(3)]), "", f"{float(amount):g}°"
        else:
            step = SCALE_SNAP if snap else 0.001
            amount = max(_multiple(self._factor(handle, start, now), step), rational(step))
            amount = rational(typed) if typed else amount
            scaled = [handle in (k, CENTRE) and not (self.camera.flat and k == 2) for k in range(3)]
            change = self.frame @ Affine.scaling([amount if own else 1 for own in scaled]) @ self.frame.inverse()
            name, text = "×", figure(float(amount))
        pivot = Affine.translation(
            [_multiple(length, 10.0 ** math.floor(math.log10(pixel / 100))) for length in self.centre]
        )
        return pivot @ change @ pivot.inverse(), name, text

    def paint(self, painter: QPainter, lit: int | None) -> None:
        colors = theme.current()
        for handle, pixels in self.handles().items():
            color = colors.hover_edge if handle == lit else colors.muted if handle == CENTRE else colors.axes[handle]
            if handle == CENTRE:
                painting.dot(painter, pixels[0], color, 6)
                continue
            painting.stroke(painter, pixels, colors.panel, 4.5)
            painting.stroke(painter, pixels, color, 2.6)
            if self.mode != "turn":
                along = (pixels[-1] - pixels[0]) / np.linalg.norm(pixels[-1] - pixels[0])
                head = [(8, 0), (-8, 6.5), (-8, -6.5)] if self.mode == "move" else [(5, 5), (-5, 5), (-5, -5), (5, -5)]
                painting.fill(painter, pixels[-1] + np.array(head) @ [along, (-along[1], along[0])], color)

    def _factor(self, handle: int, start: np.ndarray, now: np.ndarray) -> float:
        if handle == CENTRE:
            return 2 ** float(np.clip((now - start) @ [1, -1] / 120, -20, 20))
        first, second = ((self._touch(handle, each) - self.centre) @ self.direction(handle) for each in (start, now))
        return second / first if first > 0 else 1

    def _touch(self, handle: int, position: np.ndarray) -> np.ndarray:
        """The point of an arm's line under a pixel; for the centre, of the axis plane that faces the eye most."""
        back = self.camera.axes[2]
        if handle == CENTRE:
            return self._on_plane(np.eye(3)[np.abs(back * [1, 1, 2.5]).argmax()], position)
        direction = self.direction(handle)
        on_plane = self._on_plane(back - (back @ direction) * direction, position)
        return self.centre + ((on_plane - self.centre) @ direction) * direction

    def _on_plane(self, normal: np.ndarray, position: np.ndarray) -> np.ndarray:
        ray = self.camera.ray(position)
        slope = ray.direction @ normal
        depth = (self.centre - ray.origin) @ normal / slope if slope else -1
        # Beyond the plane's horizon there is no such point; stop far out instead of jumping behind the eye.
        return ray.at(depth if 0 < depth < 20 * self.camera.distance else 20 * self.camera.distance)


def _multiple(value: float, step: float) -> Fraction:
    return round(float(value) / step) * rational(float(f"{step:.12g}"))
