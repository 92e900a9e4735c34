"""Sums of parameters, so that a position can be written as `length - 7` and follow the length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from larviz.errors import LarvizError
from larviz.exact.affine import rational
from larviz.modelling.frames import tidy
from larviz.scene import expressions, placing
from larviz.scene.frozen import freeze
from larviz.scene.model import Scene

# An expression counts as a sum if it acts as one when its parameters move this far, which no ordinary `max` survives.
_PROBES = (Fraction(10007, 3), Fraction(-7919, 7))


@dataclass(frozen=True, eq=False)
class Sum:
    """A constant, and multiples of parameters or of expressions in brackets. `value` is what all that comes to now."""

    value: Fraction = Fraction(0)
    constant: Fraction = Fraction(0)
    terms: Mapping[str, Fraction] = field(default_factory=dict)

    @staticmethod
    def fixed(number: "float | Fraction | Sum") -> "Sum":
        if isinstance(number, Sum):
            return number
        exact = rational(number if isinstance(number, Fraction) else tidy(number))
        return Sum(exact, exact)

    @staticmethod
    def of(scene: Scene, size: Any) -> "Sum":
        """Of a number or an expression."""
        names = placing.parameters(scene)
        value = expressions.number(freeze(size), names)
        if not isinstance(size, str):
            return Sum(value, value)
        used = [name for name in names if expressions.renamed(size, name, "") != size]
        try:
            slopes = {name: expressions.number(size, {**names, name: names[name] + 1}) - value for name in used}
            for probe in _PROBES:
                steps = {name: probe * (count + 1) ** 2 for count, name in enumerate(used)}
                moved = expressions.number(size, {**names, **{name: names[name] + steps[name] for name in used}})
                if moved != value + sum(slopes[name] * steps[name] for name in used):
                    raise LarvizError("not a sum")
        except LarvizError:
            return Sum(value, Fraction(0), {f"({size})": Fraction(1)})
        return Sum(value, value - sum(slopes[name] * names[name] for name in used), slopes)

    def __float__(self) -> float:
        return float(self.value)

    def __add__(self, other: "Sum | float") -> "Sum":
        other = Sum.fixed(other)
        terms = {name: self.terms.get(name, 0) + other.terms.get(name, 0) for name in {**self.terms, **other.terms}}
        return Sum(self.value + other.value, self.constant + other.constant, {k: Fraction(terms[k]) for k in terms})

    def __sub__(self, other: "Sum | float") -> "Sum":
        return self + Sum.fixed(other) * -1

    def __mul__(self, factor: float) -> "Sum":
        exact = rational(float(f"{factor:.15g}"))
        return Sum(self.value * exact, self.constant * exact, {name: k * exact for name, k in self.terms.items()})

    @property
    def written(self) -> int | float | str:
        """As a field holds it."""
        parts = [(factor > 0, _multiple(name, abs(factor))) for name, factor in self.terms.items() if factor]
        if not parts:
            return tidy(float(self.constant))
        if constant := tidy(float(self.constant)):
            parts.append((constant > 0, str(abs(constant))))
        parts.sort(key=lambda part: not part[0])
        text = " ".join(f"{'+' if positive else '-'} {term}" for positive, term in parts)
        return text[2:] if parts[0][0] else "-" + text[2:]


Point = tuple[Sum, ...]


def _multiple(name: str, factor: Fraction) -> str:
    if factor.denominator > 16:
        return f"{float(factor):.12g} * {name}"
    times = f"{factor.numerator} * " if factor.numerator > 1 else ""
    return times + name + (f" / {factor.denominator}" if factor.denominator > 1 else "")


def fixed_point(point: Sequence[float] | np.ndarray) -> Point:
    return tuple(map(Sum.fixed, point))


def stepped(point: Point, direction: np.ndarray, length: Sum) -> Point:
    """The point, so much further along a (3,) direction."""
    return tuple(start + length * share for start, share in zip(point, direction.tolist()))


def height_along(point: Point, direction: np.ndarray) -> Sum:
    return sum((each * share for each, share in zip(point, direction.tolist())), Sum())


def written_point(point: Point) -> tuple | None:
    """As a `translate` holds it."""
    entries = tuple(each.written for each in point)
    return entries if any(entries) else None
