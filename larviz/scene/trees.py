"""Formulas and groups as Boolean trees over placed solids."""

from collections.abc import Sequence

from larviz.arrangement.core.solid import Solid
from larviz.booleans.tree import Boolean, Tree
from larviz.formulas.names import Combination
from larviz.scene.terms import Terms


def whole(level: Terms, solids: Sequence[Solid]) -> Boolean:
    """The union of the top nodes, with an operand for each. `solids` has one for each leaf."""
    named = {solid.name: solid for solid in solids}

    def tree(name: str) -> Tree:
        if name in named:
            return named[name]
        group = level.definitions[name]
        assert isinstance(group, Combination)
        return Boolean(group.op, tuple(map(tree, group.operands)))

    return Boolean("union", tuple(map(tree, level.whole.operands)))
