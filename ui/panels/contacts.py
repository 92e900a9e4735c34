"""The pairs of solids, or of named results, that overlap or touch. A click lights what a pair shares."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QModelIndex, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QTableView

from larviz.inspection.contacts import shared_place
from larviz.inspection.places import Place

from ..common.widgets import label, row
from ..common.wording import counted, figure
from ..state.errand import Errand
from ..state.session import Session
from .contacts_model import PAIR, ContactsModel, Pairs
from .segments import segment
from .watching import Watching


class _Table(QTableView):
    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        """A click on the lit row puts it out."""
        if event and self.indexAt(event.pos()) in self.selectedIndexes():
            self.clearSelection()
        else:
            super().mousePressEvent(event)


class Contacts(Watching):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.model, self.table, self.filter = ContactsModel(), _Table(), QLineEdit()
        self.note, self._lighting = label(role="muted", wrap=True), Errand(self)
        self._listed: object = None  # what the rows were made from
        self.solids = segment("Solids", "Pairs of solids", self.refresh)
        self.results = segment("Results", "Pairs of named formulas, such as the parts of an assembly", self.refresh)
        self.solids.setChecked(True)
        self.filter.setPlaceholderText("Filter by name")
        self.filter.setClearButtonEnabled(True)
        self.note.setContentsMargins(4, 0, 4, 2)
        self._set_up_table()
        self.column.addLayout(row(self.solids, self.results, self.filter))
        self.column.addWidget(self.table, 1)
        self.column.addWidget(self.note)

        self.filter.textChanged.connect(self.model.show_only)
        self.model.modelReset.connect(self._light)
        self.errand.failed.connect(self.note.setText)
        self._lighting.failed.connect(self.note.setText)
        session.spotlight.cleared.connect(self.table.clearSelection)

    def _set_up_table(self) -> None:
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("Contacts")
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        top, side, selection = table.horizontalHeader(), table.verticalHeader(), table.selectionModel()
        assert top is not None and side is not None and selection is not None
        side.hide()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setDefaultSectionSize(self.fontMetrics().height() + 7)
        top.setStretchLastSection(True)
        top.setHighlightSections(False)
        top.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        top.resizeSection(PAIR, 165)
        top.setSortIndicator(PAIR, Qt.SortOrder.AscendingOrder)
        table.setSortingEnabled(True)
        selection.selectionChanged.connect(self._light)

    def refresh(self) -> None:
        algebra, document = self.engine.algebra, self.session.document
        if self.absence or algebra is None:
            self._listed = None
            self._wait(self.absence)
            return
        names = tuple(document.scene.named_formulas) if self.results.isChecked() else None
        # A switch of the formula changes none of these, so the rows and the light stay.
        source = self.engine.model, algebra.solids, names and (names, document.terms.definitions)
        if not (isinstance(self._listed, tuple) and source[0] is self._listed[0] and source[1:] == self._listed[1:]):
            self._listed = source
            self._wait("Looking for contacts…")
            self.errand.run(partial(Pairs.of, algebra, names), self._fill)

    def _wait(self, why: str) -> None:
        self.errand.drop()
        self.model.fill(Pairs())
        self.note.setText(why)

    def _fill(self, pairs: Pairs) -> None:
        self.model.fill(pairs)
        overlaps, kind = (
            int((pairs.highest >= pairs.dimension).sum()),
            "results" if self.results.isChecked() else "solids",
        )
        if len(pairs.ends):
            touches = figure(len(pairs.ends) - overlaps, 12)
            self.note.setText(
                f"{counted(len(pairs.ends), 'pair')}: {figure(overlaps, 12)} overlapping, {touches} touching"
            )
        else:
            self.note.setText(f"No two {kind} overlap or touch.")

    def _light(self) -> None:
        chosen: list[QModelIndex] = self.table.selectedIndexes()
        algebra, pairs = self.engine.algebra, self.model.pairs
        self._lighting.drop()
        if not chosen or algebra is None or self.engine.stale:
            self.session.spotlight.light(self, None)
            return
        pair = int(self.model.rows[chosen[0].row()])

        def show(place: Place) -> None:
            self.session.view.set(explode=0.0)  # pulled apart, nothing touches
            self.session.spotlight.light(self, replace(place, caption=pairs.sentence(pair)))

        self._lighting.run(partial(shared_place, algebra, *pairs.named(pair)), show)
