"""Lets a result be placed and combined as a node is."""

from collections.abc import Callable
from typing import Any, ClassVar


class Operand:
    """Each method gives a `Node` that holds the mesh, or the outline, and not how it was made."""

    # Scenes are a layer above, so `scene/node.py` supplies this.
    _node_of: ClassVar[Callable[[Any], Any]]

    def named(self, name: str) -> Any:
        """As a node of this name."""
        return self._node_of().named(name)

    def translate(self, offset: Any) -> Any:
        """As a node, moved by [x, y, z] or [x, y]."""
        return self._node_of().translate(offset)

    def rotate(self, degrees: Any) -> Any:
        """As a node, turned by [x, y, z] about the fixed axes in that order, or by one number about z."""
        return self._node_of().rotate(degrees)

    def scale(self, factors: Any) -> Any:
        """As a node, scaled from the origin by one factor or by one for each axis."""
        return self._node_of().scale(factors)

    def mirror(self, normal: Any) -> Any:
        """As a node, mirrored in the plane through the origin that is square to [x, y, z] or [x, y]."""
        return self._node_of().mirror(normal)

    def transform(self, matrix: Any) -> Any:
        """As a node, under a 4×4 matrix."""
        return self._node_of().transform(matrix)

    def __or__(self, other: Any) -> Any:
        return self._node_of() | other

    def __and__(self, other: Any) -> Any:
        return self._node_of() & other

    def __sub__(self, other: Any) -> Any:
        return self._node_of() - other

    def __xor__(self, other: Any) -> Any:
        return self._node_of() ^ other

    def __radd__(self, other: Any) -> Any:
        return self if type(other) is int and not other else NotImplemented  # `sum` starts from 0

    __add__, __mul__ = __or__, __and__
