"""What the window and its worker process send each other, pickled."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import numpy as np

    from larviz.algebra.algebra import Algebra
    from larviz.scene.model import Scene

    from ..display.model import Model
    from ..display.outlines import Outlines


@dataclass(frozen=True)
class Message:
    number: int  # of the request


@dataclass(frozen=True)
class Request(Message):
    """Arrange this scene and drop any older job. With no scene, only drop."""

    scene: "Scene | None"


@dataclass(frozen=True)
class Progress(Message):
    stage: str
    share: float


@dataclass(frozen=True)
class Built(Message):
    """The solids are made, and the arrangement is yet to come."""

    outlines: "Outlines"
    problems: dict[int, str]  # solids that could not be built, and stand empty
    open_edges: "np.ndarray"  # (m, 2, 3) of meshes that are not closed
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Ending(Message):
    """The last message of a job. This bare one says that it was dropped."""


@dataclass(frozen=True)
class Answer(Ending):
    algebra: "Algebra"
    model: "Model"
    warnings: tuple[str, ...]
    seconds: float


@dataclass(frozen=True)
class Failure(Ending):
    text: str
    details: str = ""
