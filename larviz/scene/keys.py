"""Keys that are equal where shapes are, so that a shape is made once however often a scene has it."""

from collections.abc import Hashable
from weakref import WeakValueDictionary

from larviz.formulas.names import Combination, Definition
from larviz.formulas.syntax import parse
from larviz.scene.leaves import Leaf, Terms


class Key:
    """Stands for a tuple. Equal tuples get the very same key, so one that holds keys is quick to hash at any depth."""

    __slots__ = ("__weakref__", "parts")

    def __init__(self, parts: tuple) -> None:
        self.parts = parts

    def __reduce__(self) -> tuple:
        return key_of, self.parts


_known: WeakValueDictionary[tuple, Key] = WeakValueDictionary()


def key_of(*parts: Hashable) -> Key:
    return _known.get(parts) or _known.setdefault(parts, Key(parts))


def placed(leaves: list[Leaf]) -> tuple:
    """Equal for two lists of the same shapes in the same places."""
    return tuple([(leaf.key, leaf.placement, leaf.tolerance, leaf.rounding) for leaf in leaves])


def booleans(level: Terms) -> Hashable:
    """Equal for two levels that combine their solids alike, whatever their names."""
    if not level.definitions and len(level.whole.operands) == len(level.leaves):
        return level.whole.op
    index = {name: count for count, name in enumerate([*level.by_name, *level.definitions])}

    def nameless(definition: Definition) -> Hashable:
        if isinstance(definition, Combination):
            return definition.op, tuple([index[name] for name in definition.operands])
        return tuple((step.kind, index.get(step.name, step.name), step.point) for step in parse(definition))

    return tuple(map(nameless, (level.whole, *level.definitions.values())))
