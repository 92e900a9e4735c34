"""The text of a `.csg` file as a flat list of statements.

OpenSCAD writes one statement a line, and most lines many times over. So each distinct line is read once, with JSON's
scanner for its arguments. From the first line that is written in another way, the rest is read token by token.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from larviz import limits
from larviz.errors import LarvizError
from larviz.files.openscad.syntax import Call, tidy
from larviz.formulas.wording import shown

# A call and its line. CLOSE ends the children of the last call that is still open.
Statement = tuple[Call, int]
CLOSE = Call("}")

_HEAD = re.compile(r"([%#!*]*)\s*(\w+)\(", re.ASCII)
_KEY = re.compile(r"(\$?[A-Za-z_]\w*) = ", re.ASCII)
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
_SPECIAL = {"$fn", "$fa", "$fs"}
_ROUND = ("circle", "sphere", "cylinder", "linear_extrude", "rotate_extrude", "offset", "text", "import")
_DEEPEST_LIST = 8
_MOST_STATEMENTS = 20 * limits.PLACEMENTS  # with their closing braces
_scan = json.JSONDecoder().raw_decode


def parse(text: str) -> list[Statement]:
    """The statements of the model: all, or the branch that a `!` marks. Each call that opens is closed."""
    lines = text.split("\n")
    known: dict[str, Call | None] = {"}": CLOSE, "": None}
    found: list[Statement] = []
    for number, line in enumerate(map(str.strip, lines), 1):
        if line not in known:
            try:
                known[line] = _quickly(line) or _Reader(line, number).line_alone()
            except LarvizError:
                for statement in _Reader("\n".join(lines[number - 1 :]), number).statements():
                    found.append(statement)
                    limits.check(len(found), _MOST_STATEMENTS, "statements")
                break
        if call := known[line]:
            found.append((call, number))
    limits.check(len(found), _MOST_STATEMENTS, "statements")
    _check_braces(found)
    calls = {call for call, _ in found}
    if any(call.name in _ROUND and not _SPECIAL.issubset(call.arguments) for call in calls):
        found = list(_inheriting(found))
    return _root(found) if any("!" in call.modifiers for call in calls) else found


def _quickly(line: str) -> Call | None:
    """The call of a line just as OpenSCAD writes it. Strings are left to the other reader, for their escapes."""
    head, opens = _HEAD.match(line), line.endswith(") {")
    if not head or '"' in line or not (opens or line.endswith(");")):
        return None
    arguments: dict[str | int, Any] = {}
    at, end = head.end(), len(line) - 2 - opens
    while at < end:
        key = _KEY.match(line, at)
        if not key and arguments:
            return None
        at = key.end() if key else at
        try:
            value, at = (None, at + 5) if line.startswith("undef", at) else _scan(line, at)
            arguments[key[1] if key else 0] = float(value) if type(value) is int else value
        except (ValueError, RecursionError, OverflowError):
            return None
        if at != end and not line.startswith(", ", at):
            return None
        at += 2
    return Call(head[2].lower(), arguments, head[1], opens)


class _Reader:
    def __init__(self, text: str, line: int) -> None:
        self._tokens = self._scan(text, line)
        self.kind, self.word, self.line = next(self._tokens)

    @staticmethod
    def _scan(text: str, line: int) -> Iterator[tuple[str, str, int]]:
        last = line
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

    def line_alone(self) -> Call | None:
        """The one call of a line that ends it or opens its children. None for a comment."""
        if self.kind == "end":
            return None
        call = self.call()
        call.opens = self.accept("{")
        if not (call.opens or self.accept(";")) or self.kind != "end":
            raise self.error("one statement")
        return call

    def statements(self) -> Iterator[Statement]:
        """It keeps a stack of its own, as recursive designs nest deeply."""
        unbraced = [0]  # within each pair of braces, the open calls whose one child follows without braces
        while self.kind != "end" or unbraced[-1]:
            line = self.line
            if not unbraced[-1] and self.accept("}"):
                unbraced = unbraced[:-1] or [0]
                yield CLOSE, line
            elif not self.accept(";"):
                call = self.call()
                call.opens = not self.accept(";")
                yield call, line
                if call.opens:
                    if self.accept("{"):
                        unbraced.append(0)
                    else:
                        unbraced[-1] += 1
                    continue
            yield from [(CLOSE, line)] * unbraced[-1]
            unbraced[-1] = 0

    def call(self) -> Call:
        modifiers = ""
        while self.word in _MODIFIERS:
            modifiers += self.take()
        if self.word == "{":
            return Call("group", {}, modifiers)
        if self.kind != "word":
            raise self.error("the name of a node")
        call = Call(self.take().lower(), {}, modifiers)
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
            items.append(tidy(self.value(depth + 1)))
            if self.word != "]":
                self.expect(",")
        return items


def _check_braces(statements: list[Statement]) -> None:
    stack = []
    for statement in statements:
        if statement[0].opens:
            stack.append(statement)
        elif statement[0] is CLOSE:
            if not stack:
                raise LarvizError(f'line {statement[1]}: Expected the name of a node, but found "}}".')
            stack.pop()
    if stack:
        wanted = f'the "}}" that closes the {shown(stack[-1][0].name)} of line {stack[-1][1]}'
        raise LarvizError(f"line {statements[-1][1]}: Expected {wanted}, but found the end of the file.")


def _inheriting(statements: list[Statement]) -> Iterator[Statement]:
    """With $fn and its kin passed down. OpenSCAD itself writes them wherever they matter."""
    stack: list[dict[str | int, Any]] = [{}]
    for call, line in statements:
        if call is CLOSE:
            stack.pop()
        elif stack[-1]:
            call = replace(call, arguments=stack[-1] | call.arguments)
        if call.opens:
            stack.append({key: value for key, value in call.arguments.items() if key in _SPECIAL})
        yield call, line


def _root(statements: list[Statement]) -> list[Statement]:
    """The first branch that is marked with `!`, unless it is beneath one that is left out."""
    left_out, start, depth = [False], None, 0
    for count, (call, _) in enumerate(statements):
        if start is None and "!" in call.modifiers and not (left_out[-1] or call.left_out):
            start, depth = count, len(left_out)
        if call.opens:
            left_out.append(left_out[-1] or call.left_out)
        elif call is CLOSE:
            left_out.pop()
        if start is not None and len(left_out) == depth:
            return statements[start : count + 1]
    return statements
