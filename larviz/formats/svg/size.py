"""Refuse a drawing that is past a limit before the time and memory to draw it are spent."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from larviz import limits
from larviz.formats import markup
from larviz.formats.markup import Element
from larviz.formats.svg import outlines, values
from larviz.formats.svg.pen import SIDES, Pen
from larviz.formats.text import narrow

_SAMPLES, _SAMPLE_LENGTH = 100, 400
_MOST_A_CHARACTER = 8  # points; a whole circle is an arc of twelve characters
_DATA = re.compile(rb"""=(?:(?<=\sd=)|(?<=\spoints=))(["'])""")
_PLACED_TAG = re.compile(rb"<(?:\w+:)?(?:path|rect|circle|ellipse|line|polyline|polygon|use|g)[\s/>]")


def parse(data: bytes) -> Element:
    """The root element of an SVG file."""
    data = narrow(data)
    if data.count(b"<") > limits.PLACEMENTS:
        for count, _ in enumerate(_PLACED_TAG.finditer(data), 1):
            if count > limits.PLACEMENTS:
                raise limits.LimitError(f"too many placed objects: the limit is {limits.PLACEMENTS:,}")
    if len(data) * _MOST_A_CHARACTER > limits.FACES:  # the parser itself is slow on a very long attribute
        check_points(dict.fromkeys(_outlines(data), 1))
    root = markup.parse(data)
    if root.tag != "svg":
        raise root.error("not an SVG file: the root element must be <svg>")
    return root


def check_points(copies: Mapping[Element, int]) -> None:
    """`copies` tells how often each shape is placed.

    How many points a curve takes is known only by drawing it. So a drawing whose text is long enough to pass the
    limit is sampled at even steps, and judged by the points that a character gives there.
    """
    shapes = list(copies)
    lengths = np.array([len(_data(shape)) or SIDES // _MOST_A_CHARACTER for shape in shapes], float)
    ends = np.cumsum(lengths * list(copies.values()))
    if not shapes or ends[-1] * _MOST_A_CHARACTER <= limits.FACES:
        return
    places = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * ends[-1]
    picks = Counter(
        (k, int((place - ends[k]) % lengths[k] // _SAMPLE_LENGTH) * _SAMPLE_LENGTH)
        for place, k in zip(places, ends.searchsorted(places))
    )
    density = sum(_density(shapes[k], place) * count for (k, place), count in picks.items()) / _SAMPLES
    limits.check(int(float(f"{density * ends[-1]:.3g}")), limits.FACES, "points in a drawing, by a sample")


def _outlines(data: bytes) -> Iterator[Element]:
    """A path for each `d` or `points` in the text of a file."""
    end = 0
    for _ in range(limits.PLACEMENTS):
        if not (head := _DATA.search(data, end)) or (end := data.find(head[1], head.end())) < 0:
            return
        yield Element("path", "", {"d": data[head.end() : end].decode("latin-1")}, 0, None)


def _data(shape: Element) -> str:
    return shape.attributes.get("d" if shape.tag == "path" else "points", "")


def _density(shape: Element, place: int) -> float:
    """Points for each character, near `place` in the shape's data."""
    data, pen = _data(shape), Pen()
    if not data:
        with suppress(ValueError):
            outlines.draw(shape, values.Ruler((1, 1)), pen)
        return (pen.count + len(pen.subpaths)) / (SIDES // _MOST_A_CHARACTER)
    # From the last command before the place; or, in a long list of numbers, from the first command of all.
    near = max(place - 100 * _SAMPLE_LENGTH, 0)
    start = max(data.rfind(letter, near, place + 1) for letter in "mlhvcsqtaMLHVCSQTA")
    start = max(start, 0) if len(data) > _SAMPLE_LENGTH else 0
    sample = data[start : start + _SAMPLE_LENGTH]
    with suppress(ValueError):  # the sample may end within a command
        outlines.trace(pen, "M0 0 " + sample)
    return (pen.count + len(pen.subpaths) - 1) / len(sample)
