"""The part of a tree that moves, and the tree with that part as nothing or as everything."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TypeVar

from larviz.arrangement.core.solid import Solid
from larviz.booleans.tree import Boolean, Tree
from larviz.scene.trees import Signed, combined

Value = TypeVar("Value")
NOTHING = Boolean("union", ())


def moving_operand(tree: Tree, names: Collection[str]) -> Tree | None:
    """The one subtree that holds all these solids and no others, however often it is used; None if there is none."""
    found: dict[int, Tree] = {}

    def moves(part: Boolean, operands: Sequence[bool]) -> bool:
        if not all(operands):
            found.update((id(operand), operand) for operand, moving in zip(part.operands, operands) if moving)
        return bool(operands) and all(operands)

    if _folded(tree, lambda solid: solid.name in names, moves):
        return tree
    return next(iter(found.values())) if len(found) == 1 else None


def with_solids(tree: Tree, solids: Mapping[str, Solid]) -> Tree:
    """The same expression over the solids that now have these names."""
    return _folded(tree, lambda solid: solids[solid.name], _rebuilt)


def with_constant(tree: Tree, operand: Tree, everything: bool) -> Signed:
    """Subtrees without the operand stay the same objects."""

    def of_boolean(part: Boolean, operands: Sequence[Signed]) -> Signed:
        if part is operand:
            return Signed(NOTHING, everything)
        if all(new is old and not complemented for (new, complemented), old in zip(operands, part.operands)):
            return Signed(part)
        return combined(part.op, operands)

    return _folded(tree, lambda solid: Signed(NOTHING, everything) if solid is operand else Signed(solid), of_boolean)


def _rebuilt(part: Boolean, operands: Sequence[Tree]) -> Tree:
    return Boolean(part.op, tuple(operands))


def _folded(
    tree: Tree, of_solid: Callable[[Solid], Value], of_boolean: Callable[[Boolean, Sequence[Value]], Value]
) -> Value:
    """From the leaves up, each shared subtree once, on a stack of our own since a tree may be of any depth."""
    values: dict[int, Value] = {}
    stack = [tree]
    while stack:
        part = stack[-1]
        if id(part) in values:
            stack.pop()
        elif isinstance(part, Solid):
            values[id(part)] = of_solid(part)
        elif missing := [operand for operand in part.operands if id(operand) not in values]:
            stack += missing
        else:
            values[id(part)] = of_boolean(part, [values[id(operand)] for operand in part.operands])
    return values[id(tree)]
