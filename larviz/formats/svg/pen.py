"""Lines, Bézier curves and arcs, drawn as polylines."""

import math
from dataclasses import dataclass, field

import numpy as np

from larviz import limits

SIDES = 96
"""Of a full circle, whose area is then 0.07 % short. Béziers are cut about as finely."""
_BEZIER_SAG = 4e-4  # of the length of the control polygon


@dataclass(eq=False)
class Subpath:
    """Points are complex numbers. `sags[k]` is how far the true curve may be from the side that ends at point k."""

    points: list[complex]
    sags: list[float] = field(default_factory=lambda: [0.0])
    closed: bool = False


class Pen:
    """Collects subpaths, and in `written` the numbers that they were spelled with."""

    def __init__(self) -> None:
        self.subpaths: list[Subpath] = []
        self.written: list[float] = []
        self.at = 0j
        self.count = 0

    def move(self, to: complex) -> None:
        self.subpaths.append(Subpath([to]))
        self.at = to

    def close(self) -> None:
        self.subpaths[-1].closed = True
        self.at = self.subpaths[-1].points[0]

    def line(self, to: complex) -> None:
        self._extend([to], 0.0)

    def quadratic(self, control: complex, to: complex) -> None:
        self.cubic((self.at + 2 * control) / 3, (to + 2 * control) / 3, to)

    def cubic(self, first: complex, second: complex, to: complex) -> None:
        start = self.at
        span = abs(first - start) + abs(second - first) + abs(to - second)
        if span <= abs(to - start) * (1 + 1e-9):  # straight, as editors often write lines
            return self.line(to)
        bend = 0.75 * max(abs(start - 2 * first + second), abs(first - 2 * second + to))
        steps = self._bezier_steps(bend / span)
        t = np.arange(1, steps) / steps
        s = 1 - t
        inner = s**3 * start + 3 * s * t * (s * first + t * second) + t**3 * to
        return self._extend([*inner.tolist(), to], bend / steps**2)

    def arc(self, rx: float, ry: float, degrees: float, large: bool, sweep: bool, to: complex) -> None:
        """An elliptical arc to `to`, as SVG's A command. Radii that are too small grow until they reach."""
        rx, ry = abs(rx), abs(ry)
        if min(rx, ry) < 1e-30:
            return self.line(to)
        # In the frame where the ellipse is a unit circle, the chord runs from -half to half.
        turn = complex(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))
        half = (to - self.at) / 2 / turn
        half = complex(half.real / rx, half.imag / ry)
        if abs(half) < 1e-100:
            return self.line(to)
        if (reach := abs(half)) > 1 - 1e-12:
            rx, ry, half, reach = rx * reach, ry * reach, half / reach, 1.0
        centre = 1j * half / reach * math.sqrt(1 - reach**2) * (1 if large != sweep else -1)
        angle = 2 * math.asin(reach)
        angle = 2 * math.pi - angle if large else angle
        steps = self._arc_steps(angle)
        unit = centre + (-half - centre) * np.exp(1j * (angle if sweep else -angle) * np.arange(1, steps) / steps)
        inner = (self.at + to) / 2 + turn * (rx * unit.real + 1j * ry * unit.imag)
        return self._extend([*inner.tolist(), to], max(rx, ry) * (angle / steps) ** 2 / 8)

    def ellipse(self, centre: complex, rx: float, ry: float) -> None:
        if rx and ry:
            self.move(centre + rx)
            for quarter in 1j * ry, -rx, -1j * ry, rx:
                self.arc(rx, ry, 0, False, True, centre + quarter)
            self.close()

    def _bezier_steps(self, bend: float) -> int:
        """Wang's bound on the steps that keep the chords within the sag. `bend` is a share of the curve's length."""
        return max(math.ceil(math.sqrt(bend / _BEZIER_SAG)), 1)

    def _arc_steps(self, angle: float) -> int:
        steps = max(math.ceil(angle / (2 * math.pi) * SIDES - 1e-3), 1)
        # A shallow arc still holds area against its chord.
        return max(steps, min(math.ceil(angle * 200), SIDES // 6)) if angle > 1e-4 else steps

    def _extend(self, points: list[complex], sag: float) -> None:
        if self.subpaths[-1].closed:
            self.move(self.at)
        self.count += len(points)
        limits.check(self.count, limits.FACES, "points in a drawing")
        self.subpaths[-1].points += points
        self.subpaths[-1].sags += [sag] * len(points)
        self.at = points[-1]
