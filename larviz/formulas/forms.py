"""Formulas as trees that know their cells, for the search in `shorten`.

There are only terms, unions and xors, each of which may be negated: by De Morgan that is enough, and each rule
needs writing once. A set of cells is an int; a negative one holds the outer cell, so `~` is its complement.
"""

import operator
from collections.abc import Iterable
from functools import reduce
from itertools import accumulate
from typing import NamedTuple

from larviz.formulas.syntax import Phrase, quote


class Form(NamedTuple):
    """`size` counts the names in it. `rank` is the place in the scene of the earliest."""

    op: str
    cells: int
    size: int
    parts: tuple["Form", ...] = ()
    negated: bool = False
    name: str = ""
    rank: int = 0

    def __invert__(self) -> "Form":
        return Form(self.op, ~self.cells, self.size, self.parts, not self.negated, self.name, self.rank)

    def fits(self, on: int, off: int) -> bool:
        return self.cells & on == on and not self.cells & off


NONE = Form("union", 0, 0)
ALL = ~NONE


def _joined(op: str, forms: Iterable[Form]) -> Form:
    parts = tuple(part for form in forms for part in (form.parts if form.op == op and not form.negated else [form]))
    if len(parts) < 2:
        return parts[0] if parts else NONE
    cells = reduce(operator.or_ if op == "union" else operator.xor, (part.cells for part in parts))
    return Form(op, cells, sum(part.size for part in parts), parts, rank=min(part.rank for part in parts))


def any_of(*forms: Form) -> Form:
    return ALL if any(form.negated and not form.size for form in forms) else _joined("union", forms)


def all_of(*forms: Form) -> Form:
    return ~any_of(*(~form for form in forms))


def odd_of(*forms: Form) -> Form:
    odd = _joined("xor", (~form if form.negated else form for form in forms if form.size))
    return ~odd if sum(form.negated for form in forms) % 2 else odd


def pruned(form: Form, on: int, off: int) -> Form:
    """The form without the parts that it does not need to hold all of `on` and none of `off`."""
    if form.negated:
        return ~pruned(~form, off, on)
    if form.op != "union":
        return form
    # Long parts get the first chance to go, and then those that were found last.
    parts = sorted(form.parts, key=lambda part: part.size)[::-1]
    later = list(accumulate((part.cells for part in reversed(parts)), operator.or_, initial=0))[-2::-1]
    kept = []
    for part, rest in zip(parts, later):
        if needed := on & ~rest:
            kept.append(pruned(part, needed, off))
            on &= ~kept[-1].cells
    return any_of(*reversed(kept))


def phrase(form: Form) -> Phrase:
    """Infix text for a form that names something. A bounded set needs no complement sign."""
    if form.cells < 0:
        return phrase(~form).complement()
    if form.op == "term":
        return Phrase(quote(form.name))
    parts = sorted(form.parts, key=lambda part: (part.size, part.rank))
    if form.op == "xor":
        steps = [("xor", ~part if part.cells < 0 else part) for part in parts]
    elif form.negated:
        steps = [("intersection", ~part) for part in parts if part.cells < 0]
        steps += [("difference", part) for part in parts if part.cells >= 0]
    else:
        steps = [("union", part) for part in parts]
    text = phrase(steps[0][1])
    for operation, part in steps[1:]:
        text = text.joined(operation, phrase(part))
    return text
