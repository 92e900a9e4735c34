"""Find a short form that holds the cells `on` and none of `off`. All other cells, and all memberships that no cell
has, may go either way. The shortest is NP-hard to find, so a few greedy searches compete.
"""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from larviz.formulas.forms import ALL, NONE, Form, all_of, any_of, odd_of, pruned

# A choice made by clicking is a simple formula and a few exceptions. A lenient search overlooks up to this many
# cells at a step, if it gains `_ODDS` times as many; they are mended afterwards.
_EXCEPTIONS = 12
_ODDS = 6
# An xor is harder to read, and so are the exceptions that a strict search weaves in. They must win by this factor.
_TANGLED = 1.2
_TRIAL_SPLITS = 40
_DEEPEST = 60


class _OverBudget(Exception):
    pass


class _Score(NamedTuple):
    """A term or its complement, and how many cells of each side it holds."""

    literal: Form
    on: int
    off: int


def shortest(on: int, off: int, terms: Sequence[Form]) -> Form:
    """The best form found. Each cell of `on` must differ from each of `off` in some term."""
    best, cost = None, math.inf
    with suppress(_OverBudget):
        if (parity := _parity(on, off, terms)) and parity.size:
            best = _mended(parity, on, off, terms)
            cost = best.size * _TANGLED
    for slack, weight in ((_EXCEPTIONS, 1), (0, _TANGLED)):
        for flipped in (False, True):
            if best and cost <= 2:
                return best
            search = _Search(min(_TRIAL_SPLITS, cost / 4), slack)
            with suppress(_OverBudget):
                form = ~search.grow(off, on, terms) if flipped else search.grow(on, off, terms)
                form = _mended(form, on, off, terms)
                if form.size * weight < cost:
                    best, cost = form, form.size * weight
                if not search.splits:  # Only a split treats the two sides differently.
                    break
    return best or pruned(_Search(math.inf).grow(on, off, terms), on, off)


def _mended(form: Form, on: int, off: int, terms: Sequence[Form]) -> Form:
    """A nearly right form, with its exceptions spelled out."""
    held = form.cells
    extra = _Search(_TRIAL_SPLITS).grow(off & held, on & held, terms)
    missing = _Search(_TRIAL_SPLITS).grow(on & ~held, off, terms)
    return pruned(any_of(all_of(form, ~extra), missing), on, off)


@dataclass
class _Search:
    budget: float
    slack: int = 0
    splits: int = 0

    def overlooks(self, wrong: int, right: int) -> bool:
        return wrong <= self.slack and wrong * _ODDS <= right

    def grow(self, on: int, off: int, terms: Sequence[Form], depth: int = 0) -> Form:
        """Peel off the terms that lie on one side; where there are none, split by the most telling term."""
        ons, offs = on.bit_count(), off.bit_count()
        if self.overlooks(ons, offs) or self.overlooks(offs, ons):
            return ALL if ons > offs else NONE
        if depth > _DEEPEST:
            return _listed(on, off, terms)
        scores = [_Score(term, (term.cells & on).bit_count(), (term.cells & off).bit_count()) for term in terms]
        scores = [score for score in scores if 0 < score.on + score.off < ons + offs]
        terms = [score.literal for score in scores]
        scores += [_Score(~term, ons - held_on, offs - held_off) for term, held_on, held_off in scores]
        within = [score for score in scores if self.overlooks(score.off, score.on)]
        apart = [_Score(literal, right, wrong) for literal, wrong, right in scores if self.overlooks(wrong, right)]
        if not within and not apart:
            return self.split(on, off, terms, max(scores, key=lambda score: _purity(score, ons, offs)).literal, depth)
        if max((score.on for score in within), default=0) * offs > max((score.on for score in apart), default=0) * ons:
            return self.peel(on, off, terms, within, depth)
        return ~self.peel(off, on, terms, apart, depth)

    def peel(self, on: int, off: int, terms: Sequence[Form], within: list[_Score], depth: int) -> Form:
        """Greedy set cover. Gains only fall, so each is counted again only when it comes to the top."""
        heap = sorted((-score.on, score.literal.negated, count) for count, score in enumerate(within))
        taken = []
        while heap and on:
            _, negated, count = heapq.heappop(heap)
            literal, _, wrong = within[count]
            gain = (literal.cells & on).bit_count()
            if not gain or not self.overlooks(wrong, gain):
                continue
            if heap and (-gain, negated, count) > heap[0]:
                heapq.heappush(heap, (-gain, negated, count))
            else:
                taken.append(literal)
                on &= ~literal.cells
        cover = any_of(*taken)
        return any_of(cover, self.grow(on, off & ~cover.cells, terms, depth + 1))

    def split(self, on: int, off: int, terms: Sequence[Form], literal: Form, depth: int) -> Form:
        self.splits += 1
        if self.splits > self.budget:
            raise _OverBudget
        inside, outside = literal.cells, ~literal.cells
        first = self.grow(on & outside, off & outside, terms, depth + 1)
        if first.fits(off & inside, on & inside):
            return odd_of(literal, first)
        if not self.overlooks((first.cells & off & inside).bit_count(), (first.cells & on & inside).bit_count()):
            first = all_of(~literal, first)
        second = self.grow(on & inside & ~first.cells, off & inside, terms, depth + 1)
        return any_of(first, all_of(literal, second))


def _purity(score: _Score, ons: int, offs: int) -> tuple[float, bool]:
    """Gini's measure of a split. Of a term and its complement, the one richer in `on` wins."""
    sides = (score.on, score.off), (ons - score.on, offs - score.off)
    return -sum(on * off / (on + off) for on, off in sides), score.on * offs > score.off * ons


def _listed(on: int, off: int, terms: Sequence[Form]) -> Form:
    """One product after another: longer than a tree, but flat however many terms there are."""
    products = []
    while on:
        products.append(_Search(0).grow(on & -on, off, terms))
        on &= ~products[-1].cells
    return any_of(*products)


def _parity(on: int, off: int, terms: Sequence[Form]) -> Form | None:
    """The xor of terms that fits all but a few cells, if there is one. No single term hints at it.

    This is Gaussian elimination over GF(2) with the pivots spread over the cells. An exception spoils it only by
    being a pivot, so a second spread is tried too.
    """
    care = on | off
    for stride in (0.618, 0.414):
        basis: list[tuple[int, int, int]] = []  # the pivot's bit, the cells, and which columns were summed
        for count, cells in enumerate([care, *(term.cells & care for term in terms[:64])]):
            cells, used = _reduced(cells, 1 << count, basis)
            if cells:
                start = int((count + 1) * stride % 1 * cells.bit_length())
                high = cells >> start << start
                basis.append((high & -high, cells, used))
        wrong, used = _reduced(on, 0, basis)
        if wrong.bit_count() <= _EXCEPTIONS:
            return odd_of(*(form for count, form in enumerate([ALL, *terms[:64]]) if used >> count & 1))
    return None


def _reduced(cells: int, used: int, basis: Sequence[tuple[int, int, int]]) -> tuple[int, int]:
    for pivot, row, summed in basis:
        if cells & pivot:
            cells, used = cells ^ row, used ^ summed
    return cells, used
