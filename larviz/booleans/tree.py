"""Boolean expressions over placed solids."""

from dataclasses import dataclass

from larviz.arrangement.core.solid import Solid


@dataclass(frozen=True, eq=False)
class Boolean:
    """A union, intersection, difference or xor of its operands, left to right. With none it is empty."""

    op: str
    operands: tuple["Tree", ...]


Tree = Solid | Boolean


def leaves(tree: Tree) -> list[Solid]:
    """The solids of a tree from left to right, each once."""
    found, seen, stack = [], set(), [tree]
    while stack:
        if id(tree := stack.pop()) not in seen:
            seen.add(id(tree))
            if isinstance(tree, Solid):
                found.append(tree)
            else:
                stack.extend(reversed(tree.operands))
    return found
