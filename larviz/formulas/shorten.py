"""Atoms in, formula out."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import lru_cache

import numpy as np

from larviz.formulas.bits import pack, unpack
from larviz.formulas.forms import Form, phrase
from larviz.formulas.search import shortest
from larviz.formulas.syntax import quote


def formula_for(
    chosen: np.ndarray,
    terms: Mapping[str, int],
    point_of: Callable[[int], Sequence[float]],
    taken: Collection[str] = (),
) -> str:
    """A short formula whose cells are exactly `chosen`, a (cells,) bool array with the outer cell first.

    `terms` gives the cells of each bounded set that may be named. `at(…)`, at the point that `point_of` gives, is used
    only for an atom that lies in the same terms as one on the other side. `taken` holds any other names that have a
    meaning, since one of them may be `all` or `none`.
    """
    chosen = np.asarray(chosen, dtype=bool)
    kinds = _kinds(tuple(terms.values()), len(chosen))
    total = np.bincount(kinds)
    picked = np.bincount(kinds[chosen], minlength=len(total))
    # Cells of one kind go with their majority, or either way in a tie. No point can name the outer cell.
    vote = 2 * picked - total
    vote[kinds[0]] = 1 if chosen[0] else -1
    forms = [Form("term", cells, 1, name=name, rank=rank) for rank, (name, cells) in enumerate(terms.items()) if cells]
    form = shortest(pack((vote > 0)[kinds]), pack((vote < 0)[kinds]), forms)

    held = unpack(form.cells, len(chosen))
    steps = [("|", cell) for cell in np.flatnonzero(chosen & ~held)] + [
        ("-", cell) for cell in np.flatnonzero(held & ~chosen)
    ]
    exceptions = "".join(f" {sign} {_at(point_of(int(cell)))}" for sign, cell in steps)
    if form.size:
        return phrase(form).text + exceptions
    if exceptions and not form.negated:
        return exceptions.removeprefix(" | ")
    return _constant(form.negated, {*terms, *taken}) + exceptions


def _constant(everything: bool, taken: Collection[str]) -> str:
    word, other = ("all", "none") if everything else ("none", "all")
    if word not in taken:
        return word
    return f"~{other}" if other not in taken else f"{quote(word)} {'| ~' if everything else '- '}{quote(word)}"


def _at(point: Sequence[float]) -> str:
    return f"at({', '.join(repr(float(x) + 0.0).removesuffix('.0') for x in point)})"


@lru_cache(maxsize=2)
def _kinds(terms: tuple[int, ...], count: int) -> np.ndarray:
    """(cells,) int, equal for cells that lie in the same terms."""
    kinds = np.zeros(count, dtype=np.int64)
    for start in range(0, len(terms), 32):
        for cells in terms[start : start + 32]:
            kinds = kinds << 1 | unpack(cells, count)
        kinds = np.unique(kinds, return_inverse=True)[1]
    return kinds
