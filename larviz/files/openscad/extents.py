"""Roughly where the material of each branch is, and how far six digits may have moved it."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any

from larviz.files.openscad.branches import Box, Branch
from larviz.files.openscad.digits import error_of
from larviz.files.openscad.matrices import Move

# Gives the box of a branch by building it.
Built = Callable[[Branch], Box | None]

_BUILT = ("mesh", "svg", "dxf", "heightmap", "text")
_LENGTHS = ("radius", "top_radius", "height", "distance")
# Of a difference, a cutter is taken to be off by at most this share of the size of what it cuts.
CUTTER_SHARE = 2.5e-6


def own_error(branch: Branch) -> float:
    """From the lengths among a branch's own fields."""
    fields = branch.fields
    if branch.kind in _BUILT or branch.kind == "group":
        return 0.0
    if "points" in fields:
        return error_of(chain.from_iterable(chain(fields["points"], *fields.get("holes", ()))))
    return error_of([*fields.get("size", ()), *(fields[key] for key in _LENGTHS if key in fields)])


def measure(branch: Branch, built: Built) -> None:
    """Set `box` and `error` of a branch and of all in it. It has its own stack, as a chain of moves has any length."""
    stack = [branch]
    while stack:
        branch = stack[-1]
        if branch.measured:
            stack.pop()
        elif waiting := [part for part in ((branch.base,) if branch.base else branch.children) if not part.measured]:
            stack += waiting
        else:
            branch.measured = True
            if not branch.enabled:
                continue
            branch.box, branch.error = _moved(branch.base, branch.move) if branch.base else _own(branch, built)


def diagonal(box: Box | None) -> float:
    return math.dist(box[:3], box[3:]) if box else 0.0


def reach(box: Box | None) -> float:
    """The farthest that the box is from the origin."""
    if not box:
        return 0.0
    left, near, bottom, right, far, top = box
    return math.hypot(max(-left, right), max(-near, far), max(-bottom, top))


def most_for_cutters(box: Box | None) -> float:
    """What six digits can have moved at a part that is kept. Its coordinates count, but only up to ten of its sizes."""
    size = diagonal(box)
    return CUTTER_SHARE * max(size, min(reach(box), 10 * size))


def united(boxes: Iterable[Box | None]) -> Box | None:
    sides = list(zip(*filter(None, boxes)))
    return (*map(min, sides[:3]), *map(max, sides[3:])) if sides else None


def _common(boxes: Sequence[Any]) -> Box | None:
    if not boxes or not all(boxes):
        return None
    sides = list(zip(*boxes))
    low, high = list(map(max, sides[:3])), list(map(min, sides[3:]))
    return (*low, *map(max, low, high))


def _moved(base: Branch, move: Move | None) -> tuple[Box | None, float]:
    if not base.box or not move:
        return base.box, base.error
    left, near, bottom, right, far, top = base.box
    linear, (x, y, z), shift = move
    if not linear:
        return (left + x, near + y, bottom + z, right + x, far + y, top + z), base.error + shift
    a, b, c, d, e, f, g, h, i = linear.entries
    u, v, w = (left + right) / 2, (near + far) / 2, (bottom + top) / 2
    x, y, z = x + a * u + b * v + c * w, y + d * u + e * v + f * w, z + g * u + h * v + i * w
    u, v, w = right - u, far - v, top - w
    p, q, r = (
        abs(a * u) + abs(b * v) + abs(c * w),
        abs(d * u) + abs(e * v) + abs(f * w),
        abs(g * u) + abs(h * v) + abs(i * w),
    )
    error = base.error * linear.stretch + shift + (linear.skew and linear.skew * reach(base.box))
    return (x - p, y - q, z - r, x + p, y + q, z + r), error


def _own(branch: Branch, built: Built) -> tuple[Box | None, float]:
    kind, fields = branch.kind, branch.fields
    if kind in _BUILT:
        return built(branch), 0.0
    if not branch.children:
        return _primitive(kind, fields), own_error(branch)
    parts = [child for child in branch.children if child.enabled]
    boxes, inner = [part.box for part in parts], max([part.error for part in parts], default=0.0)
    if kind == "group" and "op" in fields and parts:
        box = boxes[0] if fields["op"] == "difference" else _common(boxes)
        return box, max(parts[0].error * (fields["op"] == "difference"), min(inner, most_for_cutters(box)))
    if kind == "minkowski":
        return tuple(map(sum, zip(*filter(None, boxes)))) or None, sum(part.error for part in parts)
    box = united(boxes)
    if not box or kind in ("group", "hull"):
        return box, inner
    box = _swept(kind, fields, box)
    # A rounded angle or factor moves a point by a share of its distance from the axis.
    factors = fields.get("top_scale", 1)
    share = error_of(factors if isinstance(factors, tuple) else (factors,))
    share += math.radians(error_of((fields.get("twist", 0), fields.get("angle", 0))))
    return box, inner + own_error(branch) + (share and share * reach(box))


def _primitive(kind: str, fields: dict[str, Any]) -> Box | None:
    if "points" in fields:
        axes = [*zip(*chain(fields["points"], *fields.get("holes", ()))), (0,)][:3]
        return (*map(min, axes), *map(max, axes))
    if "size" in fields:
        x, y, z = (*fields["size"], 0)[:3]
        return (-x / 2, -y / 2, -z / 2, x / 2, y / 2, z / 2) if "center" in fields else (0, 0, 0, x, y, z)
    if "radius" not in fields:
        return None
    radius = max(fields["radius"], fields.get("top_radius", 0))
    bottom, top = (-radius, radius) if kind == "sphere" else _span(fields)
    return -radius, -radius, bottom, radius, radius, top


def _span(fields: dict[str, Any]) -> tuple[float, float]:
    height = fields.get("height", 0)
    return (-height / 2, height / 2) if "center" in fields else (0, height)


def _swept(kind: str, fields: dict[str, Any], box: Box) -> Box:
    left, near, _, right, far, _ = box
    if kind == "revolve":
        radius = max(-left, right)
        return -radius, -radius, near, radius, radius, far
    if kind == "offset":
        grown = max(fields["distance"], 0)
        return left - grown, near - grown, 0, right + grown, far + grown, 0
    bottom, top = _span(fields)
    if "twist" in fields:
        radius = reach(box)
        return -radius, -radius, bottom, radius, radius, top
    return left, near, bottom, right, far, top
