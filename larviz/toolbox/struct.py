"""Assemblies written as a list in which each transform applies to all that follows it."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from larviz.chain.complex import ChainComplex
from larviz.errors import LarvizError
from larviz.exact.affine import Affine
from larviz.scene import edit
from larviz.scene.model import Node
from larviz.toolbox.matrices import complex_from_cells
from larviz.toolbox.solids import as_node


def t(x: float, y: float, z: float = 0) -> Affine:
    """A translation."""
    return Affine.translation(_finite(x, y, z))


def s(x: float, y: float, z: float = 1) -> Affine:
    """A scaling."""
    return Affine.scaling(_finite(x, y, z))


def r(*radians: float) -> Affine:
    """A turn about the fixed x, y and z axes in that order; one angle is a turn about z."""
    if len(radians) not in (1, 3):
        raise LarvizError("r takes one angle or three")
    # Thirteen digits make pi / 2 a right angle exactly.
    return Affine.rotation([Fraction(f"{math.degrees(angle):.13g}") for angle in _finite(0, 0, *radians)[-3:]])


def Struct(items: Iterable[Any], name: str = "Struct") -> Node:
    """A group of nodes, complexes and `(points, faces, edges)` tuples, placed by the transforms before them.

    A nested Struct is a node like any other, so its transforms end with it. A name that is taken gets a number.
    """
    placement, children, taken = Affine.identity(), [], {name}
    for item in items:
        if isinstance(item, Affine):
            placement = placement @ item
        else:
            children.append(edit.placed_copy(_node(item), placement, taken))
    return Node(name, "group", {}, children)


def _node(item: Any) -> Node:
    if isinstance(item, tuple) and len(item) == 3:
        points, faces, edges = item
        item = complex_from_cells(points, edges, faces)
    if isinstance(item, ChainComplex):
        return as_node("Solid", item)
    if not isinstance(item, Node):
        raise LarvizError(f"a Struct holds nodes, complexes and transforms, not {type(item).__name__}")
    return item


def _finite(*numbers: float) -> tuple[float, ...]:
    if not np.isfinite(np.array(numbers, dtype=float)).all():
        raise LarvizError("a transform is made of finite numbers")
    return numbers
