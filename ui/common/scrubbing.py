"""Changing a number by dragging sideways."""

from fractions import Fraction

from PyQt6.QtCore import Qt

from .steps import round_step

HINT = "Drag sideways to change it: with Shift finely, with Ctrl coarsely"
PIXELS_A_STEP = 4


def scrub_step(value: float, otherwise: float = 1.0) -> Fraction:
    """A round step at which a drag across a panel about doubles a value. `otherwise` stands in for a value of 0."""
    return Fraction(f"{round_step((abs(value) or otherwise) / 50):g}")


class Scrub:
    """One drag. It adds up the mouse's moves, so that pressing Shift on the way makes no jump."""

    def __init__(self, x: float, step: Fraction, whole: bool = False) -> None:
        self._x, self._step, self._whole = x, step, whole
        self._sum = 0.0

    def amount(self, x: float, keys: Qt.KeyboardModifier) -> Fraction:
        """How much is to be added to the value at the start, with the mouse now here."""
        step = self._step
        if keys & Qt.KeyboardModifier.ShiftModifier:
            step /= 10
        elif keys & Qt.KeyboardModifier.ControlModifier:
            step *= 10
        # A count is dearer to get wrong by one than a length is by a step, so it moves more slowly.
        self._sum += float(step) * (x - self._x) / (PIXELS_A_STEP * (3 if self._whole else 1))
        self._x = x
        unit = max(step, Fraction(1)) if self._whole else step
        return round(self._sum / unit) * unit
