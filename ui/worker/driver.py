"""The worker processes of one window."""

import sys

from .lane import Lane

# Seconds. Each frame of a drag passes through three threads, and by default each may wait 5 ms for its turn.
SWITCH_INTERVAL = 0.0005


class Driver:
    """One process for results and one for atoms, so that no result ever waits for atoms."""

    def __init__(self) -> None:
        sys.setswitchinterval(SWITCH_INTERVAL)
        self.results, self.atoms = Lane(), Lane(background=True)

    @property
    def number(self) -> int:
        """How many times atoms have been asked for."""
        return self.atoms.number

    @property
    def running(self) -> bool:
        return self.results.running is not None or self.atoms.running is not None

    def close(self) -> None:
        self.results.close()
        self.atoms.close()
