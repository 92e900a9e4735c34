"""What one worker process was asked for, and how far it has got."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from larviz.scene.terms import Leaf

from ..worker.lane import Lane, Urgency
from ..worker.messages import Ending, Failure, Job, Message, Progress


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
        self._then: Callable[[Ending | None], None] | None = None
        self.newest: Ask | None = None  # it is under way, answered, failed or cancelled
        self.busy = False
        self.failure: Failure | None = None
        self.progress = "starting", 0.0

    @property
    def awaited(self) -> bool:
        """Whether someone waits for the newest job's own answer."""
        return self._then is not None

    def submit(
        self, job: Job, ask: Ask, urgency: Urgency = "now", then: Callable[[Ending | None], None] | None = None
    ) -> None:
        """`then` gets the job's last message, or None if another job replaces it."""
        self._finish(None)
        self._asks[self._lane.submit(job, urgency)] = self.newest = ask
        self.busy, self.failure, self.progress, self._then = True, None, ("starting", 0.0), then

    def cancel(self) -> None:
        self._lane.stop(at_once=True)
        self._asks.clear()
        self.busy, self._then = False, None

    def forget(self) -> None:
        """Stop, as if nothing had been asked."""
        if self.busy:
            self._lane.stop()
        self._asks.clear()
        self.newest, self.busy, self.failure = None, False, None
        self._finish(None)

    def receive(self, message: Message) -> Ask | None:
        """What a message answers; None if that is no longer wanted."""
        ask = self._asks.get(message.number)
        if ask and isinstance(message, Progress):
            self.progress = message.stage, message.share
        elif ask and isinstance(message, Ending):
            self._asks = {number: later for number, later in self._asks.items() if number > message.number}
            if not self._asks:
                self.busy, self.failure = False, message if isinstance(message, Failure) else None
                self._finish(message)
        return ask

    def _finish(self, message: Ending | None) -> None:
        then, self._then = self._then, None
        if then:
            then(message)
