"""Each entity of a drawing as a run of points, in the coordinates of its block."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from larviz import limits
from larviz.formats.dxf import splines
from larviz.formats.dxf.records import Record

_CLOSED, _THREE_D, _MESH = 1, 8, 16 | 64  # flags of a polyline
_FRAME_VERTEX = 16  # a control point of a smoothed polyline, which the line does not pass
_LEAST_STEPS = 1 / 12  # of `sides`, for any arc: a shallow one still holds area against its chord


class Options(NamedTuple):
    """`units` replaces what the file says. With `openscad`, its $fn, $fa and $fs, the file is read as it would."""

    layer: str | None = None
    units: str | None = None
    sides: int = 96
    openscad: tuple[float, float, float] | None = None

    def steps(self, radius: float, sweep: float) -> int:
        """How many chords an arc gets."""
        share = abs(sweep) / math.tau
        if self.openscad:
            count, angle, length = self.openscad
            by_size = math.ceil(max(min(360 / max(angle, 0.01), radius * math.tau / max(length, 1e-9)), 5))
            steps = math.ceil((int(max(count, 3)) if count > 0 else by_size) * share - 1e-9)
        else:
            least = min(self.sides * _LEAST_STEPS, abs(sweep) * 200)
            steps = math.ceil(max(self.sides * share, least) - 1e-3)
        limits.check(steps, limits.SIDES, "sides")
        return max(steps, 1)


class Curve(NamedTuple):
    """`points` is (n, 3); a closed curve ends where it starts. The true curve is within `sag` of the chords."""

    points: np.ndarray
    sag: float = 0.0


def axes(record: Record, options: Options) -> np.ndarray:
    """(3, 3) rows: the axes of the plane that an entity lies in, by the format's "arbitrary axis" rule."""
    if options.openscad or record.first(230) is None:
        return np.eye(3)
    normal = record.point(210, (0, 0, 1))
    if not normal[:2].any():
        return np.diag([-1.0, 1.0, -1.0]) if normal[2] < 0 else np.eye(3)
    normal /= np.linalg.norm(normal)
    x_axis = np.cross([0, 1, 0] if np.abs(normal[:2]).max() < 1 / 64 else [0, 0, 1], normal)
    x_axis /= np.linalg.norm(x_axis)
    return np.array([x_axis, np.cross(normal, x_axis), normal])


def is_drawn(record: Record, options: Options) -> bool:
    """Whether `draw` knows the entity."""
    if record.kind == "POLYLINE" and record.flags() & _MESH:
        return False
    return record.kind in _DRAWERS and not (options.openscad and record.kind in ("POLYLINE", "SPLINE"))


def draw(record: Record, options: Options) -> Curve:
    return _DRAWERS[record.kind](record, options)


def _turned(start: float, sweep: float, steps: int) -> np.ndarray:
    """(steps + 1,) complex points of the unit circle. They are rounded, so that quarter turns are exact."""
    unit = np.exp(1j * (start + sweep * np.arange(steps + 1) / steps)).round(15)
    if sweep == math.tau:
        unit[-1] = unit[0]
    return unit


def _sweep(start: float, stop: float, whole: float) -> float:
    """Radians, counter-clockwise. Ends a whole turn apart, but for rounding, make a full turn."""
    share = (stop - start) / whole
    return math.tau if round(share) and abs(share - round(share)) < 1e-6 else share % 1 * math.tau


def _lifted(points: np.ndarray, height: float, frame: np.ndarray) -> np.ndarray:
    return np.column_stack([points.real, points.imag, np.full(len(points), height)]) @ frame


def _line(record: Record, _options: Options) -> Curve:
    return Curve(np.array([record.point(10), record.point(11)]))


def _arc(record: Record, options: Options) -> Curve:
    (x, y, z), radius = record.point(10), abs(record.number(40))
    start, stop = (record.number(50, 0), record.number(51, 360)) if record.kind == "ARC" else (0, 360)
    steps = options.steps(radius, sweep := _sweep(start, stop, 360))
    points = complex(x, y) + radius * _turned(math.radians(start), sweep, steps)
    return Curve(_lifted(points, z, axes(record, options)), radius * (sweep / steps) ** 2 / 8)


def _ellipse(record: Record, options: Options) -> Curve:
    major, start = record.point(11), record.number(41, 0)
    minor = np.cross(axes(record, options)[2], major) * record.number(40)
    radius, sweep = float(np.linalg.norm(major)), _sweep(start, record.number(42, math.tau), math.tau)
    steps = options.steps(radius, sweep := sweep or math.tau)
    unit = _turned(start, sweep, steps)[:, None]
    return Curve(record.point(10) + unit.real * major + unit.imag * minor, radius * (sweep / steps) ** 2 / 8)


def _light_polyline(record: Record, options: Options) -> Curve:
    corners = record.points(10) @ [1, 1j, 0]
    bulges, count = np.zeros(len(corners)), 0
    for code, value in record.tags:  # a bulge is left out where it is zero, so it is known by its place
        count += code == 10
        if code == 42 and count and not options.openscad:
            bulges[count - 1] = record.parsed(value)
    points, sag = _bulged(corners, bulges, bool(record.flags() & _CLOSED), options)
    return Curve(_lifted(points, record.number(38, 0), axes(record, options)), sag)


def _polyline(record: Record, options: Options) -> Curve:
    vertices = [vertex for vertex in record.members if not vertex.flags() & _FRAME_VERTEX]
    corners, closed = np.reshape([vertex.point(10) for vertex in vertices], (-1, 3)), bool(record.flags() & _CLOSED)
    if record.flags() & _THREE_D:
        return Curve(np.vstack([corners, corners[:closed]]))
    bulges = np.array([vertex.number(42, 0) for vertex in vertices])
    points, sag = _bulged(corners @ [1, 1j, 0], bulges, closed, options)
    return Curve(_lifted(points, record.number(30, 0), axes(record, options)), sag)


def _bulged(corners: np.ndarray, bulges: np.ndarray, closed: bool, options: Options) -> tuple[np.ndarray, float]:
    """The (n,) complex points of a polyline, and their sag. A bulge is the tangent of a quarter of a side's turn."""
    corners = np.append(corners, corners[:closed])
    pieces, done, sag, count = [], 0, 0.0, 0
    for k in np.flatnonzero((np.abs(bulges[: len(corners) - 1]) > 1e-9) & (np.diff(corners) != 0)):
        chord, sweep = corners[k + 1] - corners[k], 4 * math.atan(bulges[k])
        radius = abs(chord / 2 / math.sin(sweep / 2))
        steps = options.steps(radius, sweep)
        limits.check(count := count + steps, limits.FACES, "points in a drawing")
        # By chords from the side's start, since the centre of a shallow arc is far away and so is poorly known.
        halves = sweep / 2 * np.arange(1, steps) / steps
        inner = corners[k] + chord * np.sin(halves) / math.sin(sweep / 2) * np.exp(1j * (halves - sweep / 2))
        pieces += [corners[done : k + 1], inner]
        done, sag = int(k) + 1, max(sag, radius * (sweep / steps) ** 2 / 8)
    return np.concatenate([*pieces, corners[done:]]), sag


def _spline(record: Record, options: Options) -> Curve:
    return Curve(*splines.flattened(record, options.sides))


_DRAWERS: dict[str, Callable[[Record, Options], Curve]] = {
    "LINE": _line,
    "CIRCLE": _arc,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
