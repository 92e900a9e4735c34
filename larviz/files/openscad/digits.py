"""How far a number of a `.csg` file may be from the one that the design had."""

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
    text = f"{size:.5e}"  # such as 3.33333e+01
    return 0.0 if text[5:7] == "00" or float(text) != size else 5 * 10.0 ** (int(text[8:]) - 6)
