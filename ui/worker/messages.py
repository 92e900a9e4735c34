"""What the window and its worker processes send each other, pickled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from larviz.algebra.algebra import Algebra
    from larviz.scene.model import Scene

    from ..display.model import Model
    from ..display.outlines import Outlines
    from ..display.skins import Skin
    from .finished import Finished


@dataclass(frozen=True)
class Job:
    """What to work out. `scene` is None if the process has it from the job before."""

    scene: "Scene | None"


@dataclass(frozen=True)
class Arrange(Job):
    """All atoms."""


@dataclass(frozen=True)
class Solve(Job):
    """The result of one formula, to be drawn; and those of `others` by name, to be exported."""

    formula: str
    others: Mapping[str, str]


@dataclass(frozen=True)
class Follow(Job):
    """One frame of a gesture. `changed` holds only the solids that differ from those of `scene`."""

    formula: str
    changed: "Scene"
    expected: Sequence[str]  # the solids that are about to move, if `changed` cannot tell yet


@dataclass(frozen=True)
class Message:
    number: int  # of the request


@dataclass(frozen=True)
class Request(Message):
    """Do this job and drop any older one. With no job, only drop."""

    job: Job | None


@dataclass(frozen=True)
class Progress(Message):
    stage: str
    share: float


@dataclass(frozen=True)
class Built(Message):
    """The solids are made, and what is made of them is yet to come."""

    outlines: "Outlines"
    problems: dict[int, str]  # solids that could not be built, and stand empty
    open_edges: "np.ndarray"  # (m, 2, 3) of meshes that are not closed
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Ending(Message):
    """The last message of a job. This bare one says that it was dropped."""


@dataclass(frozen=True)
class Arranged(Ending):
    algebra: "Algebra"
    model: "Model"
    warnings: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Solved(Ending):
    part: "Finished"
    model: "Model"
    others: "dict[str, Finished]"
    warnings: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Frame(Ending):
    """The result is `whole` less its triangles `taken`, and `moving`. What is None is as in the frame before."""

    whole: "Skin | None"
    names: Sequence[str] | None  # of the solids that the skins refer to
    taken: "np.ndarray | None"
    moving: "Skin"
    outlined: Sequence[str]  # the names of the solids that move
    outlines: "Outlines"  # of those

    def after(self, last: "Frame | None") -> "Frame":
        """With all that was left out."""
        left_out = [name for name in ("whole", "names", "taken") if getattr(self, name) is None]
        return replace(self, **{name: getattr(last, name) for name in left_out})


@dataclass(frozen=True)
class Failure(Ending):
    text: str
    details: str = ""
    too_many: bool = False  # the atoms would not fit in memory
