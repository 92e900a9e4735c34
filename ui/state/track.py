"""What one worker process was asked for, and how far it has got."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from larviz.scene.terms import Leaf

from ..worker.lane import Lane
from ..worker.messages import Ending, Failure, Job, Message


@dataclass(frozen=True)
class Ask:
    """What a job was for. The scene may have moved on by the time that it is answered."""

    key: object = None  # the scene's geometry key; None for a frame
    meaning: object = None  # the formula, with all that its names stand for
    leaves: Sequence[Leaf] = field(default=(), compare=False)
    proposed: Mapping[str, Leaf] = field(default_factory=dict, compare=False)  # the solids of a frame


class Track:
    def __init__(self, lane: Lane) -> None:
        self._lane = lane
        self._asks: dict[int, Ask] = {}
        self.newest: Ask | None = None  # it is under way, answered, failed or cancelled
        self.busy = False
        self.failure: Failure | None = None

    def submit(self, job: Job, ask: Ask, patient: bool = False) -> None:
        self._asks[self._lane.submit(job, patient)] = self.newest = ask
        self.busy, self.failure = True, None

    def cancel(self) -> None:
        self._lane.stop(at_once=True)
        self._asks.clear()
        self.busy = False

    def forget(self) -> None:
        """Stop, as if nothing had been asked."""
        if self.busy:
            self._lane.stop()
        self._asks.clear()
        self.newest, self.busy, self.failure = None, False, None

    def receive(self, message: Message) -> Ask | None:
        """What a message answers; None if that is no longer wanted."""
        ask = self._asks.get(message.number)
        if ask and isinstance(message, Ending):
            self._asks = {number: later for number, later in self._asks.items() if number > message.number}
            if ask is self.newest:
                self.busy, self.failure = False, message if isinstance(message, Failure) else None
        return ask
