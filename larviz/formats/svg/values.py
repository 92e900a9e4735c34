"""The small grammars inside attributes: numbers, lengths, transforms and view boxes.

Matrices are (3, 3) float and act on column points. A bad value raises `ValueError`, to which the caller adds the line.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

NUMBER = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
PIXELS_PER_MM = 96 / 25.4
_PIXELS = {"": 1, "px": 1, "in": 96, "pt": 96 / 72, "pc": 16}
_PIXELS |= {"mm": PIXELS_PER_MM, "cm": 10 * PIXELS_PER_MM, "q": PIXELS_PER_MM / 4}
_LARGEST = 1e30

Size = tuple[float, float]
MEDIUM = 16.0
"""The size of a font for which none is given, in pixels."""


class Ruler(NamedTuple):
    """What relative lengths refer to, in pixels: the viewport, the element's font size, and that of the root."""

    viewport: Size
    em: float = MEDIUM
    rem: float = MEDIUM

    def length(self, text: str, axis: int | None) -> float:
        """In pixels. A percentage is of the viewport along `axis`, or with None, of a mean of its sides."""
        whole = math.hypot(*self.viewport) / math.sqrt(2) if axis is None else self.viewport[axis]
        relative = {"%": whole / 100, "em": self.em, "ex": self.em / 2, "ch": self.em / 2, "rem": self.rem}
        match = re.fullmatch(rf"({NUMBER})\s*([a-z%]*)", text.strip().lower())
        if not match or match[2] not in _PIXELS and match[2] not in relative:
            raise ValueError(f"{text[:30]!r} is not a length")
        return number(match[1]) * (_PIXELS.get(match[2]) or relative[match[2]])


def number(text: str) -> float:
    value = float(text)
    if not abs(value) < _LARGEST:
        raise ValueError(f"the number {text[:30]} is too large")
    return value


def numbers(text: str) -> list[float]:
    if rest := re.sub(NUMBER, " ", text).replace(",", " ").split():
        raise ValueError(f"{rest[0][:30]!r} is not a number")
    return [number(word) for word in re.findall(NUMBER, text)]


def affine(a: float = 1, b: float = 0, c: float = 0, d: float = 1, e: float = 0, f: float = 0) -> np.ndarray:
    """From the six numbers of SVG's `matrix`."""
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], float)


def transform(text: str) -> np.ndarray:
    step = r"([a-z]+)\s*\(([^()]*)\)"
    text, matrix = text.strip().lower(), affine()
    if text != "none" and not re.fullmatch(rf"(?:{step}[\s,]*+)*+", text):
        raise ValueError(f"cannot understand the transform {text[:60]!r}")
    for name, arguments in re.findall(step, text):
        matrix = matrix @ _step(name, numbers(re.sub("px|deg", " ", arguments)))
    return matrix


def _step(name: str, arguments: list[float]) -> np.ndarray:
    match name, arguments:
        case "matrix", [_, _, _, _, _, _]:
            return affine(*arguments)
        case ("translate", [_, _]) | ("translate" | "translatex", [_]):
            return affine(1, 0, 0, 1, *arguments)
        case "translatey", [y]:
            return affine(f=y)
        case "scale", [x] | [x, _]:
            return affine(a=x, d=arguments[-1])
        case "rotate", [degrees]:
            # Rounded, so that a quarter turn is exact.
            cos, sin = (round(part(math.radians(degrees % 360)), 15) for part in (math.cos, math.sin))
            return affine(cos, sin, -sin, cos)
        case "rotate", [degrees, x, y]:
            return affine(e=x, f=y) @ _step(name, [degrees]) @ affine(e=-x, f=-y)
        case "skewx", [degrees]:
            return affine(c=math.tan(math.radians(degrees)))
        case "skewy", [degrees]:
            return affine(b=math.tan(math.radians(degrees)))
    raise ValueError(f"{name} with {len(arguments)} numbers is not a transform")


def view_box(text: str) -> list[float] | None:
    """Left, top, width and height."""
    box = numbers(text)
    if box and (len(box) != 4 or min(box[2:]) <= 0):
        raise ValueError("a viewBox is four numbers, with a width and a height above zero")
    return box or None


def fit(box: Sequence[float], size: Size, aspect: str) -> np.ndarray:
    """The map of a view box into a viewport at the origin, as `preserveAspectRatio` asks."""
    scales, aspect = np.divide(size, box[2:]), aspect.lower()
    if "none" not in aspect:
        scales[:] = scales.max() if "slice" in aspect else scales.min()
    x, y = alignment(aspect) * (size - scales * box[2:]) - scales * box[:2]
    return affine(scales[0], 0, 0, scales[1], x, y)


def alignment(aspect: str) -> np.ndarray:
    """(2,) the share of the spare room that lies before a view box on each axis."""
    aspect = aspect.lower()
    return np.array([0 if f"{axis}min" in aspect else 1 if f"{axis}max" in aspect else 0.5 for axis in "xy"])
