"""Leave out the groups that mean nothing, of which OpenSCAD's libraries make thousands."""

from collections.abc import Sequence

from larviz import limits
from larviz.files.openscad.branches import Branch
from larviz.files.openscad.parsing import CLOSE, Statement

_ONE_SOLID = ("linear_extrude", "rotate_extrude", "hull", "projection")
BEYOND_BASIC = frozenset(("text", "offset", "minkowski", "projection", "resize", "surface"))


def may_prune(statements: Sequence[Statement]) -> bool:
    """Leaving out idle groups renumbers the others, and programs name those of a design of the basic calls."""
    if len(statements) > limits.PLACEMENTS:
        return True
    left_out = [False]
    for call, _ in statements:
        if call is CLOSE:
            left_out.pop()
        elif call.name in BEYOND_BASIC and not (left_out[-1] or call.left_out):
            return True
        elif call.opens:
            left_out.append(left_out[-1] or call.left_out)
    return False


def pruned(name: str, children: list[Branch]) -> list[Branch]:
    """The children of the call of that name, less the groups that mean nothing there."""
    if name in _ONE_SOLID:
        return _spliced(children)
    if name == "difference":
        return children[:1] + _without_empty(children[1:])
    return children if name == "intersection" else _without_empty(children)


def _without_empty(children: Sequence[Branch]) -> list[Branch]:
    """OpenSCAD leaves an empty group for each `if` that fails and each `echo`. In a union it means nothing."""
    return [child for child in children if child.children or child.fields or child.kind != "group"]


def _spliced(children: Sequence[Branch]) -> list[Branch]:
    """The children of a node that unites them anyway, with those of bare groups in their place."""
    found, stack = [], list(reversed(children))
    while stack:
        if (child := stack.pop()).is_union:
            stack += reversed(child.children)
        else:
            found.append(child)
    return found
