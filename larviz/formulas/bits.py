"""Sets of cells as integers whose bit i is cell i, and as arrays."""

import numpy as np


def pack(mask: np.ndarray) -> int:
    """From (cells,) bool."""
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def unpack(cells: int, count: int) -> np.ndarray:
    """(count,) bool. A negative integer is the complement of a set, and has all higher bits set."""
    data = (cells & (1 << count) - 1).to_bytes((count + 7) // 8, "little")
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count, bitorder="little").view(bool)
