"""Formulas and groups as Boolean trees over placed solids."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from larviz.arrangement.core.solid import Solid
from larviz.booleans.tree import Boolean, Tree
from larviz.errors import LarvizError
from larviz.formulas.names import Combination, Definition
from larviz.formulas.syntax import Step, parse
from larviz.formulas.wording import nearest, shown
from larviz.scene.leaves import Terms, operands

_NOTHING = Boolean("union", ())


class Signed(NamedTuple):
    """A bounded solid, or if `complemented` all but it. Any formula is one of the two."""

    tree: Tree
    complemented: bool = False


def whole(level: Terms, solids: Sequence[Solid]) -> Boolean:
    """What the top nodes of a level make together, with an operand for each. `solids` has one for each leaf."""
    trees = Trees(level, solids)
    parts = [trees.of_name(name) for name in level.whole.operands]
    if any(part.complemented for part in parts):
        raise LarvizError("It is unbounded. Intersect the formula with a solid.")
    return Boolean(level.whole.op, tuple([part.tree for part in parts]))


class Trees:
    """The trees of one level's names and formulas. `solids` has those that they need, and with an `at(…)` all."""

    def __init__(self, level: Terms, solids: Sequence[Solid], tolerance: float | None = None) -> None:
        self._definitions, self._solids, self._tolerance = level.definitions, solids, tolerance
        self._named = {solid.name: Signed(solid) for solid in solids}
        self._atoms: dict[tuple[Fraction, ...], Signed] = {}

    def of_name(self, wanted: str) -> Signed:
        """Depth first on a stack of our own, since a chain of definitions may be of any length. It has no circle."""
        stack = [wanted]
        while wanted not in self._named:
            name = stack[-1]
            if name not in self._definitions:
                if name not in ("all", "none"):
                    raise LarvizError(
                        f'Unknown name "{shown(name)}".{nearest(name, [*self._named, *self._definitions])}'
                    )
                self._named[stack.pop()] = Signed(_NOTHING, name == "all")
            elif needed := [other for other in operands(self._definitions[name]) if other not in self._named]:
                stack += needed
            elif stack.pop() not in self._named:
                self._named[name] = self.of(self._definitions[name])
        return self._named[wanted]

    def of(self, definition: Definition) -> Signed:
        """Of a group, or of the text of a formula."""
        if isinstance(definition, Combination):
            return combined(definition.op, [self.of_name(name) for name in definition.operands])
        # Each entry is an operation with its operands so far, so that `A | B | C` is one union, made once.
        stack: list[tuple[str, list[Signed]]] = []
        for step in parse(definition):
            if step.kind in ("name", "at"):
                stack.append(("union", [self._operand(step)]))
            elif step.kind == "complement":
                tree, complemented = combined(*stack.pop())
                stack.append(("union", [Signed(tree, not complemented)]))
            else:
                right, (op, parts) = combined(*stack.pop()), stack.pop()
                parts = parts if op == step.kind else [combined(op, parts)]
                parts.append(right)
                stack.append((step.kind, parts))
        return combined(*stack[0])

    def _operand(self, step: Step) -> Signed:
        try:
            if step.kind == "name":
                return self.of_name(step.name)
            if step.point not in self._atoms:
                from larviz.booleans.atom import atom_at  # Few formulas need it.

                self._atoms[step.point] = Signed(*atom_at(self._solids, step.point, self._tolerance))
            return self._atoms[step.point]
        except LarvizError as error:
            raise step.error(str(error)) from None


def combined(op: str, parts: Sequence[Signed]) -> Signed:
    """By De Morgan's laws, the complements go to the top."""
    if len(parts) == 1:
        return parts[0]
    if op == "xor" or not any(part.complemented for part in parts):
        odd = sum(part.complemented for part in parts) % 2 == 1
        return Signed(Boolean(op, tuple([part.tree for part in parts])), odd)
    # All else is an intersection of operands and of their complements, or for a union the complement of one.
    outside = [part.complemented != (op == "union" or (op == "difference" and k > 0)) for k, part in enumerate(parts)]
    within = tuple(part.tree for part, out in zip(parts, outside) if not out)
    without = tuple(part.tree for part, out in zip(parts, outside) if out)
    if not within:
        return Signed(Boolean("union", without), op != "union")
    return Signed(Boolean("difference", (Boolean("intersection", within), *without)), op == "union")
