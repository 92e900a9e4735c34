"""The formula that a click on atoms writes."""

from collections.abc import Callable

import numpy as np

from larviz.formulas.rewrite import appended


def amended(text: str, held: np.ndarray, wanted: np.ndarray, formula_for: Callable[[np.ndarray], str]) -> str:
    """`text`, whose cells are `held`, with a term that adds and one that takes away, so that they are `wanted`.

    Both are (cells,) bool. Each term names exactly the cells that change. A shorter one that also covered cells
    which need no change, such as `| A` after `A - B - C`, would undo the rest of the formula once a solid moves.
    """
    for operation, cells in (("union", wanted & ~held), ("difference", held & ~wanted)):
        if cells.any():
            text = appended(text, operation, formula_for(cells))
    return text
