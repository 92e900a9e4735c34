"""Changes to a formula that leave the rest of its text as it was typed."""

from collections.abc import Sequence
from dataclasses import dataclass

from larviz.formulas.syntax import OPERATIONS, SPELLINGS, Step, parse, quote, tokens

_LOOSE = ("union", "difference", "xor")  # these bind alike, from the left, and less tightly than an intersection


def as_operand(text: str) -> str:
    """The text in brackets, unless it is one name or one point."""
    return text if len(parse(text)) == 1 else f"({text})"


def appended(text: str, operation: str, term: str) -> str:
    """The formula that applies `term` to the whole of `text`."""
    if text.strip() == "none" and operation == "union":
        return term
    whole = f"({text})" if operation == "intersection" and parse(text)[-1].kind in _LOOSE else text
    return f"{whole} {SPELLINGS[operation][0]} {as_operand(term)}"


def widened(text: str, name: str, others: Sequence[str]) -> str:
    """The formula with the union of `name` and `others` wherever it has `name`, in brackets only where it must be."""
    for step, taker, first in sorted(_uses(text, name), key=lambda use: -use[0].position):
        end = step.position + step.length
        loose = taker is None or taker.kind in _LOOSE
        follows = taker is not None and not first and not text[taker.position + 1 : step.position].strip()
        kind = taker.kind if taker and follows else ""
        sign = "-" if kind == "difference" else "|"  # taking away a union is taking away each in turn
        chain = f" {sign} ".join([text[step.position : end], *map(quote, others)])
        bare = (loose and first) or kind in ("union", "difference")
        text = text[: step.position] + (chain if bare else f"({chain})") + text[end:]
    return text


def _uses(text: str, name: str) -> list[tuple[Step, Step | None, bool]]:
    """Each step that is this name, the operation that takes it, if any, and whether it is the first operand."""
    stack: list[Step] = []
    uses: list[tuple[Step, Step | None, bool]] = []
    for step in parse(text):
        count = 2 if step.kind in OPERATIONS else 1 if step.kind == "complement" else 0
        uses += [(stack.pop(), step, place == 0) for place in reversed(range(count))]
        stack.append(step)
    return [use for use in (*uses, (stack[0], None, True)) if use[0].kind == "name" and use[0].name == name]


@dataclass
class _Run:
    """The tokens since the last loose operator, within one pair of brackets."""

    start: int | None = None
    end: int = 0
    intersects: bool = False
    beside_loose: bool = False


def assumed_brackets(text: str) -> list[tuple[int, int]]:
    """The start and end of each intersection that binds first only by precedence, in a formula that parses."""
    spans: list[tuple[int, int]] = []
    runs, previous = [_Run()], ""

    def end_run(loose: bool) -> None:
        run = runs[-1]
        if run.intersects and (loose or run.beside_loose) and run.start is not None:
            spans.append((run.start, run.end))
        runs[-1] = _Run(beside_loose=loose)

    for token in tokens(text):
        prefix, previous = previous == "(" and token.kind in OPERATIONS, token.kind
        if prefix or token.kind == "," or token.kind in _LOOSE:
            end_run(not prefix and token.kind != ",")
            continue
        if token.kind == ")":
            end_run(False)
            runs.pop()
        run = runs[-1]
        run.start = token.position if run.start is None else run.start
        run.end = token.position + token.length
        run.intersects |= token.kind == "intersection"
        if token.kind == "(":
            runs.append(_Run())
    end_run(False)
    return sorted(spans)


def bracketed(text: str) -> str:
    """The formula with the brackets that its reading assumes."""
    marks = [mark for start, end in assumed_brackets(text) for mark in ((start, "("), (end, ")"))]
    for position, bracket in sorted(marks, reverse=True):
        text = text[:position] + bracket + text[position:]
    return text
