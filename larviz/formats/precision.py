"""Tell from a file's numbers how far rounding may have moved its points."""

import math
import re

import numpy as np

SINGLE_DIGITS, DOUBLE_DIGITS = 9, 17
# Rounding leaves all sorts of last digits; a design's round numbers end in few, and say nothing of precision.
VARIED_LAST_DIGITS = 5
_USUAL_DIGITS = 6  # what C's %g writes
_SAMPLE = 600


def written_digits(text: bytes) -> int:
    """The most significant digits that a number near the start of `text` is written with, trailing zeros included."""
    mantissas = re.findall(rb"[1-9]\d*", text[:8192].replace(b".", b""))
    return max(map(len, mantissas), default=0)


def single_rounding(points: np.ndarray) -> float:
    """How far rounding to 32-bit floats may move one of `points` (n, d)."""
    largest = float(np.abs(points).max(initial=0))
    return math.sqrt(points.shape[1]) * math.ldexp(1, math.frexp(largest)[1] - 25) if largest else 0.0


def estimate(points: np.ndarray, written: int) -> float:
    """A bound on the rounding of `points` (n, d), in a file that has room for `written` significant digits.

    The values themselves are asked first, since a file often passes on the rounding of an earlier one: single
    precision printed in full, or six digits stored as floats.
    """
    sample = _sample(points)
    if not sample:
        return 0.0
    stored_single = all(_as_single(value) == value for value in sample)
    mantissas = [_mantissa(np.float32(value) if stored_single else value) for value in sample]
    digits = max(map(len, mantissas))
    last_digits = {mantissa[-1] for mantissa in mantissas if len(mantissa) == digits}
    rounded = digits >= 4 and len(last_digits) >= VARIED_LAST_DIGITS
    if stored_single and (digits > 7 or not rounded and written > 7):
        return single_rounding(points)
    largest = sample[-1]
    if not rounded:
        digits = max(digits, written, _USUAL_DIGITS)
    elif written > digits:  # a larger number had room for more digits and needed none, so it is round
        largest = max(value for value, mantissa in zip(sample, mantissas) if len(mantissa) >= digits - 1)
    decimal = math.sqrt(points.shape[1]) * 0.5 * 10.0 ** (math.floor(math.log10(largest)) + 1 - min(digits, 16))
    # Had the numbers been floats once, the nearest floats would print as they do.
    once_single = digits > _USUAL_DIGITS and all(
        float(f"{_as_single(value):.{len(mantissa) - 1}e}") == value for value, mantissa in zip(sample, mantissas)
    )
    return decimal + (single_rounding(points) if once_single or stored_single and digits > _USUAL_DIGITS else 0.0)


def _sample(points: np.ndarray) -> list[float]:
    """Some different magnitudes in rising order, with the largest among them."""
    sizes = np.abs(points[np.isfinite(points)], dtype=float)
    if not sizes.size:
        return []
    spread = np.unique(np.append(sizes[:: len(sizes) // 30_000 * 3 + 1], sizes.max()))
    spread = spread[spread > 1e-300]
    return spread[:: -(len(spread) // _SAMPLE + 1)][::-1].tolist()


def _as_single(value: float) -> float:
    return float(np.float32(value)) if value < 1e38 else math.inf


def _mantissa(value: float | np.float32) -> str:
    """The fewest digits that tell `value` from its neighbours of the same type."""
    return np.format_float_scientific(value).partition("e")[0].replace(".", "")
