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
_CHUNK = 2**18


class Census:
    """Counts the tags of a stream of XML without parsing it, and refuses as soon as there are too many."""

    _TAGS = b"triangle", b"vertex", b"item", b"component"
    _REACH = 1 + max(map(len, _TAGS))

    def __init__(self) -> None:
        self._counts = np.zeros(len(self._TAGS) + 1, np.int64)
        self._rest = b""

    @staticmethod
    def could_refuse(size: int) -> bool:
        """Whether so many bytes have room for too many of anything."""
        return size > min(4 * limits.ELEMENTS, 11 * limits.FACES, 20 * limits.PLACEMENTS)

    def add(self, chunk: bytes) -> None:
        text = self._rest + chunk
        self._rest = text[-self._REACH :]
        letters = np.frombuffer(text, np.uint8)
        starts = np.flatnonzero(letters[: -self._REACH] == ord("<"))
        firsts = letters[1:].take(starts)
        # Among the tags of 3MF, the first letter and the length tell these from all others.
        counts = [np.count_nonzero(letters[1 + len(tag) :].take(starts[firsts == tag[0]]) <= 32) for tag in self._TAGS]
        opening = np.count_nonzero(firsts >= ord("A"))
        if opening > 2 * sum(counts):  # They may have a prefix.
            counts = [count + chunk.count(b":%s " % tag) for count, tag in zip(counts, self._TAGS)]
        self._counts += [*counts, opening]
        triangles, vertices, items, components, total = self._counts.tolist()
        limits.check_so_far(triangles, limits.FACES, "faces")
        limits.check_so_far(vertices, limits.POINTS, "vertices")
        limits.check_so_far(items + components, limits.PLACEMENTS, "placed objects")
        limits.check_so_far(total - triangles - vertices, limits.ELEMENTS, "XML elements")


@dataclass(frozen=True, eq=False)
class Model:
    """The tree of a model file, from which the plain lists were cut out, to be parsed when they are wanted."""

    root: Element
    _text: bytes
    _spans: dict[str, tuple[int, int, int]]

    @classmethod
    def parse(cls, data: bytes) -> "Model":
        text, kept, spans, end = narrow(data), [], dict[str, tuple[int, int, int]](), 0
        while found := _LIST.search(text, end):
            before, stop = text[end : found.start()], text.find(b"</" + found[1], found.end())
            if stop < 0 or before.rfind(b"<!--") > before.rfind(b"-->") or b"<![" in before:
                break  # The XML parser will sort out what is broken, or only looks like a list.
            tags, lines = _tags_and_lines(text, found.end(), stop)
            # The line breaks stay, for the line numbers in messages. In a comment the parser is quick to pass them.
            kept += [before, b'<%s cut="%d"><!--' % (found[1], len(spans)), b"\n" * lines, b"-->"]
            spans[str(len(spans))], end = (found.end(), stop, tags), stop
        return cls(markup.parse(b"".join([*kept, text[end:]]), _KEYS), text, spans)

    def length(self, element: Element) -> int:
        """About how many items a list has."""
        span = self._spans.get(element.get("cut"))
        return span[2] if span else element.rows.count(b"\n")

    def triples(self, element: Element, dtype: type, cause: str) -> tuple[np.ndarray, bytes]:
        """(n, 3) the numbers of a list, and the first of them as they were written."""
        rows = bytes(element.rows)
        if span := self._spans.get(element.get("cut")):
            rows = self._plain_rows(
                *span[:2], "vertex" if element.tag == "vertices" else "triangle"
            ) or self._parsed_rows(*span[:2], element)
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


def _tags_and_lines(text: bytes, start: int, stop: int) -> tuple[int, int]:
    """How many elements open between two places, and how many lines end. NumPy counts faster than `bytes` does."""
    tags = lines = 0
    for place in range(start, stop, _CHUNK):
        letters = np.frombuffer(text, np.uint8, min(_CHUNK, stop - place) + 1, place)
        tags += int(np.count_nonzero((letters[:-1] == ord("<")) & (letters[1:] >= ord("A"))))
        lines += int(np.count_nonzero(letters[:-1] == ord("\n")))
    return tags, lines
