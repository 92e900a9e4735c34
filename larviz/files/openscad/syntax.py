"""The text of a `.csg` file as a tree of calls with literal arguments."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from larviz import limits
from larviz.errors import LarvizError
from larviz.formulas.wording import nearest, shown

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|/\*.*?\*/)
      | (?P<number>[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|inf\b|nan\b))
      | (?P<word>\$?[^\W\d]\w*)
      | (?P<string>"(?:[^"\\]|\\.)*+")
      | (?P<sign>/\*|.)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_WORDS = {"true": True, "false": False, "undef": None}
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
_MODIFIERS = ("%", "#", "!", "*")
_DEEPEST_LIST = 8


@dataclass(eq=False)
class Call:
    """One statement. A positional argument has its index for a key, and `undef` is None."""

    name: str
    line: int
    modifiers: str = ""
    arguments: dict[str | int, Any] = field(default_factory=dict)
    children: list["Call"] = field(default_factory=list)

    @property
    def left_out(self) -> bool:
        """Whether it is disabled, or only shown in the background."""
        return "*" in self.modifiers or "%" in self.modifiers

    def bind(self, positional: Sequence[str], others: Sequence[str] = ()) -> None:
        """Give every argument its name, and refuse one whose meaning is unknown."""
        known = (*positional, *others, "convexity")
        for key in list(self.arguments):
            if isinstance(key, int) and key < len(positional):
                self.arguments[positional[key]] = self.arguments.pop(key)
            elif isinstance(key, int):
                raise LarvizError("It has too many arguments.")
            elif key not in known and not key.startswith("$"):
                raise LarvizError(f'Unknown argument "{shown(key)}".{nearest(key, known)}')

    def get(self, key: str, kinds: type | tuple[type, ...], default: Any = None) -> Any:
        value = self.arguments.get(key)
        if value is not None and not isinstance(value, kinds):
            raise LarvizError(f'"{key}" cannot be {shown(value)}.')
        return default if value is None else value

    def number(self, key: str, default: float) -> float:
        return self.get(key, float, default)

    def flag(self, key: str) -> bool:
        return self.get(key, (bool, float)) is True

    def vector(self, key: str, length: int, default: float) -> list[float]:
        """One number serves for all axes."""
        value = self.get(key, (float, list), default)
        return rows([value], key, length)[0] if isinstance(value, list) else [value] * length


def rows(value: Any, key: str, length: int | None = None) -> list[list[float]]:
    """`value`, if it is a list of lists of numbers."""
    for row in value:
        if not (isinstance(row, list) and length in (None, len(row)) and all(type(x) is float for x in row)):
            raise LarvizError(f'"{key}" holds {shown(row)}, where a list of {length or "some"} numbers belongs.')
    return value


def finite(*numbers: float) -> bool:
    return all(map(math.isfinite, numbers))


class _Reader:
    def __init__(self, text: str) -> None:
        self._tokens = self._scan(text)
        self.kind, self.word, self.line = next(self._tokens)

    @staticmethod
    def _scan(text: str) -> Iterator[tuple[str, str, int]]:
        line = last = 1
        for match in _TOKEN.finditer(text):
            if match.lastgroup != "skip":
                last = line
                yield match.lastgroup or "", match.group(), line
            line += match.group().count("\n")
        while True:
            yield "end", "", last

    def take(self) -> str:
        word = self.word
        self.kind, self.word, self.line = next(self._tokens)
        return word

    def accept(self, word: str) -> bool:
        return self.word == word and bool(self.take())

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.error(f'"{word}"')

    def error(self, expected: str) -> LarvizError:
        found = f'"{shown(self.word, 30)}"' if self.word else "the end of the file"
        return LarvizError(f"line {self.line}: Expected {expected}, but found {found}.")

    def call(self) -> Call:
        modifiers = ""
        while self.word in _MODIFIERS:
            modifiers += self.take()
        if self.word == "{":
            return Call("group", self.line, modifiers)
        if self.kind != "word":
            raise self.error("the name of a node")
        line = self.line
        call = Call(self.take().lower(), line, modifiers)
        self.expect("(")
        position = 0
        while not self.accept(")"):
            key: str | int = position
            if self.kind == "word" and self.word not in _WORDS:
                key = self.take()
                self.expect("=")
            else:
                position += 1
            call.arguments[key] = self.value(0)
            if self.word != ")":
                self.expect(",")
        return call

    def value(self, depth: int) -> Any:
        if self.kind == "number":
            return float(self.take())
        if self.kind == "string":
            return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), self.take()[1:-1])
        if self.word in _WORDS:
            return _WORDS[self.take()]
        if depth > _DEEPEST_LIST or not self.accept("["):
            raise self.error("a number, a string or a list")
        items = []
        while not self.accept("]"):
            items.append(self.value(depth + 1))
            if self.word != "]":
                self.expect(",")
        return items


def parse(text: str) -> Call:
    """The whole file, as a group. It keeps a stack of its own, as recursive designs nest deeply."""
    reader, top = _Reader(text), Call("group", 1)
    stack = [(top, True)]  # each open call, and whether braces enclose its children
    count = 0
    while reader.kind != "end" or len(stack) > 1:
        if len(stack) > 1 and stack[-1][1] and reader.accept("}"):
            stack.pop()
        elif not reader.accept(";"):
            if reader.kind == "end" and stack[-1][1]:
                raise reader.error(f'the "}}" that closes the {shown(stack[-1][0].name)} of line {stack[-1][0].line}')
            call = reader.call()
            count += 1
            limits.check(count, 10 * limits.PLACEMENTS, "statements")
            stack[-1][0].children.append(call)
            stack.append((call, reader.accept("{")))
            continue
        while not stack[-1][1]:
            stack.pop()
    return top
