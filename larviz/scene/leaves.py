"""The solids of a scene before any geometry is made, and the levels in which they are arranged together."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from larviz.exact.affine import Affine
from larviz.formulas.names import Combination, Definition
from larviz.formulas.syntax import parse
from larviz.scene.model import Node
from larviz.scene.values import Values


@dataclass(eq=False, slots=True)
class Leaf:
    """One solid, placed in the frame of its level."""

    name: str
    node: Node
    values: Values
    placement: Affine
    tolerance: Fraction | None
    rounding: float = 0.0
    part: str | None = None  # picks from the node's file
    inner: "Terms | None" = None  # what it is made of: its children, or what it is a copy of
    original: "Leaf | None" = None  # of a copy of one solid, whose shape it shares
    points_only: bool = False  # a hull takes it, so it need not be closed
    # The rest follows from the above, and from what it is made of.
    key: Hashable = None  # equal for two solids whose shapes are the same in their own coordinates
    dimension: int = 0  # 0 if nothing tells
    generation: int = 0  # higher than that of all that it is made of
    placements: int = 1  # how many solids go into it, with each reuse counted
    endless: bool = False  # a halfspace, or something that reaches as far as one

    @property
    def lifted(self) -> bool:
        """Whether it is flat, and placed outside the plane z = 0."""
        from_x, from_y, _, lift = self.placement.numerators[8:]
        return self.dimension == 2 and bool(from_x or from_y or lift)


@dataclass(eq=False)
class Terms:
    """A level: solids that are arranged together. `whole` is the union of the top nodes.

    `complete` is False if a drawing could not be read, so that the names of its shapes are unknown. Only a scene's top
    level has `every`: the leaves of all levels, each after those that it is made of.
    """

    whole: Combination
    leaves: list[Leaf] = field(default_factory=list)
    definitions: dict[str, Definition] = field(default_factory=dict)
    complete: bool = True
    every: list[Leaf] = field(default_factory=list)
    passed: set[str] = field(default_factory=set)  # the checks that need not be made again

    @property
    def names(self) -> set[str]:
        return {*self.by_name, *self.definitions}

    @cached_property
    def by_name(self) -> dict[str, Leaf]:
        return {leaf.name: leaf for leaf in self.leaves}

    @property
    def dimension(self) -> int:
        """That of its first solid that has one, or 0."""
        return next((leaf.dimension for leaf in self.leaves if leaf.dimension), 0)

    def reached(self, names: Iterable[str]) -> set[str]:
        """These names, and all that their definitions lead to."""
        found, stack = set(), list(names)
        while stack:
            if (name := stack.pop()) not in found:
                found.add(name)
                if name in self.definitions:
                    stack += operands(self.definitions[name])
        return found

    def locates(self, names: Iterable[str]) -> bool:
        """Whether one of these names is a formula with an `at(…)`, whose atom any solid may bound."""
        texts = (text for name in names if isinstance(text := self.definitions.get(name), str))
        return any(step.kind == "at" for text in texts for step in parse(text))


def operands(definition: Definition) -> Iterator[str]:
    """The names that a group or a formula uses."""
    if isinstance(definition, Combination):
        return iter(definition.operands)
    return (step.name for step in parse(definition) if step.kind == "name")


def placed_key(leaves: list[Leaf]) -> tuple:
    """Equal for two lists of the same shapes in the same places."""
    return tuple([(leaf.key, leaf.placement, leaf.tolerance, leaf.rounding) for leaf in leaves])


def booleans_key(level: Terms) -> Hashable:
    """Equal for two levels that combine their solids alike, whatever their names."""
    if not level.definitions and len(level.whole.operands) == len(level.leaves):
        return level.whole.op
    index = {name: count for count, name in enumerate([*level.by_name, *level.definitions])}

    def nameless(definition: Definition) -> Hashable:
        if isinstance(definition, Combination):
            return definition.op, tuple([index[name] for name in definition.operands])
        return tuple((step.kind, index.get(step.name, step.name), step.point) for step in parse(definition))

    return tuple(map(nameless, (level.whole, *level.definitions.values())))
