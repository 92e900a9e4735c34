"""Arithmetic on parameters, in rationals. It is parsed here and never run as code."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import Any

from larviz.errors import LarvizError
from larviz.exact.affine import cos_sin, rational
from larviz.formulas.syntax import is_plain
from larviz.formulas.wording import circle, nearest, shown
from larviz.scene.frozen import Frozen, to_json

# The cube of the largest number must fit a float; the other bounds keep `9^9^9` and its kin from running for ever.
LARGEST = 10**60
_MOST_BITS = 4096
_DEEPEST = 100
_TOKEN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^\W\d]\w*|\*\*|\S")


def _root(x: Fraction) -> Fraction:
    top, bottom = math.isqrt(x.numerator), math.isqrt(x.denominator)
    return Fraction(top, bottom) if Fraction(top, bottom) ** 2 == x else rational(math.sqrt(x))


def _power(base: Fraction, exponent: Fraction) -> Fraction:
    if exponent.denominator == 1 and _bits(base) * abs(exponent) <= _MOST_BITS:
        return base**exponent.numerator
    return rational(math.pow(base, exponent))


def _degrees(inverse: Callable[..., float]) -> Callable[..., Fraction]:
    return lambda *numbers: Fraction(f"{math.degrees(inverse(*numbers)):.15g}")


def _bits(x: Fraction) -> int:
    return max(x.numerator.bit_length(), x.denominator.bit_length())


CONSTANTS = {"pi": rational(math.pi)}
FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": abs,
    "min": lambda *numbers: min(numbers),
    "max": lambda *numbers: max(numbers),
    "floor": math.floor,
    "ceil": math.ceil,
    "round": lambda x: math.floor(abs(x) + Fraction(1, 2)) * (1 if x > 0 else -1),
    "sqrt": _root,
    "cos": lambda x: cos_sin(x)[0],
    "sin": lambda x: cos_sin(x)[1],
    "tan": lambda x: cos_sin(x)[1] / cos_sin(x)[0],
    "asin": _degrees(math.asin),
    "acos": _degrees(math.acos),
    "atan": _degrees(math.atan),
    "atan2": _degrees(math.atan2),
}
_BINARY: dict[str, tuple[int, Callable[..., Any]]] = {
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "%": (2, operator.mod),
    "^": (3, _power),
    "**": (3, _power),
}


class _Reader:
    """Precedence climbing over the tokens of one expression."""

    def __init__(self, text: str, names: Mapping[str, Fraction]) -> None:
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.names = names

    def expression(self, depth: int, binding: int = 1) -> Fraction:
        if depth > _DEEPEST:
            raise LarvizError(f"It is nested more than {_DEEPEST} levels deep.")
        value = self.operand(depth + 1)
        while self.tokens[-1] in _BINARY and _BINARY[self.tokens[-1]][0] >= binding:
            own, apply = _BINARY[self.tokens.pop()]
            value = apply(value, self.expression(depth + 1, min(own + 1, 3)))
            if _bits(value) > _MOST_BITS:
                value = rational(float(value))
        return value

    def operand(self, depth: int) -> Fraction:
        token = self.tokens.pop()
        if token in ("+", "-"):
            return self.expression(depth, 3) * (1 if token == "+" else -1)
        if token == "(":
            value = self.expression(depth)
            self.expect(")")
            return value
        if token.lstrip(".")[:1].isdecimal():
            return _decimal(token)
        if not is_plain(token):
            raise LarvizError(f'A number is missing before "{token}".' if token else "A number is missing at the end.")
        if self.tokens[-1] == "(":
            return self.call(token, depth)
        if token not in self.names and token not in CONSTANTS:
            raise LarvizError(f'Unknown parameter "{shown(token)}".{nearest(token, self.names)}')
        return self.names[token] if token in self.names else CONSTANTS[token]

    def call(self, name: str, depth: int) -> Fraction:
        if name not in FUNCTIONS:
            raise LarvizError(f'Unknown function "{shown(name)}".{nearest(name, FUNCTIONS)}')
        arguments: list[Fraction] = []
        while self.tokens[-1] == ("," if arguments else "("):
            self.tokens.pop()
            arguments.append(self.expression(depth))
        self.expect(")")
        try:
            return rational(FUNCTIONS[name](*arguments))
        except TypeError:
            raise LarvizError(f"{name} does not take {len(arguments)} numbers.") from None

    def expect(self, wanted: str) -> None:
        token = self.tokens.pop()
        if token != wanted:
            raise LarvizError(f'Unexpected "{shown(token)}".' if token else f'A "{wanted}" is missing.')


@lru_cache(maxsize=4096)
def _decimal(text: str) -> Fraction:
    if len(text) > 500 or abs(int(text.lower().partition("e")[2] or 0)) > 500:
        raise LarvizError(f"The number {shown(text, 20)} is out of range.")
    return Fraction(text)


def number(value: Any, names: Mapping[str, Fraction]) -> Fraction:
    """The exact value of a JSON number, or of an expression over these names."""
    if isinstance(value, str):
        exact = _evaluate(value, names)
    elif isinstance(value, bool) or not isinstance(value, int | float):
        raise LarvizError(f"Expected a number or an expression, not {shown(to_json(value))}.")
    elif isinstance(value, int):
        exact = Fraction(value)
    elif math.isfinite(value):
        exact = _decimal(repr(value))
    else:
        raise LarvizError(f"The number {shown(value)} is not finite.")
    if abs(exact.numerator) > LARGEST * exact.denominator:
        raise LarvizError(f"The number is too large: the limit is {LARGEST:.0e}.")
    return exact


def _evaluate(text: str, names: Mapping[str, Fraction]) -> Fraction:
    reader = _Reader(text, names)
    try:
        value = reader.expression(0)
        reader.expect("")
        return value
    except ZeroDivisionError:
        cause = "It divides by zero."
    except (ValueError, OverflowError):
        cause = "Its value is not a finite real number."
    except LarvizError as error:
        cause = str(error)
    raise LarvizError(f'In "{shown(text)}": {cause}')


def _mentions(text: str) -> list[re.Match[str]]:
    tokens = list(_TOKEN.finditer(text))
    after = [token.group() for token in tokens[1:]] + [""]
    return [token for token, following in zip(tokens, after) if following != "(" and is_plain(token.group())]


def renamed(value: Any, old: str, new: str) -> Any:
    """A number, an expression or nested tuples of them, with one parameter's name changed."""
    if isinstance(value, tuple):
        return tuple(renamed(item, old, new) for item in value)
    if isinstance(value, str):
        for token in reversed(_mentions(value)):
            if token.group() == old:
                value = value[: token.start()] + new + value[token.end() :]
    return value


@lru_cache(maxsize=32)
def parameter_values(parameters: Frozen) -> Mapping[str, Fraction]:
    """The value of each parameter. They may refer to each other in any order."""
    needs = {
        name: [token.group() for token in _mentions(value) if token.group() in parameters]
        for name, value in parameters.items()
        if isinstance(value, str)
    }
    try:
        order = list(TopologicalSorter({name: needs.get(name, ()) for name in parameters}).static_order())
    except CycleError as error:
        raise LarvizError(f"Parameters refer to each other in a circle: {circle(error.args[1][::-1])}.") from None
    values = dict.fromkeys(parameters, Fraction(0))
    for name in order:
        try:
            if not (isinstance(name, str) and is_plain(name)):
                raise LarvizError("Its name must be a word of letters, digits and underscores.")
            values[name] = number(parameters[name], values)
        except LarvizError as error:
            raise LarvizError(f'parameter "{shown(name)}": {error}') from None
    return values
