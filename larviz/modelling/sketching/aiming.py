"""Snapping in a sketch, and the strokes that two or three points and some typed lengths stand for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from larviz.errors import LarvizError
from larviz.modelling.frames import Frame, unit
from larviz.modelling.seeing.sight import LINE_REACH, POINT_REACH, Eye, Mark, Sight, nearest_on, on_grid
from larviz.modelling.sketching.drawing import Drawing
from larviz.shapes.sketch import Stroke, arc_centre


@dataclass(frozen=True, eq=False)
class Aim:
    point: np.ndarray
    mark: Mark = "free"
    guides: tuple[np.ndarray, ...] = ()  # the points that it is level with, or straight above


def aim(
    eye: Eye,
    position: np.ndarray,
    frame: Frame,
    drawing: Drawing | None,
    step: float | None,
    pending: Sequence[np.ndarray] = (),
    sight: Sight | None = None,
) -> Aim | None:
    """The point that the mouse means. `pending` are those of a stroke under way, and `step` None snaps to nothing."""
    ray = eye.ray(position)
    if (met := frame.pierced(ray.origin, ray.direction)) is None:
        return None
    point, pixel = frame.local(met)[:2], float(eye.pixel(met))
    if not step:
        return Aim(on_grid(point, 10 ** np.floor(np.log10(pixel))))
    marks = [*(_marks(drawing) if drawing else ()), Aim(np.zeros(2), "origin")]
    marks += [Aim(each, "corner") for each in pending]
    if sight and (spot := sight.point_near(eye, position)) and abs(frame.local(spot.point)[2]) < pixel / 10:
        marks.append(Aim(frame.local(spot.point)[:2], spot.mark))
    points = np.array([mark.point for mark in marks])
    gaps = np.linalg.norm(eye.project(frame.world(points)) - position, axis=1)
    if gaps.min() <= POINT_REACH:
        return marks[gaps.argmin()]

    # Level with another point wins over the grid, which a typed length may have left.
    snapped, guides = on_grid(point, step), []
    points = points[[mark.mark != "midpoint" for mark in marks]]
    for axis in range(2):
        off = np.abs(points[:, axis] - point[axis])
        if off.min() <= min(LINE_REACH * pixel, max(step / 2, 3 * pixel)):
            level = points[off == off.min()]
            guides.append(level[np.linalg.norm(level - point, axis=1).argmin()])
            snapped[axis] = guides[-1][axis]
    if drawing and (stroke := stroke_near(eye, position, frame, drawing)):
        return Aim(_onto(drawing, stroke, snapped), "edge")
    return Aim(snapped, "grid", tuple(guides))


def stroke_near(eye: Eye, position: np.ndarray, frame: Frame, drawing: Drawing) -> Stroke | None:
    gaps = [nearest_on(eye, position, frame.world(_segments(each)))[0].min() for each in drawing.strokes]
    return drawing.strokes[int(np.argmin(gaps))] if gaps and min(gaps) <= LINE_REACH else None


def side_near(eye: Eye, position: np.ndarray, frame: Frame, drawing: Drawing) -> np.ndarray | None:
    """(2, 2) the ends of the line, or the side of a rectangle, that the mouse is at."""
    stroke = stroke_near(eye, position, frame, drawing)
    if stroke is None or stroke.kind not in ("lines", "rectangles"):
        return None
    return _segments(stroke)[nearest_on(eye, position, frame.world(_segments(stroke)))[0].argmin()]


def shape_of(kind: str, points: Sequence[np.ndarray], typed: Sequence[float | None] = ()) -> np.ndarray:
    """A stroke as its field holds it. The last point is the mouse, which `typed` numbers override.

    Those are a line's length and angle, a rectangle's width and height, a circle's diameter, or an arc's radius. The
    points of an arc are its start, its end, and one on the way.
    """
    first, second = (*typed, None, None)[:2]
    start, step = points[0], points[-1] - points[0]
    if kind == "circles":
        return np.append(start, np.linalg.norm(step) if first is None else abs(first) / 2)
    if kind == "rectangles":
        sizes = [now if size is None else np.copysign(1, now) * size for now, size in zip(step, (first, second))]
        return np.array([start, start + sizes])
    if len(points) == 3:
        return np.array([start, points[2] if first is None else _crown(start, points[1], points[2], first), points[1]])
    if second is not None:
        step = np.linalg.norm(step) * np.array([np.cos(np.radians(second)), np.sin(np.radians(second))])
    if first is not None:
        step = first * (unit(step) if step.any() else np.array([1.0, 0.0]))
    return np.array([start, start + step])


def is_void(kind: str, shape: np.ndarray) -> bool:
    """Whether a stroke has no length, or no area where it should."""
    if kind == "circles":
        return not shape[2]
    if kind == "arcs" and len(shape) == 3:
        return arc_centre(shape) is None
    same = shape[0] == shape[1]
    return bool(same.any() if kind == "rectangles" else same.all())


def _crown(start: np.ndarray, end: np.ndarray, towards: np.ndarray, radius: float) -> np.ndarray:
    """The middle of the shorter arc of this radius that bulges to one side."""
    half, middle = np.linalg.norm(end - start) / 2, (start + end) / 2
    if radius < half * (1 - 1e-12):
        raise LarvizError(f"Between these ends, the radius must be at least {half:.6g}.")
    across = unit((end - start)[::-1] * [-1, 1])
    return middle + across * np.copysign(radius - np.sqrt(max(radius**2 - half**2, 0)), (towards - middle) @ across)


def _segments(stroke: Stroke) -> np.ndarray:
    return np.stack([stroke.points[:-1], stroke.points[1:]], axis=1)


def _circle(drawing: Drawing, stroke: Stroke) -> np.ndarray | None:
    """The centre of a curved stroke."""
    shape = np.array(drawing.values[stroke.kind][stroke.number], float)
    return shape[:2] if stroke.kind == "circles" else arc_centre(shape) if stroke.kind == "arcs" else None


def _marks(drawing: Drawing) -> list[Aim]:
    marks = []
    for stroke in drawing.strokes:
        if (centre := _circle(drawing, stroke)) is not None:
            marks.append(Aim(centre, "centre"))
            marks += [Aim(end, "corner") for end in stroke.points[[0, -1]] if stroke.kind == "arcs"]
        else:
            marks += [Aim(corner, "corner") for corner in stroke.points]
            marks += [Aim(middle, "midpoint") for middle in _segments(stroke).mean(axis=1)]
    return marks


def _onto(drawing: Drawing, stroke: Stroke, point: np.ndarray) -> np.ndarray:
    """The nearest point of a stroke; of a curve, on its true circle."""
    if (centre := _circle(drawing, stroke)) is not None:
        return centre + unit(point - centre) * np.linalg.norm(stroke.points[0] - centre)
    tails, steps = stroke.points[:-1], np.diff(stroke.points, axis=0)
    shares = np.clip(((point - tails) * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-300), 0, 1)
    nearest = tails + shares[:, None] * steps
    return nearest[np.linalg.norm(nearest - point, axis=1).argmin()]
