"""The Boolean matrix as a Qt table. It holds no items: rows are read from the algebra's arrays as they show."""

from typing import TYPE_CHECKING, Any

import numpy as np
from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QColor

from ..commands import formulas
from ..common.wording import figure, listed, size_word, unit
from ..state.session import Session
from ..style import theme

if TYPE_CHECKING:
    from larviz.algebra.algebra import Algebra

Role, Align = Qt.ItemDataRole, Qt.AlignmentFlag
TICK, ATOM, SIZE, FIRST_SOLID = range(4)
_TOP = QModelIndex()
MOST_NAMED = 24  # solids, in one row


class AtomModel(QAbstractTableModel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._engine = session, session.engine
        self.cells = np.zeros(0, int)  # the atom of each row
        self.naming = False  # one column names the solids that hold each atom, in place of a column for each solid
        self._wanted: np.ndarray | None = None
        self._order = ATOM, Qt.SortOrder.AscendingOrder

    def show_only(self, wanted: np.ndarray | None) -> None:
        """`wanted` is (cells,) bool, or None for all."""
        self._wanted = wanted
        self.sort(*self._order)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._order, algebra, result = (column, order), self._engine.algebra, self._engine.result
        self.cells = np.arange(1, algebra.atom_count + 1 if algebra else 1)
        if self._wanted is not None:
            self.cells = self.cells[self._wanted[1:]]
        if algebra and result is not None:
            keys = self.cells
            if column == TICK:
                keys = ~result.bits[self.cells]
            elif column == SIZE:
                keys = algebra.sizes[self.cells]
            elif column >= FIRST_SOLID and self.naming:  # those in few solids first, and like ones together
                keys = (algebra.membership.sum(axis=1) * len(algebra.solids) + algebra.membership.argmax(axis=1))[
                    self.cells
                ]
            elif FIRST_SOLID <= column < self.columnCount():
                keys = ~algebra.membership[self.cells, column - FIRST_SOLID]
            sign = 1.0 if order == Qt.SortOrder.AscendingOrder else -1.0
            self.cells = self.cells[np.argsort(sign * keys, kind="stable")]
        self.endResetModel()

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.cells)

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return FIRST_SOLID + (1 if self.naming else len(self._engine.leaves))

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        return _TICKABLE if index.column() == TICK else _PLAIN

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole and self.naming and section >= FIRST_SOLID:
            return Align.AlignLeft | Align.AlignBottom
        if orientation != Qt.Orientation.Horizontal or role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        if section >= FIRST_SOLID and not self.naming:
            leaves = self._engine.leaves
            name = leaves[section - FIRST_SOLID].name if section - FIRST_SOLID < len(leaves) else ""
            return "" if role == Role.DisplayRole else theme.plain_tip(name)  # the header draws the names
        dimension = self._engine.algebra.dimension if self._engine.algebra else 3
        if role == Role.ToolTipRole:
            tips = {TICK: "Ticked atoms are in the result", SIZE: f"The {size_word(dimension)}. Click to sort"}
            return tips.get(section, "Click to sort")
        return ("In", "Atom", unit(dimension), "Inside")[min(section, FIRST_SOLID)]

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        algebra, result = self._engine.algebra, self._engine.result
        if algebra is None or result is None:
            return None
        cell, column, view = int(self.cells[index.row()]), index.column(), self._session.view
        if role == Role.ForegroundRole and self._engine.stale:  # these rows are of the scene before the edit
            return QColor(theme.current().muted)
        if self.naming and column >= FIRST_SOLID:
            if role not in (Role.DisplayRole, Role.ToolTipRole):
                return None
            names = [algebra.solids[solid] for solid in np.flatnonzero(algebra.membership[cell])]
            text = listed(names, MOST_NAMED) or "no solid"
            return f"  {text}" if role == Role.DisplayRole else theme.plain_tip(text)
        if role == Role.DisplayRole:
            return _text(algebra, cell, column)
        if role == Role.CheckStateRole and column == TICK:
            return Qt.CheckState.Checked if result.bits[cell] else Qt.CheckState.Unchecked
        if role == Role.DecorationRole and column == ATOM and view.colors:
            if cell in view.style.hidden:
                return theme.icon("eye-off-outline", theme.current().muted)
            coloring = view.style.coloring if view.style.view == "atoms" else "atom"
            return QColor(*view.colors.atoms(coloring)[cell].tolist())
        if role == Role.ForegroundRole and column >= FIRST_SOLID and view.colors:
            inside = algebra.membership[cell, column - FIRST_SOLID]
            return (
                QColor(*view.colors.solids[column - FIRST_SOLID].tolist()) if inside else QColor(theme.current().muted)
            )
        if role == Role.TextAlignmentRole and column >= SIZE:
            return Align.AlignRight | Align.AlignVCenter if column == SIZE else Align.AlignCenter
        return None

    def setData(self, index: QModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        """Ticking one of several selected atoms ticks them all."""
        if role != Role.CheckStateRole:
            return False
        cell, marked = int(self.cells[index.row()]), self._session.view.marked
        with self._session.telling_errors():
            wanted = Qt.CheckState(value) == Qt.CheckState.Checked
            formulas.choose_atoms(self._session, marked if cell in marked else [cell], wanted)
        return True


_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_TICKABLE = _PLAIN | Qt.ItemFlag.ItemIsUserCheckable


def _text(algebra: "Algebra", cell: int, column: int) -> str | None:
    if column >= FIRST_SOLID:
        return "●" if algebra.membership[cell, column - FIRST_SOLID] else "·"
    return str(cell) if column == ATOM else figure(algebra.sizes[cell], 4) if column == SIZE else None
