"""The rows of the Contacts panel. They are worded only when shown, since there may be a hundred thousand."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt

from ..common.wording import counted, measure
from ..style import theme

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

Role = Qt.ItemDataRole
PAIR, SHARED = range(2)
TOP = QModelIndex()
# By the highest dimension of what is shared; in the plane, an area is an overlap.
GLYPHS = ("circle-small", "minus", "square-outline", "set-center")


@dataclass(frozen=True)
class Pairs:
    names: tuple[str, ...] = ()
    ends: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), int))  # (n, 2) into `names`
    measures: np.ndarray = field(default_factory=lambda: np.zeros((0, 4)))  # (n, 4) points, length, area, volume
    dimension: int = 3

    @staticmethod
    def of(algebra: "Algebra", names: tuple[str, ...] | None) -> "Pairs":
        """Among these names, or else among the solids."""
        found, names = algebra.contacts(names), algebra.solids if names is None else names
        number = {name: place for place, name in enumerate(names)}
        ends = np.array([(number[first], number[second]) for first, second in found], int).reshape(-1, 2)
        return Pairs(names, ends, np.array(list(found.values()), float).reshape(-1, 4), algebra.dimension)

    @cached_property
    def highest(self) -> np.ndarray:
        """(n,) the dimension of the most that each pair shares."""
        return 3 - (self.measures[:, ::-1] > 0).argmax(axis=1)

    def named(self, pair: int) -> tuple[str, str]:
        first, second = self.ends[pair]
        return self.names[first], self.names[second]

    def shared(self, pair: int) -> str:
        points, *sizes = self.measures[pair]
        texts = [measure(size, power, 4) for power, size in enumerate(sizes, 1) if size][::-1]
        return ", ".join(texts + [counted(int(points), "point")] * bool(points)) or "next to nothing"

    def sentence(self, pair: int) -> str:
        verb = "overlap" if self.highest[pair] >= self.dimension else "touch"
        return f"{' and '.join(self.named(pair))} {verb}: {self.shared(pair)}"


class ContactsModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.pairs, self.rows = Pairs(), np.zeros(0, int)
        self._text, self._order = "", (PAIR, Qt.SortOrder.AscendingOrder)

    def fill(self, pairs: Pairs) -> None:
        self.beginResetModel()
        self.pairs, (column, order) = pairs, self._order
        wanted = np.array([self._text in name.casefold() for name in pairs.names], bool)
        rows = np.flatnonzero(wanted[pairs.ends].any(axis=1))
        rows = rows[np.lexsort(-pairs.measures[rows].T)] if column == SHARED else rows
        self.rows = rows if order == Qt.SortOrder.AscendingOrder else rows[::-1]
        self.endResetModel()

    def show_only(self, text: str) -> None:
        """The pairs with this text in a name."""
        self._text = text.strip().casefold()
        self.fill(self.pairs)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = column, order
        self.fill(self.pairs)

    def rowCount(self, parent: QModelIndex = TOP) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = TOP) -> int:
        return 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return (
            ("Pair", "Shared")[section]
            if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
            else None
        )

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        pairs, pair = self.pairs, int(self.rows[index.row()])
        if role == Role.DisplayRole:
            return " & ".join(pairs.named(pair)) if index.column() == PAIR else pairs.shared(pair)
        if role == Role.DecorationRole and index.column() == PAIR:
            overlap, colors = pairs.highest[pair] >= pairs.dimension, theme.current()
            return theme.icon(
                GLYPHS[3 if overlap else pairs.highest[pair]], colors.warning if overlap else colors.muted
            )
        return theme.plain_tip(pairs.sentence(pair)) if role == Role.ToolTipRole else None
