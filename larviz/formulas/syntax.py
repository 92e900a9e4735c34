"""Formula text to postfix steps and back. Nothing here recurses, so length and nesting are free."""

import operator
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import NamedTuple

from larviz.errors import LarvizError
from larviz.formulas.wording import shown

SPELLINGS = {"intersection": "&*∩", "union": "|+∪", "difference": "-\\∖−–", "xor": "^⊕", "complement": "~!"}
OPERATIONS = ("union", "intersection", "difference", "xor")
_BINDING = {"union": 1, "difference": 1, "xor": 1, "intersection": 2, "complement": 3}
_TIGHTEST = 4
_KINDS = {sign: kind for kind, signs in SPELLINGS.items() for sign in signs} | {sign: sign for sign in "(),"}
_PLAIN = re.compile(r"[^\W\d]\w*")
_NUMBER = re.compile(r"\s*([-+]?(?:\d{1,400}\.?\d{0,400}|\.\d{1,400})(?:[eE][-+]?\d{1,3})?)\s*")
_TOKEN = re.compile(
    rf'(?P<at>at\s*\((?P<point>[^()]*)\)?)|(?P<name>{_PLAIN.pattern})|"(?P<quoted>(?:[^"\\]|\\.)*+)"|(?P<macro>@CSG\b)|\S',
    re.DOTALL,
)


class FormulaError(LarvizError):
    """A mistake in a formula: `length` characters of its text, from `position`."""

    def __init__(self, message: str, position: int = 0, length: int = 1) -> None:
        super().__init__(message)
        self.position, self.length = position, length

    def within(self, name: str) -> "FormulaError":
        """The same mistake, told of the named formula that holds it."""
        return FormulaError(f'Formula "{shown(name)}", column {self.position + 1}: {self}', self.position, self.length)


class Step(NamedTuple):
    """A token. In postfix order, `name` and `at` push a set and an operation replaces its operands."""

    kind: str
    position: int
    length: int
    name: str = ""
    point: tuple[Fraction, ...] = ()

    def error(self, message: str) -> FormulaError:
        return FormulaError(message, self.position, self.length)


@dataclass
class _Bracket:
    """An open bracket: the operation of its prefix form, if any, and the operators that wait inside it."""

    opening: Step
    operation: Step | None = None
    operands: int = 0
    waiting: list[Step] = field(default_factory=list)

    def release(self, steps: list[Step], binding: int = 0) -> None:
        while self.waiting and _BINDING[self.waiting[-1].kind] >= binding:
            steps.append(self.waiting.pop())

    def end_operand(self, steps: list[Step]) -> None:
        self.release(steps)
        self.operands += 1
        if self.operation and self.operands > 1:
            steps.append(self.operation)


@lru_cache(maxsize=512)
def parse(text: str) -> tuple[Step, ...]:
    """The steps of a formula in postfix order. Infix and prefix forms mix freely."""
    steps: list[Step] = []
    start = previous = Step("start", 0, 0)
    brackets = [_Bracket(start)]
    wants_operand = True
    for token in tokens(text):
        bracket, kind = brackets[-1], token.kind
        if not wants_operand:
            wants_operand = kind != ")"
            _after_operand(token, brackets, steps, text)
        elif kind in ("name", "at"):
            steps.append(token)
            wants_operand = False
        elif kind == "(":
            brackets.append(_Bracket(token))
        elif kind == "complement":
            bracket.waiting.append(token)
        elif kind in OPERATIONS and previous.kind == "(":
            bracket.operation = token
        elif not (kind == "," and previous.kind in _BINDING and _follows_opening(previous, bracket, text)):
            raise token.error(f'A name is missing before "{text[token.position]}".')
        previous = token
    if wants_operand:
        raise previous.error("The formula is empty." if previous is start else "A name is missing at the end.")
    if len(brackets) > 1:
        raise brackets[-1].opening.error('This "(" is never closed.')
    brackets[0].release(steps)
    return tuple(steps)


def _follows_opening(token: Step, bracket: _Bracket, text: str) -> bool:
    return bracket.opening.kind == "(" and not text[bracket.opening.position + 1 : token.position].strip()


