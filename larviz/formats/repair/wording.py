"""Counts and places, as the messages about a mesh give them."""

import numpy as np


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def spot(point: np.ndarray) -> str:
    return "(" + ", ".join(f"{x + 0.0:.6g}" for x in point) + ")"
