"""`linear_extrude` and `rotate_extrude`, with the counts of slices and sides of OpenSCAD 2021.01."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.files.openscad.shapes import Made, centering, fineness, fragments
from larviz.files.openscad.syntax import Call, finite, rows

# Gives the (n, 2) outermost corners of the profile. That may take an arrangement, so it is asked only where it matters.
Corners = Callable[[], np.ndarray]
_FROM_FILE = ("file", "layer", "origin", "timestamp")


def linear_extrude(call: Call, corners: Corners) -> Made:
    call.bind(("height", "center", "convexity", "twist", "slices", "scale"), ("h", "v", "segments", *_FROM_FILE))
    x, y, z = rows([call.get("v", list, [0, 0, 1])], "v", 3)[0]
    length, twist = math.hypot(x, y, z), call.number("twist", 0)
    height = call.number("height", call.number("h", length if call.get("v", list) else 100)) * (z / (length or 1))
    scale = [max(0.0, factor) for factor in call.vector("scale", 2, 1)]
    if not finite(height, twist, *scale):
        raise LarvizError("One of its numbers is not finite.")
    if height <= 0:
        return None
    fields: dict[str, Any] = {"height": height, **centering(call)}
    if x or y:
        fields["matrix"] = [[1, 0, x / z, 0], [0, 1, y / z, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    if scale != [1, 1]:
        fields["top_scale"] = scale[0] if scale[0] == scale[1] else scale
    if twist:
        fields["twist"] = -twist  # OpenSCAD twists clockwise.
    if twist or scale[0] != scale[1]:
        given = call.number("slices", 0)
        fields["slices"] = int(given) if 1 <= given < math.inf else _slices(call, corners, height, abs(twist), scale)
        limits.check(fields["slices"], limits.SIDES, "slices")
    return "extrude", fields


def _slices(call: Call, corners: Corners, height: float, twist: float, scale: list[float]) -> int:
    """Enough slices for $fn, $fa or $fs along the path of the corner that moves most."""
    count, angle, length = fineness(call)
    uneven, least = scale[0] != scale[1], max(1, math.ceil(twist / 120))
    if not finite(count):
        return least
    if count > 0:
        return max(least, math.ceil(twist / 360 * count)) if twist else max(1, int(count))
    points, turn = corners(), math.radians(twist)
    if not twist:
        return math.ceil(math.hypot(np.hypot(*(points * scale - points).T).max(initial=0), height) / length)
    radius = np.hypot(*points.T).max(initial=0)
    around = radius * turn if uneven or scale[0] == 1 else _spiral(radius, turn, min(scale[0], 1 / max(scale[0], 1)))
    return max(least, min(math.ceil(twist / angle), math.ceil(math.hypot(around, height) / length)))


def _spiral(radius: float, turn: float, ratio: float) -> float:
    """The length of an Archimedean spiral that shrinks from `radius` by `ratio` in `turn` radians."""
    end = turn / (1 - ratio)
    start, stop = (angle * math.hypot(1, angle) + math.asinh(angle) for angle in (end - turn, end))
    return radius / end * (stop - start) / 2


def rotate_extrude(call: Call, corners: Corners) -> Made:
    call.bind((), ("angle", "a", "start", "scale", *_FROM_FILE))
    angle = call.number("angle", call.number("a", 360))
    angle = angle if -360 < angle <= 360 else 360
    xs = corners()[:, 0]
    if not angle or not len(xs):
        return None
    reach = float(np.abs(xs).max())
    if min(-xs.min(), xs.max()) > 1e-5 * reach:
        raise LarvizError("Its profile lies on both sides of the axis.")
    steps = max(1, int(fragments(call, reach) * abs(angle) / 360))
    fields: dict[str, Any] = {"sides": max(3, int(steps * 360 / abs(angle)))}
    if angle != 360:
        fields["angle"] = angle
    if start := call.number("start", 180 if angle == 360 else 0) % 360:
        fields["rotate"] = start
    # A profile left of the axis sweeps what its mirror image does half a turn later.
    return "revolve", (fields | {"rotate": (start + 180) % 360, "mirrored": True} if xs.max() < reach else fields)


def profile_file(call: Call) -> Call | None:
    """The `import` that stands for the `file` of an old design's extrusion."""
    if not call.get("file", str):
        return None
    passed = {key: value for key, value in call.arguments.items() if key in _FROM_FILE or str(key).startswith("$")}
    return Call("import", passed | {"scale": float(call.vector("scale", 2, 1)[0])})
