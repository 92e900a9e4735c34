"""The atoms table: sortable, filterable, tickable, and with one selection for it and the viewport."""

import numpy as np
from PyQt6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, QSize, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QTableView

from larviz.errors import LarvizError

from ..common.widgets import ElidedLabel, Panel, icon_button, row, set_look
from ..common.wording import counted, figure
from ..display.pieces import runs
from ..state.session import Session
from ..style import theme
from .atom_model import ATOM, FIRST_SOLID, SIZE, TICK, AtomModel
from .matrix_header import COLUMN, MatrixHeader

Select = QItemSelectionModel.SelectionFlag
MOST_COLUMNS = 5  # solids; with more, the matrix is wider than the panel and most of its rows look blank
LONGEST_HEADING = 4  # letters; longer names stand upright, and take the room of several rows


class _Table(QTableView):
    def selectionCommand(self, index: QModelIndex, event: QEvent | None = None) -> Select:
        """Ticking a selected row keeps the selection, which it applies to."""
        selection = self.selectionModel()
        if isinstance(event, QMouseEvent) and index.column() == TICK and selection and selection.isSelected(index):
            return Select.NoUpdate
        return super().selectionCommand(index, event)


class AtomTable(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._engine = session, session.engine
        self._following = False  # the table is being set from the view, not by the user
        self._fresh = False  # a new arrangement waits for its first result
        self.model, self.table, self.count = AtomModel(session), _Table(), ElidedLabel("muted")
        self.filter = QLineEdit()
        self.filter.setPlaceholderText("Filter by a formula, such as A & ~B")
        self.filter.setClearButtonEnabled(True)
        table = self.table
        self._header = MatrixHeader()
        table.setHorizontalHeader(self._header)
        table.setModel(self.model)
        table.setAccessibleName("Atoms")
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setIconSize(QSize(11, 11))
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        side, selection = table.verticalHeader(), table.selectionModel()
        assert side is not None and selection is not None
        self._selection = selection
        side.hide()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setMinimumSectionSize(12)
        side.setDefaultSectionSize(self.fontMetrics().height() + 7)
        self._header.setSortIndicator(ATOM, Qt.SortOrder.AscendingOrder)
        table.setSortingEnabled(True)
        self.matrix = icon_button("matrix", "Show a column for each solid, or else their names", self._choose_form)
        self.matrix.setCheckable(True)
        self._matrix_chosen: bool | None = None
        self.footer = row(self.count, None, self.matrix)
        self.count.setContentsMargins(4, 0, 0, 0)
        self.column.addWidget(self.filter)
        self.column.addWidget(table)
        self.column.addLayout(self.footer)

        self.filter.textChanged.connect(self._filter)
        self._selection.selectionChanged.connect(self._mark)
        self.model.modelReset.connect(self._show_marked)
        session.view.marked_changed.connect(self._show_marked)
        session.view.changed.connect(self._repaint)
        session.document.nodes_changed.connect(self._size_columns)
        session.document.opened.connect(self._forget_form)
        self._engine.state_changed.connect(self._show_count)
        self._engine.state_changed.connect(self._repaint)
        self._engine.arranged.connect(self._start_afresh)
        self._engine.result_changed.connect(self._follow_result)

    def reveal(self, atom: int) -> None:
        """Scroll to an atom that was clicked in the viewport."""
        for place in np.flatnonzero(self.model.cells == atom).tolist():
            self.table.scrollTo(self.model.index(place, TICK))

    def _start_afresh(self) -> None:
        self._fresh = True
        leaves = self._engine.leaves
        few = len(leaves) <= MOST_COLUMNS and all(len(leaf.name) <= LONGEST_HEADING for leaf in leaves)
        self.model.naming = not (few if self._matrix_chosen is None else self._matrix_chosen)
        self.matrix.setChecked(not self.model.naming)
        self.model.show_only(None)
        self._size_columns()

    def _choose_form(self) -> None:
        self._matrix_chosen = self.matrix.isChecked()
        self._start_afresh()
        self._follow_result()

    def _forget_form(self) -> None:
        self._matrix_chosen = None

    def _follow_result(self) -> None:
        if self._fresh:
            self._fresh = False
            self._filter()
        self._repaint()

    def _size_columns(self) -> None:
        width = self.fontMetrics().horizontalAdvance
        sizes = {
            TICK: 24,
            ATOM: max(width(str(len(self.model.cells))) + 32, width("Atom") + 22),
            SIZE: width("0.0001234") + 8,
            FIRST_SOLID: COLUMN,
        }
        self._header.setStretchLastSection(self.model.naming)
        for column, size in sizes.items():
            self._header.resizeSection(column, size)
        self._header.set_names([] if self.model.naming else [leaf.name for leaf in self._engine.leaves])

    def _filter(self) -> None:
        algebra, text, mistake = self._engine.algebra, self.filter.text().strip(), ""
        try:
            self.model.show_only(algebra.evaluate(text).bits if algebra and text else None)
        except LarvizError as error:
            mistake = str(error)
        set_look(self.filter, "invalid", bool(mistake))
        self.filter.setToolTip(theme.plain_tip(mistake) if mistake else "Show only the atoms of a formula")
        self._show_count()

    def _show_count(self) -> None:
        engine, shown = self._engine, len(self.model.cells)
        total = engine.algebra.atom_count if engine.algebra else 0
        if engine.too_many or (engine.busy and engine.stale):
            self.count.setText("Too many atoms" if engine.too_many else "The atoms follow…")
        else:
            self.count.setText(("" if shown == total else f"{figure(shown, 12)} of ") + counted(total, "atom"))

    def _repaint(self) -> None:
        if port := self.table.viewport():
            port.update()

    def _selected(self) -> np.ndarray:
        selection = self._selection.selection()
        spans = np.array([(selection[k].top(), selection[k].bottom() + 1) for k in range(len(selection))], int)
        return np.unique(self.model.cells[runs(*spans.reshape(-1, 2).T)])

    def _mark(self) -> None:
        if not self._following:
            self._session.view.mark(self._selected())

    def _show_marked(self) -> None:
        marked = self._session.view.marked
        if np.array_equal(marked, self._selected()):
            return
        steps = np.flatnonzero(np.diff(np.isin(self.model.cells, marked), prepend=False, append=False))
        selection = QItemSelection()
        for first, stop in steps.reshape(-1, 2).tolist():
            selection.select(self.model.index(first, 0), self.model.index(stop - 1, self.model.columnCount() - 1))
        self._following = True
        self._selection.select(selection, Select.ClearAndSelect)
        self._following = False
