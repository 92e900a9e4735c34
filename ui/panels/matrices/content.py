"""What the panel shows of one arrangement, and how it words it. All of it is made off the window's thread."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from larviz.inspection.cells import SIGNS, Cell, Cells
from larviz.inspection.places import Place
from larviz.inspection.sparsity import MINUS, PLUS, Sparsity

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

CANCELLED = 4  # a bit beside PLUS and MINUS
SUBSCRIPTS = "₀₁₂₃"
MOST_TERMS = 10
# What an entry of +1 and of −1 means, by the dimension of its column. The last of a flat scene is the second.
MEANINGS = {
    1: ("{column} ends at {row}", "{column} starts at {row}"),
    2: ("{row} runs the way that {column} turns", "{row} runs against the way that {column} turns"),
    3: ("{row} faces out of {column}", "{row} faces into {column}"),
}


class Pointer(NamedTuple):
    """A row, a column, or both: an entry."""

    row: int | None = None
    column: int | None = None


@dataclass(frozen=True)
class Product:
    """The top matrix times the bits of a result."""

    bits: np.ndarray  # (cells,) bool
    chain: np.ndarray  # (facets,) the product
    inner: np.ndarray  # (facets,) bool: where a +1 and a −1 have cancelled
    sides: np.ndarray  # (facets, 2) the columns of those
    terms: Sparsity  # the columns whose bit is 1
    flags: np.ndarray  # (facets,) PLUS, MINUS, CANCELLED or 0

    @staticmethod
    def of(cells: Cells, sides: np.ndarray, bits: np.ndarray) -> "Product":
        matrix = cells.boundaries[cells.dimension]
        terms = sparse.csr_array(matrix.multiply(bits[None, :]))
        terms.eliminate_zeros()
        chain, inner = matrix @ bits.astype(int), np.diff(terms.indptr) == 2
        flags = (PLUS * (chain > 0) + MINUS * (chain < 0) + CANCELLED * inner).astype(np.uint8)
        return Product(bits, chain, inner, sides, Sparsity(terms), flags)


@dataclass(frozen=True)
class Matrix:
    """∂k, and for the top one perhaps its product with a result."""

    cells: Cells
    k: int
    entries: Sparsity
    product: Product | None = None

    @staticmethod
    def all_of(algebra: "Algebra") -> "list[Matrix]":
        cells = Cells(algebra)
        return [Matrix(cells, k, Sparsity(matrix)) for k, matrix in cells.boundaries.items()]

    @property
    def symbol(self) -> str:
        return f"∂{SUBSCRIPTS[self.k]}"

    def kind(self, axis: int) -> str:
        """What its rows or its columns are."""
        k = self.k - 1 + axis
        return "cells" if k == self.cells.dimension else ("vertices", "edges", "faces")[k]

    def cell(self, index: int, axis: int) -> Cell:
        return self.k - 1 + axis, index

    def label(self, index: int, axis: int) -> str:
        return self.cells.name(self.cell(index, axis))

    def place(self, pointer: Pointer) -> Place:
        named = [self.cell(index, axis) for axis, index in enumerate(pointer) if index is not None]
        return self.cells.entry(*named) if len(named) == 2 else self.cells.place(*named)

    def sentence(self, pointer: Pointer) -> str:
        row, column = pointer
        if row is None:
            assert column is not None
            return f"{self.symbol} {self.label(column, 1)} = {self._sum(*self.cells.boundary((self.k, column)), 0)}"
        _, columns, signs = self.entries.entries(np.array([row, 0]), np.array([row + 1, self.entries.shape[1]]))
        if column is None and self.product:
            return self._product_sentence(row, columns, signs, self.product)
        if column is None:
            return f"{self.label(row, 0)} is on the boundary of {self._sum(columns, signs, 1)}"
        sign, names = int(signs[columns == column].sum()), {"row": self.label(row, 0), "column": self.label(column, 1)}
        meaning = MEANINGS[self.k][sign < 0] if sign else "{row} is not on the boundary of {column}"
        return f"{self.symbol}[{{row}}, {{column}}] = {SIGNS[sign]}{abs(sign)}: {meaning}".format(**names)

    def _sum(self, ids: np.ndarray, signs: np.ndarray, axis: int) -> str:
        terms = [SIGNS[int(sign)] + self.label(int(index), axis) for index, sign in zip(ids[:MOST_TERMS], signs)]
        return " ".join(terms) + f" and {len(ids) - MOST_TERMS} more" * (len(ids) > MOST_TERMS) or "0"

    def _product_sentence(self, row: int, columns: np.ndarray, signs: np.ndarray, product: Product) -> str:
        terms = " + ".join(f"({SIGNS[int(sign)]}1)·{int(bit)}" for sign, bit in zip(signs, product.bits[columns]))
        value, between = int(product.chain[row]), " and ".join(self.label(int(index), 1) for index in columns)
        verdict = (
            "on the boundary" if value else "inside, so it cancels" if product.inner[row] else "outside the result"
        )
        return f"{self.label(row, 0)}, between {between}: {terms} = {SIGNS[value]}{abs(value)}, {verdict}"
