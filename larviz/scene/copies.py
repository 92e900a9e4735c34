"""Linked copies: what each `copy` node stands for, and an order in which originals come first."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.formulas.names import Combination
from larviz.formulas.wording import circle, nearest, shown
from larviz.scene.leaves import Leaf, Terms
from larviz.scene.model import Scene, blaming


def linked(scene: Scene, leaves: Sequence[Leaf], frames: Mapping[Terms, Affine]) -> list[Leaf]:
    """Tie each copy among all the scene's leaves to its original, and give them with each after what it is made of.

    `frames` has every level, and where that stands in the scene.
    """
    homes = {name: level for level in frames for name in level.names}
    locating = {}
    for leaf in leaves:
        if leaf.node.type == "copy":
            with blaming(scene.path, leaf.node):
                level = _home(leaf.values.own["of"], homes)
                leaf.placement = leaf.placement @ frames[level]
                if _link(leaf, level):
                    locating[leaf] = level
    ordered = _ordered(scene, leaves)
    if not locating:
        return ordered
    # An atom is cut by all solids. Those that follow from such a copy are left out, or it would be made of itself.
    later = set(locating)
    for leaf in ordered:
        if not later.isdisjoint(_parts(leaf)):
            later.add(leaf)
    for leaf, level in locating.items():
        assert leaf.inner
        leaf.inner.leaves = [other for other in level.leaves if other not in later or other in leaf.inner.leaves]
    return _ordered(scene, leaves)


def _home(name: str, homes: Mapping[str, Terms]) -> Terms:
    if name not in homes:
        raise LarvizError(f'"of": No solid, group or formula is named "{shown(name)}".{nearest(name, homes)}')
    return homes[name]


def _link(copy: Leaf, level: Terms) -> bool:
    """Tells whether the original picks atoms by points."""
    name = copy.values.own["of"]
    if original := level.by_name.get(name):
        copy.original = original
        return False
    used = level.reached([name])
    definitions = {other: meaning for other, meaning in level.definitions.items() if other in used}
    copy.inner = Terms(Combination("union", (name,)), [leaf for leaf in level.leaves if leaf.name in used], definitions)
    return level.locates(used)


def _parts(leaf: Leaf) -> Iterator[Leaf]:
    return iter([leaf.original] if leaf.original else leaf.inner.leaves if leaf.inner else ())


def _ordered(scene: Scene, leaves: Sequence[Leaf]) -> list[Leaf]:
    try:
        return list(TopologicalSorter({leaf: list(_parts(leaf)) for leaf in leaves}).static_order())
    except CycleError as error:
        ring: list[Leaf] = error.args[1][:0:-1]
    first = next(count for count, leaf in enumerate(ring) if leaf.node.type == "copy")
    names: list[str] = []
    for leaf in ring[first:] + ring[:first]:
        names += [leaf.name, leaf.values.own["of"]] if leaf.node.type == "copy" and leaf.inner else [leaf.name]
    with blaming(scene.path, ring[first].node):
        raise LarvizError(f"It is a copy of itself, in a circle: {circle([*dict.fromkeys(names), names[0]])}.")
