"""What the workers have answered, each with the scene that it is of."""

from collections.abc import Sequence
from dataclasses import dataclass

from larviz.scene.terms import Leaf

from ..display.model import Model
from ..worker.finished import Finished
from ..worker.messages import Built
from .track import Ask


@dataclass(frozen=True)
class Solids:
    """The solids as they were made, before anything cut them."""

    built: Built
    key: object  # the scene's geometry key
    leaves: Sequence[Leaf]


@dataclass(frozen=True)
class Early:
    """A result that has come ahead of its atoms."""

    part: Finished
    model: Model
    ask: Ask

    @property
    def leaves(self) -> Sequence[Leaf]:
        return self.ask.leaves
