"""The vertices and triangles of a model. They are nearly all of its text, and too many for an XML parser's pace."""

import re
from dataclasses import dataclass

import numpy as np

from larviz import limits
from larviz.errors import LarvizError
from larviz.formats import markup
from larviz.formats.lines import parse_numbers
from larviz.formats.markup import Element
from larviz.formats.text import narrow

_KEYS = {"vertex": ("x", "y", "z"), "triangle": ("v1", "v2", "v3")}
_LIST = re.compile(rb"<(vertices|triangles)>")
_CHUNK = 2**22


class Census:
    """Counts the tags of a stream of XML without parsing it, and refuses as soon as there are too many."""

    def __init__(self) -> None:
        self._triangles = self._vertices = self._others = 0
        self._rest = b""

    @staticmethod
    def could_refuse(size: int) -> bool:
        return size > min(len("<a/>") * limits.ELEMENTS, len("<triangle/>") * limits.FACES)

    def add(self, chunk: bytes) -> None:
        reach = len("<triangle")
        text = self._rest + chunk
        self._rest = text[-reach:]
        letters = np.frombuffer(text, np.uint8)
        tags = np.flatnonzero(letters[:-reach] == ord("<"))
        first = letters[1:][tags]
        triangles = np.count_nonzero((first == ord("t")) & (letters[len("<triangle") :][tags] <= ord(" ")))
        vertices = np.count_nonzero((first == ord("v")) & (letters[len("<vertex") :][tags] <= ord(" ")))
        opening = np.count_nonzero(first >= ord("A"))
        if opening > 2 * (triangles + vertices):  # They may have a prefix.
            triangles, vertices = triangles + chunk.count(b":triangle "), vertices + chunk.count(b":vertex ")
        self._triangles, self._vertices = self._triangles + int(triangles), self._vertices + int(vertices)
        self._others += int(opening - triangles - vertices)
        limits.check_so_far(self._triangles, limits.FACES, "faces")
        limits.check_so_far(self._vertices, limits.POINTS, "vertices")
        limits.check_so_far(self._others, limits.ELEMENTS, "XML elements")


@dataclass(frozen=True, eq=False)
class Model:
    """The tree of a model file, from which the plain lists were cut out, to be parsed when they are wanted."""

    root: Element
    _text: bytes
    _spans: dict[str, tuple[int, int]]

    @classmethod
    def parse(cls, data: bytes) -> "Model":
        text, kept, spans, end = narrow(data), [], dict[str, tuple[int, int]](), 0
        while found := _LIST.search(text, end):
            before, stop = text[end : found.start()], text.find(b"</" + found[1], found.end())
            if stop < 0 or before.rfind(b"<!--") > before.rfind(b"-->") or b"<![" in before:
                break  # The XML parser will sort out what is broken, or only looks like a list.
            # The line breaks stay, for the line numbers in messages.
            kept += [before, b'<%s cut="%d">' % (found[1], len(spans)), b"\n" * text.count(b"\n", found.end(), stop)]
            spans[str(len(spans))], end = (found.end(), stop), stop
        return cls(markup.parse(b"".join([*kept, text[end:]]), _KEYS), text, spans)

    def length(self, element: Element) -> int:
        """About how many items a list has."""
        span = self._spans.get(element.get("cut"))
        return self._text.count(b"<" + _item_of(element).encode(), *span) if span else element.rows.count(b"\n")

    def triples(self, element: Element, dtype: type, cause: str) -> tuple[np.ndarray, bytes]:
        """(n, 3) the numbers of a list, and the first of them as they were written."""
        rows = bytes(element.rows)
        if span := self._spans.get(element.get("cut")):
            rows = self._plain_rows(*span, _item_of(element)) or self._parsed_rows(*span, element)
        numbers = parse_numbers(rows, dtype)
        if numbers is None or len(numbers) != 3 * rows.count(b"\n"):
            raise element.error(cause)
        return numbers.reshape(-1, 3), rows[:8192]

    def _plain_rows(self, start: int, stop: int, tag: str) -> bytes | None:
        """A line for each item, if all are spelled as nearly every program does: with their three keys first."""
        values = "".join(rf'\s+{key}="([^"<&]*)"' for key in _KEYS[tag])
        pattern, lines = re.compile(f"<{tag}{values}".encode()), []
        while start < stop:
            end = self._text.find(b"<", start + _CHUNK, stop)
            end = stop if end < 0 else end
            found = pattern.findall(self._text, start, end)
            if len(found) != self._text.count(b"<", start, end):
                return None
            lines.append(b"\n".join([*map(b" ".join, found), b""]))
            start = end
        return b"".join(lines)

    def _parsed_rows(self, start: int, stop: int, element: Element) -> bytes:
        try:
            return bytes(markup.parse(b"<list>" + self._text[start:stop] + b"</list>", _KEYS).rows)
        except LarvizError as error:
            raise element.error(f"counting from here, {error}") from None


def _item_of(element: Element) -> str:
    return "vertex" if element.tag == "vertices" else "triangle"
