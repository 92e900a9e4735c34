"""One colour for each atom or face, the same in the window and in exports."""

import numpy as np

_GOLDEN = (5**0.5 - 1) / 2


def colors(ids: np.ndarray) -> np.ndarray:
    """(n, 3) uint8. Hues step by the golden angle, so that ids close together get colours far apart."""
    ids = np.asarray(ids)
    hue = (0.96 + ids * _GOLDEN) % 1
    saturation, value = np.array([0.56, 0.42, 0.68])[ids % 3], np.array([0.95, 0.84])[ids // 3 % 2]
    turn = (np.array([5, 3, 1]) + 6 * hue[:, None]) % 6
    fade = np.clip(np.minimum(turn, 4 - turn), 0, 1)
    return np.rint(255 * value[:, None] * (1 - saturation[:, None] * fade)).astype(np.uint8)
