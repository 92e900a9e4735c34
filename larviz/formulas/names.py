"""What names stand for, and the value of a formula. A set of cells is an int whose bit i is cell i."""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce

from larviz.errors import LarvizError
from larviz.formulas.syntax import FormulaError, Step, is_plain, parse, quote
from larviz.formulas.wording import circle, nearest, shown

__all__ = ["Combination", "Definition", "FormulaError", "Namespace"]

_APPLY: dict[str, Callable[[int, int], int]] = {
    "union": operator.or_,
    "intersection": operator.and_,
    "difference": lambda left, right: left ^ (left & right),
    "xor": operator.xor,
}


@dataclass(frozen=True)
class Combination:
    """One operation over names, left to right: the meaning of a group. With no operands it is empty."""

    op: str
    operands: tuple[str, ...]


Definition = str | Combination


class Namespace:
    """Solids, groups and named formulas over one set of cells. Each name is worked out once."""

    def __init__(
        self,
        solids: Mapping[str, int],
        definitions: Mapping[str, Definition],
        universe: int,
        locate: Callable[[tuple[Fraction, ...]], int],
    ) -> None:
        self._definitions, self._universe, self._locate = definitions, universe, locate
        built_in = {"all": universe, "none": 0}
        self._values = {name: value for name, value in built_in.items() if name not in definitions} | dict(solids)

    def evaluate(self, text: str) -> int:
        """The cells of a formula. A mistake in a formula that it names is marked at that name."""
        try:
            return self._evaluate(text)
        except FormulaError as error:
            raise self.explained(error, text) from None

    def explained(self, error: FormulaError, text: str) -> FormulaError:
        """The mistake, or a better one if it lies within a known name that lacks its quotes, such as x-end-motor."""
        for name in sorted({*self._values, *self._definitions}, key=lambda name: (-len(name), name)):
            start = text.find(name, max(error.position + 1 - len(name), 0), error.position + len(name))
            if start >= 0 and not is_plain(name) and text[start - 1 : start] != '"':
                advice = f"A name that is not a plain word goes in double quotes. Did you mean {shown(quote(name))}?"
                return FormulaError(advice, start, len(name))
        return error

    def _evaluate(self, text: str) -> int:
        stack: list[int] = []
        for step in parse(text):
            if step.kind in _APPLY:
                right = stack.pop()
                stack[-1] = _APPLY[step.kind](stack[-1], right)
            elif step.kind == "complement":
                stack[-1] ^= self._universe
            else:
                stack.append(self.operand(step))
        return stack[0]

    def lookup(self, name: str) -> int:
        """The cells of a solid, a group or a named formula."""
        if name not in self._values:
            self._work_out(name)
        return self._values[name]

    def operand(self, step: Step) -> int:
        """The cells of a name or an `at`."""
        try:
            if step.kind == "name":
                return self.lookup(step.name)
            return 1 << int(self._locate(step.point))
        except LarvizError as error:
            raise step.error(str(error)) from None

    def _work_out(self, wanted: str) -> None:
        """Depth first on a stack of our own, since a chain of definitions may be of any length."""
        if wanted not in self._definitions:
            known = [*self._values, *self._definitions]
            raise FormulaError(f'Unknown name "{shown(wanted)}".{nearest(wanted, known)}', 0, len(wanted))
        path = {wanted: self._needs(wanted)}
        while path:
            name = next(reversed(path))
            try:
                needed = next(path[name], None)
                if needed is None:
                    self._values[name] = self._value(self._definitions[name])
                    path.popitem()
                    continue
            except FormulaError as error:
                raise error.within(name) from None
            if needed in path:
                names = list(path)
                raise FormulaError(
                    f"Formulas refer to each other in a circle: {circle([*names[names.index(needed) :], needed])}."
                )
            path[needed] = self._needs(needed)

    def _needs(self, name: str) -> Iterator[str]:
        """The definitions that this one names, and that have no value when their turn comes."""
        definition = self._definitions[name]
        names: Iterable[str]
        if isinstance(definition, Combination):
            names = definition.operands
        else:
            names = (step.name for step in parse(definition) if step.kind == "name")
        yield from (other for other in names if other not in self._values and other in self._definitions)

    def _value(self, definition: Definition) -> int:
        if isinstance(definition, Combination):
            return reduce(_APPLY[definition.op], map(self.lookup, definition.operands)) if definition.operands else 0
        return self.evaluate(definition)
