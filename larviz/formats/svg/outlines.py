"""The outline of a path or a basic shape, in its own coordinates."""

import re
from collections.abc import Iterator

from larviz.formats.markup import Element
from larviz.formats.svg import values
from larviz.formats.svg.pen import Pen

SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}

# What each command takes. An arc's flags are single characters, and need no space after them.
_ARGUMENTS = {"m": "nn", "l": "nn", "h": "n", "v": "n", "c": "nnnnnn", "s": "nnnn", "q": "nnnn", "t": "nn"}
_ARGUMENTS |= {"a": "nnnffnn", "z": ""}
_WORDS = {"n": rf"[\s,]*+((?>{values.NUMBER}))", "f": r"[\s,]*+([01])"}
_PATTERNS = {letter: re.compile("".join(map(_WORDS.__getitem__, kinds))) for letter, kinds in _ARGUMENTS.items()}
_LETTER = re.compile(r"[\s,]*+([mlhvcsqtazMLHVCSQTAZ]?)")


def draw(element: Element, ruler: values.Ruler, pen: Pen) -> Pen:
    """Draw one of `SHAPES` with a new `pen`, and give that back."""

    def length(name: str, default: float = 0) -> float:
        text = element.attributes.get(name, "").strip()
        if text in ("", "auto"):
            return default
        value = ruler.length(text, None if name == "r" else int("y" in name or name == "height"))
        if value < 0 and name in ("r", "rx", "ry", "width", "height"):
            raise ValueError(f"{name} is negative")
        pen.written.append(value)
        return value

    def radii() -> tuple[float, float]:
        return length("rx", length("ry")), length("ry", length("rx"))

    match element.tag:
        case "path":
            trace(pen, element.attributes.get("d", ""))
        case "rect":
            _rectangle(pen, complex(length("x"), length("y")), length("width"), length("height"), *radii())
        case "circle":
            pen.ellipse(complex(length("cx"), length("cy")), length("r"), length("r"))
        case "ellipse":
            pen.ellipse(complex(length("cx"), length("cy")), *radii())
        case "line":
            pen.move(complex(length("x1"), length("y1")))
            pen.line(complex(length("x2"), length("y2")))
        case _:
            pen.written += (numbers := values.numbers(element.attributes.get("points", "")))
            if len(numbers) % 2:
                raise ValueError("points has an odd count of numbers")
            for k, point in enumerate(map(complex, numbers[::2], numbers[1::2])):
                (pen.line if k else pen.move)(point)
            if numbers and element.tag == "polygon":
                pen.close()
    return pen


def _rectangle(pen: Pen, corner: complex, width: float, height: float, rx: float, ry: float) -> None:
    if not width or not height:
        return
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if rx and ry else (0, 0)
    pen.move(corner + rx)
    for x, y, next_x, next_y in (
        (width - rx, 0, width, ry),
        (width, height - ry, width - rx, height),
        (rx, height, 0, height - ry),
        (0, ry, rx, 0),
    ):
        pen.line(corner + complex(x, y))
        pen.arc(rx, ry, 0, False, True, corner + complex(next_x, next_y))
    pen.close()


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """Each command's letter and numbers, with repeats spelled out."""
    data, place, letter = data.strip().rstrip(", "), 0, ""
    while place < len(data):
        head = _LETTER.match(data, place)
        assert head  # the pattern can match nothing
        if not letter and head[1] not in ("M", "m"):
            raise ValueError("path data must start with M")
        letter = head[1] or {"M": "L", "m": "l", "Z": "?", "z": "?"}.get(letter, letter)
        match = None if letter == "?" else _PATTERNS[letter.lower()].match(data, head.end())
        if not match:
            raise ValueError(f"cannot understand the path data at {data[place : place + 30].strip()!r}")
        yield letter, [values.number(word) for word in match.groups()]
        place = match.end()


def trace(pen: Pen, data: str) -> None:
    """Follow the data of a path."""
    previous, control = "", 0j
    for letter, numbers in _commands("" if data.strip() == "none" else data):
        kind, origin = letter.lower(), pen.at if letter.islower() else 0j
        coordinates = numbers[5:] if kind == "a" else numbers
        pen.written += coordinates
        points = [origin + complex(x, y) for x, y in zip(coordinates[::2], coordinates[1::2])]
        if kind in "st":  # the first control point mirrors the last one of a curve of the same degree
            smooth = previous in (("c", "s") if kind == "s" else ("q", "t"))
            points.insert(0, 2 * pen.at - control if smooth else pen.at)
        match kind:
            case "m":
                pen.move(*points)
            case "l":
                pen.line(*points)
            case "h":
                pen.line(complex(origin.real + numbers[0], pen.at.imag))
            case "v":
                pen.line(complex(pen.at.real, origin.imag + numbers[0]))
            case "c" | "s" | "q" | "t":
                (pen.cubic if kind in "cs" else pen.quadratic)(*points)
                control = points[-2]
            case "a":
                pen.arc(numbers[0], numbers[1], numbers[2], bool(numbers[3]), bool(numbers[4]), points[0])
            case "z":
                pen.close()
        previous = kind
