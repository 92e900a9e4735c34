"""Round numbers to step by."""

import math


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… times a power of ten that is at least this long."""
    power = math.floor(math.log10(least))
    return next(step for digit in (1, 2, 5, 10) if (step := float(f"{digit}e{power}")) >= least)
