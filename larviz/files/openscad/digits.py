"""How far a number of a `.csg` file may be from the one that the design had."""

import math
from collections.abc import Iterable
from functools import lru_cache


def error_of(numbers: Iterable[float]) -> float:
    """Half a unit in the sixth digit of the largest number that has five or six, and so was likely rounded."""
    for size in sorted(map(abs, numbers), reverse=True):
        if error := _error(size):
            return error
    return 0.0


@lru_cache(maxsize=1 << 14)
def _error(size: float) -> float:
    if float(f"{size:.4g}") == size or float(f"{size:.6g}") != size:
        return 0.0
    return 5 * 10.0 ** (math.floor(math.log10(size)) - 6)