def _after_operand(token: Step, brackets: list[_Bracket], steps: list[Step], text: str) -> None:
    bracket = brackets[-1]
    if token.kind in OPERATIONS:
        bracket.release(steps, _BINDING[token.kind])
        bracket.waiting.append(token)
    elif token.kind == ",":
        if not bracket.operation:
            raise token.error("A comma belongs in a prefix form, such as (+, A, B).")
        bracket.end_operand(steps)
    elif token.kind == ")":
        if len(brackets) == 1:
            raise token.error('This ")" closes nothing.')
        brackets.pop().end_operand(steps)
        sign = bracket.operation
        # "(-A)" would be A as a prefix form, which is the opposite of what its writer means.
        if sign and sign.kind == "difference" and bracket.operands == 1 and text[sign.position + 1] != ",":
            raise sign.error("A difference needs two operands. The complement of A is ~A.")
    else:
        word = shown(text[token.position : token.position + token.length])
        raise token.error(f"An operator is missing before {word}. A name with spaces goes in double quotes.")


def tokens(text: str) -> Iterator[Step]:
    for match in _TOKEN.finditer(text):
        word, form = match.group(), match.lastgroup
        place = match.start(), len(word)
        if form == "name":
            yield Step("name", *place, word)
        elif form == "quoted":
            yield Step("name", *place, re.sub(r'\\(["\\])', r"\1", match["quoted"]))
        elif form == "at":
            if not (point := word.endswith(")") and _point(match["point"])):
                raise FormulaError("at takes the two or three numbers of a point, such as at(0.5, 0.5, 0.2).", *place)
            yield Step("at", *place, point=point)
        elif word in _KINDS:
            yield Step(_KINDS[word], *place)
        elif word == '"':
            raise FormulaError("This quote is never closed.", match.start(), len(text) - match.start())
        elif form != "macro":
            raise FormulaError(f'Unexpected "{word}". A name that is not a plain word goes in double quotes.', *place)


class _Point(tuple[Fraction, ...]):
    """A formula made by clicking looks up all its points again at each click, and a Fraction is slow to hash."""

    @cached_property
    def _hash(self) -> int:
        return super().__hash__()

    def __hash__(self) -> int:
        return self._hash


@lru_cache(maxsize=4096)
def _point(text: str) -> _Point | None:
    numbers = [number[1] if number else "" for number in map(_NUMBER.fullmatch, text.split(","))]
    return _Point(map(Fraction, numbers)) if all(numbers) and len(numbers) in (2, 3) else None


def is_plain(name: str) -> bool:
    return _PLAIN.fullmatch(name) is not None


def quote(name: str) -> str:
    """A name as a formula spells it."""
    return name if is_plain(name) else '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def rename(text: str, old: str, new: str) -> str:
    """The formula with one name changed and all else as it was typed. What follows a mistake is left alone."""
    return substitute(text, old, quote(new))


def substitute(text: str, name: str, replacement: str) -> str:
    """The formula with other text wherever it has this name."""
    pieces, done = [], 0
    try:
        for token in tokens(text):
            if token.kind == "name" and token.name == name:
                pieces += [text[done : token.position], replacement]
                done = token.position + token.length
    except FormulaError:
        pass
    return "".join(pieces) + text[done:]


class Phrase(NamedTuple):
    """Infix text, with how tightly its last operation binds, so that it gets brackets only where it needs them."""

    text: str
    binding: int = _TIGHTEST

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def complement(self) -> "Phrase":
        return Phrase("~" + self.within(_BINDING["complement"]), _BINDING["complement"])

    def joined(self, operation: str, other: "Phrase") -> "Phrase":
        binding = _BINDING[operation]
        right = other.within(binding if operation == "intersection" else binding + 1)
        return Phrase(f"{self.within(binding)} {SPELLINGS[operation][0]} {right}", binding)


_HOLDS = {"union": operator.or_, "intersection": operator.and_, "difference": operator.gt, "xor": operator.xor}


def without(text: str, names: Collection[str]) -> str:
    """The formula with these operands left out. Nothing stays of `A - B`, or of `A & ~B`, without A."""
    steps = parse(text)
    if not any(step.kind == "name" and step.name in names for step in steps):
        return text
    # What stays of each operand, and whether it held the space around all solids: then it only took away.
    stack: list[tuple[Phrase | None, bool]] = []
    for step in steps:
        if step.kind in ("name", "at"):
            gone = step.kind == "name" and step.name in names
            stack.append((None if gone else Phrase(text[step.position : step.position + step.length]), False))
        elif step.kind == "complement":
            operand, outer = stack.pop()
            stack.append((operand.complement() if operand else None, not outer))
        else:
            (right, right_outer), (left, left_outer) = stack.pop(), stack.pop()
            outer = _HOLDS[step.kind](left_outer, right_outer)
            if left and right:
                stack.append((left.joined(step.kind, right), outer))
            elif step.kind == "intersection" and (left_outer if left else right_outer) and not outer:
                stack.append((None, outer))
            else:
                stack.append((left if step.kind == "difference" else left or right, outer))
    return stack[0][0].text if stack[0][0] else "none"
