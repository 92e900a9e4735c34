"""OpenSCAD's primitives as the type and fields of a node, tessellated as OpenSCAD does it. None is an empty shape."""

import math
from itertools import chain
from typing import Any

from larviz import limits
from larviz.errors import LarvizError
from larviz.files.openscad.syntax import Call, finite, rows

Made = tuple[str, dict[str, Any]] | None


def fineness(call: Call) -> tuple[float, float, float]:
    """$fn, $fa and $fs."""
    return call.number("$fn", 0), max(0.01, call.number("$fa", 12)), max(0.01, call.number("$fs", 2))


def fragments(call: Call, radius: float) -> int:
    """The sides of a circle."""
    count, angle, length = fineness(call)
    if radius < 2**-20 or not finite(count):
        return 3
    sides = int(max(count, 3)) if count > 0 else math.ceil(max(min(360 / angle, radius * math.tau / length), 5))
    limits.check(sides, limits.SIDES, "sides")
    return sides


def _radius(call: Call, suffix: str = "", default: float = 1) -> float:
    return call.number("d" + suffix, 2 * call.number("r" + suffix, default)) / 2


def _positive(*numbers: float) -> bool:
    return all(0 < number < math.inf for number in numbers)


def centering(call: Call) -> dict[str, bool]:
    return {"center": True} if call.flag("center") else {}


def cube(call: Call) -> Made:
    call.bind(("size", "center"))
    kind, size = ("box", call.vector("size", 3, 1)) if call.name == "cube" else ("rectangle", call.vector("size", 2, 1))
    return (kind, {"size": size, **centering(call)}) if _positive(*size) else None


def sphere(call: Call) -> Made:
    call.bind(("r",), ("d",))
    radius = _radius(call)
    if not _positive(radius):
        return None
    fields = {"radius": radius, "sides": (sides := fragments(call, radius))}
    return (
        ("circle", fields)
        if call.name == "circle"
        else ("sphere", fields | {"rings": (sides + 1) // 2, "poles": False})
    )


def cylinder(call: Call) -> Made:
    call.bind(("h", "r1", "r2", "center"), ("r", "d", "d1", "d2"))
    height, bottom, top = call.number("h", 1), _radius(call, "1", _radius(call)), _radius(call, "2", _radius(call))
    if not _positive(height, bottom + top) or min(bottom, top) < 0:
        return None
    radii = {"radius": bottom} if top == bottom else {"radius": bottom, "top_radius": top}
    return "cylinder", {**radii, "height": height, "sides": fragments(call, max(bottom, top)), **centering(call)}


def polyhedron(call: Call) -> Made:
    call.bind(("points", "faces", "convexity"), ("triangles",))
    points = _points(call, 3)
    faces = _loops(call, "faces" if call.get("faces", list) else "triangles", len(points))
    # OpenSCAD lists a face clockwise from outside.
    return ("polyhedron", {"points": points, "faces": tuple([tuple(face[::-1]) for face in faces])}) if faces else None


def polygon(call: Call) -> Made:
    call.bind(("points", "paths", "convexity"))
    points = _points(call, 2)
    if len(points) < 3:
        return None
    paths = _loops(call, "paths", len(points)) if call.get("paths", list) else [list(range(len(points)))]
    if not paths:
        return None
    outline, *holes = (tuple(map(points.__getitem__, path)) for path in paths)
    return "polygon", {"points": outline, **({"holes": tuple(holes)} if holes else {}), "fill": "evenodd"}


def offset(call: Call) -> Made:
    """None if it changes nothing."""
    call.bind(("r",), ("delta", "chamfer"))
    rounded = call.get("r", float) is not None or call.get("delta", float) is None
    distance = call.number("r", 1) if rounded else call.number("delta", 0)
    if not distance:
        return None
    join = "stepped" if rounded else "square" if call.flag("chamfer") else "miter"
    sides = {"sides": fragments(call, abs(distance))} if rounded else {}
    return "offset", {"distance": distance, "join": join, **sides, "allow_empty": True}


def _points(call: Call, length: int) -> tuple[tuple[float, ...], ...]:
    points = rows(call.get("points", list, []), "points", length)
    if not finite(*chain.from_iterable(points)):
        raise LarvizError("One of its points is not finite.")
    return tuple(map(tuple, points))


def _loops(call: Call, key: str, count: int) -> list[list[Any]]:
    loops = rows(call.get(key, list, []), key)
    indices = list(chain.from_iterable(loops))
    if not {int}.issuperset(map(type, indices)) or min(indices, default=0) < 0 or max(indices, default=0) >= count:
        for index in (index for index in indices if not 0 <= index < count):
            raise LarvizError(f'"{key}" uses point {index:g}, but there are only {count}.')
        loops = [list(map(int, loop)) for loop in loops]
    return [loop for loop in loops if len(loop) >= 3]


def color(call: Call) -> dict[str, str]:
    """The field of a `color`, if it names one."""
    call.bind(("c", "alpha"))
    value = call.get("c", (list, str), [])
    if isinstance(value, str):
        return {"color": value}
    channels = rows([value], "c")[0][:3]
    if len(channels) < 3 or not finite(*channels) or min(channels) < 0:  # OpenSCAD writes -1 for no colour.
        return {}
    return {"color": "#" + "".join(f"{round(255 * min(channel, 1)):02x}" for channel in channels)}
