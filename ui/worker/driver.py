"""The worker processes of one window."""

from .lane import Lane


class Driver:
    """One process for results and one for atoms, so that no result ever waits for atoms."""

    def __init__(self) -> None:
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
