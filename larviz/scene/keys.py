"""Keys that are equal where shapes are, so that a shape is made once however often a scene has it."""

from collections.abc import Hashable
from weakref import WeakValueDictionary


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
